"""`profits` against the best known values of OPLib, the quota files and the prize-collecting files.

Each run stops on reaching its best known value, so a gap is never counted below zero. Runs are logged, and a
second call goes on where the first stopped.
"""

import argparse
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from common import Log, data, print_table, read_csv

import tourwright as tw

SMALL, PROVABLE = 400, 100


@dataclass(frozen=True)
class Case:
    path: Path
    best: float
    quota_share: float | None = None
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.path.stem + ("" if self.quota_share is None else f" at {self.quota_share}")


def listed(folder: str, low: int, high: float, **options: Any) -> list[Case]:
    rows = sorted(read_csv(folder, "best.csv"), key=lambda row: (int(row["stops"]), row["file"]))
    rows = [row for row in rows if low < int(row["stops"]) <= high]
    return [Case(data(folder, row["file"]), float(row["best"]), options=options) for row in rows]


def prize_collecting() -> Iterator[Case]:
    for row in read_csv("pctsp", "best.csv"):
        if row["proven"] == "1":
            yield Case(data("pctsp", row["file"]), float(row["best"]), float(row["quota_share"]))


# Each part's cases, and the seconds that each is allowed.
PARTS = {
    "oplib": (lambda: listed("oplib", 0, SMALL), 10),
    # Each size has three generations of prizes, so where every sixth starts decides its generation.
    **{
        f"oplib-large-{first + 1}": (lambda first=first: listed("oplib", SMALL, float("inf"))[first::6], 60)
        for first in range(3)
    },
    "quota": (lambda: listed("quota", 0, SMALL), 10),
    "pctsp": (prize_collecting, 10),
    "exact": (lambda: listed("oplib", 0, PROVABLE, exact=True), 60),
}


def run(case: Case, seconds: float, seed: int, threads: int) -> dict[str, Any]:
    began = time.monotonic()
    problem = tw.read(case.path)
    options = case.options or {"target": case.best}
    if case.quota_share is not None:
        options |= {"quota": case.quota_share * problem.prizes.sum()}
    tour = tw.profits(
        problem, time_limit=seconds - (time.monotonic() - began), seed=seed, threads=threads, **options
    )
    shortfall = case.best - tour.prize if tour.goal == "budget" else tour.objective - case.best
    return {
        "value": tour.objective,
        "best": case.best,
        "gap": 100 * max(0, shortfall) / case.best,
        "proven": tour.optimal,
        "seconds": time.monotonic() - began,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default: all")
    parser.add_argument("--time-limit", type=float, help="seconds a run, in place of the part's own")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--pause-after", type=float, default=float("inf"), help="start no run after these seconds"
    )
    parser.add_argument("--log", default="profits")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    log, began, summary, misses = Log(arguments.log), time.monotonic(), [], []
    for part in arguments.parts or PARTS:
        cases, seconds = list(PARTS[part][0]()), arguments.time_limit or PARTS[part][1]
        key = {"part": part, "limit": seconds, "seed": arguments.seed, "threads": arguments.threads}
        for case in cases:
            if not log.find(**key, name=case.name) and time.monotonic() - began < arguments.pause_after:
                log.add(**key, name=case.name, **run(case, seconds, arguments.seed, arguments.threads))
        if rows := log.select(**key):
            gaps, times = [row["gap"] for row in rows], [row["seconds"] for row in rows]
            counts = f"{len(rows)} of {len(cases)}", gaps.count(0), sum(row["proven"] for row in rows)
            summary.append(
                (part, seconds, *counts, statistics.mean(gaps), statistics.median(times), max(times))
            )
            odd = (
                row for row in rows if row["value"] != row["best"] or (part == "exact" and not row["proven"])
            )
            misses += [
                (part, row["name"], f"{row['value']:.0f}", f"{row['best']:.0f}", row["gap"]) for row in odd
            ]
    print_table(("Part", "Instance", "Found", "Best known", "Gap, %"), misses)
    print_table(
        ("Part", "Limit, s", "Run", "At best known", "Proven", "Mean gap, %", "Median, s", "Longest, s"),
        summary,
    )


if __name__ == "__main__":
    main()
