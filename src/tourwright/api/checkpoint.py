"""Checkpoints: a long run's best tour, kept in a file that is always whole."""

import hashlib
import json
import math
import os
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.ends import Ends
from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.tour_run import TourRun
from tourwright.readers.source import Source
from tourwright.writers.atomic import check_writable, write_atomically

FORMAT = "tourwright-checkpoint"
VERSION = 1
PAUSE_SECONDS = 1.0  # The least time between two saves.
MOST_TIME_SAVING = 0.05  # As a share of the run: a huge tour is saved less often.


class Checkpoint:
    """A file tied to one problem's costs, fixed edges and ends. Any other file is refused and left alone."""

    def __init__(self, path: str | os.PathLike[str], problem: Problem, ends: Ends) -> None:
        if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
            raise InputError(f"the checkpoint must be the path of a file, not {path!r}")
        check_writable(path)
        self.path, self._problem, self._ends = path, problem, ends
        self._fingerprint = _fingerprint(problem, ends)

    def load(self) -> Nodes | None:
        """The saved order, or None if nothing has been saved."""
        if not Path(self.path).exists() or not (source := Source.open(self.path)).data:
            return None
        try:
            content = json.loads(source.text)
        except (ValueError, RecursionError):
            content = None
        advice = "choose another name, or delete it to start afresh"
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise source.error(f"is not a checkpoint, or is damaged; {advice}")
        if content.get("version") != VERSION:
            raise source.error(
                f"its format version is {content.get('version')!r}; this release reads {VERSION}"
            )
        if content.get("problem") != self._fingerprint:
            raise source.error(f"is the checkpoint of other stops, costs or ends; {advice}")
        order = content.get("positions")
        whole = isinstance(order, list) and set(map(type, order)) == {int}
        if not whole or not np.array_equal(np.sort(np.array(order)), np.arange(len(self._problem))):
            raise source.error(f"is damaged: its tour does not visit each stop once; {advice}")
        return np.array(order, dtype=np.int32)

    def save(self, order: list[int]) -> None:
        cost = self._problem.cost(order, closed=self._ends.closed)
        content = {"format": FORMAT, "version": VERSION, "problem": self._fingerprint, "cost": cost}
        write_atomically(self.path, json.dumps(content | {"positions": order}, separators=(",", ":")) + "\n")


@contextmanager
def checkpointed(run: TourRun, path: str | os.PathLike[str]) -> Iterator[None]:
    """Resumes `run` from the file, then saves its best tour in the background, and once more at the end."""
    checkpoint = Checkpoint(path, run.problem, run.reduction.ends)
    if (order := checkpoint.load()) is not None:
        run.offer(run.reduction.to_cycle(order))
    improved, ended = threading.Event(), threading.Event()
    saved_cost, warned = math.inf, False

    def save() -> None:
        nonlocal saved_cost, warned
        state = run.progress()
        if state.cost is None or state.cost == saved_cost:
            return
        try:
            checkpoint.save(state.order or [])
            saved_cost = state.cost
        except InputError as error:
            # A full disk must not end the search.
            if not warned:
                warned = True
                warnings.warn(f"the checkpoint is out of date: {error}", stacklevel=2)

    def keep_saving() -> None:
        while improved.wait() and not ended.is_set():
            improved.clear()
            started = time.monotonic()
            save()
            if ended.wait(max(PAUSE_SECONDS, (time.monotonic() - started) / MOST_TIME_SAVING)):
                return

    run.on_improvement = lambda _: improved.set()
    improved.set()
    saver = threading.Thread(target=keep_saving, name="tourwright-checkpoint", daemon=True)
    saver.start()
    try:
        yield
    finally:
        ended.set()
        improved.set()
        saver.join()
        save()


def _fingerprint(problem: Problem, ends: Ends) -> str:
    metric, values = (
        (problem.metric, problem.points) if problem.matrix is None else ("matrix", problem.matrix)
    )
    assert values is not None
    facts = [metric, values.shape, ends.start, ends.end, ends.closed, problem.fixed_edges.tolist()]
    digest = hashlib.sha256(json.dumps(facts).encode())
    digest.update(np.ascontiguousarray(values, dtype="<f8").data)
    return digest.hexdigest()
