"""A process that plans trips: it reads tasks on its standard input, until the server is gone."""

import contextlib
import copyreg
import gc
import io
import os
import pickle
import sys
import threading
import traceback
from contextvars import ContextVar
from typing import Any, NamedTuple

from tourwright.api.road_map import RoadMap
from tourwright.model.errors import TourwrightError
from tourwright.roads.network.graph import Network
from tourwright.roads.network.weights import Weights
from tourwright.server import client_warnings

NICENESS = 5  # Requests go before planning.
_map: ContextVar[RoadMap] = ContextVar("map")


class Reply(NamedTuple):
    done: bytes | None = None
    warnings: tuple[str, ...] = ()
    refusal: TourwrightError | None = None
    fault: str | None = None


def dumps(content: object) -> bytes:
    """Without the map, of which each process has its own."""
    pickler = pickle.Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = copyreg.dispatch_table | _REDUCERS
    pickler.dump(content)
    return stream.getvalue()


def loads(data: bytes, road_map: RoadMap) -> Any:
    _map.set(road_map)
    return pickle.loads(data)


def perform(task: bytes, road_map: RoadMap) -> Reply:
    try:
        operation, *arguments = loads(task, road_map)
        with client_warnings.collected() as warnings:
            return Reply(dumps(operation(*arguments)), tuple(warnings))
    except TourwrightError as refusal:
        return Reply(refusal=refusal)
    except Exception:
        return Reply(fault=traceback.format_exc())


def work() -> None:
    tasks, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not get among the replies.
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), client_warnings.routed(), replies:
        road_map = RoadMap(Weights(pickle.load(tasks)), "")
        road_map.weights.customized()
        gc.freeze()
        while True:
            segments, seconds, batch = pickle.load(tasks)
            road_map.weights.set(segments, seconds)
            pickle.dump([perform(task, road_map) for task in batch], replies)
            replies.flush()


def _own(part: str) -> object:
    return getattr(_map.get(), part) if part else _map.get()


def _new_lock() -> object:
    return threading.RLock()


_REDUCERS: dict[type, Any] = {
    RoadMap: lambda _: (_own, ("",)),
    Weights: lambda _: (_own, ("weights",)),
    Network: lambda _: (_own, ("network",)),
    type(threading.RLock()): lambda _: (_new_lock, ()),
}
