"""The best order of a day so far, and what is proven about it."""

import copy
import functools
import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.model.proof import SEARCH_SHARE, tolerance
from tourwright.model.scaling import is_whole
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.beams import Bar, Sweep
from tourwright.schedule.kernel import Times, compiled, measure, needs_clock, outcome_of
from tourwright.schedule.pool import Member, admitted


class Stint(NamedTuple):
    """What a job may spend."""

    seconds: float
    clocked: bool  # Or else they are counted as work, and the deadline is only for stopping.
    deadline: Deadline


class Record:
    def __init__(self, agenda: Agenda, times: Times) -> None:
        self.kernel, self._refuses = compiled(agenda, times), agenda.late == "refuse"
        self.agenda, self._times = agenda, times
        required = np.flatnonzero(~agenda.may_skip).tolist()
        self.order = agenda.in_order(sorted(required, key=agenda.middle))
        self.outcome = outcome_of(self.kernel, self.order)
        self.pool: list[Member] = []
        self.bound = -math.inf  # On the loss of any order that is no later than the best.
        self.always_late = False  # Proven of every order within the budget and the quota.
        self.hopeless = False  # Proven: no order can be the answer.
        self.grain = _grain(agenda, times)
        self.on_improvement: Callable[[Record], None] = lambda _: None

    @property
    def settled(self) -> bool:
        return self.hopeless or self.bound >= self._beaten_below()

    def copy(self) -> Self:
        return copy.copy(self)

    def offer(self, order: Nodes) -> None:
        outcome = outcome_of(self.kernel, order)
        self.pool = admitted(self.pool, Member.of(outcome, order))
        if outcome.beats(self.outcome):
            self.order, self.outcome = order, outcome
            self.on_improvement(self)

    def merge(self, other: Self) -> None:
        if other.outcome.beats(self.outcome):
            self.order, self.outcome = other.order, other.outcome
        self.pool = functools.reduce(admitted, other.pool, self.pool)
        self.bound = max(self.bound, other.bound)
        self.always_late |= other.always_late
        self.hopeless |= other.hopeless

    def bar(self) -> Bar:
        """What to look for next. An order that is on time comes first, since hours prune best for it."""
        outcome = self.outcome
        if not outcome.keeps_the_rules and not self.always_late:
            return Bar(0, math.inf)
        if outcome.excess or outcome.shortfall:
            return Bar(math.inf, math.inf)
        return Bar(outcome.late, self._beaten_below())

    def learn(self, bar: Bar, sweep: Sweep) -> None:
        if sweep.order is not None:
            self.offer(sweep.order)
            # An order that rounding let through proves nothing of the best one kept.
            if self.outcome.late > bar.late + self.agenda.grace:
                return
        if sweep.bound == math.inf and sweep.order is None and bar.loss == math.inf:
            self.always_late = True
            self.hopeless = (
                bar.late == math.inf or self._refuses or (self.outcome.late == 0 < self.outcome.shortfall)
            )
        elif sweep.bound == math.inf or (bar.late == 0 and self.outcome.keeps_the_rules):
            self.bound = max(self.bound, min(sweep.bound, self._beaten_below()))

    def worth_of_time(self) -> float:
        """A guess of what a unit of time adds to the loss."""
        agenda, outcome = self.agenda, self.outcome
        if not needs_clock(agenda, self._times):
            return 0.0
        if agenda.choice is None:
            return 1 / agenda.pace if measure(agenda, self._times) == "travel" else 1.0
        day = outcome.travel * agenda.pace + float(agenda.service[self.order].sum())
        collected = agenda.choice.values[self.order].sum() - agenda.choice.spend_weight * outcome.spend
        return max(0.0, float(collected)) / day if day > 0 else 0.0

    def _beaten_below(self) -> float:
        loss = self.outcome.loss
        return loss - SEARCH_SHARE * tolerance(abs(loss), self.grain) - 1e-300


def _grain(agenda: Agenda, times: Times) -> float:
    """1 if every loss is a whole number, and otherwise 0."""
    choice = agenda.choice
    parts = [] if choice is None else [choice.values]
    if choice is None or choice.spend_weight:
        if times.table is not None:
            return 0.0
        parts += [times.costs, *(() if choice is None else [choice.charges])]
        if measure(agenda, times) != "travel":
            moments = [time for windows in agenda.hours for window in windows for time in window]
            parts += [agenda.service, np.array([agenda.pace, agenda.depart, *moments, *(agenda.rest or ())])]
    return float(all(map(is_whole, parts)))
