"""How far each policy has got at each time."""

from typing import TYPE_CHECKING, Any

from tourwright.model.spoken import amount
from tourwright.roads.planning.route import Route
from tourwright.writers.pictures.figures import INK, dress_clock, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from tourwright.trips.outcomes import Simulation

# Policies often agree for a while, so the later ones are thinner or dashed, and leave the others in sight.
STYLES: dict[str, dict[str, Any]] = {
    "static": {"color": "#98a2ad", "linewidth": 4.0},
    "its-tsp": {"color": "#e69f00", "linewidth": 3.0},
    "replan": {"color": "#56b4e9", "linewidth": 2.4},
    "forecast": {"color": "#007a59", "linewidth": 1.5},
    "hindsight": {"color": INK, "linewidth": 1.2, "linestyle": (0, (3, 3))},
}


def plot_simulation(simulation: "Simulation", ax: "Axes | None" = None) -> "Axes":
    ax = new_axes(ax)
    for name, run in simulation.policies.items():
        duration = "stranded" if run.seconds is None else amount(run.seconds, "s")
        label = f"{simulation.label(name)}: {duration}"
        marker = "x" if run.seconds is None else "o"
        draw_progress(ax, run.route, label=label, marker=marker, markevery=[-1], **STYLES[name])
    dress_progress(ax, "One trip under each policy")
    ax.set_ylabel("Stops reached", color=INK)
    ax.legend(loc="lower right", frameon=False, fontsize=9)
    return ax


def draw_progress(ax: "Axes", route: Route, **style: Any) -> None:
    """The line rises while the vehicle drives, and is level while it serves a stop."""
    points = [(route.depart, 0)]
    for done, leg in enumerate(route.legs):
        points += [(leg.arrival - leg.seconds, done), (leg.arrival, done + 1)]
    ax.plot(*zip(*points, strict=True), **style)


def dress_progress(ax: "Axes", title: str) -> None:
    from matplotlib.ticker import MaxNLocator

    dress_clock(ax)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_title(title, loc="left", color=INK, fontsize=11)
    ax.set_xlabel("Time of day", color=INK)
    ax.grid(color="#edf0f2")
    ax.spines[["top", "right"]].set_visible(False)
