"""The options that say where an answer goes."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

import typer

from tourwright.cli.terminal import Exit, printable, uninterrupted, warn
from tourwright.model.declaring import Options, option
from tourwright.model.errors import InputError
from tourwright.model.spoken import IN_MILES
from tourwright.model.values import METERS_IN

if TYPE_CHECKING:
    from tourwright.model.problem import Problem
    from tourwright.model.results.base import Result


class Output(Options):
    TITLE = "Output"
    json: bool = option(False, "Print one JSON object, and nothing else.")
    output: Sequence[str] = option(
        (),
        "Write a file, in the format of its extension. Repeatable.",
        "FILE",
        kind=list[str],
        flags=("-o", "--output"),
    )
    miles: bool = option(False, "Show distances in miles. JSON keeps the costs' own unit.")

    def check(self, kind: str, inputs: Sequence[str | None]) -> None:
        """Refuses a bad path for this kind of result, before any time is spent."""
        from tourwright.writers.outputs import check_path

        if inputs.count("-") > 1:
            raise InputError("standard input can be read only once")
        for path in self.output:
            check_path(kind, path, inputs)

    def check_problem(self, problem: "Problem") -> None:
        from tourwright.writers.outputs import check_fits

        if self.miles and problem.unit not in (*METERS_IN, "s"):
            warn("these costs have no unit, so --miles changes nothing")
        for path in self.output:
            check_fits(path, problem)

    def deliver(self, result: "Result", more: Callable[[], str] = str) -> None:
        """Prints first, so that a full disk cannot lose the answer."""
        # Each is tried, whatever became of those before.
        with self.writing(), ExitStack() as later:
            from tourwright.writers.outputs import format_json

            for path in reversed(self.output):
                later.callback(self._save, result, path)
            text = format_json(result.to_dict()) if self.json else printable(f"{result.summary()}\n{more()}")
            print(text.rstrip("\n"), flush=True)
        if getattr(result, "interrupted", False):
            raise typer.Exit(Exit.INTERRUPTED)

    @contextmanager
    def writing(self) -> Iterator[None]:
        before = IN_MILES.set(self.miles)
        try:
            with uninterrupted():
                yield
        finally:
            IN_MILES.reset(before)

    def _save(self, result: "Result", path: str) -> None:
        result.save(path)
        if not self.json:
            print(f"wrote {printable(path)}", file=sys.stderr)
