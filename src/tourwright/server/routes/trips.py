"""Trips under way."""

import asyncio
import secrets
import time
from collections.abc import Sequence
from typing import Any, Literal

from fastapi import APIRouter, Response

from tourwright.model.errors import InputError
from tourwright.model.hours import as_lists, hours_of, mentions_clock
from tourwright.model.values import identifier
from tourwright.probes.fixes import Fix
from tourwright.roads.stops import Stop
from tourwright.server import client_warnings, responses
from tourwright.server.dispatch.live_trip import Label, LiveTrip, View
from tourwright.server.dispatch.operations import ON_ITS_WAY
from tourwright.server.dispatch.reports import Report
from tourwright.server.requests.stops import AddedStop
from tourwright.server.requests.trips import Arrival, NewTrip, Position, StopReport, TripName
from tourwright.server.service import FILE, Served, Write, attachment, reply
from tourwright.server.times import Calendar, corrected
from tourwright.server.trip_log import format_log

router = APIRouter(prefix="/api/trips", tags=["trips"])


@router.post("", response_model=responses.Trip)
async def create_trip(body: NewTrip, service: Served, write: Write) -> Response:
    """Plans a trip in the present traffic, and keeps its plan current from then on."""
    options = body.given("threshold", "min_gain", "max_detour", "snap_distance", "seed")
    options |= vars(body.ends()) | body.rules()
    hours = [body.break_, *([stop.opens, stop.closes, stop.hours] for stop in body.stops)]
    named = (at for at, stop in enumerate(body.stops) if body.start and body.start in (stop.id, stop.name))
    first = body.stops[start := next(named, 0)]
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
    given, leaving = [stop.for_planning() for stop in body.stops], options["depart"] or opens or 0.0
    stops, options["break_"] = calendar.across_a_change(given, body.break_, leaving)
    if body.shift is not None:
        if body.ignore_hours:
            raise InputError("a shift's limit is kept as hours are, so it does not go with `ignore_hours`")
        own = Stop.of(stops[start], "the start")
        stops[start] |= {
            "opens": None,
            "closes": None,
            "hours": as_lists(body.start_hours(own.hours or (), leaving)),
        }
    papers = {
        Stop.of(given[at], str(at + 1)).id: stop.papers()
        for at, stop in enumerate(body.stops)
        if stop.papers()
    }
    id = body.id or secrets.token_hex(8)

    def create() -> View:
        label = Label(
            id, body.name or "", calendar.epoch, timezone=calendar.timezone, date=calendar.date, papers=papers
        )
        return service.dispatcher.settle(id).create(
            stops, label, body.given(), arranged=body.arrangement(), **options
        )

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
async def report_position(id: str, body: Position, service: Served, write: Write) -> Response:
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
            accepted = fleet.report_fixes(
                id, [Fix(when, fix.lat, fix.lon) for when, fix in zip(moments, given, strict=True)]
            )
        urgent[:] = [id] * (id in fleet.due and fleet.due[id].rank <= ON_ITS_WAY)
        return {"accepted": accepted, "repeated": len(given) - accepted}

    answer = await write(client_warnings.attached(report))
    if urgent:
        await service.ask(lambda: service.dispatcher.settle(id))
    return reply(answer)


@router.post("/{id}/arrive", response_model=responses.Trip)
async def arrive(id: str, body: Arrival, service: Served, write: Write) -> Response:
    """Marks a stop as done, in or out of order. Reaching the end finishes the trip."""
    now = time.time()

    def arrive() -> View:
        fleet = service.dispatcher.at_hand(id)
        when = _moments(fleet.trips[id], [body.time], now)[0] if id in fleet.trips else now
        return fleet.arrive(id, body.stop, when)

    return reply(await write(client_warnings.attached(arrive)))


@router.post("/{id}/reports", response_model=responses.Trip)
async def report_stop(id: str, body: StopReport, service: Served, write: Write) -> Response:
    """What happened at a stop. `done` ends its service. `skipped` also drops the stops that need it."""
    now, stop = time.time(), identifier(body.stop, "the stop")
    if body.reason is not None and body.outcome != "skipped":
        raise InputError("only `skipped` takes a `reason`")

    def report() -> View:
        fleet = service.dispatcher.at_hand(id)
        if id in fleet.trips:
            when = _moments(fleet.trips[id], [body.time], now)[0]
        else:
            view = fleet.view(id)
            when = Calendar(view["epoch"], view.get("timezone"), view.get("date")).moment(body.time, now, now)
        return fleet.report(id, Report(stop, body.outcome, when, body.reason, body.id))

    return reply(await write(client_warnings.attached(report)))


@router.post("/{id}/name", response_model=responses.Trip)
async def rename_trip(id: str, body: TripName, service: Served, write: Write) -> Response:
    """Gives a trip under way another name."""
    return reply(await write(lambda: service.dispatcher.settle(id).rename(id, body.name)))


@router.get("/{id}/log", response_class=Response, responses=FILE)
async def download_log(id: str, service: Served, format: Literal["csv", "xlsx"] = "csv") -> Response:
    """What really happened at each stop, beside what was first planned."""
    view = await service.ask(lambda: service.dispatcher.settle(id).view(id))
    return attachment(await asyncio.to_thread(format_log, view, format), f"log.{format}")


@router.post("/{id}/stops", response_model=responses.Trip)
async def add_stop(id: str, body: AddedStop, service: Served, write: Write) -> Response:
    """Adds a stop. The part already driven stays."""

    def add() -> View:
        return service.dispatcher.settle(id).add(id, body.for_planning(), body.papers())

    return reply(await write(client_warnings.attached(add)))


@router.delete("/{id}/stops/{stop:path}", response_model=responses.Trip)
async def remove_stop(id: str, stop: str, service: Served, write: Write) -> Response:
    """Removes a stop that is not yet done."""
    return reply(await write(lambda: service.dispatcher.settle(id).remove(id, stop)))


@router.post("/{id}/finish", response_model=responses.Trip)
async def finish_trip(id: str, service: Served, write: Write) -> Response:
    """Ends the trip where it is. It can be read for seven more days."""
    return reply(await write(lambda: service.dispatcher.settle(id).finish(id)))


def _moments(trip: LiveTrip, given: Sequence[float | str | None], now: float) -> list[float]:
    return corrected(given, [trip.moment(value, now) for value in given], now, trip.latest)
