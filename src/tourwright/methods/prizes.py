"""The stops worth visiting, or the whole front, by any method."""

import math
import warnings
from collections.abc import Callable, Sequence

from tourwright.methods import registry
from tourwright.methods.running import run_method
from tourwright.methods.tours import has_rules
from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.options import Hours, PrizeGoal, Search
from tourwright.model.problem import Problem
from tourwright.model.results.front import Front
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.run import Found, Run
from tourwright.prizes.checks import check_problem
from tourwright.prizes.evaluator import Evaluator
from tourwright.prizes.feasibility import check_limit, warn_of_no_stop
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
    hours: Hours | None = None,
) -> ProfitTour:
    agenda, hours = None, hours or Hours()
    on_roads = problem.unit == "s" and problem.trace is not None
    if on_roads or has_rules(problem, hours):
        from tourwright.methods import days
        from tourwright.schedule.agenda import Agenda

        agenda = Agenda.of(problem, ends, hours) or (
            Agenda.of(problem, ends, Hours(depart=0)) if on_roads else None
        )
    check_problem(problem, timed=bool(agenda and agenda.timed))
    objective = Objective.of(
        problem, goal, closes=bool(agenda and agenda.closes(0) < math.inf), speed=hours.speed
    )
    evaluator = Evaluator(problem, ends)
    if agenda is not None and (agenda.binds or agenda.minimize != "travel"):
        registry.chosen(search, "profits", 0)
        tour = days.find_profit_day(problem, ends, agenda, objective, search, budget, starts)
    else:
        proves = search.exact or search.method != "auto"
        bounder = None if proves else "tourwright.prizes.exact.branch_and_cut"
        tour = _find("profits", ProfitRun, bounder, evaluator, objective, search, budget, starts)
        tour = tour if agenda is None else days.with_timetable(tour, agenda)
    if objective.budgeted and len(tour.positions) <= max(1, len(evaluator.named_ends)) < len(problem):
        warn_of_no_stop(evaluator, objective.limit)
    return tour


def find_front(
    problem: Problem, ends: Ends, search: Search, budget: Budget, starts: Sequence[Nodes] = ()
) -> Front:
    check_problem(problem)
    if has_rules(problem, None):
        warnings.warn(
            "a front does not keep to hours, a break or `after`; profits does, for one limit", stacklevel=4
        )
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
