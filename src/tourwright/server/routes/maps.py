"""The map, the places on it, and the stops in a file."""

import contextlib
from functools import lru_cache
from string import ascii_uppercase
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Query, Response

from tourwright.examples import town
from tourwright.model.errors import InputError
from tourwright.roads.network.graph import Network
from tourwright.roads.planning.snapping import Snapper
from tourwright.roads.stops import Stop
from tourwright.server import client_warnings, limits, responses
from tourwright.server.previews import place_of, preview
from tourwright.server.requests.plans import Points, Upload
from tourwright.server.service import Served, reply
from tourwright.server.sheets import sheet_of

router = APIRouter(prefix="/api", tags=["map"])
EXAMPLE_STOPS = 12
CENTRE_JUNCTIONS = 3000
CELL = 0.02  # Degrees. The centre is the square of this size with the most junctions.


@router.get("/map", response_model=responses.MapFacts)
def get_map(service: Served) -> Response:
    """The map's name and extent, and some stops on it to try."""
    network = service.map.network
    credit = ". ".join(filter(None, (network.credit, service.locator.credit)))
    return reply({"name": service.map.name, "credit": credit, "bounds": network.bounds} | _centre(network))


@router.get("/places", response_model=responses.Places)
def search_places(
    text: Annotated[str, Query(min_length=1, max_length=limits.LONGEST_TEXT)], service: Served
) -> Response:
    """The addresses, streets and named places that are most like a text, best first."""
    return reply({"places": list(map(place_of, service.locator.search(text)))})


@router.post("/map/check", response_model=responses.Faults)
def check_points(body: Points, service: Served) -> Response:
    """Which points have no usable road near them."""
    network = service.map.network
    if network.lat_lon is None:
        raise InputError("the map has no coordinates")
    if any(abs(lat) > 90 for lat, _ in body.points):
        raise InputError("a latitude must be from -90 to 90")
    snapper = Snapper(network, [Stop("", lat=lat, lon=lon) for lat, lon in body.points])

    def has_road(lat: float, lon: float) -> bool:
        with contextlib.suppress(InputError):
            return abs(lat) <= 90 and bool(snapper.locate(Stop("", lat=lat, lon=lon)))
        return False

    faults = [
        {
            "point": at,
            "swapped": has_road(lon, lat),
            "meters": round(max(snapper.distance, network.index.clearance(lat, lon))),
        }
        for at, (lat, lon) in enumerate(body.points)
        if not has_road(lat, lon)
    ]
    return reply({"faults": faults})


@router.post("/sheet", response_model=responses.SheetPreview)
def read_sheet(body: Upload) -> Response:
    """The first rows of a table and the role of each column, even where `/api/stops` refuses it."""
    with client_warnings.collected():
        return reply({"sheet": sheet_of(body)})


@router.post("/stops", response_model=responses.Preview)
def read_stops(body: Upload, service: Served) -> Response:
    """The stops in a file, with any addresses looked up. Nothing is stored."""
    with client_warnings.collected() as warnings:
        return reply(preview(body, service.map.network, service.locator) | {"warnings": warnings})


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
