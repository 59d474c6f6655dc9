"""A day in which some stops keep the places that a person gave them in its order."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.precedence import reached
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Times, compiled, outcome_of
from tourwright.schedule.planning import Plan

FREE_SHARE = 0.4  # Of the time, for the best order without pins.
HEATS = (8.0, 1.5, 0.4, 0.1)  # Of the mean leg, for one run each from each first order.
COOLING = 0.02
MOVES_PER_PAIR, FEWEST_MOVES, MOST_VISITS = 100, 2000, 4e7  # Of one run.


def plan_round_pins(
    agenda: Agenda,
    times: Times,
    budget: Budget,
    given: Nodes,
    pinned: Collection[int],
    plan_freely: Callable[[Agenda, Budget], Plan],
) -> Plan:
    """The `pinned` stops stay at their places in `given`, less any stops before them that are left out."""
    if sum(stop not in pinned for stop in given[1:-1].tolist()) < 2 and agenda.late != "skip":
        return Plan(given, outcome_of(compiled(agenda, times), given), given=True)
    optional = agenda.optional.copy()
    optional[list(reached(pinned, agenda.after.__getitem__))] = False
    agenda = replace(agenda, optional=optional)
    unpinned = plan_freely(agenda, budget.share(FREE_SHARE))
    kernel = compiled(agenda.leaving_out_fewest(), times)
    best = given[np.isin(given, unpinned.order)]
    free = 1 + np.flatnonzero(~np.isin(best[1:-1], list(pinned))).astype(np.int32)
    threaded = unpinned.order[np.isin(unpinned.order, best[free])]
    firsts = [best.copy() for _ in range(3)]
    firsts[1][free], firsts[2][free] = threaded, threaded[::-1]
    leg = min(unpinned.outcome.travel, times.no_way / 8) / len(best) or 1.0
    moves = int(min(max(FEWEST_MOVES, MOVES_PER_PAIR * len(free) ** 2), MOST_VISITS / len(best)))
    for heat in reversed(HEATS):
        for first in firsts:
            hot = heat * leg
            found = kernel.anneal_round_pins(
                first, free, hot, COOLING * hot, moves, budget.seed, budget.deadline
            )
            in_turn = np.array_equal(agenda.leaving_out_fewest().in_order(found.tolist()), found)
            if in_turn and outcome_of(kernel, found).beats(outcome_of(kernel, best)):
                best = found
    return Plan(best, outcome_of(kernel, best), interrupted=unpinned.interrupted)


def keeping_sides(agenda: Agenda, order: list[int], pinned: Collection[int]) -> Agenda:
    """Each stop of `order` stays on its side of every pinned one. Other stops may go anywhere."""
    after, last_pin, since = list(agenda.after), list[int](), list[int]()
    for stop in order:
        after[stop] = (*after[stop], *last_pin, *since * (stop in pinned))
        last_pin, since = ([stop], []) if stop in pinned else (last_pin, [*since, stop])
    return replace(agenda, after=[tuple(dict.fromkeys(earlier)) for earlier in after])
