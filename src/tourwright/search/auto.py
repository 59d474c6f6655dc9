"""The default method: chooses and sizes the engine's phases from the problem and the time left."""

import math
import time
from collections.abc import Callable

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.cycle import Cycle
from tourwright.model.tour_run import TourRun
from tourwright.search.allowance import Allowance
from tourwright.search.guidance import sharpen
from tourwright.search.merging import Merger
from tourwright.search.reduced_costs import assign
from tourwright.search.renumbering import Renumbering
from tourwright.search.restarts import FEWEST_MEMBERS, GENTLE, STEEP, improve
from tourwright.search.small_tours import shortest_cycle
from tourwright.search.state import PER_QUADRANT, SearchState
from tourwright.search.twins import together

TINY_SIZE = 14  # Solved exactly within a millisecond or two.
SMALL_SIZE = 300  # Up to here, a few kicks often find the optimum sooner than anything else.
KICKS_PER_SMALL_NODE = 2
LARGE_SIZE = 20_000  # Above this, even a greedy tour may take too long.
HURRIED_MEMBERS = 2  # With less work in hand, the cheapest steps come first.
FINISHING_SECONDS_PER_NODE = 5e-7  # To rescore the answer and write it out.
MATRIX_GRACE = 0.05  # Seconds.
PRICING_SHARE = 0.5
GATHERED_SIZE = 2000


def solve(run: TourRun) -> None:
    search(run, run.budget)


def search(run: TourRun, budget: Budget) -> Merger:
    """Offers ever shorter tours to `run`, starting from its best one if it has any."""
    warm = run.best if run.best is not None and run.cycle.has_fixed_links(run.best) else None
    budget = budget.capped(budget.remaining() - FINISHING_SECONDS_PER_NODE * run.cycle.size)
    renumbering = Renumbering(run.cycle, budget.threads)
    cycle = renumbering.cycle
    warm = None if warm is None else renumbering.inward(warm)

    def report(tour: Nodes) -> None:
        run.offer(renumbering.outward(tour))

    allowance, state = Allowance.of(budget, cycle.size), SearchState(cycle, budget.threads, report)
    if cycle.size <= TINY_SIZE:
        _solve_tiny(run, cycle, report)
    else:
        _search(run, state, warm, allowance)
    small_matrix = cycle.points is None and cycle.size <= GATHERED_SIZE
    if small_matrix and run.best is not None and (gathered := together(run, run.best)) is not run.best:
        run.offer(gathered, on_tie=True)
    return Merger(renumbering, state)


def _solve_tiny(run: TourRun, merged: Cycle, report: Callable[[Nodes], None]) -> None:
    def shortest(cycle: Cycle) -> Nodes:
        tour = shortest_cycle(cycle, Deadline(math.inf)) if cycle.size > 2 else None
        return np.arange(cycle.size, dtype=np.int32) if tour is None else tour

    report(shortest(merged))
    # Where distances are rounded, splitting twins can save a unit.
    if merged.size < run.cycle.size and run.reduction.scale.exact:
        if run.cycle.size > TINY_SIZE:
            return
        run.offer(shortest(run.cycle))
    run.settle()


def _search(run: TourRun, state: SearchState, warm: Nodes | None, allowance: Allowance) -> None:
    budget, deadline = allowance.budget, allowance.budget.deadline
    cycle, floor = state.cycle, -state.cycle.rewards
    if not cycle.symmetric:
        assignment = assign(cycle, deadline.within(_pricing_seconds(allowance)))
        state.reprice(assignment.cycle)
        state.guide, floor = assignment.successors, floor if assignment.length is None else assignment.length
    state.goal = floor if run.target_length is None else max(floor, run.target_length)
    if cycle.points is not None and cycle.size > LARGE_SIZE:
        # Nodes are numbered along a space-filling curve, which is a first tour in itself.
        state.offer(cycle.with_fixed_links(np.arange(cycle.size, dtype=np.int32)))
        if not budget.exhausted():
            state.nearest = state.find_nearest(
                deadline, per_quadrant=int(min(PER_QUADRANT, allowance.members()))
            )
        if budget.exhausted():
            vars(state).pop("nearest", None)  # The deadline may have cut it short.
            return _only_a_first_tour(run, warm)
    state.offer(greedy := state.greedy())
    late = budget.exhausted()
    if cycle.points is None:
        # A matrix's greedy tour can be several times too long, and this takes less than reading it did.
        state.descend(greedy, Deadline(MATRIX_GRACE) if late else deadline)
    if late and not state.finished:
        return _only_a_first_tour(run, warm)
    if cycle.size <= SMALL_SIZE and cycle.points is not None:
        state.descend(greedy, deadline)
    if cycle.size <= SMALL_SIZE and allowance.members() >= FEWEST_MEMBERS:
        state.kick(KICKS_PER_SMALL_NODE * cycle.size, budget.seed, deadline)
    if not state.finished:
        sharpen(state, allowance)
    if warm is not None:
        state.descend(warm, deadline)
    if not state.finished and not budget.exhausted():
        if allowance.members() < HURRIED_MEMBERS:
            # Shallow chains make most of the gain in a fraction of the time.
            state.descend(greedy, deadline, depth=1)
            greedy = state.best
        began = time.monotonic()
        state.descend(greedy, deadline)
        allowance.estimate(time.monotonic() - began)
        improve(state, allowance, STEEP if run.target is None else GENTLE)
    if state.length == state.cycle.penalised(floor):
        run.settle()


def _only_a_first_tour(run: TourRun, warm: Nodes | None) -> None:
    if warm is None:
        run.details["search"] = "no time was left for it, so this is only a first tour"


def _pricing_seconds(allowance: Allowance) -> float:
    return PRICING_SHARE * allowance.budget.remaining() if allowance.clocked else math.inf
