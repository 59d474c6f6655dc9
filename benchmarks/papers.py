"""Reproduces the tables of the swarm, blocks and genetic papers, beside our figures and auto's.

    python benchmarks/papers.py [PART...]

Every run has one thread and is kept in results/papers.jsonl, so the command resumes. Delete it to restart.
"""

import argparse
import json
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import papers_figures as printed
from common import PROGRAM, SMALL, THOUSAND, Log, gap, measure, optima, print_table, tsplib

import tourwright as tw

RUNS = 10
SHORT_RUNS = 3  # For Wang's swarm and auto.
AUTO_SECONDS = 1
LOCAL_SEARCHES = ("or-opt", "lin-kernighan")
DIRECTED = ("ftv33", "ftv64", "kro124p", "ftv170")
log = Log("papers")


def run(problem: tw.Problem, method: str, seed: int = 0, **settings: Any) -> dict[str, Any]:
    key = {"instance": problem.name, "method": method, "seed": seed, "settings": settings}
    if found := log.find(**key):
        return found
    tour = tw.solve(problem, method=method, seed=seed, threads=1, **settings)
    return log.add(**key, cost=tour.cost, seconds=tour.seconds, details=tour.details)


def series(name: str, method: str, runs: int, **settings: Any) -> dict[str, float]:
    """Runs on a TSPLIB instance. As in the paper, reaching the optimum ends a run."""
    problem, optimum = tw.read(tsplib(name)), optima()[name]
    found = [run(problem, method, seed, target=optimum, **settings) for seed in range(runs)]
    costs, seconds = [row["cost"] for row in found], max(row["seconds"] for row in found)
    return {"best": min(costs), "mean": fmean(costs), "gap": gap(fmean(costs), optimum), "seconds": seconds}


def random_cities(count: int, seed: int) -> tw.Problem:
    """Whole coordinates from 1 to 1,000, as Silva draws them."""
    points = np.random.default_rng([count, seed]).integers(1, 1001, (count, 2))
    return tw.Problem.from_points(points, name=f"random{count}-{seed}")


def swarm_table(method: str, paper: dict[str, tuple[float, ...]], runs: int) -> None:
    rows = []
    for label, names in (("small", SMALL), ("large", THOUSAND), (None, ("br17",))):
        gaps = []
        for name in names:
            best, mean, *seconds = paper[name]
            ours = series(name, method, RUNS if name == "br17" else runs)
            auto = series(name, "auto", SHORT_RUNS, time_limit=AUTO_SECONDS)
            gaps.append((gap(mean, optima()[name]), ours["gap"], auto["gap"]))
            bests = [f"{value:,.0f}" for value in (optima()[name], best, ours["best"])]
            # The paper gives no times for Wang's swarm, which always ran to the limit.
            times = [f"{value:.2f}" for value in (*seconds, ours["seconds"])] if seconds else []
            rows.append([name, *bests, *(f"{value:.2f}" for value in gaps[-1]), *times])
        if label:
            means = [f"**{value:.2f}**" for value in np.mean(gaps, axis=0)]
            rows.append([f"**{len(names)} {label}**", "", "", "", *means, *[""] * len(times)])
    gap_columns = ["Paper's gap", "Our gap", "auto's gap"]
    time_columns = ["Paper's time", "Our time"] if times else []
    print_table(["Instance", "Optimum", "Paper's best", "Our best", *gap_columns, *time_columns], rows)


def swarm() -> None:
    """Goldbarg, Souza and Goldbarg, tables 1 and 3: mean gaps in percent, and the longest run in seconds."""
    swarm_table("swarm", printed.SWARM, RUNS)


def wang() -> None:
    """The same paper's tables 2 and 3, on Wang's swarm."""
    swarm_table("swarm-wang", printed.WANG, SHORT_RUNS)


