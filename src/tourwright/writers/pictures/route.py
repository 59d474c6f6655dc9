"""A route over the streets around it."""

from typing import TYPE_CHECKING

from tourwright.roads.planning.route import Route
from tourwright.writers.pictures.figures import INK, ROUTE, new_axes, plain
from tourwright.writers.pictures.simulation import draw_progress, dress_progress
from tourwright.writers.pictures.timeline import render_with_timeline
from tourwright.writers.pictures.tour import plot_tour
from tourwright.writers.route_tour import as_tour, visited_only
from tourwright.writers.wording import cost_in_words, headline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURE_SIZE = (12.0, 9.0)
MOST_STREETS = 40_000
STREET_WIDTHS = (1.3, 1.0, 0.8, 0.6, 0.35)  # By rank.
STREET = "#c9ced4"


def plot_route(route: Route, ax: "Axes | None" = None) -> "Axes":
    """At (longitude, latitude). With no coordinates to draw, it shows the stops reached over time."""
    tour, ax = as_tour(route), new_axes(ax)
    if route._drawing is None or route._drawing.points is None:
        draw_progress(ax, route, color=ROUTE, marker="o", ms=3)
        dress_progress(ax, f"{plain(headline(tour))}\n{cost_in_words(tour)}")
        if len(route.order) <= 30:
            visits = [*tour.order, *tour.order[:1]][: len(route.legs) + 1]
            ax.set_yticks(
                range(len(visits)),
                [
                    f"{at % len(tour.order) + 1}. {plain(tour.problem.label(stop)[:26])}"
                    for at, stop in enumerate(visits)
                ],
                color=INK,
            )
        return ax
    ax = plot_tour(visited_only(route), ax)
    if (network := route._drawing.network) is None:
        return ax
    from matplotlib.collections import LineCollection

    (west, east), (south, north) = ax.get_xlim(), ax.get_ylim()
    streets = network.streets((south, west, north, east), most=MOST_STREETS)
    widths = [STREET_WIDTHS[rank] for rank, _ in streets]
    lines = LineCollection(
        [line[:, ::-1] for _, line in streets], colors=STREET, linewidths=widths, zorder=0.8
    )
    ax.add_collection(lines, autolim=False)
    ax.grid(False)
    if network.credit:
        ax.set_xlabel(network.credit, loc="right")
    return ax


def render_route(route: Route, format: str) -> bytes:
    return render_with_timeline(as_tour(route), route.plot, format, PICTURE_SIZE)
