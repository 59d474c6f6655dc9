"""What every way of planning a round shares: what is asked, and how the answer is put together."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.options import Hours, Search
from tourwright.model.proof import judge
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Drawing, Leg, Route, leg_meters

SECONDS_PER_PATH = 4e-4  # Kept back from the search, to find each leg's streets within the time limit.


@dataclass(frozen=True)
class Request:
    """What is asked of a planner."""

    budget: Budget
    depart: float
    search: Search = field(default_factory=Search)
    starts: Sequence[Nodes] = ()  # Earlier answers, as positions among all of the user's stops.
    hours: Hours = field(default_factory=Hours)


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


def assemble(
    trip: Round,
    order: list[int],
    seconds: Sequence[float],
    request: Request,
    network: Network | None = None,
    paths: Sequence[Path] = (),
) -> Route:
    """The route that visits in this order, with these seconds for its legs."""
    meters = leg_meters(network, paths) if network else [None] * len(seconds)
    legs, clock = [], request.depart
    for (origin, destination), duration, length in zip(
        legs_of(order, trip.ends.closed), seconds, meters, strict=True
    ):
        clock += trip.service(origin) + duration
        legs.append(Leg(trip.stops[origin].id, trip.stops[destination].id, duration, length, clock))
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
        _drawing=Drawing(network, [trip.places[position] for position in order], paths) if network else None,
        _notes=trip.problem.notes(),
    )
