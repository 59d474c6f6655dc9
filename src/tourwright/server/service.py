"""What every route shares: the way to the state thread, and the signal that there are new events."""

import asyncio
import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Header, Request, Response

from tourwright.api.road_map import RoadMap
from tourwright.server.dispatch.dispatcher import Dispatcher
from tourwright.server.jobs import Jobs
from tourwright.server.limits import LONGEST_TEXT
from tourwright.server.state_thread import StateThread
from tourwright.server.store import Store

Answer = TypeVar("Answer")


class Service:
    def __init__(self, road_map: RoadMap, folder: Path, **timing: float) -> None:
        self.map, store = road_map, Store(folder)
        self.dispatcher = Dispatcher(store, road_map, **timing)
        try:
            self.state_thread = StateThread(store, self.dispatcher)
        except BaseException:
            store.close()
            raise
        self.jobs = Jobs(store, self.state_thread, road_map)
        self.closing = False
        self.listeners: dict[asyncio.Event, str | None] = {}  # Each with its trip, or None for everything.

    async def ask(self, task: Callable[[], Answer]) -> Answer:
        return await asyncio.wrap_future(self.state_thread.submit(task))

    @contextmanager
    def listening(self, trip: str | None) -> Iterator[asyncio.Event]:
        news = asyncio.Event()
        self.listeners[news] = trip
        try:
            yield news
        finally:
            del self.listeners[news]

    def wake(self, trips: set[str | None]) -> None:
        for news, trip in self.listeners.items():
            if trip is None or trip in trips or self.closing:
                news.set()

    def end_streams(self) -> None:
        self.closing = True
        self.wake(set())

    def close(self) -> None:
        self.jobs.close()
        self.state_thread.close()


class Writer:
    """Runs a change. With an Idempotency-Key, a repeat gets the first answer and changes nothing."""

    def __init__(self, service: Service, key: str | None, request: str) -> None:
        self._service, self._key, self._request = service, key, request

    async def __call__(self, task: Callable[[], Any]) -> Any:
        key, state_thread = self._key, self._service.state_thread
        return await self._service.ask(
            task if key is None else lambda: state_thread.once(key, self._request, task)
        )


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _writer(
    request: Request,
    idempotency_key: Annotated[
        str | None,
        Header(
            min_length=1, max_length=LONGEST_TEXT, description="Any unique text. Send the same on a retry."
        ),
    ] = None,
) -> Writer:
    asked = f"{request.method} {request.scope['path']}\n".encode(errors="replace") + await request.body()
    return Writer(await _service(request), idempotency_key, hashlib.sha256(asked).hexdigest())


Served = Annotated[Service, Depends(_service)]
Write = Annotated[Writer, Depends(_writer)]


def reply(content: object, status: int = 200) -> Response:
    """As it is: a response model would turn 3200 into 3200.0, and take longer than the planning."""
    return Response(json.dumps(content, separators=(",", ":")), status, media_type="application/json")
