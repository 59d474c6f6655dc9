"""Tables from the rows of the log. A row is one solver's runs on one instance, limit and seed."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import fmean, geometric_mean, median
from typing import Any

from common import gap, print_table

from peerbench.instances import SIDE
from peerbench.solvers import SOLVERS, Result

Row = dict[str, Any]
Columns = dict[str, dict[str, list[Result]]]  # By column and instance, the result of each seed.
SCALE_LEVELS = (0.80, 0.75, 0.74, 0.73, 0.725, 0.722)


def on_time(result: Result, limit: float) -> Result:
    """The result as it stood at the limit, with the overrun that Tourwright allows itself."""
    latest = 1.05 * limit + 0.3
    if result["seconds"] <= latest:
        return result
    costs = [cost for seconds, cost in result.get("history", ()) if seconds <= latest]
    return result | {"cost": min(costs, default=None), "seconds": latest}


def both_cores(rows: Iterable[Row]) -> Columns:
    """Of two runs at once: the shorter tour with its time, and the memory of the larger."""
    columns: Columns = defaultdict(lambda: defaultdict(list))
    for row in rows:
        solver, runs = SOLVERS[row["solver"]], row["runs"].values()
        if solver.threads * len(runs) == 2:
            best = min(runs, key=lambda run: (_cost(run), run["seconds"]))
            peak = max(run["megabytes"] for run in runs)
            columns[row["solver"]][row["instance"]].append(best | {"megabytes": peak})
    return columns


def one_thread(rows: Iterable[Row]) -> Columns:
    columns: Columns = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if SOLVERS[row["solver"]].threads == 1:
            for variant, run in row["runs"].items():
                columns[f"{row['solver']} {variant}".strip()][row["instance"]].append(run)
    return columns


def mean_gap(results: list[Result], reference: float) -> float:
    """Infinite if any run gave no tour."""
    return fmean(gap(_cost(result), reference) if result["cost"] else math.inf for result in results)


def gaps(rows: list[Row], references: dict[str, float]) -> None:
    for title, columns in _views(rows):
        print(f"Percent above the optimum (if generated, above the best tour known), {title}\n")
        _gap_table(columns, references)


def times(rows: list[Row], references: dict[str, float]) -> None:
    def charged(row: Row, run: Result) -> Result:
        missed = row["target"] is not None and run["cost"] != row["target"]
        return run | {"seconds": row["limit"]} if missed else run

    rows = [row | {"runs": {name: charged(row, run) for name, run in row["runs"].items()}} for row in rows]
    for title, columns in _views(rows):
        print(f"Median seconds (a run that misses its target counts as the limit), {title}\n")
        table = _by_instance(columns, lambda _, results: median(result["seconds"] for result in results))
        seconds = [[result["seconds"] for result in _flat(column)] for column in columns.values()]
        table += [["geometric mean", *map(geometric_mean, seconds)], ["median", *map(median, seconds)]]
        print_table(["instance", *columns], [*table, *_totals(columns, references)])


def scale(rows: list[Row], references: dict[str, float]) -> None:
    print("Length / √(n × area), and the seconds at which it first reached each level\n")
    table = []
    for row in rows:
        kind, stops, _ = row["instance"].split("-")
        unit = SIDE * math.sqrt(int(stops))
        for run in row["runs"].values():
            history = run.get("history", ())
            levels = (math.inf, *SCALE_LEVELS) if kind == "uniform" else (math.inf,)
            reached = [next((at for at, cost in history if cost <= level * unit), None) for level in levels]
            reached += [None] * (1 + len(SCALE_LEVELS) - len(reached))
            facts = [row["instance"], row["solver"], row["limit"], run["seconds"], run["megabytes"]]
            table.append([*facts, f"{_cost(run) / unit:.5f}" if run["cost"] else "no tour", *reached])
    header = ["instance", "solver", "limit", "seconds", "peak MB", "length", "first tour"]
    print_table([*header, *map(str, SCALE_LEVELS)], table)


REPORTS = {"gaps": gaps, "times": times, "scale": scale}


def _cost(result: Result) -> float:
    return math.inf if result["cost"] is None else result["cost"]


def _flat(column: dict[str, list[Result]]) -> list[Result]:
    return [result for results in column.values() for result in results]


def _percent(value: float) -> str:
    return "no tour" if value == math.inf else "0" if value == 0 else f"{value:.4f}"


def _views(rows: list[Row]) -> Iterable[tuple[str, Columns]]:
    for limit in sorted({row["limit"] for row in rows}):
        for cores, view in (("both cores", both_cores), ("one thread", one_thread)):
            if columns := view(row for row in rows if row["limit"] == limit):
                yield f"limit {limit:g} s, {cores}", columns


def _by_instance(columns: Columns, cell: Callable[[str, list[Result]], object]) -> list[list[object]]:
    names = dict.fromkeys(name for column in columns.values() for name in column)
    return [
        [name, *(cell(name, column[name]) if name in column else None for column in columns.values())]
        for name in names
    ]


def _gap_table(columns: Columns, references: dict[str, float]) -> None:
    means = {
        title: {name: mean_gap(results, references[name]) for name, results in column.items()}
        for title, column in columns.items()
    }
    table = _by_instance(columns, lambda name, results: _percent(mean_gap(results, references[name])))

    def overall(column: dict[str, float]) -> str:
        toured = [value for value in column.values() if value < math.inf]
        share = "" if len(toured) == len(table) else f" (of {len(toured)})"
        return _percent(fmean(toured)) + share if toured else "no tour"

    def unbeaten(title: str) -> str:
        rivals = [column for other, column in means.items() if other != title]
        wins = sum(
            value < math.inf and all(value <= rival.get(name, math.inf) for rival in rivals)
            for name, value in means[title].items()
        )
        return f"{wins}/{len(means[title])}"

    table += [
        ["mean", *map(overall, means.values())],
        ["worst instance", *(_percent(max(column.values())) for column in means.values())],
        ["instances unbeaten", *map(unbeaten, means)],
    ]
    print_table(["instance", *columns], [*table, *_totals(columns, references)])


def _totals(columns: Columns, references: dict[str, float]) -> list[list[object]]:
    def hits(column: dict[str, list[Result]]) -> str:
        count = sum(run["cost"] == references[name] for name, runs in column.items() for run in runs)
        return f"{count}/{len(_flat(column))}"

    runs = [_flat(column) for column in columns.values()]
    return [
        ["runs at gap 0", *map(hits, columns.values())],
        ["mean seconds", *(fmean(run["seconds"] for run in column) for column in runs)],
        ["most seconds", *(max(run["seconds"] for run in column) for column in runs)],
        ["peak MB", *(round(max(run["megabytes"] for run in column)) for column in runs)],
    ]
