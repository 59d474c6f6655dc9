"""Trips under way."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Response

from tourwright.model.errors import InputError
from tourwright.model.hours import mentions_clock
from tourwright.probes.fixes import Fix
from tourwright.server import client_warnings, requests, responses, times
from tourwright.server.dispatch.fleet import View
from tourwright.server.service import Served, Write, reply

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
    opens = not body.ignore_hours and (first.opens is not None or first.hours is not None)
    options |= times.departure(body.depart, by_the_clock=mentions_clock(hours), start_opens=opens)

    def create() -> View:
        fleet, stops = service.dispatcher.settle(body.id or ""), [stop.given() for stop in body.stops]
        return fleet.create(stops, id=body.id, name=body.name, request=body.given(), **options)

    return reply(await write(_with_warnings(create)))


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

    def report() -> dict[str, int]:
        fleet = service.dispatcher.settle(id)
        epoch = fleet.under_way(id).label.epoch
        if body.node is not None:
            accepted = fleet.report_node(id, body.node, times.moment(body.time, epoch))
            return {"accepted": accepted, "repeated": 1 - accepted}
        given: list[Any] = [body] if body.fixes is None else body.fixes
        accepted = fleet.report(id, [Fix(times.moment(fix.time, epoch), fix.lat, fix.lon) for fix in given])
        return {"accepted": accepted, "repeated": len(given) - accepted}

    return reply(await write(report))


@router.post("/{id}/arrive", response_model=responses.Trip)
async def arrive(id: str, body: requests.Arrival, service: Served, write: Write) -> Response:
    """Marks a stop as done, in or out of order. Reaching the end finishes the trip."""

    def arrive() -> View:
        fleet = service.dispatcher.settle(id)
        return fleet.arrive(id, body.stop, times.moment(body.time, fleet.view(id)["epoch"]))

    return reply(await write(arrive))


@router.post("/{id}/stops", response_model=responses.Trip)
async def add_stop(id: str, body: requests.AddedStop, service: Served, write: Write) -> Response:
    """Adds a stop. The part already driven stays."""
    return reply(await write(_with_warnings(lambda: service.dispatcher.settle(id).add(id, body.given()))))


@router.delete("/{id}/stops/{stop:path}", response_model=responses.Trip)
async def remove_stop(id: str, stop: str, service: Served, write: Write) -> Response:
    """Removes a stop that is not yet done."""
    return reply(await write(lambda: service.dispatcher.settle(id).remove(id, stop)))


@router.post("/{id}/finish", response_model=responses.Trip)
async def finish_trip(id: str, service: Served, write: Write) -> Response:
    """Ends the trip where it is. It can be read for seven more days."""
    return reply(await write(lambda: service.dispatcher.settle(id).finish(id)))


def _with_warnings(task: Callable[[], View]) -> Callable[[], View]:
    def run() -> View:
        with client_warnings.collected() as warnings:
            view = task()
        return view | {"warnings": warnings} if warnings else view

    return run
