"""Sweeps sizes and limits, to show that one more stop, or more time, never makes the gap jump.

The problems are arrays, so no limit goes on reading. Gaps are from the best tour of each problem, for which
one more run gets twice the longest limit. That understates the largest
problems' gaps, but not their jumps.
"""

import argparse
import itertools

from common import Log, gap, print_table

import tourwright as tw

KINDS = ("uniform", "clustered")
SIZES = (10, 100, 1000, 10_000, 30_000, 100_000, 500_000, 2_000_000)
LIMITS = (0.1, 0.3, 1, 3, 8)
# The sizes at which the engine changes a method or a data structure.
SWITCHES = (14, 300, 1999, 2500, 5000, 12_000, 20_000)
SWITCH_LIMITS = (0.1, 0.5)


def cost(log: Log, problem: tw.Problem, limit: float, **key: object) -> float:
    if not (row := log.find(limit=limit, **key)):
        tour = tw.solve(problem, time_limit=limit, threads=2)
        row = log.add(limit=limit, **key, cost=tour.cost, seconds=tour.seconds)
    return row["cost"]


def gaps(log: Log, problem: tw.Problem, limits: tuple[float, ...], **key: object) -> list[float]:
    costs = [cost(log, problem, limit, **key) for limit in (*limits, 2 * limits[-1])]
    return [gap(value, min(costs)) for value in costs[:-1]]


def draw(curves: dict[tuple[str, int], list[float]], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 4), dpi=120, layout="constrained")
    for axes, kind in zip(figure.subplots(1, 2, sharey=True), KINDS, strict=True):
        for column, limit in enumerate(LIMITS):
            axes.plot(SIZES, [curves[kind, size][column] for size in SIZES], marker=".", label=f"{limit:g} s")
        axes.set_yscale("symlog", linthresh=0.01, linscale=0.5)
        axes.set(xscale="log", xlabel="Stops", title=f"{kind.title()} points", ylim=(0, None))
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.grid(alpha=0.3)
    figure.supylabel("Gap to the best tour found", fontsize="medium")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plot", metavar="FILE", help="draw the gaps, as .png or .svg")
    parser.add_argument(
        "--log", default="sweep", help="a name in benchmarks/results; its runs are not repeated"
    )
    options = parser.parse_args()
    log, curves, rows = Log(options.log), {}, []
    for kind, size in itertools.product(KINDS, SIZES):
        curves[kind, size] = gaps(log, tw.generate(size, kind=kind), LIMITS, kind=kind, size=size)
    print_table(
        ["points", "stops", *(f"{limit} s" for limit in LIMITS)],
        [[*key, *row] for key, row in curves.items()],
    )
    for kind, size in itertools.product(KINDS, SWITCHES):
        points = tw.generate(size + 1, kind=kind).points
        pair = [
            gaps(log, tw.Problem.from_points(points[:stops]), SWITCH_LIMITS, switch=kind, size=stops)
            for stops in (size, size + 1)
        ]
        rows.append([kind, size, *itertools.chain(*zip(*pair, strict=True))])
    print_table(
        ["points", "stops", *(f"{limit} s{more}" for limit in SWITCH_LIMITS for more in ("", ", one more"))],
        rows,
    )
    if options.plot:
        draw(curves, options.plot)


if __name__ == "__main__":
    main()
