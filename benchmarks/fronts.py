"""`front` against exact fronts, and Pareto clustering search against Pareto simulated annealing.

The prizes are OPLib's generation 2. Exact fronts are proven once, in a few minutes, and then kept.
"""

import argparse
import json
import statistics
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import PROGRAM, RESULTS, Log, data, measure, print_table, read_csv, tsplib

import tourwright as tw

PAPERS = ("burma14", "att48", "berlin52")
RIVALS = ({}, {"front": "clusters"}, {"generator": "genetic"}, {"generator": "genetic", "front": "clusters"})
LARGE = ("dsj1000", "pr1002")


def with_prizes(name: str) -> tw.Problem:
    problem = tw.read(tsplib(name))
    return replace(problem, prizes=1 + (7141 * np.arange(len(problem)) + 73) % 100)


def points(front: tw.Front) -> list[tuple[float, float]]:
    return list(zip(front.costs.tolist(), front.prizes.tolist(), strict=True))


def exact_front(name: str) -> dict:
    log = Log("exact-fronts")
    if row := log.find(name=name):
        return row
    front = tw.front(with_prizes(name), exact=True, threads=1)
    assert front.exact
    reference = (1.1 * front.costs[-1], 0.0)
    volume = front.hypervolume(reference)
    return log.add(name=name, points=points(front), reference=reference, volume=volume, seconds=front.seconds)


def judged(
    log: Log, name: str, method: str, seconds: float, seed: int, threads: int, **parameters: str
) -> dict:
    """A run's shares of the exact front's hypervolume and points, in percent."""
    key = {
        "name": name,
        "method": method,
        "limit": seconds,
        "seed": seed,
        "threads": threads,
        "parameters": parameters,
    }
    if row := log.find(**key):
        return row
    exact = exact_front(name)
    problem, began = with_prizes(name), time.process_time()
    front = tw.front(problem, method=method, time_limit=seconds, seed=seed, threads=threads, **parameters)
    spent = {"seconds": front.seconds, "processor": time.process_time() - began, "points": len(front.points)}
    found = len(set(points(front)) & set(map(tuple, exact["points"])))
    volume = 100 * front.hypervolume(exact["reference"]) / exact["volume"]
    return log.add(**key, volume=volume, found=100 * found / len(exact["points"]), **spent)


def prove(_: Log, __: float | None) -> None:
    fronts = [exact_front(name) for name in PAPERS]
    print_table(
        ("Instance", "Points", "Seconds"), [(f["name"], len(f["points"]), f["seconds"]) for f in fronts]
    )


def auto(log: Log, seconds: float | None) -> None:
    runs = [judged(log, name, "auto", seconds or 10, 0, 2) for name in PAPERS]
    rows = [(run["name"], f"{run['volume']:.4f}", run["found"], run["seconds"]) for run in runs]
    print_table(("Instance", "Hypervolume, %", "Points, %", "Seconds"), rows)


def paper(log: Log, seconds: float | None) -> None:
    """Each run has one thread and the same limit, and the processor time that it got is shown."""
    rows = []
    for name in PAPERS:
        psa = [judged(log, name, "psa", seconds or 2, seed, 1) for seed in range(10)]
        for parameters in (None, *RIVALS):
            runs = (
                psa
                if parameters is None
                else [judged(log, name, "pcs", seconds or 2, seed, 1, **parameters) for seed in range(10)]
            )
            label = "psa" if parameters is None else ", ".join(["pcs", *map("=".join, parameters.items())])
            means = [
                statistics.mean(run[key] for run in runs)
                for key in ("points", "volume", "found", "processor")
            ]
            margins = np.subtract(*([run["volume"] for run in each] for each in (runs, psa)))
            score = "" if parameters is None else f"{(margins > 0).sum()} : {(margins < 0).sum()}"
            rows.append(
                (
                    name,
                    label,
                    f"{means[0]:.0f}",
                    f"{means[1]:.2f}",
                    f"{means[2]:.0f}",
                    f"{means[3]:.2f}",
                    score,
                )
            )
    header = ("Points", "Hypervolume, %", "Exact points found, %", "Processor, s", "Seeds won against psa")
    print_table(("Instance", "Method", *header), rows)


def large(log: Log, seconds: float | None) -> None:
    best, rows = {row["file"]: float(row["best"]) for row in read_csv("oplib", "best.csv")}, []
    for name in LARGE:
        path: Path = data("oplib", f"{name}-gen2-50.oplib")
        key = {"name": path.stem, "limit": seconds or 60}
        if not (row := log.find(**key)):
            budget = tw.read(path).budget
            ran = measure(
                [
                    *PROGRAM,
                    "front",
                    path,
                    "--budget",
                    budget,
                    "--time-limit",
                    key["limit"],
                    "--threads",
                    2,
                    "--json",
                ]
            )
            answer = json.loads(ran.stdout)
            gap = 100 * (1 - answer["prize"] / best[path.name])
            row = log.add(
                **key, points=len(answer["points"]), gap=gap, megabytes=ran.megabytes, seconds=ran.seconds
            )
        rows.append([row[column] for column in ("name", "points", "gap", "megabytes", "seconds")])
    print_table(("Instance", "Points", "Below OPLib's best, %", "MB", "Seconds"), rows)


PARTS = {"prove": prove, "auto": auto, "paper": paper, "large": large}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--time-limit", type=float, help="seconds a run, in place of the part's own")
    parser.add_argument("--log", default=str(RESULTS / "fronts.jsonl"))
    arguments = parser.parse_args()
    PARTS[arguments.part](Log(arguments.log), arguments.time_limit)


if __name__ == "__main__":
    main()
