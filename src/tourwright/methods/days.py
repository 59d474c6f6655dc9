"""The shortest tour, or the stops worth visiting, where hours, precedence or a break apply."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.errors import InfeasibleError
from tourwright.model.options import Search
from tourwright.model.problem import Problem
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.results.timetable import Timetable
from tourwright.model.results.tour import Tour
from tourwright.prizes.evaluator import Evaluator, total
from tourwright.prizes.objective import Objective
from tourwright.schedule.agenda import Agenda, Choice
from tourwright.schedule.kernel import Outcome, Times
from tourwright.schedule.planning import Plan, explained, find_plan
from tourwright.schedule.timing import timetable

Found = TypeVar("Found", bound=Tour)


def find_day(
    problem: Problem,
    agenda: Agenda,
    search: Search,
    budget: Budget,
    starts: Sequence[Nodes],
    supervised: bool,
) -> Tour:
    times, orders = Times.of(problem, agenda), list(map(agenda.order_of, starts))
    plan = find_plan(agenda, times, budget, search, orders, supervised=supervised)
    table = explained(agenda, plan, times.drive) if agenda.pace or plan.outcome.excess else None
    by_travel = agenda.minimize == "travel"
    fields = _fields(problem, agenda, plan, table, budget)
    bound = fields["cost"] if plan.optimal else plan.bound
    history = tuple((seconds, outcome.travel) for seconds, outcome in plan.history)
    return Tour(**fields, lower_bound=bound if by_travel else None, history=history)


def with_timetable(tour: Found, agenda: Agenda) -> Found:
    """For an answer that no rule bore on."""
    problem, positions = tour.problem, agenda.positions

    def drive(origin: int, destination: int, time: float) -> float:
        tail, head = positions[origin], positions[destination]
        return time if tail is None or head is None else time + float(problem.costs(tail, head)) * agenda.pace

    stops = {position: stop for stop, position in enumerate(positions[1:-1], 1)}
    order = np.array([0, *(stops[at] for at in tour.order if at in stops), len(agenda) - 1], dtype=np.int32)
    return replace(tour, _timetable=timetable(agenda, order, drive)) if agenda.pace else tour


def find_profit_day(
    problem: Problem,
    ends: Ends,
    agenda: Agenda,
    objective: Objective,
    search: Search,
    budget: Budget,
    starts: Sequence[Nodes],
) -> ProfitTour:
    evaluator = Evaluator(problem, ends)
    choice = Choice(
        values=objective.worth(evaluator).sum(axis=0),
        prizes=evaluator.prizes,
        charges=evaluator.service,
        spend_weight=float(not objective.budgeted),
        budget=objective.limit if objective.budgeted else math.inf,
        quota=0.0 if objective.budgeted else objective.limit,
    )
    agenda, times = agenda.choosing(choice), Times.of(problem, agenda)
    offset = total(evaluator.prizes) * (objective.kind != "quota")  # The loss, less this, is the objective's.
    target = None if search.target is None else objective.shown(search.target) + offset

    def shown_as(outcome: Outcome) -> tuple[float, float | None]:
        return outcome.travel, offset - outcome.loss if objective.budgeted else None

    orders = list(map(agenda.order_of, starts))
    plan = find_plan(agenda, times, budget, replace(search, target=target), orders, shown_as=shown_as)
    if plan.outcome.excess or plan.outcome.shortfall:
        limit = "stays within the budget" if objective.budgeted else "reaches the quota"
        found = "no tour" if plan.certain else "no tour was found, though one may exist,"
        raise InfeasibleError(
            f"{found} {'that ' * (not plan.certain)}{limit} and keeps the rules", proven=plan.certain
        )
    table = explained(agenda, plan, times.drive, chosen=True) if agenda.pace else None
    fields = _fields(problem, agenda, plan, table, budget)
    sums = evaluator.sums(fields["positions"])
    spent = replace(sums, cost=plan.outcome.spend, service=0.0) if agenda.minimize != "travel" else sums
    value = objective.shown(objective.loss(spent))
    bound = value if plan.optimal else None if plan.bound is None else objective.shown(plan.bound - offset)
    return ProfitTour(
        **fields | vars(sums),
        goal=objective.kind,
        limit=objective.limit if objective.kind != "net" and objective.limit < math.inf else None,
        objective=value,
        lower_bound=None if objective.budgeted else bound,
        prize_bound=bound if objective.budgeted else None,
        history=tuple((seconds, objective.shown(outcome.loss - offset)) for seconds, outcome in plan.history),
    )


def _fields(
    problem: Problem, agenda: Agenda, plan: Plan, table: Timetable | None, budget: Budget
) -> dict[str, Any]:
    positions = agenda.positions_of(plan.order)
    return {
        "problem": problem,
        "positions": positions,
        "closed": agenda.closed,
        "cost": problem.cost(positions, closed=agenda.closed),
        "optimal": plan.optimal,
        "seed": budget.seed,
        "seconds": budget.elapsed(),
        "interrupted": plan.interrupted,
        "_timetable": table,
    }
