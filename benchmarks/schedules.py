"""Days with hours and precedence, against the best known answers and the peers.

usage: python benchmarks/schedules.py PART... [--lkh PROGRAM] [--pyvrp] [--vroom] [--only PATTERN] [--third T]

Times are those of the library call, on two threads. Every third instance of a set was open to tuning.
"""

import argparse
import math
import re
import resource
import statistics
import time
import warnings
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import day_peers
import numpy as np
from common import Log, data, print_table, read_csv
from day_instances import READERS, Instance, planted

import tourwright as tw

THREADS = 2
HIT = 0.0051  # The published values have two decimals.
MINIMIZE = {"makespan": "finish", "duration": "duration"}
PEERS_EIGHT = r"ft70\.2|kro124p\.3|prob\.100|rbg378a|R\.200\.100\.1\.|R\.300\.1000\.15|R\.400\.100\.30|R\.700"


@dataclass(frozen=True)
class Part:
    folder: str
    objective: str
    seconds: float
    exact: bool = False
    pattern: str = ""


PARTS = {
    "travel": Part("windows", "travel", 1),
    "finish": Part("windows", "makespan", 1),
    "duration": Part("windows", "duration", 1),
    "exact": Part("windows", "makespan", 10, exact=True),
    "precedence": Part("precedence", "length", 5, pattern=PEERS_EIGHT),
    "all-precedence": Part("precedence", "length", 5),
    "pickups": Part("pickups", "length", 5),
    "prizes": Part("prize-windows", "prize", 5),
    "timed": Part("timed-windows", "makespan", 2),
}


def ours(part: Part, file: str, instance: Instance, seed: int) -> Any:
    # The product reads the formats that it offers, and is handed the others.
    problem = (
        tw.read(data(part.folder, file)) if part.folder in ("windows", "precedence") else instance.problem()
    )
    effort = {"time_limit": part.seconds, "threads": THREADS, "seed": seed, "exact": part.exact}
    if part.objective == "prize":
        return tw.profits(problem, **effort)
    if part.folder == "timed-windows":
        return tw.route(problem, end=len(problem) - 1, **effort)
    return tw.solve(problem, minimize=MINIMIZE.get(part.objective), **effort)


def run_part(name: str, arguments: argparse.Namespace) -> None:
    part, log, results = PARTS[name], Log(arguments.log), defaultdict(list)
    known = [
        row for row in read_csv(part.folder, "best.csv") if row["objective"] == part.objective and row["best"]
    ]
    peers = {"pyvrp": day_peers.pyvrp} if arguments.pyvrp else {}
    peers |= {"lkh": lambda *given: day_peers.lkh(arguments.lkh, *given)} if arguments.lkh else {}
    for number, row in enumerate(known):
        third, best = "rest" if number % 3 else "tuned", float(row["best"])
        if not re.search(arguments.only, row["file"]) or arguments.third not in (None, third):
            continue
        if not re.search(part.pattern, row["file"]) or (part.exact and row["proven"] != "yes"):
            continue
        instance = READERS[part.folder](data(part.folder, row["file"]))
        for solver in ("tourwright", *(peers if name == "travel" else ())):
            key = {"part": name, "file": row["file"], "solver": solver, "seed": arguments.seed}
            if arguments.fresh or not (result := log.find(**key)):
                began, answer = time.perf_counter(), None
                if solver == "tourwright":
                    answer = ours(part, row["file"], instance, arguments.seed)
                orders = [answer.order] if answer else peers[solver](instance, part.seconds)
                seconds = time.perf_counter() - began if answer is None else answer.seconds
                score = min(instance.score(order, part.objective) for order in orders)
                result = log.add(**key, score=score, seconds=seconds, proven=bool(answer and answer.optimal))
            worse = best - result["score"] if part.objective == "prize" else result["score"] - best
            worse = math.inf if result["score"] == math.inf else worse
            if result["proven"] and worse > HIT:
                raise SystemExit(f"{row['file']}: {result['score']} was called optimal, and {best} is known")
            if solver == "tourwright" and (abs(worse) > HIT or (part.exact and not result["proven"])):
                print(
                    f"{row['file']}: {result['score']:.2f} against {best:g} ({100 * worse / best:+.2f}%)",
                    flush=True,
                )
            size = len(instance.costs)
            band = (
                ""
                if name != "pickups"
                else "to 200"
                if size <= 201
                else "to 500"
                if size <= 500
                else "to 1,001"
            )
            results[solver, band, third].append(result | {"gap": 100 * worse / best, "hit": worse <= HIT})
    report(name, results)


