"""Writes a tour as GPX 1.1: a waypoint for each stop, the route through them, and any track along roads."""

import html
import re

from tourwright.model.results.tour import Tour
from tourwright.model.table import cell_text
from tourwright.writers import schedules
from tourwright.writers.geo.track import earth_places, track, wrapped

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def format_gpx(tour: Tour) -> str:
    problem = tour.problem
    places = earth_places(problem, "GPX")
    title = f"<name>{_text(problem.name or 'Tour')}</name>"
    times = schedules.rows(tour) if tour._timetable else []
    stops = [
        f"{_position(lat, lon)}><name>{_text(problem.label(stop))}</name><cmt>Stop {visit}</cmt>"
        + (f"<desc>{_text(times[visit - 1].words)}</desc>" if times else "")
        for visit, (stop, (lat, lon)) in enumerate(
            zip(tour.order, places[tour.positions].tolist(), strict=True), 1
        )
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="Tourwright" xmlns="http://www.topografix.com/GPX/1/1">',
        *(f"<wpt {stop}</wpt>" for stop in stops),
        f"<rte>{title}",
        *(f"<rtept {stop}</rtept>" for stop in stops + stops[:1] * tour.closed),
        "</rte>",
    ]
    if problem.trace is not None:
        line = track(tour, places)
        points = zip(line[:, 0].tolist(), wrapped(line[:, 1]).tolist(), strict=True)
        lines += [
            f"<trk>{title}<trkseg>",
            *(f"<trkpt {_position(*point)}/>" for point in points),
            "</trkseg></trk>",
        ]
    return "\n".join([*lines, "</gpx>", ""])


def _position(lat: float, lon: float) -> str:
    # The schema allows no exponent, and a longitude of -180 but not of 180.
    lat_text, lon_text = (f"{value:.12f}".rstrip("0").rstrip(".") for value in (lat, lon))
    return f'lat="{lat_text}" lon="{"-180" if lon_text == "180" else lon_text}"'


def _text(text: str) -> str:
    return html.escape(NOT_XML.sub(" ", cell_text(text)), quote=False)
