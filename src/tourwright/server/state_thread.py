"""The one thread that changes the server's state, so that no change needs a lock or is seen half made."""

import contextlib
import logging
import queue
import sqlite3
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple, Protocol, TypeVar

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


class _Task(NamedTuple):
    run: Callable[[], Any]
    future: Future[Any]
    writes: bool
    retried: bool = False


class StateThread:
    """Runs tasks in batches, and answers each only once its batch is on the disk.

    A task that raises a `TourwrightError` must have changed nothing. After any other failure, the whole batch
    is undone, and memory is read again from the store.
    """

    def __init__(self, store: Store, state: State) -> None:
        self._store, self._state = store, state
        self._tasks: queue.SimpleQueue[_Task | None] = queue.SimpleQueue()
        self._closing = self._stale = False
        state.load()
        store.commit()
        self._thread = threading.Thread(target=self._work, name="tourwright-state", daemon=True)
        self._thread.start()

    def submit(self, task: Callable[[], Answer], *, writes: bool = False) -> Future[Answer]:
        """A task that `writes` is refused while the disk is full. Any other is tried once more if it is."""
        if self._closing:
            raise UnavailableError("the server is shutting down")
        if self._tasks.qsize() >= MOST_WAITING:
            raise FullError(f"the limit of {MOST_WAITING:,} waiting requests is reached")
        future: Future[Answer] = Future()
        self._tasks.put(_Task(task, future, writes))
        return future

    def wake(self) -> None:
        self._tasks.put(None)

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
        self.wake()
        self._closing = True
        self._thread.join()
        self._store.close()

    def _work(self) -> None:
        busy = True
        while not self._closing or not self._tasks.empty():
            outcomes: dict[_Task, Any] = {}
            try:
                if self._stale:
                    self._store.rollback()
                    self._state.load()
                    self._stale = False
                self._run_tasks(outcomes, 0 if busy else IDLE_SECONDS)
                busy = not self._store.full and self._state.step()
                self._store.commit()
            except Exception as error:
                self._fail(outcomes, error)
                continue
            for task, outcome in outcomes.items():
                (task.future.set_exception if isinstance(outcome, Exception) else task.future.set_result)(
                    outcome
                )
            self._state.committed()

    def _run_tasks(self, outcomes: dict[_Task, Any], wait: float) -> None:
        task = None
        with contextlib.suppress(queue.Empty):
            task = self._tasks.get(timeout=wait)
        if self._store.full and not (task and task.retried):
            self._store.full = not self._store.has_room()
        until = time.monotonic() + BATCH_SECONDS
        while True:
            if task is not None and (task.retried or task.future.set_running_or_notify_cancel()):
                outcomes[task] = None
                try:
                    if task.writes and self._store.full:
                        raise UnavailableError("the request was not stored (the disk is full); send it again")
                    outcomes[task] = task.run()
                except TourwrightError as refusal:
                    outcomes[task] = refusal
            if time.monotonic() > until or self._tasks.empty():
                return
            task = self._tasks.get()

    def _fail(self, outcomes: dict[_Task, Any], error: Exception) -> None:
        if isinstance(error, sqlite3.OperationalError):
            log.error("the store cannot be written: %s", error)
            self._store.full = True
        else:
            log.error("a fault in Tourwright", exc_info=error)
        tasks, unreadable, self._stale = list(outcomes), self._stale, True
        if unreadable:  # Nobody in line would ever be served.
            waiting = filter(None, [self._tasks.get() for _ in range(self._tasks.qsize())])
            tasks += [task for task in waiting if task.retried or task.future.set_running_or_notify_cancel()]
        for task in tasks:
            if self._store.full and not (task.writes or task.retried or unreadable):
                self._tasks.put(task._replace(retried=True))
            else:
                task.future.set_exception(
                    UnavailableError(f"the request was not stored ({error}); send it again")
                )
        if not outcomes:
            time.sleep(IDLE_SECONDS)
