"""Beam searches of growing width, from either end of the day. One that drops nothing is a proof."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes
from tourwright.schedule._kernels import DayKernel
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Times, compiled, measure, mirrored, needs_clock

MOST_STOPS, MOST_TIMED_STOPS = 1500, 400  # Hours take time that grows as the cube, before a search starts.
MOST_BYTES = 6e8


class Bar(NamedTuple):
    """Only orders count that are less late than this, or as late and of less loss."""

    late: float
    loss: float


class Sweep(NamedTuple):
    order: Nodes | None
    bound: float  # No order that passes the bar, and is better than that one, has less loss.


class Beams:
    def __init__(
        self, agenda: Agenda, times: Times, kernel: DayKernel, quickest: Floats | None = None
    ) -> None:
        self._agenda, self._times, self._kernel = agenda, times, kernel
        size, timed = len(agenda), needs_clock(agenda, times)
        self.usable = size <= (MOST_TIMED_STOPS if timed else MOST_STOPS)
        self.reversible = agenda.rest is None and agenda.choice is None and times.table is None
        # Where times vary, the earliest way to a stop is the best one only for the time of the end.
        self.proves = times.table is None or agenda.minimize == "finish"
        self.widest = int(MOST_BYTES / (8.5 * size + 450))
        self.seconds_per_width = size * (3e-7 + min(size, 300 if agenda.choice else 100) * 2e-8)
        self.by_finish = measure(agenda, times) == "finish"
        if quickest is None:
            quickest = kernel.quickest() if timed and self.usable else np.zeros((0, 0))
        self._quickest = quickest
        if self.usable and self.reversible:
            self._backwards = replace(times, costs=_mirror(times.costs))
            longest = times.costs.max(axis=1, where=times.costs < times.no_way, initial=0).sum() * agenda.pace
            self._end_by = min(agenda.closes(size - 1), agenda.horizon + longest + agenda.service.sum())

    def along(self, orders: Sequence[Nodes]) -> "Beams":
        """With only the links of these orders, among which a narrow beam finds the best mixture."""
        times = self._times
        costs = np.full_like(times.costs, times.no_way)
        for order in orders:
            # Where stops may be left out, so may one of two in a row.
            for step in (1, 2)[: 1 + (self._agenda.choice is not None)]:
                costs[order[:-step], order[step:]] = times.costs[order[:-step], order[step:]]
        times = replace(times, costs=costs)
        return Beams(self._agenda, times, compiled(self._agenda, times), self._quickest)

    def forwards(self, bar: Bar, width: int, haste: float, deadline: Deadline) -> Sweep:
        order, bound = self._kernel.beam(self._quickest, *bar, haste, width, deadline)
        return Sweep(order if len(order) else None, bound)

    def backwards(self, bar: Bar, width: int, haste: float, deadline: Deadline) -> Sweep:
        """An early finish is a deadline to this search, so it often runs out of orders within a few steps."""
        agenda, last = self._agenda, len(self._agenda) - 1
        end_by = min(self._end_by, agenda.begins + bar.loss) if self.by_finish else self._end_by
        if agenda.hours[last] and end_by < agenda.hours[last][0][0]:
            return Sweep(None, math.inf)
        if len(agenda.hours[last]) > 1:
            return self.forwards(bar, width, haste, deadline)
        kernel = compiled(mirrored(agenda, end_by), self._backwards)
        order, bound = kernel.beam(
            _mirror(self._quickest), 0, math.inf if self.by_finish else bar.loss, haste, width, deadline
        )
        if self.by_finish and (len(order) or bound < math.inf):
            bound = -math.inf
        return Sweep(last - order[::-1] if len(order) else None, bound)


def _mirror(matrix: Floats) -> Floats:
    return np.ascontiguousarray(matrix[::-1, ::-1].T)
