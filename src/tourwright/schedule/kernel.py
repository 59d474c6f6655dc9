"""An agenda and its times, as the compiled searches take them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.precedence import followers
from tourwright.model.problem import Problem
from tourwright.schedule._kernels import DayKernel, TimedTable
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.timed_table import NO_WAY
from tourwright.schedule.timing import Drive

MEASURES = ("travel", "finish", "duration", "driving")
ROWS_AT_ONCE = 200


class Outcome(NamedTuple):
    """Of an order. Each figure counts only where those before it are equal."""

    excess: float  # Past the budget, or huge for a forbidden link.
    late: float
    shortfall: float  # From the quota.
    loss: float
    spend: float
    travel: float

    @property
    def keeps_the_rules(self) -> bool:
        return self.excess == self.late == self.shortfall == 0

    def beats(self, other: Self) -> bool:
        pairs = zip(self, other, strict=True)
        return next(
            (
                mine < theirs
                for mine, theirs in pairs
                if abs(mine - theirs) > 1e-12 * min(abs(mine), abs(theirs))
            ),
            False,
        )


@dataclass(frozen=True)
class Times:
    """Between the stops of an agenda. With a table, a cost is the least that its link ever takes."""

    costs: Floats  # `no_way` for a forbidden link.
    no_way: float
    drive: Drive
    table: TimedTable | None = None

    @classmethod
    def fixed(cls, costs: Floats, pace: float) -> Self:
        """Takes over the matrix, in which infinity forbids a link."""
        allowed = np.isfinite(costs)
        largest = max(costs.max(where=allowed, initial=0), -costs.min(where=allowed, initial=0))
        costs[~allowed] = no_way = 8 * len(costs) * float(largest) or 1.0

        def drive(origin: int, destination: int, time: float) -> float:
            cost = float(costs[origin, destination])
            return time + cost * pace if cost < no_way else math.inf

        return cls(costs, no_way, drive)

    @classmethod
    def varying(cls, table: TimedTable, least: Floats, drive: Drive) -> Self:
        return cls(np.minimum(least, NO_WAY), NO_WAY, drive, table)

    @classmethod
    def of(cls, problem: Problem, agenda: Agenda) -> Self:
        rows = np.array([at or 0 for at in agenda.positions])
        costs = np.empty((len(rows), len(rows)))
        for first in range(0, len(rows), ROWS_AT_ONCE):
            costs[first : first + ROWS_AT_ONCE] = problem.costs(
                rows[first : first + ROWS_AT_ONCE, None], rows
            )
        free = [end for end in (0, -1) if agenda.positions[end] is None]
        costs[free] = costs[:, free] = 0
        if len(free) == 2:
            costs[0, -1] = math.inf  # A path has at least one stop.
        return cls.fixed(costs, agenda.pace)


def compiled(agenda: Agenda, times: Times) -> DayKernel:
    choice, rest = agenda.choice, agenda.rest
    stops = np.zeros((len(agenda), 5))
    stops[:, 0] = agenda.service
    if choice is not None:
        stops[:, 1:] = np.column_stack([choice.charges, choice.values, choice.prizes, agenda.optional])
    windows = [(stop, *window) for stop, hours in enumerate(agenda.hours) for window in hours]
    pairs = [(first, stop) for stop, earlier in enumerate(agenda.after) for first in earlier]
    varying = times.table is not None
    return DayKernel(
        times.costs,
        times.table,
        times.no_way,
        agenda.pace if needs_clock(agenda, times) else 0.0,
        agenda.begins,
        agenda.grace,
        stops,
        np.array(windows, dtype=float).reshape(-1, 3),
        np.array(pairs, dtype=np.int32).reshape(-1, 2),
        rest or (0, 0, 0),
        MEASURES.index("driving" if varying and agenda.minimize == "travel" else measure(agenda, times)),
        (1.0, math.inf, 0.0) if choice is None else (choice.spend_weight, choice.budget, choice.quota),
    )


def needs_clock(agenda: Agenda, times: Times) -> bool:
    return (
        agenda.timed or times.table is not None or (agenda.choice is not None and agenda.minimize != "travel")
    )


def measure(agenda: Agenda, times: Times) -> str:
    """Where nothing is waited for, the day with the least travel is the shortest."""
    return agenda.minimize if needs_clock(agenda, times) else "travel"


def outcome_of(kernel: DayKernel, order: Nodes) -> Outcome:
    return Outcome(*kernel.outcome(order))


def mirrored(agenda: Agenda, end_by: float) -> Agenda:
    """The same day with time run backwards, so with its stops in reverse. It has no break and no choice."""
    last, service = len(agenda) - 1, agenda.service.tolist()
    hours = [((agenda.begins, max(agenda.begins, agenda.closes(0))),), *agenda.hours[1:]]
    return replace(
        agenda,
        positions=agenda.positions[::-1],
        ids=agenda.ids[::-1],
        hours=[
            tuple((-closes - length, -opens - length) for opens, closes in reversed(windows)) * agenda.timed
            for windows, length in zip(reversed(hours), reversed(service), strict=True)
        ],
        service=agenda.service[::-1],
        after=[tuple(last - stop for stop in later) for later in reversed(followers(agenda.after))],
        depart=-end_by,
    )
