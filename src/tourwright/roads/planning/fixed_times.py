"""Plans a round on weights that do not change, and holds what every way of planning shares."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tourwright.methods.tours import find_tour
from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.options import Search
from tourwright.model.problem import Problem
from tourwright.model.progress import Progress
from tourwright.model.proof import judge
from tourwright.model.results.tour import Tour
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path
from tourwright.roads.network.weights import Weights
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


def plan_now(weights: Weights, trip: Round, request: Request) -> Route:
    places = [trip.places[position] for position in trip.kept]
    with weights.lock:
        snapshot, matrix = weights.seconds, weights.matrix(places, places)
    trip, matrix = trip.connected(matrix)
    tour = order_on(matrix, trip, request)
    order = np.array(trip.kept)[tour.positions].tolist()
    pairs = [
        (trip.places[origin], trip.places[destination]) for origin, destination in legs_of(order, tour.closed)
    ]
    paths = [path for path in weights.paths(pairs, snapshot) if path is not None]
    network = weights.network
    found = assemble(trip, order, network.totals(snapshot, paths), request, network, paths)
    lower = None if tour.lower_bound is None else tour.lower_bound + total_service(trip)
    if "search" in tour.details:
        found = replace(found, _notes=found._notes | {"details": {"search": tour.details["search"]}})
    return replace(judged(found, lower), method=tour.method, interrupted=tour.interrupted)


def judged(route: Route, bound: float | None, grain: float = 0) -> Route:
    optimal, lower_bound = judge(route.cost, bound, grain=grain)
    return replace(route, optimal=optimal, lower_bound=lower_bound)


def order_on(matrix: Floats, trip: Round, request: Request) -> Tour:
    """The engine's order of `trip.kept`. Service takes the same time in any order, so it is left out."""
    kept, service, budget, search = trip.kept, total_service(trip), request.budget, request.search
    first, last = (None if end is None else kept.index(end) for end in (trip.ends.start, trip.ends.end))
    if budget.time_limit is not None:
        budget = budget.capped(max(0.0, budget.remaining() - SECONDS_PER_PATH * len(kept)))

    def report(state: Progress) -> bool | None:
        assert search.progress is not None
        cost, bound = (
            None if value is None else value + service for value in (state.cost, state.lower_bound)
        )
        order = None if state.cost is None else lambda: np.array(kept, dtype=np.int32)[state.order]
        return search.progress(Progress(state.seconds, cost, bound, _find_order=order))

    problem = Problem.from_matrix(matrix, ids=[trip.stops[position].id for position in kept], unit="s")
    target = None if search.target is None else search.target - service
    rows = {position: row for row, position in enumerate(kept)}
    starts = [
        np.array([rows[position] for position in order.tolist() if position in rows], np.int32)
        for order in request.starts
    ]
    ends = Ends(first, last, trip.ends.closed)
    return find_tour(
        problem, ends, replace(search, target=target, progress=search.progress and report), budget, starts
    )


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
