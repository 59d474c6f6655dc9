"""Plans a round on times that do not change."""

import itertools
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.model.errors import InputError
from tourwright.roads.network.hierarchy import meters_and_seconds
from tourwright.roads.network.places import Place
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.days import assemble_day, plan_day
from tourwright.roads.planning.headings import MOST_TABULATED, Headings
from tourwright.roads.planning.request import Request, assemble, judged, legs_of, total_service
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Route
from tourwright.roads.planning.stance_search import StanceSearch
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Times
from tourwright.schedule.planning import explained
from tourwright.schedule.timing import timetable

FIRST_DAY_SHARE = 0.5  # Of the time, for an order that takes no heed of headings.


def plan_now(weights: Weights, trip: Round, request: Request) -> Route:
    if request.shortest or len(trip.kept) > MOST_TABULATED // 8:
        # These look drives up during the search, when a shared map may have changed.
        weights = Weights(weights.network, weights.seconds, request.shortest)

    def headings_of(trip: Round) -> Headings[Place]:
        return Headings.on(weights, [trip.places[position] for position in trip.kept], trip.end_rows)

    with weights.lock:
        snapshot, headings, count = weights.seconds, headings_of(trip), len(trip.kept)
        trip, _ = trip.connected(headings.least)
        if len(trip.kept) < count:
            trip, _ = trip.connected((headings := headings_of(trip)).least)
    found, chosen = plan_on(headings, trip, request)
    stances = {position: headings.stances[at] for position, at in zip(trip.kept, chosen, strict=True)}
    pairs = [(stances[a], stances[b]) for a, b in legs_of(found.order, trip.ends.closed)]
    streets = [path for path in weights.paths(pairs, snapshot) if path is not None]
    return found._along(weights.network, trip.places, streets)


def plan_on(headings: Headings[Any], trip: Round, request: Request) -> tuple[Route, Integers]:
    """The route, without its streets, and the stance at each of `trip.kept`."""
    if request.shortest and request.search.target is not None:
        raise InputError("--target is in seconds, so it does not go with --shortest")

    def seconds(prices: Floats) -> Floats:
        return meters_and_seconds(prices)[1] if request.shortest else prices

    def times(chosen: Integers | None) -> Times:
        prices = headings.least if chosen is None or headings.settled else headings.between(chosen, chosen)
        return Times.fixed(trip.in_sequence(seconds(prices)), 1.0)

    if (agenda := trip.agenda(request.hours)) is not None and (agenda.binds or request.pinned):
        return _day(agenda, headings, times, trip, request)
    tour, lower = StanceSearch(headings, trip, request).best()
    rows = tour.order + tour.order[:1] * (trip.ends.closed and len(tour.order) > 1)
    chosen = headings.of_each(rows)
    legs = [float(seconds(headings.between([a], [b]))[0, 0]) for a, b in itertools.pairwise(chosen[rows])]
    found = assemble(trip, np.array(trip.kept)[tour.positions].tolist(), legs, request)
    if agenda is not None:
        found = replace(
            found, _timetable=timetable(agenda, agenda.order_of(tour.positions), times(chosen).drive)
        )
    notes: dict[str, Any] = (
        {"details": {"search": tour.details["search"]}} if "search" in tour.details else {}
    )
    found = replace(found, method=tour.method, interrupted=tour.interrupted, _notes=found._notes | notes)
    if request.shortest:
        return replace(found, optimal=tour.optimal), chosen
    return judged(found, None if lower is None else lower + total_service(trip)), chosen


def _day(
    agenda: Agenda,
    headings: Headings[Any],
    times: Callable[[Integers | None], Times],
    trip: Round,
    request: Request,
) -> tuple[Route, Integers]:
    """A first order settles the stances, and a second search keeps to the rules with those."""
    if request.shortest:
        warnings.warn(
            "with hours, a break or `after`, each leg is the shortest but the order is the quickest",
            stacklevel=5,
        )
    budget, chosen = request.budget, headings.first[:-1]
    part = budget if headings.settled else budget.share(FIRST_DAY_SHARE)
    plan = first = plan_day(agenda, final := times(None), trip, replace(request, budget=part))
    if not headings.settled:
        rows = agenda.positions_of(first.order).tolist()
        chosen = headings.of_each(rows + rows[:1] * trip.ends.closed)
        if first.interrupted:
            budget.stop()
        starts = [np.array(trip.kept, dtype=np.int32)[rows], *request.starts]
        again = replace(request, starts=starts, search=replace(request.search, exact=False))
        plan = plan_day(agenda, final := times(chosen), trip, again)
        # Only the first search saw every heading, so only it can prove anything.
        optimal = first.optimal and not first.outcome._replace(spend=0, travel=0).beats(
            plan.outcome._replace(spend=0, travel=0)
        )
        bound = first.bound if plan.outcome.keeps_the_rules or optimal else None
        interrupted = first.interrupted or plan.interrupted
        plan = replace(plan, optimal=optimal, bound=bound, certain=first.certain, interrupted=interrupted)
    found = assemble_day(agenda, plan, explained(agenda, plan, final.drive), trip, request)
    return replace(found, optimal=False, lower_bound=None) if request.shortest else found, chosen
