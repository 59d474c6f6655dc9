"""Runs a search in the background, so that the caller's thread is free for Ctrl-C and progress."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget

REPORT_SECONDS = 0.1


@dataclass(frozen=True)
class Progress:
    """The state of a search. `cost` and `order` are None until it has an answer."""

    seconds: float
    cost: float | None = None
    lower_bound: float | None = None
    prize: float | None = None
    _find_order: Callable[[], Nodes] | None = field(default=None, repr=False, compare=False)

    @property
    def order(self) -> list[int] | None:
        """The best answer so far, as 0-based positions."""
        return None if self._find_order is None else list(self._find_order().tolist())


# Called about ten times a second, and once at the end. Returning True stops the search.
ProgressCallback = Callable[[Progress], bool | None]


def supervise(
    work: Callable[[], object],
    budget: Budget,
    snapshot: Callable[[], Progress],
    callback: ProgressCallback | None,
) -> bool:
    """Runs `work` to its end and returns whether Ctrl-C cut it short. A second Ctrl-C gives up waiting."""
    failures: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    interrupted = False
    worker = threading.Thread(target=guarded, name="tourwright-search", daemon=True)
    try:
        worker.start()
        while not done.wait(REPORT_SECONDS):
            if callback is not None and callback(snapshot()) is True:
                budget.stop()
    except KeyboardInterrupt:
        interrupted = True
    finally:
        if not done.is_set():
            budget.stop()
        if worker.is_alive():
            worker.join()
    if failures:
        raise failures.pop()
    if callback is not None and not interrupted:
        callback(snapshot())
    return interrupted
