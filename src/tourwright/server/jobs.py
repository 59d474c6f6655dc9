"""Searches that run in the background. They are stored first, so a restart runs them again."""

import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from tourwright.api.road_map import RoadMap
from tourwright.model.budget import Budget
from tourwright.model.errors import TourwrightError
from tourwright.model.progress import Progress
from tourwright.model.values import json_number, shown
from tourwright.server import client_warnings, limits
from tourwright.server.refusals import FullError, NotFoundError, UnavailableError
from tourwright.server.searches import JobSearch
from tourwright.server.state_thread import StateThread, log
from tourwright.server.store import Store, pack, unpack

UNFINISHED = "('queued', 'running', 'cancelling')"
MOST_STARTS = 5  # A job that was running at this many crashes may be their cause.
RETRY_SECONDS = 1.0


@dataclass
class _Running:
    search: JobSearch
    budget: Budget
    progress: Progress | None = None

    def watch(self, progress: Progress) -> None:
        self.progress = progress


class Jobs:
    """The methods that touch the store are tasks for the state thread. The others run on any thread."""

    def __init__(self, store: Store, state_thread: StateThread, road_map: RoadMap) -> None:
        self._store, self._state_thread, self._map = store, state_thread, road_map
        self._running: dict[str, _Running] = {}
        self._closing = threading.Event()
        self._runners = ThreadPoolExecutor(limits.RUNNING_JOBS, "tourwright-job")
        for _ in range(state_thread.submit(self._recover).result()):
            self.wake()

    def add(self, kind: str, request: bytes) -> dict[str, Any]:
        if self._store.value(f"SELECT count(*) FROM jobs WHERE status IN {UNFINISHED}") >= limits.MOST_JOBS:
            raise FullError(f"the limit of {limits.MOST_JOBS} queued jobs is reached; wait, or cancel one")
        id = secrets.token_hex(8)
        self._store.write(
            "INSERT INTO jobs (id, kind, status, request) VALUES (?, ?, 'queued', ?)", id, kind, request
        )
        newest = "SELECT id FROM jobs ORDER BY rowid DESC LIMIT ?"
        self._store.write(
            f"DELETE FROM jobs WHERE status NOT IN {UNFINISHED} AND id NOT IN ({newest})", limits.KEPT_JOBS
        )
        self.wake()
        return {"id": id, "kind": kind, "status": "queued"}

    def listed(self) -> list[dict[str, Any]]:
        rows = self._store.rows("SELECT id, kind, status FROM jobs ORDER BY rowid DESC")
        return [{"id": id, "kind": kind, "status": status} for id, kind, status in rows]

    def row(self, id: str) -> tuple[str, str, bytes | None]:
        """Its kind, status and outcome."""
        for kind, status, outcome in self._store.rows(
            "SELECT kind, status, outcome FROM jobs WHERE id = ?", id
        ):
            return kind, status, outcome
        raise NotFoundError(f"there is no job {shown(id)}")

    def request(self, id: str) -> bytes:
        self.row(id)
        return bytes(self._store.value("SELECT request FROM jobs WHERE id = ?", id))

    def cancel(self, id: str) -> None:
        if status := {"queued": "cancelled", "running": "cancelling"}.get(self.row(id)[1]):
            self._store.write("UPDATE jobs SET status = ? WHERE id = ?", status, id)
        if running := self._running.get(id):
            running.budget.stop()

    def view(self, id: str, kind: str, status: str, outcome: bytes | None) -> dict[str, Any]:
        view: dict[str, Any] = {"id": id, "kind": kind, "status": status}
        if outcome is not None:
            return view | dict(unpack(outcome))
        if (running := self._running.get(id)) and (now := running.progress):
            ids, order = running.search.problem.ids, now.order
            view["progress"] = {
                key: json_number(getattr(now, key)) for key in ("seconds", "cost", "prize", "lower_bound")
            }
            view["progress"]["order"] = None if order is None else [ids[position] for position in order]
        return view

    def wake(self) -> None:
        if not self._closing.is_set():
            self._runners.submit(self._run_next)

    def close(self) -> None:
        self._closing.set()
        for running in list(self._running.values()):
            running.budget.stop()
        self._runners.shutdown(cancel_futures=True)

    def _recover(self) -> int:
        failure = pack({"error": f"the server stopped {MOST_STARTS} times while this job ran"})
        self._store.write("UPDATE jobs SET status = 'cancelled' WHERE status = 'cancelling'")
        self._store.write(
            "UPDATE jobs SET status = 'failed', outcome = ? WHERE status = 'running' AND starts >= ?",
            failure,
            MOST_STARTS,
        )
        return self._store.write(f"UPDATE jobs SET status = 'queued' WHERE status IN {UNFINISHED}")

    def _take(self) -> Any:
        for row in self._store.rows(
            "SELECT id, kind, request FROM jobs WHERE status = 'queued' ORDER BY rowid LIMIT 1"
        ):
            self._store.write("UPDATE jobs SET status = 'running', starts = starts + 1 WHERE id = ?", row[0])
            return row
        return None

    def _end(self, id: str, outcome: bytes, failed: bool) -> None:
        cancelled = self.row(id)[1] == "cancelling"
        if self._closing.is_set() and not cancelled:
            self._store.write("UPDATE jobs SET status = 'queued', starts = 0 WHERE id = ?", id)
            return
        status = "cancelled" if cancelled else "failed" if failed else "done"
        self._store.write("UPDATE jobs SET status = ?, outcome = ? WHERE id = ?", status, outcome, id)

    def _run_next(self) -> None:
        if (taken := self._insist(self._take)) is None:
            return
        id, kind, request = taken
        outcome: dict[str, Any]
        with client_warnings.collected() as warnings:
            try:
                search = JobSearch.from_state(kind, unpack(request), self._map)
                running = self._running[id] = _Running(search, search.budget())
                # A stop that came before there was a budget to stop must not be missed.
                if self._insist(self.row, id)[1] == "cancelling" or self._closing.is_set():
                    running.budget.stop()
                outcome = {"result": search.run(running.budget, running.watch)}
            except TourwrightError as error:
                outcome = {"error": str(error)}
            except MemoryError:
                outcome = {"error": "there is not enough memory for this problem"}
            except Exception as error:
                log.error("a fault in Tourwright", exc_info=error)
                outcome = {"error": f"a fault in Tourwright: {error!r}"}
        self._insist(self._end, id, pack(outcome | {"warnings": warnings}), "error" in outcome)
        self._running.pop(id, None)

    def _insist(self, task: Any, *arguments: object) -> Any:
        """A result outlasts a disk that is full for a while."""
        while True:
            try:
                return self._state_thread.submit(lambda: task(*arguments)).result()
            except (UnavailableError, FullError):
                if self._closing.wait(RETRY_SECONDS):
                    raise
