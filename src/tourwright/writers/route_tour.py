"""Writes a route, with its streets, through the writers of tours."""

import json
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.legs import Leg
from tourwright.model.results.base import Answer
from tourwright.model.results.tour import Tour
from tourwright.model.values import clock_text, json_number
from tourwright.roads.planning.route import Route
from tourwright.roads.stops import problem_of
from tourwright.writers.benchmarks import format_tour
from tourwright.writers.geo.geojson import format_geojson
from tourwright.writers.geo.gpx import format_gpx
from tourwright.writers.geo.track import cut_at_seam
from tourwright.writers.outputs import format_json
from tourwright.writers.tables.itinerary import cost_column, format_itinerary, itinerary_frame
from tourwright.writers.tables.workbook import format_tour_workbook
from tourwright.writers.vroom import format_vroom


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _DrivenTour(Tour):
    leg_seconds: Floats

    @property
    def legs(self) -> Floats:
        return self.leg_seconds


def as_tour(route: Route) -> Tour:
    """With the user's own rows, the coordinates of the stops if the map has any, and the streets."""
    problem = replace(route._problem or problem_of(list(route._stops)), unit="s")
    if route._drawing is not None and route._drawing.points is not None:
        streets = dict(zip(route.order, route.lines() or (), strict=False))
        points = np.array([(stop.lat or 0.0, stop.lon or 0.0) for stop in route._stops])
        for position, point in zip(route.order, route._drawing.points, strict=True):
            if route._stops[position].node is not None:
                points[position] = point
        problem = replace(
            problem, points=points, metric="great-circle", trace=lambda origin, _: Leg(streets[origin])
        )
    shared = {field.name: getattr(route, field.name) for field in fields(Answer)}
    # A tour's cost is its time, of which the shortest route proves nothing.
    shared["optimal"] &= "shortest" not in route._notes
    return _DrivenTour(
        problem=problem,
        positions=np.array(route.order, dtype=np.int32),
        leg_seconds=np.array([leg.seconds for leg in route.legs]),
        **shared,
    )


def visited_only(route: Route) -> Tour:
    """For drawing: a skipped stop may be far out at sea, and would shrink the route to a dot."""
    tour = as_tour(route)
    return replace(
        tour, problem=tour.problem.subset(route.order), positions=np.arange(len(route.order), dtype=np.int32)
    )


def route_frame(route: Route) -> Any:
    return itinerary_frame(as_tour(route), _schedule(route))


def _schedule(route: Route, *, rounded: bool = False) -> dict[str, list[Any]]:
    count = len(route.order)
    arrivals = [route.depart, *(leg.arrival for leg in route.legs)][:count]
    meters = [None if leg.meters is None else round(leg.meters, 1) for leg in route.legs]
    return {
        **cost_column("leg_to_next", [*meters, None if route.meters is None else 0.0][:count], "m", rounded),
        "arrival": list(map(clock_text, arrivals)),
        "arrival_s": [round(time) if rounded else json_number(time) for time in arrivals],
        **({"moved_m": [moved.get(id) for id in route.ids]} if (moved := route.moved) else {}),
    }


def format_route_geojson(route: Route) -> str:
    """A line for each leg, then a point for each stop."""
    collection = json.loads(format_geojson(as_tour(route), _schedule(route)))
    legs = []
    for leg, line in zip(route._leg_records(), route.lines() or (), strict=False):
        pieces = [piece.tolist() for piece in cut_at_seam(line)]
        kind, coordinates = ("LineString", pieces[0]) if len(pieces) == 1 else ("MultiLineString", pieces)
        geometry = {"type": kind, "coordinates": coordinates}
        legs.append({"type": "Feature", "geometry": geometry, "properties": leg})
    points = [feature for feature in collection["features"] if feature["geometry"]["type"] == "Point"]
    for point in points:
        # A stop at a node that the map lacks is nowhere.
        if point["properties"].get("skipped") and point["geometry"]["coordinates"] == [0, 0]:
            point["geometry"] = None
    return format_json(collection | {"features": legs + points})


def format_route_tour(route: Route) -> str:
    return format_tour(as_tour(route))


def format_route_csv(route: Route) -> str:
    return format_itinerary(as_tour(route), _schedule(route, rounded=True))


def format_route_workbook(route: Route) -> bytes:
    return format_tour_workbook(as_tour(route), _schedule(route, rounded=True), route.summary())


def format_route_gpx(route: Route) -> str:
    return format_gpx(as_tour(route))


def format_route_vroom(route: Route) -> str:
    return format_vroom(as_tour(route), route.meters, route.depart)
