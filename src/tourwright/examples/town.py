"""A generated town on a river, with a ring road, one-way streets, a rush hour and an accident on a bridge."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from tourwright.model.metrics import great_circle
from tourwright.model.problem import Problem
from tourwright.readers.objects import as_stops
from tourwright.roads.network.graph import Network
from tourwright.roads.network.preparation import prepare
from tourwright.roads.network.streets import KMH, Streets

DEPART = "07:40"
COLUMNS, ROWS = 21, 16
BLOCK = (
    0.002  # Degrees, some 220 m. The town lies in the open sea at 0° north, 20° west, where no real one is.
)
AVENUE_COLUMNS, AVENUE_ROWS = (6, 14), (4, 11)
RIVER = 7  # It runs between this row and the next.
RING, AVENUE, STREET = (1, 60.0), (2, 45.0), (4, 25.0)  # Rank and km/h.
# From each time on, the share of their speed that the avenues and the ring road keep.
RUSH_HOUR = (("07:30", 0.7, 0.9), ("08:00", 0.3, 0.6), ("09:00", 0.7, 0.9), ("09:30", 1.0, 1.0))
STOPS = (
    *(("Depot", 1, 1), ("Bakery", 5, 5), ("School", 9, 2), ("Clinic", 15, 3), ("Garage", 19, 6)),
    *(("Market", 12, 6), ("Library", 13, 9), ("Station", 18, 13), ("Museum", 10, 14), ("Florist", 7, 10)),
    *(("Pool", 2, 13), ("Harbour", 3, 8)),
)
SERVICE = 120
ROW_NAMES = (
    *("South Ring Road", "Dock Street", "Ferry Street", "Orchard Street", "Harvest Avenue", "Mill Street"),
    *("Market Street", "River Street", "Quay Street", "Chapel Street", "Garden Street", "Beacon Avenue"),
    *("Castle Street", "Hill Street", "Meadow Street", "North Ring Road"),
)
COLUMN_NAMES = (
    *(
        "West Ring Road",
        "Alder Lane",
        "Birch Lane",
        "Cedar Lane",
        "Chestnut Lane",
        "Elm Lane",
        "Kings Avenue",
    ),
    *("Linden Lane", "Hazel Lane", "Holly Lane", "Juniper Lane", "Laurel Lane", "Maple Lane", "Oak Lane"),
    *(
        "Queens Avenue",
        "Poplar Lane",
        "Rowan Lane",
        "Spruce Lane",
        "Walnut Lane",
        "Willow Lane",
        "East Ring Road",
    ),
)

Corner = tuple[int, int]


@cache
def town_network() -> Network:
    random = np.random.default_rng(7)
    corners = np.array([(row, column) for row in range(ROWS) for column in range(COLUMNS)], dtype=np.float64)
    corners[:, 0] += 0.5 * np.sin(corners[:, 1] / 3.5) + 0.6 * (corners[:, 0] > RIVER)
    lat_lon = (corners + random.uniform(-0.14, 0.14, corners.shape)) * BLOCK + (0, -20)
    roads = list(_roads())
    tail, head = np.array([(_node(tail) - 1, _node(head) - 1) for tail, head, _ in roads], dtype=np.int32).T
    ranks, speeds = np.array([road[2] for road in roads]).T
    meters = great_circle(lat_lon[tail], lat_lon[head])
    streets = Streets(
        ids=np.arange(1, len(lat_lon) + 1),
        junctions=np.ones(len(lat_lon), dtype=bool),
        lat_lon=lat_lon,
        tail=tail,
        head=head,
        meters=meters,
        seconds=meters * KMH / speeds,
        rank=ranks.astype(np.int8),
        name=np.array([1 + (a[1] if a[1] == b[1] else ROWS + a[0]) for a, b, _ in roads], dtype=np.int32),
        names=("", *ROW_NAMES, *COLUMN_NAMES),
    )
    return prepare(streets, "the example town")


def town_stops() -> list[dict[str, Any]]:
    points = town_network().lat_lon
    assert points is not None
    stops = []
    for name, *corner in STOPS:
        lat, lon = points[_node((corner[0], corner[1])) - 1].tolist()
        stops.append({"id": name, "lat": lat, "lon": lon, "service": SERVICE * (name != "Depot")})
    return stops


def town_problem() -> Problem:
    return replace(as_stops(town_stops()), name="The example town")


def town_forecast() -> list[dict[str, Any]]:
    """The rush hour, as traffic rows."""
    return [
        {
            "time": time,
            "from": _node(tail),
            "to": _node(head),
            "speed": kind[1] * (avenues if kind == AVENUE else ring),
        }
        for time, avenues, ring in RUSH_HOUR
        for tail, head, kind in _roads()
        if kind != STREET
    ]


def town_traffic() -> list[dict[str, Any]]:
    """The rush hour, and an accident that nobody expected, which closes the eastern avenue's bridge."""
    bridge = {_node((AVENUE_COLUMNS[1], row)) for row in (RIVER, RIVER + 1)}
    rows = [row for row in town_forecast() if {row["from"], row["to"]} != bridge or row["time"] != "08:00"]
    return rows + [
        {"time": "07:52", "from": a, "to": b, "speed": 0} for a, b in itertools.permutations(bridge)
    ]


def _node(corner: Corner) -> int:
    return 1 + corner[0] + corner[1] * COLUMNS


def _roads() -> Iterator[tuple[Corner, Corner, tuple[int, float]]]:
    for column, row in itertools.product(range(COLUMNS), range(ROWS)):
        here = (column, row)
        if column + 1 < COLUMNS:
            kind = RING if row in (0, ROWS - 1) else AVENUE if row in AVENUE_ROWS else STREET
            # Between the avenues, the cross streets are one-way, in turn east and west.
            one_way = kind == STREET and AVENUE_COLUMNS[0] <= column < AVENUE_COLUMNS[1]
            both = [(here, (column + 1, row), kind), ((column + 1, row), here, kind)]
            yield from [both[row % 2]] if one_way else both
        if row + 1 < ROWS:
            kind = RING if column in (0, COLUMNS - 1) else AVENUE if column in AVENUE_COLUMNS else STREET
            if kind != STREET or (row != RIVER and (3 * column + 5 * row) % 7):
                yield from [(here, (column, row + 1), kind), ((column, row + 1), here, kind)]
