"""`tw.front`: from stops with prizes to every best trade-off between cost and prize."""

from collections.abc import Hashable
from typing import Any

from tourwright.methods.prizes import find_front
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.options import Effort, EndsChoice, Search
from tourwright.model.problem import Problem
from tourwright.model.progress import ProgressCallback
from tourwright.model.results.front import Front
from tourwright.readers.answers import Initial, initial_orders
from tourwright.readers.objects import as_problem


@documented(Effort, Search, EndsChoice)
def front(
    stops: Any,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    target: float | None = None,
    start: Hashable | None = None,
    end: Hashable | None = None,
    open: bool = False,
    initial: Front | Initial | None = None,
    exact: bool = False,
    bound: bool = False,
    progress: ProgressCallback | None = None,
    **parameters: object,
) -> Front:
    """The tours found that no other beats in both cost and prize, from the least tour to the full prize.

    Args:
        stops: A `Problem` with prizes, or a table with a `prize` column.
        method: "auto", "psa", "pcs", "subset-table" or "epsilon-constraint". Other keywords go to it.
        initial: An earlier front or tour, or a file of one. Each of its points is kept or beaten.
        exact: Prove the front complete. If time runs out, the best found is returned, not marked `exact`.
        bound: Also give each point a `lower_bound` on the cost of collecting its prize.
        progress: Called about ten times a second with the richest point. Returning True stops the search.

    Raises:
        InputError: The stops, their prizes or a setting are wrong.
        InfeasibleError: No tour keeps to the allowed links, or none was found.
    """
    given = locals()
    budget, search = Effort.of(given).budget(), Search.of(given)
    return front_within(as_problem(stops), EndsChoice.of(given), search, budget)


def front_within(problem: Problem, ends: EndsChoice, search: Search, budget: Budget) -> Front:
    """`front` for callers whose clock is already running."""
    starts = initial_orders(problem, search.initial, every_point=True)
    return find_front(problem, ends.on(problem), search, budget, starts)
