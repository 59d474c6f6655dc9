"""Plans a round on weights that do not change."""

from dataclasses import replace

import numpy as np

from tourwright.methods.tours import find_tour
from tourwright.model.arrays import Floats
from tourwright.model.ends import Ends
from tourwright.model.problem import Problem
from tourwright.model.progress import Progress
from tourwright.model.results.tour import Tour
from tourwright.roads.network.paths import Path
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.days import assemble_day, plan_day
from tourwright.roads.planning.request import Request, assemble, judged, legs_of, search_budget, total_service
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Route
from tourwright.schedule.kernel import Times
from tourwright.schedule.planning import explained
from tourwright.schedule.timing import timetable


def plan_now(weights: Weights, trip: Round, request: Request) -> Route:
    places = [trip.places[position] for position in trip.kept]
    with weights.lock:
        snapshot, matrix = weights.seconds, weights.matrix(places, places)
    trip, matrix = trip.connected(matrix)
    agenda, network = trip.agenda(request.hours), weights.network

    def streets(order: list[int]) -> list[Path]:
        pairs = [(trip.places[a], trip.places[b]) for a, b in legs_of(order, trip.ends.closed)]
        return [path for path in weights.paths(pairs, snapshot) if path is not None]

    if agenda is not None and agenda.binds:
        times = Times.fixed(trip.in_sequence(matrix), 1.0)
        plan = plan_day(agenda, times, trip, request)
        found = assemble_day(agenda, plan, explained(agenda, plan, times.drive), trip, request)
        return found._drawn(network, trip.places, streets(found.order))
    tour = order_on(matrix, trip, request)
    order = np.array(trip.kept)[tour.positions].tolist()
    paths = streets(order)
    found = assemble(trip, order, network.totals(snapshot, paths), request, network, paths)
    if agenda is not None:
        times = Times.fixed(trip.in_sequence(matrix), 1.0)
        found = replace(found, _timetable=timetable(agenda, agenda.order_of(tour.positions), times.drive))
    lower = None if tour.lower_bound is None else tour.lower_bound + total_service(trip)
    if "search" in tour.details:
        found = replace(found, _notes=found._notes | {"details": {"search": tour.details["search"]}})
    return replace(judged(found, lower), method=tour.method, interrupted=tour.interrupted)


def order_on(matrix: Floats, trip: Round, request: Request) -> Tour:
    """The engine's order of `trip.kept`. Service takes the same time in any order, so it is left out."""
    kept, service, budget, search = (
        trip.kept,
        total_service(trip),
        search_budget(trip, request),
        request.search,
    )
    first, last = (None if end is None else kept.index(end) for end in (trip.ends.start, trip.ends.end))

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
