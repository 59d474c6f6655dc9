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
from tourwright.search import _kernels
from tourwright.search.allowance import Allowance
from tourwright.search.reduced_costs import reprice
from tourwright.search.regions import Regions
from tourwright.search.renumbering import Renumbering
from tourwright.search.restarts import GENTLE, STEEP, improve
from tourwright.search.small_tours import shortest_cycle
from tourwright.search.state import SearchState
from tourwright.search.twins import together

TINY_SIZE = 14  # Solved exactly within a millisecond or two.
REGIONAL_SIZE = 100_000  # Above this, always by regions.
HURRIED_SIZE, HURRIED_MEMBERS = 20_000, 12  # Above this size too, if there is time for fewer members.
FINISHING_SECONDS_PER_NODE = 1e-6  # To rescore the answer and write it out.
PRICING_SHARE = 0.25
GATHERED_SIZE = 2000


def solve(run: TourRun) -> None:
    search(run, run.budget)


def search(run: TourRun, budget: Budget) -> None:
    """Offers ever shorter tours to `run`, starting from its best one if it has any."""
    warm = run.best if run.best is not None and run.cycle.has_fixed_links(run.best) else None
    budget = budget.capped(budget.remaining() - FINISHING_SECONDS_PER_NODE * run.cycle.size)
    renumbering = Renumbering(run.cycle)
    cycle = renumbering.cycle
    warm = None if warm is None else renumbering.inward(warm)

    def report(tour: Nodes) -> None:
        run.offer(renumbering.outward(tour))

    allowance = Allowance.of(budget, cycle.size)
    hurried = cycle.size > HURRIED_SIZE and allowance.members() < HURRIED_MEMBERS
    if cycle.size <= TINY_SIZE:
        _solve_tiny(run, cycle, report)
    elif cycle.points is not None and (cycle.size > REGIONAL_SIZE or hurried):
        _search_regions(run, cycle, warm, allowance, report)
    else:
        _search_whole(run, cycle, warm, allowance, report)
    small_matrix = cycle.points is None and cycle.size <= GATHERED_SIZE
    if small_matrix and run.best is not None and (gathered := together(run, run.best)) is not run.best:
        run.offer(gathered, on_tie=True)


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


def _search_whole(
    run: TourRun, cycle: Cycle, warm: Nodes | None, allowance: Allowance, report: Callable[[Nodes], None]
) -> None:
    deadline = allowance.budget.deadline
    state = SearchState(cycle, allowance.budget.threads, report)
    offset, floor = 0, -cycle.rewards
    if not cycle.symmetric and (priced := reprice(cycle, deadline.within(_pricing_seconds(allowance)))):
        state.cycle, state.guide, offset, floor = priced.cycle, priced.successors, priced.offset, 0
    state.goal = floor if run.target_length is None else max(floor, run.target_length - offset)
    state.offer(greedy := state.greedy())
    if warm is not None:
        state.descend(warm, deadline)
    began = time.monotonic()
    state.descend(greedy, deadline)
    allowance.estimate(time.monotonic() - began)
    improve(state, allowance, STEEP if run.target is None else GENTLE)
    if state.length == floor:
        run.settle()


def _pricing_seconds(allowance: Allowance) -> float:
    return PRICING_SHARE * allowance.budget.remaining() if allowance.clocked else math.inf


def _search_regions(
    run: TourRun, cycle: Cycle, warm: Nodes | None, allowance: Allowance, report: Callable[[Nodes], None]
) -> None:
    budget = allowance.budget
    # Nodes are numbered along a space-filling curve, which is a first tour in itself.
    report(cycle.with_fixed_links(np.arange(cycle.size, dtype=np.int32)))
    if budget.exhausted():
        return
    nearest = _kernels.Candidates(cycle.costs, 5, 0, budget.threads, budget.deadline)
    if budget.exhausted():
        return
    tour = _kernels.greedy_tour(cycle.costs, nearest, np.empty(0, dtype=np.int32))
    if warm is not None and cycle.length(warm) < cycle.length(tour):
        tour = warm
    report(tour)
    Regions(cycle, _kernels.RegionalTour(cycle.costs, nearest, tour), allowance, run.pool, report).improve()
