"""The answer of `tw.route`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.problem import Problem
from tourwright.model.results.base import Answer
from tourwright.model.values import json_number
from tourwright.roads.network import paths
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path
from tourwright.roads.network.places import Place
from tourwright.roads.stops import Stop


class Leg(NamedTuple):
    origin: str
    destination: str
    seconds: float  # On the way, without service.
    meters: float | None  # None if the map does not say.
    arrival: float  # Seconds since midnight.

    def to_dict(self) -> dict[str, Any]:
        numbers = {name: json_number(getattr(self, name)) for name in ("seconds", "meters", "arrival")}
        return {"from": self.origin, "to": self.destination, **numbers}


@dataclass(frozen=True)
class Drawing:
    """Where a route lies on its map."""

    network: Network
    places: Sequence[Place]  # Of the stops, in visiting order.
    paths: Sequence[Path]  # Of the legs.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Route(Answer):
    """Stops in visiting order, and the legs between them. `cost` is the seconds from departure to the end."""

    _kind = "route"
    order: list[int]  # 0-based positions among the stops given.
    legs: tuple[Leg, ...]
    depart: float
    skipped: dict[str, str] = field(default_factory=dict)  # From the id of each stop left out to the reason.
    _stops: Sequence[Stop]
    _problem: Problem | None = None
    _drawing: Drawing | None = None
    _notes: dict[str, Any] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        return [self._stops[position].id for position in self.order]

    @property
    def meters(self) -> float | None:
        known = [leg.meters for leg in self.legs if leg.meters is not None]
        return math.fsum(known) if len(known) == len(self.legs) and self._drawing else None

    def lines(self) -> list[Floats] | None:
        """The latitudes and longitudes along each leg, or None if the map has no coordinates."""
        if self._drawing is None or self._drawing.network.lat_lon is None:
            return None
        network, places = self._drawing.network, self._drawing.places
        return [
            network.line(path)
            if len(path)
            else np.tile(places[(at + 1) % len(places)].lat_lon(network), (2, 1))
            for at, path in enumerate(self._drawing.paths)
        ]

    def nodes(self) -> list[list[str]] | None:
        """The ids of the map's nodes that each leg passes, or None if there is no map."""
        if self._drawing is None:
            return None
        return [passed_nodes(self._drawing.network, path) for path in self._drawing.paths]

    def _drawn(self, network: Network, places: Mapping[int, Place], streets: Sequence[Path]) -> Self:
        legs = zip(self.legs, leg_meters(network, streets), strict=True)
        drawing = Drawing(network, [places[position] for position in self.order], streets)
        return replace(
            self, legs=tuple(leg._replace(meters=meters) for leg, meters in legs), _drawing=drawing
        )

    def to_dict(self) -> dict[str, Any]:
        return self._fields(self.ids, "s", json_number) | {
            "depart": json_number(self.depart),
            "meters": json_number(self.meters),
            "legs": [leg.to_dict() for leg in self.legs],
            "skipped": list(self.skipped),
            **self._notes,
        }

    def _inputs(self) -> list[str | None]:
        return [self._problem.file] if self._problem else []

    def __repr__(self) -> str:
        return f"<Route: {len(self.order)} stops, {self.cost:.1f} s{', optimal' * self.optimal}>"


def passed_nodes(network: Network, path: Path) -> list[str]:
    segments, enters, leaves, _ = paths.split(path)
    first = network.tail[segments[:1][enters[:1] == segments[:1]]]
    nodes = np.concatenate([first, network.head[segments[leaves == segments + 1]]])
    return list(map(str, network.ids[nodes[nodes < len(network.ids)]].tolist()))


def leg_meters(network: Network, legs: Sequence[Path]) -> list[float | None]:
    return [None if math.isnan(meters) else meters for meters in network.totals(network.meters, legs)]
