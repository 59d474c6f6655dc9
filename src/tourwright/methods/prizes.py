"""The stops worth visiting, or the whole front, by any method."""

from collections.abc import Callable, Sequence

from tourwright.methods import registry
from tourwright.methods.running import run_method
from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.options import PrizeGoal, Search
from tourwright.model.problem import Problem
from tourwright.model.results.front import Front
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.run import Found, Run
from tourwright.prizes.checks import check_problem
from tourwright.prizes.evaluator import Evaluator
from tourwright.prizes.feasibility import check_limit
from tourwright.prizes.focus import focused
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.objective import ANY_TOUR, Objective
from tourwright.prizes.reduction import PrizeReduction
from tourwright.prizes.run import ProfitRun


def find_profit_tour(
    problem: Problem,
    ends: Ends,
    goal: PrizeGoal,
    search: Search,
    budget: Budget,
    starts: Sequence[Nodes] = (),
) -> ProfitTour:
    check_problem(problem)
    proves = search.exact or search.method != "auto"
    bounder = None if proves else "tourwright.prizes.exact.branch_and_cut"
    return _find(
        "profits",
        ProfitRun,
        bounder,
        Evaluator(problem, ends),
        Objective.of(problem, goal),
        search,
        budget,
        starts,
    )


def find_front(
    problem: Problem, ends: Ends, search: Search, budget: Budget, starts: Sequence[Nodes] = ()
) -> Front:
    check_problem(problem)
    bounder = "tourwright.prizes.exact.front_bound"
    return _find("front", FrontRun, bounder, Evaluator(problem, ends), ANY_TOUR, search, budget, starts)


def _find(
    job: str,
    begin: Callable[[PrizeReduction, Budget, float | None], Run[Found]],
    bounder: str | None,
    evaluator: Evaluator,
    objective: Objective,
    search: Search,
    budget: Budget,
    starts: Sequence[Nodes],
) -> Found:
    method, arguments = registry.chosen(search, job, len(evaluator.problem) - len(evaluator.named_ends))
    if (way := check_limit(evaluator, objective)) is not None:
        starts = [way, *starts]
    run = begin(focused(evaluator, objective, budget), budget, search.target)
    return run_method(run, method, lambda: method.load().solve(run, *arguments), search, starts, bounder)