def readings() -> None:
    """Mean gaps under other readings of the paper, and with other local searches."""
    groups = {"24 small": SMALL, "4 large": THOUSAND, "br17": ("br17",), "directed": DIRECTED}
    cases = [
        ("swarm", {"inversions": "first"}, "24 small", "4 large"),
        ("swarm", {}, "24 small", "4 large", "directed"),
        *(("swarm", {"local_search": name}, "24 small", "4 large", "directed") for name in LOCAL_SEARCHES),
        ("swarm-wang", {"c1": 0.5, "c2": 0.5}, "24 small"),
        ("swarm-wang", {"scaling": "chance"}, "24 small"),
        ("swarm-wang", {"scaling": "chance", "c1": 0.5, "c2": 0.5}, "24 small"),
        ("swarm-wang", {"difference": "mismatches"}, "24 small", "4 large", "br17"),
        ("swarm-wang", {"difference": "mismatches", "scaling": "chance"}, "24 small"),
        ("swarm-clerc", {}, "br17"),
    ]
    rows = []
    for method, settings, *asked in cases:
        runs = {group: {"4 large": 1, "br17": RUNS}.get(group, SHORT_RUNS) for group in asked}
        gaps = {
            group: fmean(series(name, method, count, **settings)["gap"] for name in groups[group])
            for group, count in runs.items()
        }
        label = ", ".join([method, *(f"{name}={value}" for name, value in settings.items())])
        rows.append([label, *(f"{gaps[group]:.2f}" if group in gaps else "" for group in groups)])
    print_table(["Method", *groups], rows)


def blocks() -> None:
    """Silva, tables 6 and 7 and bier127: lengths as a percentage of the initial one, and seconds."""
    cases = [(random_cities(row[0], seed), *row[1:]) for seed, row in enumerate(printed.BLOCKS)]
    # The paper does not round bier127's distances as TSPLIB does.
    cases.append(
        (tw.Problem.from_points(tw.read(tsplib("bier127")).points, name="bier127"), *printed.BIER127)
    )
    rows = []
    for problem, initial, final, seconds in cases:
        ours, auto = run(problem, "blocks"), run(problem, "auto", time_limit=AUTO_SECONDS)
        shares = [final / initial, *(row["cost"] / ours["details"]["initial_length"] for row in (ours, auto))]
        label = problem.name if problem.name == "bier127" else f"{len(problem):,}"
        lengths = [final, ours["cost"], auto["cost"]]
        rows.append(
            [label, *lengths, *(f"{100 * share:.1f}" for share in shares), seconds, f"{ours['seconds']:.3f}"]
        )
    columns = [f"{who} {what}" for what in ("length", "%") for who in ("Paper's", "Our", "auto's")]
    print_table(["Cities", *columns, "Paper's time", "Our time"], rows)

    whole = log.find(process="blocks") or log.add(process="blocks", **whole_process(12_500))
    print(
        f"The whole command on 12,500 cities: {whole['seconds']:.2f} s, {whole['megabytes']:.0f} MB, "
        f"{100 * whole['ratio']:.1f}% of the initial length\n"
    )


def whole_process(count: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cities.txt")
        np.savetxt(path, random_cities(count, 0).points, fmt="%d", header=str(count), comments="")
        process = measure([*PROGRAM, "solve", path, "--method", "blocks", "--json"])
    ratio = json.loads(process.stdout)["details"]["ratio"]
    return {"seconds": process.seconds, "megabytes": process.megabytes, "ratio": ratio}


def sizes() -> None:
    """Raquel and Lopes, tables 1 to 4: seconds by number of cities, as the paper's / ours."""
    rows = []
    for count in range(2, 16):
        problem, cells = random_cities(count, 0), []
        for method, times in printed.SECONDS_BY_SIZE.items():
            theirs = f"{times[count - 2]:,}" if count - 2 < len(times) else "-"
            cells.append(f"{theirs} / {seconds_on(problem, method)}")
        rows.append([count, *cells, seconds_on(problem, "auto")])
    print_table(["Cities", *printed.SECONDS_BY_SIZE, "auto"], rows)


def seconds_on(problem: tw.Problem, method: str) -> str:
    # Importing a method is no part of its time.
    tw.solve(random_cities(4, 0), method=method, iterations=1)
    try:
        as_in_the_paper = {"pruning": "path"} if method == "branch-and-bound" else {}
        return f"{run(problem, method, **as_in_the_paper)['seconds']:.4f}"
    except tw.InputError:
        return "refused"


def genetic() -> None:
    """The genetic algorithm's gap in percent, over 50 random instances of each size."""
    rows = []
    for count in (10, 15, 20):
        gaps = []
        for seed in range(1, 51):
            problem = random_cities(count, seed)
            gaps.append(gap(run(problem, "genetic", seed)["cost"], run(problem, "held-karp")["cost"]))
        rows.append([count, f"{fmean(gaps):.2f}", f"{max(gaps):.2f}", sum(value < 1e-9 for value in gaps)])
    print_table(["Cities", "Mean gap", "Worst gap", "Optimal, of 50"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (swarm, wang, readings, blocks, sizes, genetic)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}. Default: all.")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no part is called {min(unknown)}")
    for name in chosen:
        print(f"{parts[name].__doc__}\n", flush=True)
        parts[name]()


if __name__ == "__main__":
    main()
