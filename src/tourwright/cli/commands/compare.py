"""`tourwright compare`."""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tourwright.cli.flags import argument, flag
from tourwright.cli.output import Output
from tourwright.cli.reading import Reading
from tourwright.cli.terminal import Exit, warn
from tourwright.model.errors import InputError
from tourwright.model.options import Cluster, Effort, EndsChoice, parse_parameters

if TYPE_CHECKING:
    from tourwright.api.compare.comparing import Watcher
    from tourwright.api.compare.optima import Optima

RANK = 70
METHODS_HELP = "As in auto,swarm:particles=40,mine.py:function. Default: auto,blocks,genetic,swarm."


def command(
    *,
    files: Annotated[list[str] | None, argument("The problems. Default: Brazil's capitals.")] = None,
    methods: Annotated[list[str] | None, flag("Methods", METHODS_HELP, metavar="A,B")] = None,
    param: Annotated[
        list[str] | None,
        flag(
            "Methods", "For each method that has it; METHOD.NAME for one. Repeatable.", metavar="NAME=VALUE"
        ),
    ] = None,
    front: Annotated[
        bool, flag("Methods", "Compare fronts, by hypervolume. Implied by psa or pcs.", "--front")
    ] = False,
    runs: Annotated[int, flag("Search", "Runs of each method on each file. Default: 3.", metavar="N")] = 3,
    effort: Effort,
    cluster: Cluster,
    resume: Annotated[
        str | None, flag("Search", "Keep finished runs here, and skip those already kept.", metavar="FILE")
    ] = None,
    optima: Annotated[str | None, flag("Gaps", "A table of names and optima.", metavar="FILE")] = None,
    optimum: Annotated[
        list[str] | None,
        flag("Gaps", "One optimum: COST for one file, or NAME=COST. Repeatable.", metavar="COST"),
    ] = None,
    stop_at_optimum: Annotated[
        bool, flag("Gaps", "End each run on reaching the optimum.", "--stop-at-optimum")
    ] = False,
    ends: EndsChoice,
    reading: Reading,
    output: Output,
) -> None:
    """Methods side by side, over files and seeds.

    Seeds count up from --seed. Each run has one thread, and --threads runs go at once.
    """
    from tourwright.api.compare.comparing import compare_instances
    from tourwright.api.compare.instances import file_stem, gather
    from tourwright.writers.atomic import check_writable

    inputs = [*(files or ()), reading.roads.map, optima]
    output.check("comparison", [*inputs, resume])
    if resume is not None:
        check_writable(resume, inputs)
        if any(Path(path).resolve() == Path(resume).resolve() for path in output.output):
            raise InputError("cannot be both the resume file and an output", file=resume)
    problems = [("input" if file == "-" else file_stem(file), reading.load(file)) for file in files or ()]
    if not problems:
        example = reading.load(None)
        problems = [(example.name, example)]
    journal = Path(resume) if resume is not None else _own_journal()
    # What a user's function prints must not mix with the table or the JSON.
    with _watching() as watcher, redirect_stdout(sys.stderr):
        comparison = compare_instances(
            gather(problems, ends),
            None if methods is None else ",".join(methods),
            effort.budget(),
            runs=runs,
            optima=_optima(optima, optimum or []),
            stop_at_optimum=stop_at_optimum,
            front=front,
            resume=journal,
            client=cluster.client,
            parameters=parse_parameters(param or []),
            watcher=watcher,
        )
    if comparison.interrupted and journal is not None:
        print("interrupted: run the same command again to resume", file=sys.stderr)
    output.deliver(comparison)
    if resume is None and journal is not None:
        journal.unlink(missing_ok=True)
    if not any(row.runs for row in comparison.rows):
        print("error: no run gave an answer", file=sys.stderr)
        raise typer.Exit(Exit.NO_ANSWER)


def _optima(file: str | None, typed: list[str]) -> "Optima | None":
    from tourwright.api.compare.optima import read_optima

    values = {}
    for text in typed:
        name, _, number = text.rpartition("=")
        try:
            values[name] = float(number)
        except ValueError:
            raise InputError(f"--optimum takes COST or NAME=COST, not {text!r}") from None
    if "" in values:
        if len(typed) > 1 or file is not None:
            raise InputError("with several optima, write each as --optimum NAME=COST")
        return values[""]
    return read_optima(file) | values if file is not None else values or None


def _own_journal() -> Path | None:
    """Where this very command keeps its runs until it ends, so that it can resume without being asked to."""
    from tourwright.writers.atomic import check_writable

    digest = hashlib.sha256(ascii([Path.cwd(), sys.argv[1:]]).encode()).hexdigest()[:16]
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "tourwright", "compare")
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(path := folder / f"{digest}.jsonl")
    except (OSError, RuntimeError, InputError):
        warn("the cache folder cannot be written, so only --resume FILE can save finished runs")
        return None
    return path


@contextmanager
def _watching() -> Iterator["Watcher"]:
    """Says when runs are resumed, and draws a bar if standard error is a terminal."""
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.BarColumn(), bars.MofNCompleteColumn(), bars.TextColumn("runs"), bars.TimeElapsedColumn())
    console = Console(stderr=True)
    bar = bars.Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False)

    def watch(done: int, total: int) -> None:
        if not bar.tasks:
            if done:
                print(f"resuming: {done:,} of {total:,} runs are already finished", file=sys.stderr)
            bar.add_task("", total=total)
            if sys.stderr.isatty():
                stack.enter_context(bar)
        bar.update(bar.task_ids[0], completed=done, refresh=True)

    with ExitStack() as stack:
        yield watch
