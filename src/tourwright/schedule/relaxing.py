"""What the day without its rules can tell: an order to start from, and which links are really cheap."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.problem import Problem
from tourwright.model.reduction import Reduction
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Times, needs_clock
from tourwright.search.reduced_costs import assign
from tourwright.search.small_tours import shorten

FEWEST_STOPS, MOST_STOPS = 30, 3000
MOST_RULED = 0.3  # Of the stops.
SHARE = 0.1  # Of the time.
KICKS_PER_SECOND = 5e4


def shortest_regardless(agenda: Agenda, times: Times, budget: Budget, seconds: float) -> Iterator[Nodes]:
    """Where rules are few, it is nearly the answer. Driven each way, and mended for precedence."""
    last = len(agenda) - 1
    ruled = sum(bool(hours or earlier) for hours, earlier in zip(agenda.hours, agenda.after, strict=True))
    if not FEWEST_STOPS <= last <= MOST_STOPS or ruled > MOST_RULED * last or budget.exhausted():
        return
    reduction = _as_loop(times)
    kicks = int(min(SHARE * seconds * KICKS_PER_SECOND, 50 * last))
    tour = shorten(reduction.cycle, kicks=kicks, seed=budget.seed, deadline=budget.deadline)
    stops = reduction.to_order(tour).tolist()
    yield from (agenda.in_order(stops), agenda.in_order(stops[::-1]))


def repriced(agenda: Agenda, times: Times, budget: Budget) -> Times:
    """Directed costs less the prices of the cheapest assignment. Every order costs what it did."""
    last = len(agenda) - 1
    if needs_clock(agenda, times) or agenda.choice or not FEWEST_STOPS <= last <= MOST_STOPS:
        return times
    if (reduction := _as_loop(times)).cycle.symmetric:
        return times
    cycle = assign(reduction.cycle, budget.deadline.within(SHARE * budget.remaining())).cycle
    if cycle.penalties is None:
        return times
    # Whole multiples of the scale's unit, so that whole costs stay whole.
    leave, enter = np.split(
        np.rint(cycle.penalties / cycle.unit) * math.ldexp(1, -reduction.scale.exponent), 2
    )
    shifts = np.append(leave, 0)[:, None] + np.append(enter, enter[0])
    shifts[0] -= leave.sum() + enter.sum()
    allowed = times.costs < times.no_way
    costs = np.where(allowed, times.costs + shifts, times.no_way)
    return replace(times, costs=costs) if np.abs(costs[allowed]).max() < times.no_way / 4 else times


def _as_loop(times: Times) -> Reduction:
    """One node stands for both ends."""
    loop = times.costs[:-1, :-1].copy()
    loop[:, 0] = times.costs[:-1, -1]
    return Reduction(Problem.from_matrix(np.where(loop < times.no_way, loop, np.inf)), Ends())
