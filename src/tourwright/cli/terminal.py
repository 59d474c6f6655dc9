"""Messages, exit statuses and the progress bar."""

import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import IntEnum
from typing import TYPE_CHECKING

import tourwright
from tourwright.model.errors import InfeasibleError, TourwrightError
from tourwright.model.options import Effort, Search
from tourwright.model.spoken import amount

if TYPE_CHECKING:
    from tourwright.model.budget import Budget
    from tourwright.model.progress import Progress

CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Exit(IntEnum):
    FAULT = 1
    BAD_INPUT = 2
    NO_ANSWER = 3
    INTERRUPTED = 130


def printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return CONTROL_CHARACTERS.sub("\N{REPLACEMENT CHARACTER}", text)


def warn(message: str) -> None:
    print(f"warning: {printable(message)}", file=sys.stderr)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C waits until the end, so that an answer in hand reaches all its files."""
    pressed = []

    def note(*_: object) -> None:
        pressed.append(True)
        os.write(2, b"\nfinishing the outputs first\n")

    in_charge = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, note) if in_charge else None
    try:
        yield
    finally:
        if in_charge:
            signal.signal(signal.SIGINT, before)
    if pressed:
        raise KeyboardInterrupt


def since_start(effort: Effort) -> "Budget":
    return effort.budget(started=tourwright._IMPORTED_AT)


def explained(error: BaseException) -> tuple[str, Exit]:
    if isinstance(error, MemoryError):
        return "there is not enough memory for this problem", Exit.BAD_INPUT
    if isinstance(error, TourwrightError):
        return str(error), Exit.NO_ANSWER if isinstance(error, InfeasibleError) else Exit.BAD_INPUT
    return f"a fault in Tourwright: {error!r}", Exit.FAULT


@contextmanager
def progress_bar(search: Search, budget: "Budget", unit: str | None) -> Iterator[Search]:
    """The search, with a callback that draws its state on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        yield search
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("searching", total=budget.time_limit)

        def draw(state: "Progress") -> None:
            facts = (
                ("best", state.cost, unit),
                ("prize", state.prize, None),
                ("bound", state.lower_bound, unit),
            )
            text = ", ".join(
                f"{label} {amount(value, unit)}" for label, value, unit in facts if value is not None
            )
            bar.update(task, completed=state.seconds, description=text or "searching", refresh=True)

        yield replace(search, progress=draw)
