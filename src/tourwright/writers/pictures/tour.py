"""A tour as a picture, with less ink for each stop as they grow in number."""

import math
from typing import TYPE_CHECKING

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.results.tour import Tour
from tourwright.writers.pictures.figures import (
    FAINT,
    INK,
    ROUTE,
    START,
    Size,
    can_draw,
    new_axes,
    plain,
)
from tourwright.writers.pictures.labels import place_labels
from tourwright.writers.pictures.layout import Layout
from tourwright.writers.pictures.timeline import render_with_timeline
from tourwright.writers.wording import cost_in_words, headline, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELS = 100
MOST_ARROWED = 300
MOST_DOTS = 5000
ARROWS = 12
ARROW_HEAD = np.array([1, -1 + 0.8j, -0.5, -1 - 0.8j, 1])  # Complex, so that a product turns it.
GREY = "#66727f"


def plot_tour(tour: Tour, ax: "Axes | None" = None) -> "Axes":
    """Stops on the Earth are drawn at (longitude, latitude), so other layers can share the axes."""
    ax = new_axes(ax, (9, 7))
    layout, count = Layout.of(tour), len(tour.positions)
    visited, line = layout.stops[tour.positions], layout.line
    # The room that each stop has, in points, were they spread evenly.
    room = min(ax.get_window_extent().size) * 72 / ax.figure.dpi / math.sqrt(len(layout.stops))
    dot = min(5.0, max(1.0, room / 6))
    ax.plot(*line.T, color=ROUTE, linewidth=min(1.6, max(0.3, room / 7)), solid_joinstyle="round", zorder=2)
    if len(skipped := layout.stops[tour.unvisited]):
        many = len(skipped) > MOST_DOTS
        ax.plot(*skipped.T, "o", color=FAINT, ms=dot, mew=0, label="skipped", zorder=1, rasterized=many)
    if count <= MOST_DOTS:
        ax.plot(*visited.T, "o", color=INK, ms=dot, mew=0, zorder=4)
    ax.plot(*visited[0], "o", color=START, ms=9, mec="white", label="start", zorder=5)
    if not tour.closed and count > 1:
        ax.plot(*visited[-1], "s", color=START, ms=8, mec="white", label="end", zorder=5)
    _dress(ax, tour, layout)
    if count <= MOST_ARROWED:
        _draw_arrows(ax, layout, visited)
    if count <= MOST_LABELS:
        place_labels(ax, visited, _labels(tour), line, 8.5 if count <= 30 else 7)
    return ax


def render_tour(tour: Tour, format: str) -> bytes:
    return render_with_timeline(tour, lambda ax: plot_tour(tour, ax), format, _size(tour))


def _size(tour: Tour) -> Size:
    side = min(18.0, max(9.0, math.sqrt(len(tour.problem)) / 15))
    return side * 1.6, side


def _labels(tour: Tour) -> list[list[str]]:
    """A name with its place in the order, or that number alone where the name does not fit."""
    names = [plain(shortened(tour.problem.label(stop), 26)) for stop in tour.order]
    names = [f"#{name}" if name.isdecimal() else name for name in names]
    return [[f"{visit}. {name}"] * can_draw(name) + [f"{visit}."] for visit, name in enumerate(names, 1)]


def _dress(ax: "Axes", tour: Tour, layout: Layout) -> None:
    everything = np.vstack([layout.stops, *layout.pieces])
    low, high = everything.min(axis=0), everything.max(axis=0)
    scale = np.array([1, layout.aspect])
    # A tour along one street, or at one spot, still gets a frame of some depth.
    longest = ((high - low) * scale).max() or max(0.01, np.abs(high).max() * 1e-6)
    margin = longest * np.array([0.18, 0.06] if len(tour.positions) <= MOST_LABELS else [0.025, 0.025])
    half = (np.maximum((high - low) * scale, longest / 4) / 2 + margin) / scale
    ax.update_datalim([(low + high) / 2 - half, (low + high) / 2 + half])
    ax.margins(0)
    ax.autoscale_view()
    ax.set_aspect(layout.aspect)
    title = plain(headline(tour))
    title = title if can_draw(title) else title.rpartition(": ")[2].capitalize()
    ax.set_title(f"{title}\n{cost_in_words(tour)}", loc="left", color=INK, fontsize=11, linespacing=1.4)
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), frameon=False, fontsize=8, handletextpad=0, borderpad=0
    )
    ax.tick_params(colors=GREY, labelsize=8, length=0)
    ax.spines[:].set_color("#d9dee3")
    ax.set_xlabel(layout.note, color=GREY, fontsize=8)
    if layout.kind == "degrees":
        ax.grid(color="#edf0f2", zorder=0)
        ax.set_axisbelow(True)
        ax.xaxis.set_major_formatter(lambda value, _: _degrees((value + 180) % 360 - 180, "W", "E"))
        ax.yaxis.set_major_formatter(lambda value, _: _degrees(value, "S", "N") if abs(value) <= 90 else "")
        ax.locator_params(nbins=7, steps=[1, 2, 3, 5, 6, 10])
    elif layout.kind == "plane":
        # Matplotlib would put a common factor, such as 1e6, right under the length in the title.
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(lambda value, _: f"{value:,.12g}")
        ax.locator_params(nbins=6)
    else:
        ax.set(xticks=[], yticks=[])


def _degrees(value: float, negative: str, positive: str) -> str:
    value = round(value, 7)
    return f"{abs(value):.9g}°{'' if value in (0, -180) else negative if value < 0 else positive}"


def _draw_arrows(ax: "Axes", layout: Layout, visited: Floats) -> None:
    """One in each equal stretch of the line, where it is farthest from any stop."""
    line, stops = (points @ np.array([1, 1j * layout.aspect]) for points in (layout.line, visited))
    steps = np.nan_to_num(np.diff(line))
    reached = np.cumsum(np.abs(steps))
    if not len(reached) or reached[-1] == 0:
        return
    distances = (np.arange(ARROWS * 15).reshape(ARROWS, 15)[:, 3:-3] + 0.5) / (ARROWS * 15) * reached[-1]
    for stretch in distances:
        segments = np.searchsorted(reached, stretch)
        headings = steps[segments] / np.abs(steps[segments])
        spots = line[segments + 1] - headings * (reached[segments] - stretch)
        best = np.abs(spots[:, None] - stops).min(axis=1).argmax()
        head = ARROW_HEAD * headings[best]
        marker = np.column_stack([head.real, head.imag])
        ax.plot(spots[best].real, spots[best].imag / layout.aspect, marker=marker, color=ROUTE, ms=8, mew=0)
