"""The pace of the roads: set by people, or measured by vehicles."""

import asyncio
import time
from collections.abc import Callable, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from tourwright.model.errors import InputError
from tourwright.probes.fixes import Fix
from tourwright.server import client_warnings, limits, responses
from tourwright.server.refusals import NotFoundError
from tourwright.server.requests.traffic import Road, TrafficReset, TrafficUpdate
from tourwright.server.requests.trips import ProbeReport
from tourwright.server.service import Served, Service, Write, Writer, reply
from tourwright.server.streets import Snapshot
from tourwright.server.times import Calendar, corrected

router = APIRouter(prefix="/api", tags=["traffic"])


@router.post("/traffic", response_model=responses.Applied)
async def set_traffic(body: TrafficUpdate, service: Served, write: Write) -> Response:
    """Slows, closes or speeds up roads. It returns once that is stored and every trip is planned for it."""
    rows = [{"expires_in": body.expires_in} | row for row in _rows(body.updates)]
    return await _apply(service, write, lambda: service.dispatcher.set_traffic(rows))


@router.post("/traffic/reset", response_model=responses.Applied)
async def reset_traffic(service: Served, write: Write, body: TrafficReset | None = None) -> Response:
    """Returns some roads, or all, to the map's own pace."""
    rows = None if body is None or body.roads is None else _rows(body.roads)
    return await _apply(service, write, lambda: service.dispatcher.reset_traffic(rows))


@router.get("/traffic", response_model=responses.Traffic)
async def get_traffic(
    service: Served, most: Annotated[int, Query(ge=0, le=limits.MOST_DRAWN_STREETS)] = 1000
) -> Response:
    """The streets that are not at their usual pace."""
    snapshot = await _snapshot(service)
    return await asyncio.to_thread(lambda: reply(snapshot.unusual(most)))


@router.get("/traffic/street", response_model=responses.Traffic)
async def get_street(
    lat: Annotated[float, Query(ge=-90, le=90)],
    lon: Annotated[float, Query(ge=-180, le=180)],
    service: Served,
) -> Response:
    """Each direction of the street that these coordinates would name in an update."""
    segments = service.map.resolve([{"lat": lat, "lon": lon}], values=False).segments
    if len(segments) == 0:
        raise NotFoundError("there is no road within 100 m")
    streets = (await _snapshot(service)).streets_of(segments)
    return reply({"count": len(streets), "streets": streets})


@router.post("/probes", response_model=responses.Receipt)
async def report_probes(body: ProbeReport, service: Served, write: Write) -> Response:
    """Measures the roads' speeds from the fixes of a vehicle that has no trip."""
    now, vehicle, given = time.time(), f"vehicle {body.vehicle}", [fix.time for fix in body.fixes]
    moments = [Calendar(now).unix(value, "time", now) for value in given]

    def report() -> dict[str, Any]:
        probes = service.dispatcher.probes
        times = corrected(given, moments, now, probes.latest(vehicle))
        fixes = [Fix(when, fix.lat, fix.lon) for when, fix in zip(times, body.fixes, strict=True)]
        accepted = len(probes.add(vehicle, fixes, now))
        return {"accepted": accepted, "repeated": len(fixes) - accepted}

    return reply(await write(client_warnings.attached(report)))


def _rows(roads: Sequence[Road]) -> list[dict[str, Any]]:
    if sum(road.lat is not None for road in roads) > limits.MOST_CLICKS:
        raise InputError(f"the rows with coordinates are past the limit of {limits.MOST_CLICKS:,}")
    return [road.given() for road in roads]


async def _apply(service: Service, write: Writer, change: Callable[[], dict[str, Any]]) -> Response:
    answer = await write(change)
    await asyncio.wrap_future(await service.ask(service.dispatcher.when_settled))
    return reply(answer)


async def _snapshot(service: Service) -> Snapshot:
    road_map, traffic = service.map, service.dispatcher.traffic
    return await service.ask(lambda: Snapshot(road_map.network, road_map.weights.seconds, traffic.given()))
