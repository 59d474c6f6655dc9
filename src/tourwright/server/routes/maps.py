"""What the page draws: the map's streets, and the stops in a file."""

from functools import lru_cache
from string import ascii_uppercase
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Query, Response

from tourwright.examples import town
from tourwright.roads.network.graph import Network
from tourwright.server import client_warnings, limits, requests, responses
from tourwright.server.dispatch.live_trip import rounded
from tourwright.server.problems import preview, read_upload
from tourwright.server.service import Served, reply

router = APIRouter(prefix="/api", tags=["map"])
Degrees = Annotated[float, Query(allow_inf_nan=False)]
EXAMPLE_STOPS = 12
CENTRE_JUNCTIONS = 3000
CELL = 0.02  # Degrees. The centre is the square of this size with the most junctions.


@router.get("/map", response_model=responses.MapFacts)
def get_map(service: Served) -> Response:
    """The map's name and extent, and some stops on it to try."""
    network = service.map.network
    return reply(
        {"name": service.map.name, "credit": network.credit, "bounds": network.bounds} | _centre(network)
    )


@router.get("/map/streets", response_model=responses.Streets)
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


@router.post("/stops", response_model=responses.Preview)
def read_stops(body: requests.Upload, service: Served) -> Response:
    """The stops in a file. Nothing is stored."""
    with client_warnings.collected() as warnings:
        return reply(preview(read_upload(body), service.map.network) | {"warnings": warnings})


@lru_cache(maxsize=1)
def _centre(network: Network) -> dict[str, Any]:
    if network.lat_lon is None:
        return {"centre": None, "example": []}
    largest = np.bincount(network.component + 1, minlength=2)[1:].argmax()
    links = np.flatnonzero(network.component == largest) if network.component.max() >= 0 else slice(-1)
    junctions = network.lat_lon[np.unique(network.tail[network.link_first[links]])]
    cells, counts = np.unique(junctions // CELL, axis=0, return_counts=True)
    middle = (cells[counts.argmax()] + 0.5) * CELL
    junctions = junctions[np.argsort(((junctions - middle) ** 2).sum(axis=1))[:CENTRE_JUNCTIONS]]
    random = np.random.default_rng(0)
    if network.fingerprint == town.town_network().fingerprint:
        stops = town.town_stops()
    else:
        places = random.permutation(junctions)[:EXAMPLE_STOPS].tolist()
        stops = [
            {"id": f"Stop {ascii_uppercase[at - 1]}" if at else "Depot", "lat": lat, "lon": lon}
            for at, (lat, lon) in enumerate(places)
        ]
    prizes = [0, *(10 * random.integers(1, 10, len(stops) - 1)).tolist()]
    return {
        "centre": [*junctions.min(axis=0).tolist(), *junctions.max(axis=0).tolist()],
        "example": [stop | {"prize": prize} for stop, prize in zip(stops, prizes, strict=True)],
    }
