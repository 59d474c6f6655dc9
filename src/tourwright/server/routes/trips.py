"""Trips under way."""

import secrets
import time
from collections.abc import Sequence
from typing import Any

from fastapi import APIRouter, Response

from tourwright.model.errors import InputError
from tourwright.model.hours import hours_of, mentions_clock
from tourwright.probes.fixes import Fix
from tourwright.server import client_warnings, requests, responses
from tourwright.server.dispatch.live_trip import LiveTrip, View
from tourwright.server.dispatch.operations import ON_ITS_WAY
from tourwright.server.service import Served, Write, reply
from tourwright.server.times import Calendar, corrected

router = APIRouter(prefix="/api/trips", tags=["trips"])


@router.post("", response_model=responses.Trip)
async def create_trip(body: requests.NewTrip, service: Served, write: Write) -> Response:
    """Plans a trip in the present traffic, and keeps its plan current from then on."""
    options = body.given("threshold", "min_gain", "max_detour", "snap_distance", "seed")
    options |= vars(body.ends()) | body.rules()
    hours = [body.break_, *([stop.opens, stop.closes, stop.hours] for stop in body.stops)]
    first = (
        next((stop for stop in body.stops if body.start in (stop.id, stop.name)), body.stops[0])
        if body.start
        else body.stops[0]
    )
    opening = None if body.ignore_hours else hours_of(first.hours, first.opens, first.closes)
    opens = max(0.0, opening[0][0]) if opening and (first.opens, first.hours) != (None, None) else None
    calendar, options["depart"] = Calendar.leaving(
        body.depart,
        time.time(),
        date=body.date,
        timezone=body.timezone,
        by_the_clock=mentions_clock(hours),
        opens=opens,
    )
    given = [stop.given() for stop in body.stops]
    stops, options["break_"] = calendar.across_a_change(given, body.break_, options["depart"] or opens or 0.0)
    id = body.id or secrets.token_hex(8)

    def create() -> View:
        fleet = service.dispatcher.settle(id)
        return fleet.create(stops, id=id, name=body.name, calendar=calendar, request=body.given(), **options)

    return reply(await write(client_warnings.attached(create)))


@router.get("", response_model=responses.Trips)
async def list_trips(service: Served) -> Response:
    """The trips under way, oldest first, and then the last 50 to finish."""
    return reply({"trips": await service.ask(service.dispatcher.fleet.summaries)})


@router.get("/{id}", response_model=responses.Trip)
async def get_trip(id: str, service: Served) -> Response:
    """The part driven and the plan ahead, with arrival times in the present traffic."""
    return reply(await service.ask(lambda: service.dispatcher.settle(id).view(id)))


@router.get("/{id}/lines", response_model=responses.Lines)
async def get_trip_lines(id: str, service: Served) -> Response:
    """The streets of every leg."""
    return reply({"lines": await service.ask(lambda: service.dispatcher.settle(id).lines(id))})


@router.post("/{id}/position", response_model=responses.Receipt)
async def report_position(id: str, body: requests.Position, service: Served, write: Write) -> Response:
    """Moves the vehicle, plans again if it has left its route, and measures the speed of its roads."""
    if body.given().keys() - {"time"} not in ({"lat", "lon"}, {"node"}, {"fixes"}):
        raise InputError("give `lat` and `lon`, or `node`, or `fixes`")

    given: list[Any] = [body] if body.fixes is None else body.fixes
    now, urgent = time.time(), list[str]()

    def report() -> View:
        fleet = service.dispatcher.at_hand(id)
        moments = _moments(fleet.under_way(id), [each.time for each in given], now)
        if body.node is not None:
            accepted = fleet.report_node(id, body.node, moments[0])
        else:
            accepted = fleet.report(
                id, [Fix(when, fix.lat, fix.lon) for when, fix in zip(moments, given, strict=True)]
            )
        urgent[:] = [id] * (id in fleet.due and fleet.due[id].rank <= ON_ITS_WAY)
        return {"accepted": accepted, "repeated": len(given) - accepted}

    answer = await write(client_warnings.attached(report))
    if urgent:
        await service.ask(lambda: service.dispatcher.settle(id))
    return reply(answer)


@router.post("/{id}/arrive", response_model=responses.Trip)
async def arrive(id: str, body: requests.Arrival, service: Served, write: Write) -> Response:
    """Marks a stop as done, in or out of order. Reaching the end finishes the trip."""
    now = time.time()

    def arrive() -> View:
        fleet = service.dispatcher.at_hand(id)
        when = _moments(fleet.trips[id], [body.time], now)[0] if id in fleet.trips else now
        return fleet.arrive(id, body.stop, when)

    return reply(await write(client_warnings.attached(arrive)))


@router.post("/{id}/stops", response_model=responses.Trip)
async def add_stop(id: str, body: requests.AddedStop, service: Served, write: Write) -> Response:
    """Adds a stop. The part already driven stays."""
    return reply(
        await write(client_warnings.attached(lambda: service.dispatcher.settle(id).add(id, body.given())))
    )


@router.delete("/{id}/stops/{stop:path}", response_model=responses.Trip)
async def remove_stop(id: str, stop: str, service: Served, write: Write) -> Response:
    """Removes a stop that is not yet done."""
    return reply(await write(lambda: service.dispatcher.settle(id).remove(id, stop)))


@router.post("/{id}/finish", response_model=responses.Trip)
async def finish_trip(id: str, service: Served, write: Write) -> Response:
    """Ends the trip where it is. It can be read for seven more days."""
    return reply(await write(lambda: service.dispatcher.settle(id).finish(id)))


@router.post("/{id}/link", response_model=responses.Link)
async def grant_link(id: str, service: Served) -> Response:
    """The trip's own link, for its driver. It is the same until it is revoked."""

    def grant() -> str:
        service.dispatcher.fleet.require(id)
        return service.dispatcher.links.grant(id)

    token = await service.ask(grant, writes=True)
    return reply({"token": token, "path": f"/#driver/{id}/{token}"})


@router.delete("/{id}/link", response_model=responses.Revoked)
async def revoke_link(id: str, service: Served) -> Response:
    """Shuts out whoever has the link, and ends their streams."""

    def revoke() -> bool:
        service.dispatcher.fleet.require(id)
        return service.dispatcher.links.revoke(id)

    revoked = await service.ask(revoke, writes=True)
    service.wake({id})
    return reply({"revoked": revoked})


def _moments(trip: LiveTrip, given: Sequence[float | str | None], now: float) -> list[float]:
    return corrected(given, [trip.moment(value, now) for value in given], now, trip.latest)
