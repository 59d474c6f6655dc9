"""The processes that plan, so that every core is used and no trip holds up the thread that stores."""

import contextlib
import heapq
import itertools
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future
from typing import NamedTuple

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.model.arrays import Floats
from tourwright.server.dispatch.planner import Reply, perform
from tourwright.server.refusals import UnavailableError

PROGRAM = [sys.executable, "-P", "-c", "from tourwright.server.dispatch.planner import work; work()"]
BATCH = 4  # Of quick tasks, which would otherwise mostly wait for the pipe.

Planned = Future[tuple[Reply, Floats]]  # With the weights that it was planned on.


class _Task(NamedTuple):
    rank: int
    number: int
    quick: bool
    content: bytes
    future: Planned


class Planners:
    """With a count of 0, each task is done at once, on the caller's thread."""

    def __init__(self, road_map: RoadMap, count: int) -> None:
        self._map, self.count = road_map, count
        self._tasks: list[_Task] = []
        self._numbers, self._news, self._closing = itertools.count(), threading.Condition(), False
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._threads = [threading.Thread(target=self._feed, args=[at], daemon=True) for at in range(count)]
        for thread in self._threads:
            thread.start()

    def submit(self, content: bytes, rank: int, *, quick: bool = False) -> Planned:
        future: Planned = Future()
        future.set_running_or_notify_cancel()
        if self.count == 0:
            future.set_result((perform(content, self._map), self._map.weights.seconds))
            return future
        with self._news:
            if self._closing:
                raise UnavailableError("the server is shutting down")
            heapq.heappush(self._tasks, _Task(rank, next(self._numbers), quick, content, future))
            self._news.notify()
        return future

    def close(self) -> None:
        with self._news:
            self._closing = True
            self._news.notify_all()
            for process in self._processes.values():
                process.kill()
        for thread in self._threads:
            thread.join()
        self._lose(self._tasks)

    def _feed(self, number: int) -> None:
        """A process that dies loses only the tasks that it had."""
        while not self._closing:
            batch: list[_Task] = []
            with (
                contextlib.suppress(OSError, EOFError, pickle.UnpicklingError),
                self._started(number) as process,
            ):
                try:
                    self._converse(process, batch)
                finally:
                    process.kill()
            if not batch:  # It could not even start, and must not be tried again until there is work.
                batch = self._take()
            self._lose(batch)

    def _started(self, number: int) -> subprocess.Popen[bytes]:
        with self._news:
            # In a session of its own, it does not hear the server's Ctrl-C.
            pipe = subprocess.PIPE
            self._processes[number] = subprocess.Popen(
                PROGRAM, stdin=pipe, stdout=pipe, start_new_session=True
            )
            return self._processes[number]

    def _converse(self, process: subprocess.Popen[bytes], batch: list[_Task]) -> None:
        assert process.stdin is not None and process.stdout is not None
        pickle.dump(self._map.network, process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()
        sent = self._map.network.seconds
        while taken := self._take():
            batch[:], seconds = taken, self._map.weights.seconds
            changed = np.flatnonzero(seconds != sent) if seconds is not sent else np.empty(0, dtype=np.int64)
            process.stdin.write(pickle.dumps((changed, seconds[changed], [task.content for task in batch])))
            process.stdin.flush()
            for task, reply in zip(batch, pickle.load(process.stdout), strict=True):
                task.future.set_result((reply, seconds))
            batch[:], sent = [], seconds

    def _take(self) -> list[_Task]:
        with self._news:
            self._news.wait_for(lambda: self._tasks or self._closing)
            batch = [] if self._closing else [heapq.heappop(self._tasks)]
            while (
                batch
                and batch[0].quick
                and len(batch) < min(BATCH, len(self._tasks))
                and self._tasks[0].quick
            ):
                batch.append(heapq.heappop(self._tasks))
            return batch

    def _lose(self, tasks: list[_Task]) -> None:
        for task in tasks:
            refusal = UnavailableError("the process that was planning this has ended; send it again")
            task.future.set_result((Reply(refusal=refusal), self._map.weights.seconds))
