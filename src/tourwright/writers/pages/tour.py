"""A tour as one HTML page: a zoomable map, a searchable list of stops and the convergence curve."""

import html
from collections.abc import Mapping
from string import Template

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.ids import pick
from tourwright.model.results.tour import Tour
from tourwright.model.spoken import shown_unit
from tourwright.writers import schedules
from tourwright.writers.pages.frame import asset, page
from tourwright.writers.pages.sketches import convergence_svg
from tourwright.writers.pages.timeline import timeline_section
from tourwright.writers.pictures.layout import Layout
from tourwright.writers.wording import cost_in_words, headline, method_in_words, reading_in_words

SIDE = 10_000_000  # Whole numbers up to this place a stop to 4 m on a map of the world.


def format_tour_page(tour: Tour, facts: Mapping[str, str] | None = None) -> str:
    """`facts` are more lines for the summary, from a label to its text."""
    problem, layout = tour.problem, Layout.of(tour).fitted(SIDE)
    stops = np.concatenate([tour.positions, tour.unvisited])
    names = pick(problem.names or problem.ids, stops)
    unit, divisor = shown_unit(problem.unit)
    data = {
        "places": _flat(layout.stops[stops]),
        "pieces": [_flat(piece) for piece in layout.pieces],
        "names": [name or id for name, id in zip(names, pick(problem.ids, stops), strict=True)],
        "visited": len(tour.positions),
        "closed": tour.closed,
        "legs": [float(f"{leg:.7g}") for leg in (tour.legs / divisor).tolist()],
        "unit": unit,
    }
    day = {label.capitalize(): text for label, text in schedules.facts(tour).items()}
    facts = {
        "Cost": cost_in_words(tour),
        **(facts or {}),
        **day,
        "Read": reading_in_words(problem),
        "Method": method_in_words(tour),
    }
    if problem.left_out:
        facts["Left out"] = "; ".join(map(str, problem.left_out[:3])) + "; …" * (len(problem.left_out) > 3)
    body = Template(asset("tour.html")).substitute(
        title=html.escape(headline(tour)),
        facts="".join(
            f"<dt>{html.escape(name)}</dt><dd>{html.escape(text)}</dd>" for name, text in facts.items()
        ),
        note=layout.note,
        timeline=timeline_section(tour),
        convergence=convergence_svg(tour),
    )
    scripts = [asset("viewport.js"), asset("tour.js")]
    return page(headline(tour), body, data=data, scripts=scripts, styles=[asset("tour.css")])


def _flat(points: Floats) -> list[int]:
    return list(np.rint(points).astype(np.int64).ravel().tolist())
