"""Fronts as a picture: prize against cost, one curve for each."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tourwright.model.spoken import shown_unit
from tourwright.writers.pictures.figures import INK, ROUTE, START, can_draw, new_axes, plain
from tourwright.writers.wording import shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from tourwright.model.results.front import Front

COLOURS = (ROUTE, START, "#2b8a3e", "#862e9c", "#b08800", INK)
MARKERS = "os^Dv<"
MOST_MARKED = 200
CURVE = "tourwright-front"


def plot_fronts(fronts: Sequence["Front"], ax: "Axes | None" = None) -> "Axes":
    """Each curve is a staircase, because a budget between two points buys only the cheaper."""
    ax = new_axes(ax)
    problem = fronts[0].problem
    divisor, unit = axis_unit(problem.unit, max(float(front.costs[-1]) for front in fronts))
    # Curves drawn on these axes before have settled the unit.
    earlier = [line for line in ax.lines if str(line.get_gid()).startswith(CURVE)]
    if earlier:
        divisor = float(str(earlier[0].get_gid()).split("_")[1])
    else:
        ax.set_xlabel(f"cost ({unit})" if unit else "cost")
    for number, front in enumerate(fronts, len(earlier)):
        ax.step(
            front.costs / divisor,
            front.prizes,
            where="post",
            color=COLOURS[number % len(COLOURS)],
            linewidth=1.1,
            marker=MARKERS[number % len(MARKERS)] if len(front) <= MOST_MARKED else "",
            markersize=3.5,
            label=f"{front.method}: {len(front):,} point{'s' * (len(front) != 1)}{', exact' * front.exact}",
            gid=f"{CURVE}_{divisor}_{number}",
        )
    if len(fronts) == 1 and not earlier:
        point, label = (fronts[0].chosen, "chosen") if fronts[0].chosen else (fronts[0].knee(), "knee")
        ax.plot(point.objective / divisor, point.prize, "o", ms=11, mfc="none", mec=INK, mew=1.5, label=label)
    name = plain(shortened(problem.name, 60))
    title = f"{name}: what each cost buys" if name and can_draw(name) else "What each cost buys"
    ax.set_title(title, loc="left", color=INK, fontsize=11)
    ax.set_ylabel("prize")
    ax.grid(color="#edf0f2")
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower right", frameon=False)
    return ax


def axis_unit(unit: str | None, largest: float) -> tuple[float, str | None]:
    """What to divide costs by for an axis, and the unit that this gives."""
    if (shown := shown_unit(unit))[0] == "mi":
        return shown[1], "mi"
    if unit == "m" and largest >= 2000:
        return 1000, "km"
    if unit == "s" and largest >= 300:
        return (3600, "hours") if largest >= 18_000 else (60, "minutes")
    return 1, unit


def plot_front(front: "Front", ax: "Axes | None" = None) -> "Axes":
    return plot_fronts([front], ax)
