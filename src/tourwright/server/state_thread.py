"""The one thread that changes the server's state, so that no change needs a lock or is seen half made."""

import logging
import queue
import sqlite3
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

from tourwright.model.errors import TourwrightError
from tourwright.server.refusals import ConflictError, FullError, UnavailableError
from tourwright.server.store import Store, pack, unpack

Answer = TypeVar("Answer")
BATCH_SECONDS = 0.02  # Of work that shares one wait for the disk.
IDLE_SECONDS = 0.1
MOST_WAITING = 10_000
ANSWER_LIFE = 86_400.0  # Seconds for which a request's key is remembered.

log = logging.getLogger("tourwright")


class State(Protocol):
    """What is kept in memory, as well as in the store."""

    def load(self) -> None:
        """Forgets everything, and reads it from the store."""

    def step(self) -> bool:
        """Does a little of the work that no request waits in line for. Returns whether more is left."""

    def committed(self) -> None:
        """Tells of what has just become durable."""


class StateThread:
    """Runs tasks in batches, and answers each only once its batch is on the disk.

    A task that raises a `TourwrightError` must have changed nothing. After any other failure, the whole batch
    is undone, and memory is read again from the store.
    """

    def __init__(self, store: Store, state: State) -> None:
        self._store, self._state = store, state
        self._tasks: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()
        self._closing = self._stale = False
        state.load()
        store.commit()
        self._thread = threading.Thread(target=self._work, name="tourwright-state", daemon=True)
        self._thread.start()

    def submit(self, task: Callable[[], Answer]) -> Future[Answer]:
        if self._closing:
            raise UnavailableError("the server is shutting down")
        if self._tasks.qsize() >= MOST_WAITING:
            raise FullError(f"the limit of {MOST_WAITING:,} waiting requests is reached")
        future: Future[Answer] = Future()
        self._tasks.put((task, future))
        return future

    def once(self, key: str, request: str, task: Callable[[], Any]) -> Any:
        """Within a task: runs `task` unless the key has been used, and returns its first answer."""
        for earlier, answer in self._store.rows("SELECT request, answer FROM answers WHERE key = ?", key):
            if earlier != request:
                raise ConflictError("this Idempotency-Key has been used for a different request")
            return unpack(answer)
        answer, now = task(), time.time()
        self._store.write("DELETE FROM answers WHERE time < ?", now - ANSWER_LIFE)
        self._store.write("INSERT INTO answers VALUES (?, ?, ?, ?)", key, request, now, pack(answer))
        return answer

    def close(self) -> None:
        self.submit(lambda: None)
        self._closing = True
        self._thread.join()
        self._store.close()

    def _work(self) -> None:
        busy = True
        while not self._closing or not self._tasks.empty():
            outcomes: dict[Future[Any], Any] = {}
            try:
                if self._stale:
                    self._store.rollback()
                    self._state.load()
                    self._stale = False
                self._run_tasks(outcomes, 0 if busy else IDLE_SECONDS)
                busy = self._state.step()
                self._store.commit()
            except Exception as error:
                self._fail(outcomes, error)
                continue
            for future, outcome in outcomes.items():
                (future.set_exception if isinstance(outcome, Exception) else future.set_result)(outcome)
            self._state.committed()

    def _run_tasks(self, outcomes: dict[Future[Any], Any], wait: float) -> None:
        try:
            task, future = self._tasks.get(timeout=wait)
            until = time.monotonic() + BATCH_SECONDS
            while True:
                if future.set_running_or_notify_cancel():
                    outcomes[future] = None
                    try:
                        outcomes[future] = task()
                    except TourwrightError as refusal:
                        outcomes[future] = refusal
                if time.monotonic() > until:
                    return
                task, future = self._tasks.get_nowait()
        except queue.Empty:
            return

    def _fail(self, outcomes: dict[Future[Any], Any], error: Exception) -> None:
        if isinstance(error, sqlite3.OperationalError):
            log.error("the store cannot be written: %s", error)
        else:
            log.error("a fault in Tourwright", exc_info=error)
        futures = list(outcomes)
        if self._stale:
            # Not even the store can be read, so nobody in line would ever be served.
            waiting = [self._tasks.get()[1] for _ in range(self._tasks.qsize())]
            futures += [future for future in waiting if future.set_running_or_notify_cancel()]
        self._stale = True
        for future in futures:
            future.set_exception(UnavailableError(f"the request was not stored ({error}); send it again"))
        if not outcomes:
            time.sleep(IDLE_SECONDS)
