"""A request's round on the roads: searched for, or only timed."""

from dataclasses import replace

from tourwright.model.budget import Budget
from tourwright.model.errors import InputError
from tourwright.model.options import Hours, Search
from tourwright.model.problem import Problem
from tourwright.readers.road_stops import load_stops
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.arrangement import Arrangement
from tourwright.roads.planning.fixed_times import plan_now
from tourwright.roads.planning.request import Request
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Route
from tourwright.roads.planning.snapping import SNAP_DISTANCE
from tourwright.schedule.agenda import departure
from tourwright.server import limits
from tourwright.server.problems import check_size
from tourwright.server.requests.plans import RouteJob


def asked(
    problem: Problem, body: RouteJob, weights: Weights, budget: Budget, arranged: Arrangement
) -> tuple[Round, Request]:
    check_size(problem, limits.MOST_MATRIX_STOPS, "stops on the roads")
    trip = Round.on(weights.network, *load_stops(problem), body.ends(), SNAP_DISTANCE).from_a_start()
    hours = Hours.of({"depart": body.depart, "minimize": "finish"} | body.rules())
    depart, start = departure(problem, trip.ends, hours), trip.ends.start or 0
    if body.shift is not None:
        windows = list(problem.hours or [()] * len(problem))
        windows[start] = body.start_hours(windows[start], depart)
        trip = replace(trip, problem=replace(problem, hours=windows))
    # With a departure, even a day without hours gets its schedule.
    return trip, arranged.asked(trip, Request(budget, depart, hours=replace(hours, depart=depart)))


def searched(problem: Problem, body: RouteJob, weights: Weights, budget: Budget, search: Search) -> Route:
    trip, request = asked(problem, body, weights, budget, body.arrangement())
    return plan_now(weights, trip, replace(request, search=search))


def timed(problem: Problem, body: RouteJob, weights: Weights) -> Route:
    """In the order given, or else as the stops are listed."""
    if body.late == "skip":
        raise InputError("to leave out late stops takes a search; ask for a job")
    order = Arrangement(body.order or list(problem.ids)).whole()
    trip, request = asked(problem, body, weights, Budget.of(), order)
    return plan_now(weights, trip, request)
