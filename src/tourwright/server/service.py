"""What every route shares: the way to the state thread, and the signal that there are new events."""

import asyncio
import hashlib
import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Header, Request, Response

from tourwright.api.locate import Locator
from tourwright.api.road_map import RoadMap
from tourwright.server.dispatch.dispatcher import Dispatcher
from tourwright.server.jobs import Jobs
from tourwright.server.limits import LONGEST_TEXT, MOST_STREAMS
from tourwright.server.refusals import NotYetError
from tourwright.server.state_thread import StateThread
from tourwright.server.store import Store

Answer = TypeVar("Answer")
FILE: dict[int | str, dict[str, Any]] = {200: {"content": {"application/octet-stream": {}}}}


class Service:
    def __init__(self, road_map: RoadMap, folder: Path, geocoder: str | None = None, **settings: Any) -> None:
        self.locator = Locator(road_map, geocoder)
        self.map, self.store = road_map, Store(folder)
        self.dispatcher = Dispatcher(self.store, road_map, **settings)
        try:
            self.state_thread = StateThread(self.store, self.dispatcher)
        except BaseException:
            self.dispatcher.flights.planners.close()
            self.store.close()
            raise
        self.dispatcher.flights.wake = self.state_thread.wake
        self.jobs = Jobs(self.store, self.state_thread, road_map)
        self.closing, self.most_streams, self.opening = False, MOST_STREAMS, 0
        self.listeners: dict[asyncio.Event, str | None] = {}  # Each with its trip, or None for everything.

    async def ask(self, task: Callable[[], Answer], *, writes: bool = False) -> Answer:
        asked_at = time.time()

        def attempt() -> Answer:
            self.dispatcher.asked_at = asked_at
            return task()

        while True:
            try:
                return await asyncio.wrap_future(self.state_thread.submit(attempt, writes=writes))
            except NotYetError as waiting:
                await asyncio.wrap_future(waiting.future)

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
        self.dispatcher.flights.planners.close()


class Writer:
    """Runs a change. With an Idempotency-Key, a repeat gets the first answer and changes nothing."""

    def __init__(self, service: Service, key: str | None, request: str) -> None:
        self._service, self._key, self._request = service, key, request

    async def __call__(self, task: Callable[[], Any]) -> Any:
        key, state_thread = self._key, self._service.state_thread
        return await self._service.ask(
            task if key is None else lambda: state_thread.once(key, self._request, task), writes=True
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


def attachment(content: str | bytes, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, 200, headers, "application/octet-stream")
