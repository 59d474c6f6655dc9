"""Tourwright and its peers on the same instances, limits and seeds."""

import argparse
import math
import os
import shutil
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from common import RESULTS, Log
from peerbench import instances
from peerbench.reports import REPORTS, Row, on_time
from peerbench.solvers import SOLVERS, Trial
from peerbench.suites import SUITES, Suite

MOST_HISTORY = 400


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog="See docs/benchmarks.md for the rules.")
    add = parser.add_argument
    add("suites", nargs="+", choices=SUITES, metavar="SUITE", help=", ".join(SUITES))
    add("--instances", type=_words, help="TSPLIB names or KIND-STOPS-SEED, with commas between")
    add("--solvers", type=_words, help=", ".join(SOLVERS))
    add("--limits", type=lambda text: tuple(map(float, _words(text))), help="seconds, such as 1,10")
    add("--seeds", type=int, metavar="N", help="run the seeds 1 to N")
    add("--stop-at-optimum", action="store_true", help="end a run when it reaches the published optimum")
    for peer in ("lkh", "ga-eax", "linkern"):
        add(f"--{peer}", type=_program, metavar="PROGRAM", help=f"the path of {peer}")
    add("--log", default="peers", help="a name in benchmarks/results, or the path of a .jsonl file")
    add("--again", action="store_true", help="repeat runs that the log has; the latest counts")
    add("--pause-after", type=float, default=math.inf, metavar="S", help="start no run that would end later")
    add("--report", action="store_true", help="run nothing, and report from the log")
    add("--on-time", action="store_true", help="report only tours found within the limit + 5%% + 0.3 s")
    add("--plot", metavar="FILE", help="draw quality against time, as .png or .svg")
    options = parser.parse_args()
    if unknown := set(options.solvers or ()) - set(SOLVERS):
        parser.error(f"unknown solver {unknown.pop()}; choose from {', '.join(SOLVERS)}")
    return options


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(","))


def _program(path: str) -> str:
    if (found := shutil.which(path)) is None:
        raise argparse.ArgumentTypeError(f"{path} is not a program")
    return str(Path(found).absolute())


def adjusted(suite: Suite, options: argparse.Namespace) -> Suite:
    names = ("instances", "solvers", "limits", "seeds", "stop_at_optimum")
    changes = {name: getattr(options, name) for name in names if getattr(options, name)}
    return replace(suite, **changes, own_limits={} if options.limits else suite.own_limits)


def plan(suite: Suite) -> Iterator[Row]:
    """Each run's key in the log. Seeds come last, so that a paused benchmark has covered every instance."""
    for seed in range(1, suite.seeds + 1):
        for name in suite.instances:
            target = instances.optimum(name) if suite.stop_at_optimum else None
            for solver in suite.solvers:
                for limit in suite.limits_for(name):
                    key = {"instance": name, "solver": solver, "limit": limit, "seed": seed}
                    yield key | {"target": target, "warm": suite.warm}


def run(suite: Suite, options: argparse.Namespace, log: Log, pause: float) -> None:
    programs = {name: getattr(options, name.replace("-", "_"), None) for name in suite.solvers}
    missing = [name for name in suite.solvers if SOLVERS[name].missing(programs[name])]
    if missing:
        print(f"not installed, or no program given: {', '.join(missing)}", file=sys.stderr)
    for key in plan(suite):
        name, solver = key["solver"], SOLVERS[key["solver"]]
        if name in missing or (log.find(**key) and not options.again):
            continue
        if not solver.accepts(instance := instances.load(key["instance"])):
            continue
        if time.monotonic() + key["limit"] > pause:
            print("paused; run the same command to go on", file=sys.stderr)
            return
        runs = solver.run(
            Trial(instance, key["limit"], key["seed"], key["target"], suite.warm, programs[name])
        )
        for variant, result in runs.items():
            if history := result.get("history"):
                result["history"] = [*history[: -1 : 1 + len(history) // MOST_HISTORY], history[-1]]
            print(
                f"{instance.name}, {key['limit']:g} s, seed {key['seed']}, {f'{name} {variant}'.strip()}: "
                f"{result['cost'] or 'no tour'} in {result['seconds']:.3f} s {result.get('note', '')}",
                file=sys.stderr,
            )
        log.add(**key, runs=runs)


def reference(name: str, log: Log) -> float:
    costs = (result["cost"] for row in log.select(instance=name) for result in row["runs"].values())
    return instances.optimum(name) or min(filter(None, costs), default=math.inf)


def main() -> None:
    options = parse_options()
    # Installed packages have their bytecode, so a checkout's solvers get a cache of it too.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ.setdefault("PYTHONPYCACHEPREFIX", str(RESULTS / "bytecode"))
    log, pause = Log(options.log), time.monotonic() + options.pause_after
    for name in options.suites:
        suite = adjusted(SUITES[name], options)
        if not options.report:
            run(suite, options, log, pause)
        rows = [row for key in plan(suite) if (row := log.find(**key))]
        if options.on_time:
            rows = [
                row | {"runs": {variant: on_time(run, row["limit"]) for variant, run in row["runs"].items()}}
                for row in rows
            ]
        references = {instance: reference(instance, log) for instance in suite.instances}
        stopping = " Runs stop at the optimum." * suite.stop_at_optimum
        print(f"## {name}\n\nTarget: {suite.target}.{stopping}\n")
        REPORTS[suite.report](rows, references)
        if options.plot:
            from peerbench.plot import draw

            draw(rows, references, options.plot)


if __name__ == "__main__":
    main()
