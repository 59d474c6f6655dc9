"""The `Pool` of a Dask cluster. Dask repeats a dead worker's jobs; those that it cannot are run here."""

import itertools
import math
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import dask
import distributed
from distributed.protocol.pickle import dumps

from tourwright.model._kernels import Deadline
from tourwright.model.budget import Budget
from tourwright.model.pool import Job, Outcome, ThreadPool

JOBS_SENT_PER_WORKER = 4  # Enough to hide the network's delay, and few enough to bound the memory.
POLL_SECONDS = 0.02
LATE_SECONDS = 0.2  # How long outcomes are awaited after the time limit,
STOPPING_SECONDS = 2.0  # and after a stop that the workers could not foresee.
DESERTED_SECONDS = 5.0  # How long a cluster may have no workers.


@dataclass(frozen=True)
class Terms:
    """A budget that can travel. Machines' clocks differ, so `ends_at` is on the scheduler's."""

    batch: str
    ends_at: float
    timed: bool
    iterations: int | None
    seed: int


class DaskPool:
    def __init__(self, client: Any, local_threads: int) -> None:
        self._client, self._local = client, ThreadPool(local_threads)
        self._clock_offset: float = client.run_on_scheduler(time.time) - time.monotonic()
        self.workers = max(1, self._count_workers())

    def map(
        self, work: Callable[[Job, Budget], Outcome], jobs: Sequence[Job], budget: Budget
    ) -> Iterator[tuple[int, Outcome]]:
        unfinished = set(range(len(jobs)))
        for index, outcome in self._map_remotely(work, jobs, budget):
            unfinished.remove(index)
            yield index, outcome
        if unfinished and not budget.exhausted():
            warnings.warn("the cluster lost some jobs, so they are running on this machine", stacklevel=2)
            lost = sorted(unfinished)
            for place, outcome in self._local.map(work, [jobs[index] for index in lost], budget):
                yield lost[place], outcome

    def _map_remotely(
        self, work: Callable[[Job, Budget], Outcome], jobs: Sequence[Job], budget: Budget
    ) -> Iterator[tuple[int, Outcome]]:
        ends_at = time.monotonic() + self._clock_offset + budget.remaining()
        terms = Terms(
            uuid.uuid4().hex, ends_at, budget.time_limit is not None, budget.iterations, budget.seed
        )
        executor, unsent = self._client.get_executor(pure=False), enumerate(jobs)
        running: dict[Future[bytes], int] = {}
        give_up, last_sign_of_life = math.inf, time.monotonic()
        try:
            while time.monotonic() < give_up and self._client.status == "running":
                if not budget.exhausted():
                    for index, job in itertools.islice(unsent, self._room(len(running))):
                        running[_submit(executor, dumps((work, job)), terms)] = index
                elif give_up == math.inf:
                    if stopped := budget.deadline.cancelled():
                        self._stop(terms.batch)
                    give_up = time.monotonic() + (STOPPING_SECONDS if stopped else LATE_SECONDS)
                if not running:
                    return
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    index = running.pop(future)
                    if not _lost(future):
                        yield index, pickle.loads(future.result())
                    last_sign_of_life = time.monotonic()
                if time.monotonic() > last_sign_of_life + DESERTED_SECONDS:
                    if self._count_workers() == 0:
                        return
                    last_sign_of_life = time.monotonic()
        finally:
            if running:
                self._stop(terms.batch)
                for future in running:
                    future.cancel()

    def _room(self, running: int) -> int:
        return JOBS_SENT_PER_WORKER * self.workers - running

    def _count_workers(self) -> int:
        try:
            return sum(self._client.nthreads().values()) if self._client.status == "running" else 0
        except OSError:
            return 0

    def _stop(self, batch: str) -> None:
        def broadcast() -> None:
            # Best effort: the cluster may be gone, and its jobs end at their own deadline anyway.
            with suppress(Exception):
                self._client.run(_stop_here, batch, on_error="ignore")

        # A worker that hangs must not hold up the answer.
        sender = threading.Thread(target=broadcast, name="tourwright-stop", daemon=True)
        sender.start()
        sender.join(LATE_SECONDS / 2)


def _submit(executor: Any, parcel: bytes, terms: Terms) -> Future[bytes]:
    # Dask would advise scattering a large job, but scattered data dies with its worker.
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
        future: Future[bytes] = executor.submit(run_job, parcel, terms)
    return future


def _lost(future: Future[bytes]) -> bool:
    return future.cancelled() or isinstance(future.exception(), distributed.KilledWorker)


# The rest runs on the workers.
_switches_lock = threading.Lock()


@lru_cache(maxsize=1024)
def _switch(batch: str) -> Deadline:
    """Cancelling this stops the batch's jobs in this process, those yet to start among them."""
    return Deadline(math.inf)


def _stop_here(batch: str) -> None:
    with _switches_lock:
        _switch(batch).cancel()


def run_job(parcel: bytes, terms: Terms) -> bytes:
    """Jobs and outcomes travel as bytes, since Dask would search any container for tasks of its own."""
    work, job = pickle.loads(parcel)
    seconds = max(0.0, terms.ends_at - (time.time() + distributed.get_worker().scheduler_delay))
    with _switches_lock:
        deadline = _switch(terms.batch).within(seconds)
    budget = Budget.of(iterations=terms.iterations, seed=terms.seed, threads=1)
    budget = replace(budget, deadline=deadline, time_limit=seconds if terms.timed else None)
    return bytes(dumps(work(job, budget)))
