"""Searches, as jobs."""

import asyncio
import itertools
from functools import lru_cache
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from tourwright.api.road_map import RoadMap
from tourwright.model.results.front import Front
from tourwright.model.results.tour import Tour
from tourwright.server import client_warnings, responses
from tourwright.server.dispatch.live_trip import rounded
from tourwright.server.refusals import ConflictError
from tourwright.server.requests.plans import DayJob, ProfitsJob, RouteJob, SolveJob, Source
from tourwright.server.searches import JobSearch
from tourwright.server.service import FILE, Served, Service, Write, Writer, attachment, reply
from tourwright.server.store import pack, unpack
from tourwright.writers.outputs import content

router = APIRouter(prefix="/api/jobs", tags=["jobs"])
Point = Annotated[int | None, Query(ge=0, le=10**9, description="The 0-based point of a front.")]
Format = Literal["csv", "xlsx", "json", "geojson", "gpx", "tour", "png", "svg", "html"]


@router.post("/solve", response_model=responses.Job, status_code=202)
async def start_solve(body: SolveJob, service: Served, write: Write) -> Response:
    """The shortest tour or path through every stop."""
    return await _start("solve", body, service, write)


@router.post("/profits", response_model=responses.Job, status_code=202)
async def start_profits(body: ProfitsJob, service: Served, write: Write) -> Response:
    """The stops worth visiting, under a `budget`, for a `quota`, or `net`."""
    return await _start("profits", body, service, write)


@router.post("/front", response_model=responses.Job, status_code=202)
async def start_front(body: SolveJob, service: Served, write: Write) -> Response:
    """Every best trade-off between cost and prize."""
    return await _start("front", body, service, write)


@router.post("/route", response_model=responses.Job, status_code=202)
async def start_route(body: RouteJob, service: Served, write: Write) -> Response:
    """The fastest route on the server's map. `/api/timetable` draws and downloads its `order`."""
    return await _start("route", body, service, write)


@router.post("/day", response_model=responses.Job, status_code=202)
async def start_day(body: DayJob, service: Served, write: Write) -> Response:
    """Drives the stops through a day of generated traffic, keeping to the first plan and planning again."""
    return await _start("day", body, service, write)


@router.get("", response_model=responses.Jobs)
async def list_jobs(service: Served) -> Response:
    """The last 100, newest first."""
    return reply({"jobs": await service.ask(service.jobs.listed)})


@router.get("/{id}", response_model=responses.Job)
async def get_job(id: str, service: Served) -> Response:
    """With the best answer so far while it runs, and its `result` or `error` afterwards."""
    row = await service.ask(lambda: service.jobs.row(id))
    return await asyncio.to_thread(lambda: reply(service.jobs.view(id, *row)))


@router.post("/{id}/cancel", response_model=responses.Job)
async def cancel_job(id: str, service: Served) -> Response:
    """Stops the search, which keeps its best answer."""
    await service.ask(lambda: service.jobs.cancel(id))
    return await get_job(id, service)


@router.get("/{id}/download", response_class=Response, responses=FILE)
async def download(id: str, service: Served, format: Format = "csv", point: Point = None) -> Response:
    """The answer as the file that `-o` writes."""
    answer, name = await _answer(service, id, point), f"tour.{format}"
    return attachment(await asyncio.to_thread(content, answer, name), name)


@router.get("/{id}/lines", response_model=responses.Lines)
async def get_job_lines(id: str, service: Served, point: Point = None) -> Response:
    """The streets of every leg, for a job on the roads. A front's default point is its knee."""
    answer = await _answer(service, id, point)
    tour = answer.knee() if isinstance(answer, Front) else answer

    def lines() -> Response:
        if (trace := tour.problem.trace) is None:
            return reply({"lines": []})
        legs = [trace(*ends).points for ends in itertools.pairwise(tour.order + tour.order[:1] * tour.closed)]
        return reply({"lines": [rounded(points) for points in legs if points is not None]})

    return await asyncio.to_thread(lines)


async def _start(kind: str, body: Source, service: Service, write: Writer) -> Response:
    def check() -> bytes:
        # The job raises the same warnings again when it runs, and reports them then.
        with client_warnings.collected():
            return pack(JobSearch.checked(kind, body, service.map).state())

    request = await asyncio.to_thread(check)
    return reply(await write(lambda: service.jobs.add(kind, request)), 202)


async def _answer(service: Service, id: str, point: int | None) -> Tour | Front:
    (kind, _, outcome), request = await service.ask(lambda: (service.jobs.row(id), service.jobs.request(id)))

    def rebuild() -> Tour | Front:
        if outcome is None or kind in ("day", "route") or (result := unpack(outcome).get("result")) is None:
            raise ConflictError("the job has no tour")
        with client_warnings.collected():
            return _search(kind, request, service.map).answer(result, point)

    return await asyncio.to_thread(rebuild)


@lru_cache(maxsize=1)
def _search(kind: str, request: bytes, road_map: RoadMap) -> JobSearch:
    """Sliding along a front asks for the same problem many times."""
    return JobSearch.from_state(kind, unpack(request), road_map)
