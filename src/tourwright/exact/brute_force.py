"""`brute-force`: tries every order, in constant memory, and reports the worst tour as well as the best."""

import numpy as np

from tourwright.exact import _kernels
from tourwright.exact.plain_costs import fixed_cells, plain_costs
from tourwright.exact.sizes import check_size
from tourwright.model.arrays import Nodes
from tourwright.model.tour_run import TourRun
from tourwright.model.values import plain_number
from tourwright.search.twins import offer_together


def solve(run: TourRun) -> None:
    check_size(run, "brute-force")
    if len(worst := try_orders(run, prune=False)):
        _report_worst(run, worst)


def try_orders(run: TourRun, *, prune: bool) -> Nodes:
    """Returns the longest of the tours tried, or nothing if it was cut short."""
    cycle = run.cycle
    costs, allowed = plain_costs(cycle)
    # Breaking any rule costs more than a whole tour, so a ceiling sets the feasible tours apart.
    fine = cycle.size * int(costs.max(where=allowed, initial=0)) + 1
    costs[~allowed] = fine
    costs[fixed_cells(cycle)] -= fine
    best, worst, finished = _kernels.enumerate_tours(
        costs, fine * (1 - len(cycle.fixed)), prune, run.budget.deadline
    )
    offer_together(run, best if len(best) else np.arange(cycle.size, dtype=np.int32))
    if finished:
        run.settle()
    elif not prune:
        from tourwright.exact.first_tour import offer_quick_tour

        offer_quick_tour(run)
    return worst if finished else worst[:0]


def _report_worst(run: TourRun, tour: Nodes) -> None:
    order = run.reduction.to_order(tour)
    # A second search, on capped costs, would misjudge the worst.
    run.details.setdefault("worst_cost", plain_number(run.problem.cost(order, closed=run.ends.closed)))
    run.details.setdefault("worst_order", [run.problem.ids[stop] for stop in order.tolist()])
