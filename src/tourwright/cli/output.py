"""The options that say where an answer goes."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

import typer

from tourwright.cli.terminal import Exit, printable
from tourwright.model.errors import InputError
from tourwright.model.options import Options, option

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

    def check(self, kind: str, inputs: Sequence[str | None]) -> None:
        """Refuses a bad path for this kind of result, before any time is spent."""
        from tourwright.writers.outputs import check_path

        if inputs.count("-") > 1:
            raise InputError("standard input can be read only once")
        for path in self.output:
            check_path(kind, path, inputs)

    def check_problem(self, problem: "Problem") -> None:
        from tourwright.writers.outputs import check_fits

        for path in self.output:
            check_fits(path, problem)

    def deliver(self, result: "Result", more: str = "") -> None:
        """Prints first, so that a full disk cannot lose the answer."""
        from tourwright.writers.outputs import format_json

        try:
            print(
                format_json(result.to_dict()).rstrip()
                if self.json
                else printable(f"{result.summary()}\n{more}".removesuffix("\n")),
                flush=True,
            )
        finally:
            for path in self.output:
                result.save(path)
                if not self.json:
                    print(f"wrote {printable(path)}", file=sys.stderr)
        if getattr(result, "interrupted", False):
            raise typer.Exit(Exit.INTERRUPTED)
