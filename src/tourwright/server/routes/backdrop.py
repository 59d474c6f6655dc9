"""What the page draws beneath everything else: the map's streets, their names, and its water."""

import threading
from collections import defaultdict
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from tourwright.server import limits
from tourwright.server.dispatch.live_trip import rounded
from tourwright.server.responses import Line
from tourwright.server.service import Served, reply
from tourwright.server.water import Water

router = APIRouter(prefix="/api", tags=["map"])
Degrees = Annotated[float, Query(allow_inf_nan=False)]
_starting = threading.Lock()


class WaterShape(BaseModel):
    kind: Literal["area", "river", "canal", "stream"]
    lines: list[Line] = Field(description="An area is what lies within an odd number of these rings.")


class Streets(BaseModel):
    ranks: list[int] = Field(description="From 0, a motorway, to 4, a minor road.")
    lines: list[Line]
    complete: bool
    names: dict[str, list[int]] = Field(description="For each street's name, its positions in `lines`.")
    water: list[WaterShape] | None = Field(
        description="Thinned for the size of the box, and true only within it. Null while it is being read."
    )


@router.get("/map/streets", response_model=Streets)
def get_streets(
    request: Request,
    service: Served,
    south: Degrees = -90,
    west: Degrees = -180,
    north: Degrees = 90,
    east: Degrees = 180,
) -> Response:
    """The streets and the water in a box. If the streets are too many, the minor ones are left out."""
    network, box, state = service.map.network, (south, west, north, east), request.app.state
    with _starting:
        if not hasattr(state, "water"):
            state.water = Water(service.map)
    links = network.drawn_links(box)[: limits.MOST_DRAWN_STREETS + 1]
    ranks = network.rank[network.link_first[links]]
    complete = len(links) <= limits.MOST_DRAWN_STREETS
    # Half of a class would look like holes in the map.
    if not complete and (greater := ranks < ranks[-1]).any():
        links, ranks = links[greater], ranks[greater]
    names = defaultdict(list)
    for at, name in enumerate(network.link_names(links)):
        if name:
            names[name].append(at)
    lines = [rounded(line) for line in network.link_lines(links)]
    streets = {"ranks": ranks.tolist(), "lines": lines, "complete": complete}
    return reply(streets | {"names": names, "water": state.water.within(box)})