def report(name: str, results: dict[tuple[str, ...], list[dict[str, Any]]]) -> None:
    table = []
    for key, rows in sorted(results.items()):
        gaps = [row["gap"] for row in rows if row["gap"] < math.inf] or [math.nan]
        counts = (
            sum(row["gap"] < math.inf for row in rows),
            *(sum(row[n] for row in rows) for n in ("hit", "proven")),
        )
        seconds = [row["seconds"] for row in rows]
        table.append(
            [
                *key,
                len(rows),
                *counts,
                statistics.mean(gaps),
                max(gaps),
                statistics.mean(seconds),
                max(seconds),
            ]
        )
    print(f"\n## {name}\n")
    titles = ["solver", "stops", "third", "runs", "feasible", "best known", "proven", "mean %", "worst %"]
    print_table([*titles, "mean s", "most s"], table)


def porto(arguments: argparse.Namespace) -> None:
    """Windows of up to three hours, round the times of a poor order."""
    from roads import porto, random_stops

    roads, rows, hour = porto(), [], 3600
    for seed in range(5):
        random, points = np.random.default_rng(seed), random_stops(roads, 100, seed)
        places = [{"lat": lat, "lon": lon} for lat, lon in points.tolist()]
        costs = np.ceil(roads.problem(places).matrix)
        noisy = tw.Problem.from_matrix(costs * random.uniform(1, 3, costs.shape))
        instance = planted(costs, tw.solve(noisy, iterations=1).order, 120, 3 * hour, seed)
        stops = [
            place | {"hours": hours, "service": 120}
            for place, hours in zip(places, instance.windows.tolist(), strict=True)
        ]
        began = time.perf_counter()
        route = tw.route(stops, roads, threads=THREADS)
        planning, trip, replans = time.perf_counter() - began, tw.Trip(stops, roads), []
        for _ in range(5):
            trip.arrive()
            began = time.perf_counter()
            trip.replan(force=True)
            replans.append(time.perf_counter() - began)
        tour = tw.solve(instance.problem(), time_limit=1, threads=THREADS)
        rows.append([seed, planning, len(route.late), max(replans), instance.score(tour.order, "travel")])
        if arguments.vroom:
            began = time.perf_counter()
            (order,) = day_peers.vroom(instance)
            rows[-1] += [instance.score(order, "travel"), len(order), time.perf_counter() - began]
    titles = ["seed", "plan s", "late", "slowest re-plan s", "our travel", "VROOM's", "its stops", "its s"]
    print_table(titles[: len(rows[0])], rows)


def large(arguments: argparse.Namespace) -> None:
    """The planted order is a short tour, so it leaves little to spare. Widths are in its mean legs."""
    rows = []
    for seed, width in enumerate((10, 100, 1000)):
        points = np.random.default_rng(seed).random((5000, 2)) * 10_000
        order = tw.solve(points, iterations=0).order
        costs = np.empty((len(points), len(points)))
        for row, point in zip(costs, points, strict=True):
            row[:] = np.rint(np.hypot(*(points - point).T))
        instance = planted(costs, order, 60, width * 165, seed)
        problem = tw.Problem.from_points(
            points, metric="EUC_2D", hours=instance.windows, service=instance.service
        )
        tour = tw.solve(problem, time_limit=30, threads=THREADS, seed=arguments.seed)
        scores = (instance.score(stops, "travel") for stops in (tour.order, order))
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        rows.append([width, len(tour.late), *scores, tour.seconds, megabytes])
        del costs, row, instance
    print_table(["width", "late", "travel", "planted", "seconds", "peak MB, with the scorer's 200"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="+", choices=[*PARTS, "porto", "large"])
    parser.add_argument("--lkh", metavar="PROGRAM", help="the path of LKH-3, for travel")
    parser.add_argument("--pyvrp", action="store_true", help="run PyVRP too, for travel")
    parser.add_argument("--vroom", action="store_true", help="run pyvroom too, for porto")
    parser.add_argument("--only", default="", metavar="PATTERN", help="just the files that match")
    parser.add_argument("--third", choices=("tuned", "rest"), help="just these instances")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--log", default="schedules", help="a name in benchmarks/results")
    parser.add_argument("--fresh", action="store_true", help="run again what is already logged")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for name in arguments.parts:
        run_part(name, arguments) if name in PARTS else {"porto": porto, "large": large}[name](arguments)


if __name__ == "__main__":
    main()
