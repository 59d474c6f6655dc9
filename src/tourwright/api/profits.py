"""`tw.profits`: from stops with prizes to the tour that is most worth making."""

from collections.abc import Hashable
from typing import Any

from tourwright.methods.prizes import find_profit_tour
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.options import Effort, EndsChoice, Hours, PrizeGoal, Search
from tourwright.model.problem import Problem
from tourwright.model.progress import ProgressCallback
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.readers.answers import Initial, initial_orders
from tourwright.readers.objects import as_problem


@documented(PrizeGoal, Effort, Search, EndsChoice, Hours)
def profits(
    stops: Any,
    *,
    budget: float | str | None = None,
    quota: float | None = None,
    net: bool = False,
    method: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    target: float | None = None,
    start: Hashable | None = None,
    end: Hashable | None = None,
    open: bool = False,
    depart: float | str | None = None,
    minimize: str | None = None,
    late: str = "allow",
    break_: str | tuple[float, float, float] | None = None,
    speed: float | None = None,
    ignore_hours: bool = False,
    initial: Initial | None = None,
    exact: bool = False,
    bound: bool = False,
    progress: ProgressCallback | None = None,
    **parameters: object,
) -> ProfitTour:
    """The best tour found through the required stops and any of the others.

    Give one of `budget`, `quota` and `net`, or none to use the problem's own limit.

    Args:
        stops: A `Problem` with prizes, or a table with a `prize` column.
        target: Stop on reaching this prize under a budget, and otherwise this `objective`.
        initial: An earlier tour, its stops, or a file of it. If it keeps to the limit, no worse is returned.
        bound: Also compute `prize_bound` under a budget, and otherwise `lower_bound`.

    Raises:
        InputError: The stops, their prizes or a setting are wrong.
        InfeasibleError: No tour keeps to the limit, or none was found.
    """
    given = locals()
    effort, search, goal = Effort.of(given).budget(), Search.of(given), PrizeGoal.of(given)
    return profits_within(as_problem(stops), EndsChoice.of(given), search, effort, goal, Hours.of(given))


def profits_within(
    problem: Problem,
    ends: EndsChoice,
    search: Search,
    budget: Budget,
    goal: PrizeGoal,
    hours: Hours | None = None,
) -> ProfitTour:
    """`profits` for callers whose clock is already running."""
    return find_profit_tour(
        problem, ends.on(problem), goal, search, budget, initial_orders(problem, search.initial), hours
    )
