"""The settings of a run of annealing, from the day's structure and the best order so far."""

import math
from typing import NamedTuple

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.schedule._kernels import Annealer, DayKernel
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Times, measure, needs_clock

NEARBY = 40
LEAST_SPAN = 240  # Places in focus. Beyond that, a few times the stops that are open at once.
SPAN_WINDOWS = 2
BUSY_WEIGHTS = (0.3, 0.05)  # Of what a unit of time is worth: waiting and values make many orders alike.
SPEND_SHARE = 0.02  # What a stop's spend counts for beside its value, where values come first.
BREACH, MOST_BREACH = 2.0, 300.0  # Of what a unit of time is worth.


class Style(NamedTuple):
    hot: float  # Of a typical leg's cost beyond the least out of its stop, or of a stop's value.
    cold: float
    rebuild_share: float
    most_removed: int
    followers: int
    run_seconds: float  # Times the square of the stops: long enough for one run.


# Hours pin stops near their places, pairs need moving together, and a web of precedence leaves few gaps.
TIMED = Style(0.6, 0.03, 0.5, 12, 16, 1e-6)
CROWDED = Style(4.0, 0.1, 0.1, 12, 16, 1e-6)  # With hours, but very many stops open at once.
VARYING = Style(2.0, 0.1, 0.6, 6, 8, 1e-5)  # Legs take longer than their costs, which are their least.
PAIRED = Style(3.0, 0.08, 0.6, 25, 12, 5e-6)
ORDERED = Style(2.0, 0.15, 0.05, 12, 8, 1e-5)
CHOOSING = Style(2.0, 0.05, 0.9, 10, 16, 1.5e-6)


class Recipe(NamedTuple):
    hot: float
    cold: float
    spend: float  # This and the rest are the weights of the kernel's `Weights`.
    busy: float
    breach: float
    shortfall: float


class Annealing:
    def __init__(self, agenda: Agenda, times: Times, kernel: DayKernel) -> None:
        self._agenda, self._times, self._style = agenda, times, _style(agenda, times)
        self._annealer = Annealer(kernel, self._style.followers, NEARBY)
        self.timed = needs_clock(agenda, times)
        self._pace = agenda.pace if self.timed else 1.0
        self._span = max(LEAST_SPAN, SPAN_WINDOWS * _open_at_once(agenda))
        self._by_time = measure(agenda, times) != "travel" or times.table is not None

    def seconds_for(self, order: Nodes) -> float:
        return self._style.run_seconds * max(len(order), 40) ** 2

    def recipe(self, like: Nodes, heat: float) -> Recipe:
        """At a share of the full heat, for orders `like` this one."""
        agenda, style, choice = self._agenda, self._style, self._agenda.choice
        per_cost = self._pace if self._by_time else 1.0  # The spend of a unit of cost.
        leg, per_time = self._typical_leg(like) * per_cost, per_cost / self._pace
        if choice is None:
            return Recipe(
                max(style.hot * heat, style.cold) * leg,
                style.cold * leg,
                1.0,
                float(self._by_time),
                per_time,
                0.0,
            )
        effort = leg + float(np.mean(agenda.service)) * per_time
        shortfall = effort / (float(choice.prizes.mean()) or 1.0) / per_time
        values = np.abs(choice.values[agenda.optional & (choice.values != 0)])
        unit = leg if choice.spend_weight or not len(values) else float(np.median(values))
        worth = 1.0 if choice.spend_weight else unit / effort  # Of a unit of spend.
        spend = choice.spend_weight or SPEND_SHARE * worth
        busy = worth * per_time * (self._by_time or (agenda.timed and not choice.spend_weight))
        return Recipe(
            max(style.hot * heat, style.cold) * unit,
            style.cold * unit,
            spend,
            busy,
            worth * per_time,
            shortfall,
        )

    def run(
        self,
        order: Nodes,
        recipe: Recipe,
        kept: tuple[int, int],
        warp: bool,
        work: float,
        seed: int,
        deadline: Deadline,
    ) -> Nodes:
        busy = recipe.busy * BUSY_WEIGHTS[seed % len(BUSY_WEIGHTS)]
        return self._annealer.anneal(
            order,
            hot=recipe.hot,
            cold=recipe.cold,
            weights=(recipe.spend, busy, BREACH * recipe.breach, recipe.shortfall),
            most_breach=MOST_BREACH * recipe.breach,
            warp=warp,
            rebuild_share=self._style.rebuild_share,
            most_removed=self._style.most_removed,
            span=self._span,
            kept=kept,
            work=work,
            seed=seed,
            deadline=deadline,
        )

    def _typical_leg(self, order: Nodes) -> float:
        costs, no_way = self._times.costs, self._times.no_way
        tails = order[:-1][:: 1 + len(order) // 200]
        rows = costs[tails, 1:].copy()
        legs = costs[order[:-1], order[1:]][:: 1 + len(order) // 200]
        rows[np.arange(len(tails))[tails > 0], tails[tails > 0] - 1] = no_way
        rows.sort(axis=1)
        near = rows[:, min(2, rows.shape[1] - 1)]
        spans = np.concatenate([(part - rows[:, 0])[part < no_way] for part in (legs, near)])
        typical = float(spans.mean()) if len(spans) else 0.0
        return typical if 0 < typical < math.inf else no_way / len(costs) / 80


def _style(agenda: Agenda, times: Times) -> Style:
    if agenda.choice is not None:
        return CHOOSING
    ties = np.bincount([first for earlier in agenda.after for first in earlier], minlength=len(agenda))
    ties += [len(earlier) for earlier in agenda.after]
    if np.mean(ties == 1) > 0.5 and not agenda.timed:
        return PAIRED
    if times.table is not None:
        return VARYING
    if not needs_clock(agenda, times):
        return ORDERED
    return CROWDED if len(agenda) > 2 * LEAST_SPAN and _open_at_once(agenda) > 30 else TIMED


def _open_at_once(agenda: Agenda) -> int:
    """How many stops are open as a typical one opens."""
    opens = np.sort([windows[0][0] if windows else -math.inf for windows in agenda.hours])
    closes = np.sort(list(map(agenda.closes, range(len(agenda)))))
    return int(np.median(np.searchsorted(opens, opens, side="right") - np.searchsorted(closes, opens)))
