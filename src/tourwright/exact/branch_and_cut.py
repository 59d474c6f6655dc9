"""`branch-and-cut`: proves a tour optimal by linear programming."""

import math

import numpy as np

from tourwright.exact.ascent import raise_bound
from tourwright.exact.bounding import search_with_bound
from tourwright.exact.first_tour import offer_quick_tour
from tourwright.exact.goal import Goal
from tourwright.exact.network import LinkIds, Network
from tourwright.exact.plain_costs import plain_costs
from tourwright.exact.relaxation import Relaxation
from tourwright.exact.rounding import tour_like
from tourwright.exact.sizes import MOST_STOPS, check_size
from tourwright.exact.tree import Tree
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes
from tourwright.model.tour_run import TourRun
from tourwright.search.auto import search
from tourwright.search.small_tours import shorten
from tourwright.search.twins import offer_together

FIRST_NEIGHBOURS = 5
LARGE = 500  # Past this many nodes, the whole engine finds the first tour and 1-trees the first bound.
ENGINE_SHARE, BOUND_SHARE = 0.3, 0.1  # Of the time limit.
ENGINE_SECONDS_PER_LINK = 1e-6
FIRST_BOUND_STEPS = 500
PASS_SECONDS_PER_LINK = 5e-8  # One pass of NumPy over all links, which cannot be interrupted.


def solve(run: TourRun) -> None:
    budget, size = run.budget, run.cycle.size
    limited = budget.time_limit is not None
    if not limited:
        check_size(run, "branch-and-cut")
    one_pass = PASS_SECONDS_PER_LINK * size**2
    if size > LARGE and (
        len(run.problem) > MOST_STOPS["branch-and-cut"] or budget.remaining() < 20 * one_pass
    ):
        run.details["proof"] = "not attempted, for want of time at this size"
        return search_with_bound(run, lambda: search(run, budget))
    if size > LARGE:
        seconds = min(ENGINE_SECONDS_PER_LINK * size**2, ENGINE_SHARE * budget.remaining())
        search(run, budget.part(seconds) if limited else budget.capped(seconds))
        raise_bound(
            run, budget.deadline.within(BOUND_SHARE * budget.remaining()), work=FIRST_BOUND_STEPS * size
        )
    else:
        offer_quick_tour(run)
    run.raise_bound(-run.cycle.rewards)
    if not run.settled and not budget.exhausted():
        _prove(run, budget.deadline.within(budget.remaining() - one_pass))


def _prove(run: TourRun, deadline: Deadline) -> None:
    assert run.best is not None
    goal = TourGoal(run)
    goal.offer(run.best)
    tree = Tree(Relaxation(goal.network), goal, deadline, run.budget.racing_threads)
    tree.search(goal.network.cheapest(goal.table, FIRST_NEIGHBOURS))
    run.details["branches"] = tree.branches
    if goal.settled:
        run.settle(math.floor(goal.slack))


class TourGoal(Goal):
    """Fixed links are forced and forbidden ones absent. Costs are measured from the least of them."""

    def __init__(self, run: TourRun) -> None:
        cycle = run.cycle
        costs, allowed = plain_costs(cycle)
        least = int(costs.min(where=allowed, initial=2**62))
        self.table = np.where(allowed, costs - least, np.inf)
        network = Network.of(allowed, directed=not cycle.symmetric, root=0)
        forced = network.find(*cycle.fixed.T)
        super().__init__(
            network, self.table[network.tails, network.heads], forced, whole=run.reduction.scale.exact
        )
        self._run, self._offset = run, least * cycle.size - cycle.rewards
        self._next_rounding = 0

    def accept(self, route: Nodes) -> bool:
        offer_together(self._run, route)
        return True

    def allowance(self, route: Nodes) -> float:
        return self._run.slack

    def report(self, bound: float) -> None:
        self._run.raise_bound(math.floor(bound) + self._offset)

    def round(self, links: LinkIds, values: Floats, branches: int) -> None:
        if branches < self._next_rounding:
            return
        self._next_rounding = branches + 1 + branches // 8
        cycle, budget = self._run.cycle, self._run.budget
        likeliest = links[np.argsort(-values, kind="stable")]
        tour = tour_like(self.network, likeliest, self.table)
        self.offer(shorten(cycle, tour, kicks=cycle.size // 4, seed=branches, deadline=budget.deadline))
