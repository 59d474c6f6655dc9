"""A front as one HTML page: picking a point on the curve shows its tour."""

import html
from string import Template

import numpy as np

from tourwright.model.results.front import Front
from tourwright.model.spoken import amount
from tourwright.writers.pages.frame import asset, page
from tourwright.writers.pictures.front import axis_unit
from tourwright.writers.pictures.layout import Layout
from tourwright.writers.wording import front_headline

SIDE = 10_000_000


def format_front_page(front: Front) -> str:
    problem, layout = front.problem, Layout.of(front[-1]).fitted(SIDE)
    divisor, unit = axis_unit(problem.unit, float(front.costs[-1]))
    data = {
        "places": np.rint(layout.stops).astype(np.int64).tolist(),
        "names": [problem.label(stop) for stop in range(len(problem))],
        "closed": front[0].closed,
        "costs": (front.costs / divisor).tolist(),
        "prizes": front.prizes.tolist(),
        "costTexts": [amount(cost, problem.unit) for cost in front.costs.tolist()],
        "orders": [point.positions.tolist() for point in front],
        "unit": unit,
        "knee": front.index(front.knee()),
        "first": front.index(front.chosen or front.knee()),
    }
    body = Template(asset("front.html")).substitute(
        title=html.escape(front_headline(front)),
        method=html.escape(f"{front.method}, {front.seconds:.2f} s"),
        unit=html.escape(f" ({unit})" if unit else ""),
        note=layout.note,
    )
    scripts = [asset("viewport.js"), asset("front.js")]
    return page(front_headline(front), body, data=data, scripts=scripts, styles=[asset("front.css")])
