"""Plans before they become trips: their times and downloads, and those that are saved."""

import time
from functools import lru_cache
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Response

from tourwright.api.road_map import RoadMap
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.route import Route
from tourwright.server import client_warnings, limits, responses, rounds
from tourwright.server.dispatch.live_trip import rounded
from tourwright.server.problems import problem_of
from tourwright.server.refusals import ConflictError, FullError, NotFoundError
from tourwright.server.requests.plans import NamedPlan, RouteJob
from tourwright.server.service import FILE, Served, Service, Write, attachment, reply
from tourwright.server.store import DAMAGE, pack, unpack
from tourwright.writers.outputs import content

router = APIRouter(prefix="/api", tags=["plans"])
Format = Literal["csv", "xlsx", "json", "geojson", "gpx", "png", "svg", "html", "txt"]
PlanId = Annotated[int, Path(ge=0, lt=2**63)]


@router.post("/timetable", response_model=responses.Timetable)
def get_timetable(body: RouteJob, service: Served) -> Response:
    """The times and the streets of the stops in their `order`, in the present traffic. Nothing is stored."""
    with client_warnings.collected() as warnings:
        route = _timed(body, service)
    lines = [rounded(line) for line in route.lines() or ()]
    return reply(route.to_dict() | {"lines": lines, "warnings": warnings})


@router.post("/timetable/download", response_class=Response, responses=FILE)
def download_timetable(body: RouteJob, service: Served, format: Format = "csv") -> Response:
    """The same, as the file that `tourwright route -o` writes."""
    with client_warnings.collected():
        return attachment(content(_timed(body, service), name := f"route.{format}"), name)


@router.get("/plans", response_model=responses.SavedPlans)
async def list_plans(service: Served) -> Response:
    """Newest first."""
    rows = await service.ask(
        lambda: service.store.rows("SELECT id, name, saved FROM plans ORDER BY saved DESC")
    )
    return reply({"plans": [{"id": id, "name": name, "saved": saved} for id, name, saved in rows]})


@router.post("/plans", response_model=responses.SavedPlan)
async def save_plan(body: NamedPlan, service: Served, write: Write) -> Response:
    """Keeps a plan until it is deleted."""
    store, packed = service.store, pack(body.content)

    def save() -> dict[str, Any]:
        if store.value("SELECT count(*) FROM plans WHERE name != ?", body.name) >= limits.MOST_PLANS:
            raise FullError(f"the limit of {limits.MOST_PLANS} saved plans is reached; delete some")
        store.write(
            "INSERT INTO plans (name, saved, content) VALUES (?, ?, ?) "
            "ON CONFLICT (name) DO UPDATE SET saved = excluded.saved, content = excluded.content",
            body.name,
            now := time.time(),
            packed,
        )
        return {
            "id": store.value("SELECT id FROM plans WHERE name = ?", body.name),
            "name": body.name,
            "saved": now,
        }

    return reply(await write(save))


@router.get("/plans/{id}", response_model=responses.WholePlan)
async def get_plan(id: PlanId, service: Served) -> Response:
    """With its content, as it was sent."""
    query = "SELECT name, saved, content FROM plans WHERE id = ?"
    for name, saved, packed in await service.ask(lambda: service.store.rows(query, id)):
        try:
            return reply({"id": id, "name": name, "saved": saved, "content": unpack(packed)})
        except DAMAGE:
            raise ConflictError("the saved plan is damaged") from None
    raise NotFoundError(f"there is no saved plan {id}")


@router.delete("/plans/{id}", response_model=responses.Deleted)
async def delete_plan(id: PlanId, service: Served, write: Write) -> Response:
    """For good."""
    return reply(
        {"deleted": bool(await write(lambda: service.store.write("DELETE FROM plans WHERE id = ?", id)))}
    )


def _timed(body: RouteJob, service: Service) -> Route:
    return rounds.timed(problem_of(body), body, _weights(service.map, service.map.version))


@lru_cache(maxsize=1)
def _weights(road_map: RoadMap, version: int) -> Weights:
    """A copy, whose lock no trip waits for."""
    return road_map.copy().weights
