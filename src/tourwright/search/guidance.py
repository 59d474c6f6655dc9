"""Chooses the links that searches try, and the costs that they see, as well as time allows."""

import math
from dataclasses import replace

import numpy as np

from tourwright.search import _kernels
from tourwright.search.allowance import Allowance
from tourwright.search.reduced_costs import Ascent
from tourwright.search.state import NEAREST_IN_MATRIX, NEAREST_POINTS, PER_QUADRANT, SearchState

FEWEST_MEMBERS = 2  # With less work in hand, the ascent does not repay its set-up.
TIME_SHARE = {True: 0.03, False: 0.12}  # By whether costs are symmetric.
FEWEST_STEPS, STEPS_PER_MEMBER, MOST_STEPS = 10, 2, {True: 50, False: 200}
ALPHA_NEAREST = {True: 5, False: 6}
# Penalties change which entries of a row are cheapest, so a matrix is read again between climbs.
MOST_CLIMBS = 3
NODES_PER_READING = 200  # Each reading of a matrix must have a member in hand for so many nodes.


def sharpen(state: SearchState, allowance: Allowance) -> None:
    """Gives the state penalties, and fewer but better candidates. It must have a tour."""
    cycle, budget, members = state.cycle, allowance.budget, allowance.members()
    if allowance.clocked:
        members *= 2 / max(2, budget.threads)  # The ascent has only one thread.
    reading = cycle.size / NODES_PER_READING if cycle.points is None else 0
    if members < FEWEST_MEMBERS + reading:
        return
    # The tree crosses each gap between clusters only once, and a tour must do so twice.
    if cycle.points is None:
        plain = cycle if cycle.penalties is None else replace(cycle, penalties=None)
        bridges = _kernels.nearest(plain.costs, NEAREST_IN_MATRIX, 1, state.threads, budget.deadline)
        bridges = bridges[:, NEAREST_IN_MATRIX:]
        ascent = Ascent(cycle, np.column_stack([state.nearest, bridges]), state.best)
        climbs = int(min(MOST_CLIMBS, max(1, members / (2 * reading))))
    else:
        bridges = state.nearest[:, NEAREST_POINTS::PER_QUADRANT].copy()
        ascent, climbs = Ascent(cycle, state.nearest, state.best), 1
    steps = int(min(MOST_STEPS[cycle.symmetric], FEWEST_STEPS + STEPS_PER_MEMBER * members))
    for climb in range(climbs):
        if climb:
            ascent.consider(SearchState(ascent.cycle(), state.threads).nearest)
        seconds = TIME_SHARE[cycle.symmetric] * budget.remaining() / climbs if allowance.clocked else math.inf
        ascent.climb(steps, seconds, budget.deadline)
        if budget.exhausted():
            return
    lists = np.column_stack([ascent.alpha_nearest(ALPHA_NEAREST[cycle.symmetric]), bridges])
    state.reprice(ascent.cycle())
    del ascent
    state.candidates = _kernels.Candidates(state.cycle.costs, lists, 0, state.threads)
    state.bridges = bridges
