"""Small SVG drawings for pages and notebooks, which need no Matplotlib."""

import html
import math

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.results.tour import Tour
from tourwright.model.spoken import amount
from tourwright.writers.pictures.figures import FAINT, ROUTE, START
from tourwright.writers.pictures.layout import Layout
from tourwright.writers.wording import cost_in_words, headline, method_in_words, order_in_words

SIDE = 400
MOST_POINTS = 20_000  # A notebook keeps every output, so a longer line is thinned.
MOST_DOTS = 1000
LEFT, RIGHT, TOP, BOTTOM = 4, 296, 18, 96  # The convergence curve's frame.


def notebook_html(tour: Tour) -> str:
    layout = Layout.of(tour).fitted(SIDE)
    width, height = np.vstack([layout.stops, *layout.pieces]).max(axis=0) + 16
    stride = math.ceil(sum(map(len, layout.pieces)) / MOST_POINTS)
    pen = min(1.5, max(0.4, 40 / math.sqrt(len(layout.stops))))
    shapes = [_polyline(np.vstack([piece[::stride], piece[-1:]]), ROUTE, pen) for piece in layout.pieces]
    for stops, colour in ((tour.unvisited, FAINT), (tour.positions, "currentColor")):
        if len(stops) <= MOST_DOTS:
            shapes += [
                _dot(layout.stops[stop], 1.6 * pen, colour, tour.problem.label(stop)) for stop in stops
            ]
    shapes.append(_dot(layout.stops[tour.order[0]], 5, START, tour.problem.label(tour.order[0])))
    facts = (f"{cost_in_words(tour)} ({method_in_words(tour)})", order_in_words(tour), layout.note)
    return (
        f"<div><strong>{html.escape(headline(tour))}</strong>"
        + "".join(f"<div>{html.escape(fact)}</div>" for fact in facts if fact)
        + f'<svg width="{width:.0f}" viewBox="-8 -8 {width:.0f} {height:.0f}" role="img" '
        + f'aria-label="The tour" style="max-width:100%">{"".join(shapes)}</svg></div>'
    )


def convergence_svg(tour: Tour) -> str:
    """The best cost, and any lower bound, against time. Most gains come early, so time is logarithmic."""
    best = np.array(tour.history or [(tour.seconds, tour.cost)])
    curves = [(best, ROUTE)] + [(np.array(tour.bound_history), START)] * bool(tour.bound_history)
    everything = np.vstack([curve for curve, _ in curves])
    first = max(1e-3, everything[:, 0].min())
    last = max(tour.seconds, everything[:, 0].max(), first * 1.01)
    low, high = everything[:, 1].min(), everything[:, 1].max()
    shapes = [f'<path d="M{LEFT} {TOP}V{BOTTOM + 4}H{RIGHT}" fill="none" stroke="{FAINT}"/>']
    for curve, colour in curves:
        x = LEFT + (RIGHT - LEFT) * np.log(np.maximum(curve[:, 0], first) / first) / math.log(last / first)
        y = BOTTOM - (BOTTOM - TOP) * (curve[:, 1] - low) / ((high - low) or 1)
        steps = np.column_stack([np.append(x.repeat(2)[1:], RIGHT), y.repeat(2)])
        shapes.append(_polyline(steps, colour, 1.8))
    unit = None if hasattr(tour, "objective") else tour.problem.unit  # An objective may be a prize.
    captions = [
        (LEFT, 11, "start", f"{amount(best[0, 1], unit)} → {amount(best[-1, 1], unit)}"),
        (LEFT, BOTTOM + 17, "start", f"{first:.3g} s"),
        ((LEFT + RIGHT) / 2, BOTTOM + 17, "middle", "log time" + "; bound in orange" * (len(curves) > 1)),
        (RIGHT, BOTTOM + 17, "end", f"{last:.3g} s"),
    ]
    shapes += [f'<text x="{x}" y="{y}" text-anchor="{side}">{text}</text>' for x, y, side, text in captions]
    opening = (
        '<svg id="convergence" viewBox="0 0 300 118" role="img" aria-label="The best cost against time">'
    )
    return opening + "".join(shapes) + "</svg>"


def _polyline(points: Floats, colour: str, width: float) -> str:
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())
    return f'<polyline points="{corners}" fill="none" stroke="{colour}" stroke-width="{width:.2g}"/>'


def _dot(place: Floats, radius: float, colour: str, label: str) -> str:
    circle = f'<circle cx="{place[0]:.1f}" cy="{place[1]:.1f}" r="{radius:.2g}" fill="{colour}">'
    return f"{circle}<title>{html.escape(label)}</title></circle>"
