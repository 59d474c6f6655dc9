"""A route as one HTML page that needs no network: the streets, the legs and the schedule."""

import html
import math
from string import Template
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.spoken import amount
from tourwright.roads.network.graph import Network
from tourwright.roads.planning.directions import Direction
from tourwright.roads.planning.route import Route
from tourwright.writers import schedules
from tourwright.writers.geo.track import wrapped
from tourwright.writers.pages.frame import asset, page
from tourwright.writers.pages.sketches import notebook_html
from tourwright.writers.pages.timeline import timeline_rows
from tourwright.writers.route_summaries import clock_times
from tourwright.writers.route_tour import as_tour, visited_only
from tourwright.writers.wording import cost_in_words, headline, method_in_words, reading_in_words

MOST_STREETS = 40_000
METERS_PER_DEGREE = 111_195
MARGIN = 0.25  # Of the route's extent, within which streets are drawn.


def format_route_page(route: Route) -> str:
    tour, lines = visited_only(route), route.lines()
    names = [tour.problem.label(stop) for stop in tour.order]
    times = clock_times(route)
    rows = [(1, names[0], times[0], "")]
    for at, leg in enumerate(route.legs, 1):
        length = "" if leg.meters is None else f", {amount(round(leg.meters), 'm')}"
        rows.append(
            (
                at % len(names) + 1,
                names[at % len(names)],
                times[at],
                amount(leg.seconds, "s") + length,
            )
        )
    facts = {"Duration": cost_in_words(tour)}
    facts |= {label.capitalize(): text for label, text in schedules.facts(tour).items()}
    timelines = timeline_rows(tour) or [""] * len(rows)
    if route.meters is not None:
        facts["Distance"] = amount(route.meters, "m")
    if route.skipped:
        facts["Skipped"] = ", ".join(route.skipped)
    facts["Read"] = reading_in_words(as_tour(route).problem)
    facts["Method"] = method_in_words(tour)
    directions = [*(route.directions() or [[]] * len(route.legs)), []]
    network = route._drawing.network if route._drawing else None
    body = Template(asset("route.html")).substitute(
        title=html.escape(headline(tour)),
        facts="".join(f"<dt>{name}</dt><dd>{html.escape(text)}</dd>" for name, text in facts.items()),
        rows="\n".join(
            f'<li><button><span class="visit">{visit}</span><span class="name">{html.escape(name)}<br>'
            f'<small class="reached">{leg}</small>{timeline}</span>'
            f'<span class="reached">{time}</span></button>{_directions(steps)}</li>'
            for (visit, name, time, leg), timeline, steps in zip(rows, timelines, directions, strict=False)
        ),
        note="This map has no coordinates, so there is nothing to draw."
        if lines is None
        else network.credit
        if network
        else "",
    )
    if lines is None or tour.problem.points is None:
        return page(headline(tour), body, styles=[asset("tour.css"), "#map, #controls { display: none }"])
    data = _geometry(network, tour.problem.points, lines)
    scripts = [asset("viewport.js"), asset("route.js")]
    return page(headline(tour), body, data=data, scripts=scripts, styles=[asset("tour.css")])


def _directions(steps: list[Direction]) -> str:
    items = "".join(f"<li>{html.escape(step.text)}, {amount(round(step.meters), 'm')}</li>" for step in steps)
    return f"<details><summary>Directions from here</summary><ul>{items}</ul></details>" if steps else ""


def _geometry(network: Network | None, stops: Floats, lines: list[Floats]) -> dict[str, Any]:
    """In whole metres east and south of the route's corner."""
    everything, middle = np.vstack([stops, *lines]), float(stops[0, 1])
    everything[:, 1] = wrapped(everything[:, 1], middle)
    (south, west), (north, east) = everything.min(axis=0), everything.max(axis=0)
    squeeze = math.cos(math.radians((south + north) / 2))

    def flat(points: Floats) -> list[int]:
        offsets = np.column_stack([(wrapped(points[:, 1], middle) - west) * squeeze, north - points[:, 0]])
        return list(np.rint(offsets * METERS_PER_DEGREE).astype(np.int64).ravel().tolist())

    margin = max(0.005, MARGIN * max(north - south, east - west))
    bounds = (south - margin, west - margin, north + margin, east + margin)
    streets = network.streets(bounds, most=MOST_STREETS) if network else []
    return {
        "extent": [max(200, side) for side in flat(np.array([[south, east]]))],
        "stops": flat(stops),
        "legs": list(map(flat, lines)),
        "streets": [[flat(line) for rank, line in streets if rank == wanted] for wanted in range(5)],
    }


def route_sketch(route: Route) -> str | None:
    """Without coordinates there is nothing to sketch, and None has a notebook show the text."""
    tour = visited_only(route)
    return notebook_html(tour) if tour.problem.has_costs else None
