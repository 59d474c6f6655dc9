"""Pictures of a comparison: convergence or fronts on each problem, and time against size."""

import math
from statistics import fmean
from typing import TYPE_CHECKING, Any

from tourwright.writers.pictures.figures import FAINT, new_axes, plain, render

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from tourwright.model.results.comparison import Comparison

MOST_PANELS = 30
PANEL_SIZE = (5.2, 3.9)
MARKERS = "osD^vP*"
MOST_MARKERS = 60
SHORTEST_SECONDS = 1e-5  # A logarithmic axis has no 0.


def render_comparison(comparison: "Comparison", format: str) -> bytes:
    """A panel for each problem, and one for the times."""
    problems = list(comparison.problems)[: MOST_PANELS - 1]
    columns = math.ceil(math.sqrt(len(problems) + 1))
    rows = math.ceil((len(problems) + 1) / columns)

    def draw(ax: "Axes") -> None:
        figure: Any = ax.figure
        ax.remove()
        figure.set_layout_engine("constrained")
        for place, problem in enumerate(problems, start=1):
            plot_problem(comparison, problem, figure.add_subplot(rows, columns, place))
        plot_time(comparison, figure.add_subplot(rows, columns, len(problems) + 1))
        _share_legend(figure)
        if len(problems) < len(comparison.problems):
            figure.suptitle(f"The first {len(problems)} of {len(comparison.problems):,} problems")

    return render(draw, format, (columns * PANEL_SIZE[0], rows * PANEL_SIZE[1]))


def plot_problem(comparison: "Comparison", problem: str, ax: "Axes | None" = None) -> "Axes":
    ax = new_axes(ax)
    (_plot_convergence if comparison.measure == "cost" else _plot_fronts)(comparison, problem, ax)
    ax.set_title(plain(problem))
    return ax


def plot_time(comparison: "Comparison", ax: "Axes | None" = None) -> "Axes":
    ax = new_axes(ax)
    lines = {}
    for method in comparison.methods:
        seconds: dict[int, list[float]] = {}
        for row in comparison.rows:
            if row.method == method and row.mean_seconds is not None:
                seconds.setdefault(row.stops, []).append(max(row.mean_seconds, SHORTEST_SECONDS))
        if sizes := sorted(seconds):
            means = [fmean(seconds[size]) for size in sizes]
            (lines[method],) = ax.plot(sizes, means, **_style(comparison, method))
    ax.set(title="Time against size", xlabel="stops", ylabel="mean seconds")
    if lines and ax.dataLim.y1 >= 20 * ax.dataLim.y0:
        ax.set_yscale("log")
    elif lines:
        ax.set_ylim(0, 1.1 * ax.dataLim.y1)
    if max(comparison.problems.values()) >= 20 * min(comparison.problems.values()):
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:,.0f}")
        ax.tick_params(axis="x", which="minor", labelbottom=False)
    else:
        ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    _finish(ax, lines)
    return ax


def _plot_convergence(comparison: "Comparison", problem: str, ax: "Axes") -> None:
    """One line a run, which ends in a marker. Methods can be 0.1% or 1,000% off, so the scale bends."""
    runs = [run for run in comparison.runs if run.problem == problem and run.history]
    best = comparison.optima.get(problem, min((run.history[-1][1] for run in runs), default=0))
    lines = {}
    for run in runs:
        seconds, costs = zip(*run.history, (run.seconds, run.history[-1][1]), strict=True)
        (lines[run.method],) = ax.step(
            [max(moment, SHORTEST_SECONDS) for moment in seconds],
            [100 * (cost - best) / abs(best) if best else cost for cost in costs],
            where="post",
            markevery=[len(costs) - 1],
            alpha=0.8,
            **_style(comparison, run.method),
        )
    reference = "the optimum" if problem in comparison.optima else "the best found"
    ax.set(xlabel="seconds", xscale="log", ylabel=f"% above {reference}" if best else "cost")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, right / 20), right)  # Wide enough for a labelled tick.
    ax.set_yscale("symlog", linthresh=1)
    ax.yaxis.set_major_formatter("{x:,g}")
    ax.set_ylim(min(ax.dataLim.y0, 0) - 0.15, max(1.5 * ax.dataLim.y1, 1))
    _finish(ax, lines)


def _plot_fronts(comparison: "Comparison", problem: str, ax: "Axes") -> None:
    """Each method's run of the greatest hypervolume, as the staircase of what each cost buys."""
    lines = {}
    for method in comparison.methods:
        runs = [
            run for run in comparison.runs if (run.problem, run.method) == (problem, method) and run.points
        ]
        if runs:
            costs, prizes = zip(*max(runs, key=lambda run: run.hypervolume or 0).points, strict=True)
            style = _style(comparison, method)
            style.update(markersize=3, markevery=1 + len(costs) // MOST_MARKERS)
            (lines[method],) = ax.step(costs, prizes, where="post", alpha=0.8, **style)
    ax.set(xlabel="cost", ylabel="prize")
    _finish(ax, lines)


def _share_legend(figure: Any) -> None:
    """One legend under the panels, where it hides no line."""
    handles: dict[str, Any] = {}
    for legend in filter(None, (ax.get_legend() for ax in figure.axes)):
        handles |= zip((text.get_text() for text in legend.get_texts()), legend.legend_handles, strict=True)
        legend.remove()
    if handles:
        figure.legend(handles.values(), handles, loc="outside lower center", ncols=min(len(handles), 6))


def _style(comparison: "Comparison", method: str) -> dict[str, Any]:
    """The same in every panel."""
    index = comparison.methods.index(method)
    return {"color": f"C{index}", "marker": MARKERS[index % len(MARKERS)], "markersize": 5, "linewidth": 1.2}


def _finish(ax: "Axes", lines: dict[str, Any]) -> None:
    ax.grid(color=FAINT, linewidth=0.4)
    if lines:
        ax.legend(list(lines.values()), [plain(label) for label in lines], fontsize="small")
    else:
        ax.text(0.5, 0.5, "no answers", ha="center", transform=ax.transAxes)
