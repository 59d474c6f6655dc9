"""Writes a tour as GeoJSON (RFC 7946): its line, then a point for each stop."""

import json
import math
from collections.abc import Iterator
from typing import Any

from tourwright.model.arrays import Floats
from tourwright.model.results.base import JSON_VERSION
from tourwright.model.results.tour import Tour
from tourwright.model.table import cell_text
from tourwright.model.values import plain_number
from tourwright.writers.geo.track import cut_at_seam, earth_places, track
from tourwright.writers.tables.itinerary import Columns, Extra, free_title, itinerary, typed_stop_columns


def format_geojson(tour: Tour, extra: Extra = None) -> str:
    """Stops that the tour skips come last, with no `visit`."""
    problem = tour.problem
    places = earth_places(problem, "GeoJSON")
    visited = itinerary(tour, extra) | typed_stop_columns(problem, tour.positions)
    features = [*_line(tour, places), *_points(places[tour.positions], visited)]
    if len(skipped := tour.unvisited):
        columns = typed_stop_columns(problem, skipped)
        features += _points(
            places[skipped], columns | {free_title("skipped", columns): [True] * len(skipped)}
        )
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False, allow_nan=False) for feature in features)
    return f'{{"type": "FeatureCollection", "version": {JSON_VERSION}, "features": [\n{lines}\n]}}\n'


def _line(tour: Tour, places: Floats) -> Iterator[dict[str, Any]]:
    if len(tour.positions) > 1 and len(line := track(tour, places)) > 1:
        pieces = [piece.tolist() for piece in cut_at_seam(line)]
        facts = {"cost": plain_number(tour.cost), "unit": tour.problem.unit, "closed": tour.closed}
        if len(pieces) == 1:
            yield _feature("LineString", pieces[0], facts)
        else:
            yield _feature("MultiLineString", pieces, facts)


def _points(places: Floats, columns: Columns) -> Iterator[dict[str, Any]]:
    for (lat, lon), *cells in zip(places.tolist(), *columns.values(), strict=True):
        yield _feature("Point", [lon, lat], dict(zip(columns, map(_plain, cells), strict=True)))


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def _plain(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else cell_text(value)
