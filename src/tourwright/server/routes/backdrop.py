"""What the page draws beneath everything else: the map's streets, their names, and its water."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from tourwright.server import limits
from tourwright.server.dispatch.live_trip import rounded
from tourwright.server.responses import Line
from tourwright.server.service import Served, reply

router = APIRouter(prefix="/api", tags=["map"])
Degrees = Annotated[float, Query(allow_inf_nan=False)]


class Streets(BaseModel):
    ranks: list[int] = Field(description="From 0, a motorway, to 4, a minor road.")
    lines: list[Line]
    complete: bool


@router.get("/map/streets", response_model=Streets)
def get_streets(
    service: Served, south: Degrees = -90, west: Degrees = -180, north: Degrees = 90, east: Degrees = 180
) -> Response:
    """The streets in a box. If they are too many, the minor ones are left out."""
    streets = service.map.network.streets((south, west, north, east), most=limits.MOST_DRAWN_STREETS + 1)
    complete = len(streets) <= limits.MOST_DRAWN_STREETS
    if not complete:
        # Half of a class would look like holes in the map.
        streets = [street for street in streets if street[0] < streets[-1][0]] or streets
    ranks, lines = [rank for rank, _ in streets], [rounded(line) for _, line in streets]
    return reply({"ranks": ranks, "lines": lines, "complete": complete})
