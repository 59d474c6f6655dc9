"""A day in which some stops keep the places that a person gave them in its order."""

import itertools
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.precedence import reached
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Times, compiled, outcome_of
from tourwright.schedule.planning import Plan

FREE_SHARE, ANNEALING_SHARE = 0.3, 0.6  # Of the time that is left.
HEATS = (0.1, 0.4, 1.5, 8.0)  # Of the mean leg, for one run each from each first order.
COOLING = 0.02
MOVES_PER_PAIR, FEWEST_MOVES, MOST_VISITS = 50, 2000, 1e7  # Of one run.


def plan_round_pins(
    agenda: Agenda,
    times: Times,
    budget: Budget,
    given: Nodes,
    pinned: Collection[int],
    plan_freely: Callable[[Agenda, Budget, list[Nodes]], Plan],
) -> Plan:
    """The `pinned` stops stay at their places in `given`, less any stops before them that are left out."""
    if sum(stop not in pinned for stop in given[1:-1].tolist()) < 2 and agenda.late != "skip":
        return Plan(given, outcome_of(compiled(agenda, times), given), given=True)
    optional = agenda.optional.copy()
    optional[list(reached(pinned, agenda.after.__getitem__))] = False
    agenda = replace(agenda, optional=optional)
    unpinned = plan_freely(agenda, budget.share(FREE_SHARE), [given])
    kernel = compiled(choosing := agenda.leaving_out_fewest(), times)
    best = given[np.isin(given, unpinned.order)]
    free = 1 + np.flatnonzero(~np.isin(best[1:-1], list(pinned))).astype(np.int32)
    threaded = unpinned.order[np.isin(unpinned.order, best[free])]
    firsts = [best.copy() for _ in range(3)]
    firsts[1][free], firsts[2][free] = threaded, threaded[::-1]
    leg = min(unpinned.outcome.travel, times.no_way / 8) / len(best) or 1.0
    moves = int(min(max(FEWEST_MOVES, MOVES_PER_PAIR * len(free) ** 2), MOST_VISITS / len(best)))
    annealing = budget.share(ANNEALING_SHARE)

    def offer(order: Nodes) -> None:
        nonlocal best
        in_turn = np.array_equal(choosing.in_order(order.tolist()), order)
        best = order if in_turn and outcome_of(kernel, order).beats(outcome_of(kernel, best)) else best

    for heat, first in itertools.product(HEATS, firsts):
        hot = heat * leg
        offer(
            kernel.anneal_round_pins(first, free, hot, COOLING * hot, moves, budget.seed, annealing.deadline)
        )
    # With each stop's side of the pins settled, the engine orders the stretches better than annealing does.
    if len(best) == len(agenda) and not budget.exhausted():
        sided = replace(keeping_sides(agenda, best[1:-1].tolist(), pinned), late="allow")
        offer(plan_freely(sided, budget, [best]).order)
    return Plan(best, outcome_of(kernel, best), interrupted=unpinned.interrupted)


def keeping_sides(agenda: Agenda, order: list[int], pinned: Collection[int]) -> Agenda:
    """Each stop of `order` stays on its side of every pinned one. Other stops may go anywhere."""
    after, last_pin, since = list(agenda.after), list[int](), list[int]()
    for stop in order:
        after[stop] = (*after[stop], *last_pin, *since * (stop in pinned))
        last_pin, since = ([stop], []) if stop in pinned else (last_pin, [*since, stop])
    return replace(agenda, after=[tuple(dict.fromkeys(earlier)) for earlier in after])
