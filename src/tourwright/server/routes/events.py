"""Server-sent events. A stream reads the store, so a slow client costs no memory and misses nothing."""

import asyncio
import contextlib
import json
import time
from collections.abc import AsyncIterator
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request
from fastapi.responses import StreamingResponse

from tourwright.model.errors import TourwrightError
from tourwright.server.dispatch.events import PAGE, Event
from tourwright.server.dispatch.live_trip import change
from tourwright.server.refusals import FullError
from tourwright.server.service import Served, Service
from tourwright.trips.course import Revision

router = APIRouter(prefix="/api", tags=["events"])
HEARTBEAT = 15.0  # Seconds.
LastId = Annotated[int | None, Header(ge=0, lt=2**63, description="Resumes after this event.")]
After = Annotated[int | None, Query(ge=0, lt=2**63, description="As Last-Event-ID, which overrides it.")]
Follow = Annotated[bool, Query(description="If false, the stream ends once it has caught up.")]
STREAM: dict[int | str, dict[str, Any]] = {
    200: {"description": "Events, each with an `id` and JSON `data`.", "content": {"text/event-stream": {}}}
}


@router.get("/trips/{id}/events", response_class=StreamingResponse, responses=STREAM)
async def trip_events(
    id: str,
    request: Request,
    service: Served,
    last_event_id: LastId = None,
    after: After = None,
    follow: Follow = True,
) -> StreamingResponse:
    """Each change of plan, as the whole trip with its `change`. A new stream begins with a `snapshot`."""
    return await _stream(
        service, id, after if last_event_id is None else last_event_id, follow, request.scope.get("link")
    )


@router.get("/events", response_class=StreamingResponse, responses=STREAM)
async def all_events(
    service: Served, last_event_id: LastId = None, after: After = None, follow: Follow = True
) -> StreamingResponse:
    """The events of every trip, and changes of traffic. After a `snapshot`, read the trips afresh."""
    return await _stream(service, None, after if last_event_id is None else last_event_id, follow)


async def _stream(
    service: Service, trip: str | None, after: int | None, follow: bool, link: str | None = None
) -> StreamingResponse:
    if len(service.listeners) + service.opening >= service.most_streams:
        raise FullError(f"the limit of {service.most_streams:,} open streams is reached")
    events = service.dispatcher.events

    def catch_up(after: int | None) -> tuple[list[Event], int]:
        """The next events, and the number up to which the client then knows all that concerns it."""
        if after is not None and events.can_resume(after):
            found = events.since(after, trip)
            return found, found[-1][0] if len(found) == PAGE else events.latest()
        view = {} if trip is None else service.dispatcher.settle(trip).view(trip)
        view["change"] = change("snapshot", Revision(False, "as it stands now"), time.time())
        return [(events.latest(), json.dumps(view).encode())], events.latest()

    async def send(found: list[Event], known: int) -> AsyncIterator[bytes]:
        with service.listening(trip) as news, contextlib.suppress(TourwrightError):
            yield b""  # From here on it counts among the listeners.
            yield b"retry: 1000\n" + _framed(found)
            while not service.closing:
                news.clear()
                found, known = await service.ask(partial(catch_up, known))
                if link is not None and service.dispatcher.links.trip_of(link) is None:
                    return
                yield _framed(found)
                if len(found) < PAGE:
                    if not follow:
                        return
                    with contextlib.suppress(TimeoutError):
                        await asyncio.wait_for(news.wait(), HEARTBEAT)

    def begin() -> tuple[list[Event], int]:
        if trip is not None:
            fleet = service.dispatcher.fleet if follow else service.dispatcher.settle(trip)
            fleet.require(trip)  # An unknown trip is refused, even on resuming.
        return catch_up(after)

    # The first page is read before the headers go, so whatever a client does on seeing them comes after it.
    service.opening += 1
    try:
        await anext(stream := send(*await service.ask(begin)))
    finally:
        service.opening -= 1
    return StreamingResponse(stream, media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})


def _framed(events: list[Event]) -> bytes:
    """With nothing to say, a comment keeps the connection alive."""
    return b"".join(b"id: %d\ndata: %s\n\n" % event for event in events) or b":\n\n"
