"""A day's timetable against its windows, beside the picture of its tour."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from tourwright.model.results.tour import Tour
from tourwright.writers.pictures.figures import FAINT, INK, Size, dress_clock, plain, render
from tourwright.writers.timelines import COLOURS, bars, extent
from tourwright.writers.wording import shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_NAMED = 60
WIDTH = 7.5  # Inches.


def render_with_timeline(tour: Tour, draw: "Callable[[Axes], object]", format: str, size: Size) -> bytes:
    if tour._timetable is None:
        return render(draw, format, size)

    def draw_both(ax: "Axes") -> None:
        figure = ax.figure
        grid = figure.add_gridspec(1, 2, width_ratios=(size[0], WIDTH), wspace=0.3)
        ax.set_subplotspec(grid[0])
        draw(ax)
        plot_timeline(tour, figure.add_subplot(grid[1]))

    return render(draw_both, format, (size[0] + WIDTH, size[1]))


def plot_timeline(tour: Tour, ax: "Axes") -> None:
    table = tour._timetable
    assert table is not None
    rows = bars(table)
    for kind, colour in COLOURS.items():
        if found := [
            (row, bar.start, bar.end - bar.start)
            for row, some in enumerate(rows)
            for bar in some
            if bar.kind == kind
        ]:
            places, starts, widths = zip(*found, strict=True)
            ax.barh(
                places, widths, 0.8 if kind == "open" else 0.5, starts, color=colour, label=kind, linewidth=0
            )
    way = [(time, row) for row, visit in enumerate(table.visits) for time in (visit.arrival, visit.leave)]
    ax.plot(*zip(*way, strict=True), color=FAINT, linewidth=0.8, zorder=0.5)
    ax.set(xlim=extent(table), ylim=(len(rows) - 0.3, -0.7))
    if len(rows) <= MOST_NAMED:
        stops = [*tour.order, *tour.order[:1]][: len(rows)]
        ax.set_yticks(
            range(len(rows)),
            [
                f"{at % len(tour.order) + 1}. {plain(shortened(tour.problem.label(stop), 22))}"
                for at, stop in enumerate(stops)
            ],
            fontsize=8,
        )
    if table.on_clock:
        dress_clock(ax)
    ax.set_title("The day against its hours", loc="left", color=INK, fontsize=11)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.04), ncols=len(COLOURS), frameon=False, fontsize=9)
    ax.spines[["top", "right"]].set_visible(False)
