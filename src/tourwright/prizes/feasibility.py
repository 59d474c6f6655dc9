"""Quick proofs that no tour keeps to a limit, and the cheapest ways that they rest on."""

import math
import warnings
from typing import NoReturn

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.errors import InfeasibleError
from tourwright.model.metrics import METRICS
from tourwright.model.problem import Problem
from tourwright.model.spoken import amount
from tourwright.model.values import plain_number
from tourwright.prizes.evaluator import Evaluator, Sums, total
from tourwright.prizes.objective import Objective

MOST_SEARCHED_POINTS = 3000
ROUNDING = 1 + 1e-12


class Ways:
    """The least travel and service between one stop and each other, by Dijkstra's method on all links.

    A way through other stops can beat the direct link in a matrix, and where distances are rounded.
    """

    def __init__(
        self, evaluator: Evaluator, origin: int | None, *, inward: bool = False, search: bool
    ) -> None:
        problem = evaluator.problem
        stops = np.arange(len(problem))

        def links(stop: int) -> Floats:
            return problem.costs(stops, stop) if inward else problem.costs(stop, stops)

        self._origin = origin
        self._previous = np.full(len(problem), origin or 0)
        self.costs: Floats = np.zeros(len(problem)) if origin is None else links(origin)
        unsettled = stops != origin
        for _ in range(len(problem) - 1 if search and origin is not None else 0):
            stop = int(np.where(unsettled, self.costs + evaluator.service, np.inf).argmin())
            unsettled[stop] = False
            through = self.costs[stop] + evaluator.service[stop] + links(stop)
            shorter = through < self.costs
            self.costs[shorter], self._previous[shorter] = through[shorter], stop

    def to(self, stop: int) -> Nodes:
        """The stops of the way, from the origin."""
        way = [stop]
        while way[-1] != self._origin:
            way.append(int(self._previous[way[-1]]))
        return np.array(way[::-1], dtype=np.int32)


def trips(evaluator: Evaluator, *, search: bool) -> tuple[Ways, Floats]:
    """The ways out, and for each stop the least cost of a tour through it."""
    ends, service = evaluator.ends, evaluator.service
    last = ends.start if ends.closed else ends.end
    out, back = Ways(evaluator, ends.start, search=search), Ways(evaluator, last, inward=True, search=search)
    at_end = 0 if last is None else service[last] * (np.arange(len(service)) != last)
    return out, out.costs + service + back.costs + at_end


def is_straight(problem: Problem) -> bool:
    """Whether no way through other stops can beat the direct link."""
    return problem.matrix is None and not METRICS[problem.metric].rounded


def can_search(problem: Problem) -> bool:
    return not is_straight(problem) and (problem.matrix is not None or len(problem) <= MOST_SEARCHED_POINTS)


def check_limit(evaluator: Evaluator, objective: Objective) -> Nodes | None:
    """Refuses a limit that is plainly out of reach. Returns a way from start to end, if it sought one."""
    problem, ends = evaluator.problem, evaluator.ends
    if objective.kind == "quota" and objective.limit > (prize := total(evaluator.prizes)):
        _refuse(
            f"the quota of {_shown(objective.limit)} is more than all the prizes together, {_shown(prize)}"
        )
    budget = objective.limit if objective.kind == "budget" else math.inf
    last = ends.start if ends.closed else ends.end
    needed = np.flatnonzero(evaluator.required)

    def fits(costs: Floats) -> bool:
        return bool(np.isfinite(costs).all() and (costs <= budget).all())

    out, costs = trips(evaluator, search=False)
    if fits(costs[needed]):
        return None
    if searched := can_search(problem):
        out, costs = trips(evaluator, search=True)
    costs = costs[needed]
    if fits(costs / ROUNDING):
        return None if ends.start is None or last is None else out.to(last)
    at_fault = int(costs.argmax())
    if last is not None and not fits(costs[needed == last] / ROUNDING):
        at_fault = int(np.argmax(needed == last))
    stop, cost = int(needed[at_fault]), float(costs[at_fault])
    trip = f"the trip through the required stop {problem.ids[stop]!r}"
    if stop == last:
        start = "" if ends.start is None else f"from {problem.ids[ends.start]!r} "
        trip = f"the direct trip {start}to {problem.ids[stop]!r}"
    if math.isinf(cost):
        _refuse(f"allowed links do not make {trip}")
    _refuse(
        f"the budget of {_shown(budget)} is below {trip}, which costs {_shown(cost)}",
        is_straight(problem) or searched,
    )


def warn_of_no_stop(evaluator: Evaluator, budget: float) -> None:
    """A budget that fits none was probably meant in another unit."""
    problem = evaluator.problem
    costs = trips(evaluator, search=can_search(problem) and len(problem) <= MOST_SEARCHED_POINTS)[1]
    costs[evaluator.named_ends] = np.inf
    if budget < costs[nearest := int(costs.argmin())] < np.inf:
        advice = {
            "s": "; a bare budget is seconds, or give the like of 4h",
            "m": "; a bare budget is metres, or give the like of 50km",
        }
        warnings.warn(
            f"the budget of {amount(budget, problem.unit)} fits no stop: "
            f"the nearest, {problem.label(nearest)[:40]!r}, "
            f"needs {amount(float(costs[nearest]), problem.unit)}{advice.get(problem.unit or '', '')}",
            stacklevel=5,
        )


def explain_failure(objective: Objective, closest: Sums | None, proven: bool) -> str:
    demand = "keeps to the allowed links"
    if objective.kind == "budget":
        demand = f"visits the required stops within the budget of {_shown(objective.limit)}"
        if closest is not None and math.isfinite(closest.spent):
            demand += f" (the shortest found costs {_shown(closest.spent)})"
    elif objective.limit > 0:
        demand = f"reaches the quota of {_shown(objective.limit)} on allowed links"
    if proven:
        return f"no tour exists that {demand}"
    return (
        f"no tour was found that {demand}, though one may exist; "
        "allow more time, or ask for an exact answer to settle it"
    )


def _shown(value: float) -> str:
    return str(plain_number(value))


def _refuse(reason: str, proven: bool = True) -> NoReturn:
    raise InfeasibleError(f"no tour {'exists' if proven else 'was found'}: {reason}", proven=proven)
