"""`tw.route`: the fastest route on real roads."""

import math
import warnings
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from tourwright.api.lookup import Lookup
from tourwright.api.road_map import RoadMap, as_road_map, is_word, points_of
from tourwright.api.timed_matrix import TimedMatrix
from tourwright.methods import registry
from tourwright.model import values
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.errors import InputError
from tourwright.model.options import (
    HOW_TO_GET_A_MAP,
    Day,
    Effort,
    EndsChoice,
    Geocoding,
    Legs,
    Search,
    Snapping,
    Vehicle,
)
from tourwright.model.progress import ProgressCallback
from tourwright.readers.answers import initial_orders
from tourwright.readers.road_stops import load_stops
from tourwright.readers.traffic.speeds import load_traffic
from tourwright.roads.network import paths
from tourwright.roads.network.streets import PART_TIME
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.drawing import OnMap
from tourwright.roads.planning.fixed_times import plan_now
from tourwright.roads.planning.request import Request
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Route
from tourwright.roads.planning.snapping import SNAP_DISTANCE
from tourwright.roads.planning.timed_planning import plan_in_traffic, plan_on_matrix
from tourwright.roads.traffic.timed_roads import TimedNetwork
from tourwright.schedule.agenda import departure

if TYPE_CHECKING:
    from tourwright.remote.routers import Router


@documented(Vehicle, Legs, Geocoding, Day, EndsChoice, Snapping, Effort, Search)
def route(
    stops: Any,
    map: Any = None,
    *,
    profile: str | None = None,
    height: float | None = None,
    width: float | None = None,
    weight: float | None = None,
    avoid: str | Iterable[str] | None = None,
    time_factor: float | None = None,
    shortest: bool = False,
    router: str | None = None,
    geocoder: str | None = None,
    traffic: Any = None,
    depart: float | str = 0,
    minimize: str | None = None,
    late: str = "allow",
    break_: str | tuple[float, float, float] | None = None,
    ignore_hours: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    open: bool = False,
    skip_unreachable: bool = False,
    snap_distance: float = SNAP_DISTANCE,
    method: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    target: float | None = None,
    initial: Route | Iterable[int | str] | None = None,
    exact: bool = False,
    bound: bool = False,
    progress: ProgressCallback | None = None,
    **parameters: object,
) -> Route:
    """The fastest route found through every stop.

    Args:
        stops: Whatever `tw.solve` takes, with `lat` and `lon` or a map's `node`, and optionally `service`.
            Or addresses, as for `tw.locate`: each doubtful one raises a warning.
            Bare pairs are latitude and longitude. Or a `TimedMatrix`, which needs no map.
        map: A `RoadMap`, whose present traffic holds; a file's path or a graph, read for `profile`;
            "example"; or "download", which fetches OpenStreetMap's roads around the stops.
        traffic: A file's path, or rows as for `RoadMap.update`, each with an optional `time` from which it
            holds. The order is planned for the times at which each road will be driven.
            The map itself is not changed.
        depart: Seconds since midnight, or "HH:MM[:SS]". With 0, the day begins when the start opens.

    Raises:
        InputError: The input is wrong, or a stop is off the map or its address is not found.
        InfeasibleError: A stop cannot be reached or left.
    """
    given = locals() | {"depart": None if depart == 0 else depart}
    budget, search, day = Effort.of(given).budget(), Search.of(given), Day.of(given)
    vehicle, legs = Vehicle.of(given), Legs.of(given)
    if geocoder is not None:
        if isinstance(stops, TimedMatrix):
            raise InputError("a geocoder looks up addresses, and these times have none")
        if router is None and not is_word(map, "download"):
            map, vehicle = as_road_map(map, vehicle), Vehicle()
        on_map = (lambda: map._addresses) if isinstance(map, RoadMap) else None
        stops = Lookup(on_map, geocoder).stops(stops, skip_unreachable)[0]
    if router is not None:
        map = open_router(legs, map, vehicle)
    elif not isinstance(stops, TimedMatrix):
        map = as_road_map(map, vehicle, points_of(stops))
    elif vehicle.given():
        raise InputError(f"{vehicle.given()[0]} says how to read a map, and these times need none")
    return route_within(
        stops, map, EndsChoice.of(given), Snapping.of(given), day, search, budget, legs.shortest
    )


def open_router(legs: Legs, map: object, vehicle: Vehicle) -> "Router":
    from tourwright.remote.routers import connect

    if map is not None:
        raise InputError("--router stands for a map; give one or the other")
    if legs.shortest:
        raise InputError(f"--shortest needs --map: a router gives its fastest ways. {HOW_TO_GET_A_MAP}")
    return connect(legs.router, vehicle)


def route_within(
    stops: Any,
    road_map: "RoadMap | Router | None",
    ends: EndsChoice,
    snapping: Snapping,
    day: Day,
    search: Search,
    budget: Budget,
    shortest: bool = False,
) -> Route:
    """`route` for callers whose clock is already running."""
    registry.chosen(search, "solve", 0)

    def request(trip: Round) -> Request:
        depart, starts = departure(trip.problem, trip.ends, day), initial_orders(trip.problem, search.initial)
        return Request(budget.capped(math.inf), depart, search, starts, day, shortest)

    if isinstance(stops, TimedMatrix):
        if road_map is not None or day.traffic is not None:
            raise InputError("times that depend on departure stand for a map and its traffic; give neither")
        if shortest:
            raise InputError("--shortest needs lengths, and these times have none")
        return plan_on_matrix(stops, trip := stops._round(ends), request(trip))
    assert road_map is not None
    if not isinstance(road_map, RoadMap):
        from tourwright.remote.routed import RoutedRound

        if day.traffic is not None:
            raise InputError(f"--traffic needs --map: a router has its own times. {HOW_TO_GET_A_MAP}")
        routed = RoutedRound.of(road_map, *load_stops(stops), ends, snapping)
        return replace(routed.route(request(routed.trip)), _directed=True)
    network, live = road_map.network, road_map.weights.seconds
    trip = road_map._round(stops, ends, snapping)
    timeline, depart = load_traffic(day.traffic, network), departure(trip.problem, trip.ends, day)
    if timeline.next_change(depart) < math.inf:
        found = plan_in_traffic(TimedNetwork(network, live, timeline, depart), trip, request(trip))
    else:
        seconds = timeline.at(live, depart)
        found = plan_now(
            road_map.weights if seconds is live else Weights(network, seconds), trip, request(trip)
        )
    _warn_of_part_time(found)
    notes: dict[str, Any] = (
        {"unknown_tags": sum(network.unknown_tags.values())} if network.unknown_tags else {}
    )
    notes |= {} if day.traffic is None else {"unmatched_traffic": timeline.unmatched}
    return replace(found, _notes=found._notes | notes, _directed=True)


def _warn_of_part_time(route: Route) -> None:
    drawing = route._drawing
    assert isinstance(drawing, OnMap)
    for leg, path in zip(route.legs, drawing.paths, strict=True):
        if (drawing.network.kind[paths.pieces(path)[0]] & PART_TIME).any():
            cause = f"the way from {values.shown(leg.origin)} to {values.shown(leg.destination)} needs a road"
            warnings.warn(f"{cause} that is closed at some times; look at its signs", stacklevel=4)
