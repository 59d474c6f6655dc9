"""Times the exact methods, and checks the Held-Karp bound against published optima.

usage: python benchmarks/proofs.py PART... [--only NAME...] [--fresh]

Each solve is a whole process on two threads. Results are logged as they come, so a part can be resumed.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from common import PROGRAM, SMALL, THOUSAND, Log, gap, measure, optima, print_table, tsplib

import tourwright as tw

THREADS = 2
# Links of exactly 63.5 and the like round by their last bit. LKH, on doubles too, ends on this length.
IN_DOUBLES = {"d657": 48913}
PROOFS = {  # The fewest and most cities, and the limit.
    "small": ((51, 159), 20),
    "medium": ((160, 1200), 60),
    "large": ((2392, 2392), 600),
}
CLASSIC = (("brute-force", 12), ("held-karp", 22), ("branch-and-bound", 15), ("branch-and-bound", "bays29"))
PARTS = ("classic", *PROOFS, "bound", "bound-rest", "bound-scale")


def sized(fewest: int, most: float) -> tuple[str, ...]:
    """Instances by the number in their names. linhp318 is lin318 again, with a fixed edge."""
    sizes = {name: int("".join(filter(str.isdigit, name))) for name in optima() if name != "linhp318"}
    return tuple(sorted((name for name in sizes if fewest <= sizes[name] <= most), key=sizes.get))


def children_seconds() -> float:
    """Processor time, which other work on the machine disturbs less than it does the clock."""
    times = os.times()
    return times.children_user + times.children_system


class Bench:
    def __init__(self, only: list[str], fresh: bool, folder: Path) -> None:
        self.log, self.only, self.fresh, self.folder = Log("proofs"), only, fresh, folder

    def solve(self, instance: str | int, *flags: object) -> dict[str, Any]:
        """The logged answer for a TSPLIB name, or for that many random points."""
        key = {"instance": instance, "flags": " ".join(map(str, flags))}
        if not self.fresh and (row := self.log.find(**key)):
            return row
        before = children_seconds()
        run = measure([*PROGRAM, "solve", self.file(instance), "--json", "--threads", THREADS, *flags])
        if run.status != 0:
            sys.exit(f"{instance}: {run.stderr}")
        answer = json.loads(run.stdout)
        del answer["order"], answer["version"]
        cpu = children_seconds() - before
        row = self.log.add(**key, **answer, process=run.seconds, cpu=cpu, megabytes=run.megabytes)
        if (optimum := (optima() | IN_DOUBLES).get(str(instance))) and (row["lower_bound"] or 0) > optimum:
            sys.exit(f"{instance}: the bound {row['lower_bound']} is above the optimum {optimum}")
        if optimum and row["optimal"] and row["cost"] != optimum:
            sys.exit(f"{instance}: {row['cost']} was called optimal, and the optimum is {optimum}")
        return row

    def file(self, instance: str | int) -> Path:
        if isinstance(instance, str):
            return tsplib(instance)
        path = self.folder / f"random{instance}.csv"
        np.savetxt(
            path, np.random.default_rng(0).random((instance, 2)), "%.9f", ",", header="x,y", comments=""
        )
        return path

    def chosen(self, names: tuple[str, ...]) -> list[str]:
        return [name for name in names if not self.only or name in self.only]

    def classic(self) -> None:
        rows = [self.solve(instance, "--method", method) for method, instance in CLASSIC]
        columns = ("method", "instance", "optimal", "process", "cpu", "megabytes")
        table = [[*(row[column] for column in columns), self.call_seconds(row)] for row in rows]
        print_table([*columns, "tw.solve"], table)

    def call_seconds(self, row: dict[str, Any]) -> float:
        """The same solve as a library call, with the method's modules already loaded."""
        tw.solve(np.eye(3), method=row["method"])
        return tw.solve(tw.read(self.file(row["instance"])), method=row["method"], threads=THREADS).seconds

    def proofs(self, names: tuple[str, ...], limit: float) -> None:
        rows = [self.solve(name, "--exact", "--time-limit", limit) for name in self.chosen(names)]
        columns = ("instance", "cost", "optimal", "process", "cpu", "megabytes")
        table = [[*(row[column] for column in columns), row["details"].get("branches")] for row in rows]
        print_table([*columns, "branches"], table)
        print(f"proven {sum(row['optimal'] for row in rows)} of {len(rows)}")
        for clock in ("process", "cpu"):
            seconds = [row[clock] for row in rows]
            print(f"{clock}: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s")

    def bounds(self, names: tuple[str, ...], limit: float) -> None:
        rows = [
            self.solve(name, "--bound", "--iterations", 0, "--time-limit", limit)
            for name in self.chosen(names)
        ]
        gaps = [-gap(row["lower_bound"], optima()[row["instance"]]) for row in rows]
        table = [[row["instance"], below, row["process"]] for row, below in zip(rows, gaps, strict=True)]
        print_table(["instance", "% below optimum", "process"], table)
        print(f"{len(rows)} instances: mean {statistics.mean(gaps):.2f}%, worst {max(gaps):.2f}%\n")

    def scale(self) -> None:
        row = self.solve(100_000, "--bound", "--time-limit", 10)
        columns = ("instance", "cost", "lower_bound", "process", "megabytes")
        print_table(columns, [[row[column] for column in columns]])

    def run(self, part: str) -> None:
        if part in PROOFS:
            sizes, limit = PROOFS[part]
            self.proofs(sized(*sizes), limit)
        elif part == "bound":
            self.bounds(SMALL + THOUSAND, 10)
        elif part == "bound-rest":
            self.bounds(sized(1001, np.inf), 4)
        elif part == "bound-scale":
            self.scale()
        else:
            self.classic()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="just these instances")
    parser.add_argument("--fresh", action="store_true", help="run again what is already logged")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.only, arguments.fresh, Path(folder))
        for part in arguments.parts:
            bench.run(part)


if __name__ == "__main__":
    main()
