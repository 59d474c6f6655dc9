"""What every way of planning a round shares: what is asked, and how the answer is put together."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.options import Hours, Search
from tourwright.model.proof import judge
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Leg, Route

SECONDS_PER_PATH = 4e-4  # Kept back from the search, to find each leg's streets within the time limit.


@dataclass(frozen=True)
class Request:
    """What is asked of a planner."""

    budget: Budget
    depart: float
    search: Search = field(default_factory=Search)
    starts: Sequence[Nodes] = ()  # Earlier answers, as positions among all of the user's stops.
    hours: Hours = field(default_factory=Hours)
    shortest: bool = False
    pinned: frozenset[int] = (
        frozenset()
    )  # The positions of stops that keep their places in the first of `starts`.


def judged(route: Route, bound: float | None, grain: float = 0) -> Route:
    optimal, lower_bound = judge(route.cost, bound, grain=grain)
    return replace(route, optimal=optimal, lower_bound=lower_bound)


def search_budget(trip: Round, request: Request) -> Budget:
    budget = request.budget
    if budget.time_limit is None:
        return budget
    return budget.capped(max(0.0, budget.remaining() - SECONDS_PER_PATH * len(trip.kept)))


def total_service(trip: Round) -> float:
    return math.fsum(map(trip.service, trip.kept))


def legs_of(order: list[int], closed: bool) -> list[tuple[int, int]]:
    return list(itertools.pairwise(order + order[:1] * (closed and len(order) > 1)))


def assemble(trip: Round, order: list[int], seconds: Sequence[float], request: Request) -> Route:
    """The route that visits in this order, with these seconds for its legs."""
    legs, clock = [], request.depart
    for (origin, destination), duration in zip(legs_of(order, trip.ends.closed), seconds, strict=True):
        clock += trip.service(origin) + duration
        legs.append(Leg(trip.stops[origin].id, trip.stops[destination].id, duration, None, clock))
    return Route(
        order=order,
        closed=trip.ends.closed,
        legs=tuple(legs),
        depart=request.depart,
        cost=math.fsum(seconds) + total_service(trip),
        method=request.search.method,
        seed=request.budget.seed,
        seconds=request.budget.elapsed(),
        skipped=trip.reasons,
        _stops=trip.stops,
        _problem=trip.problem,
        _notes=trip.problem.notes() | ({"shortest": True} if request.shortest else {}),
    )
