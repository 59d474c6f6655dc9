"""The answer of `tw.route`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.metrics import great_circle
from tourwright.model.problem import Problem
from tourwright.model.results.base import Answer
from tourwright.model.values import json_number
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path
from tourwright.roads.network.places import Place
from tourwright.roads.planning.directions import Direction
from tourwright.roads.planning.drawing import Drawing, OnMap
from tourwright.roads.stops import Stop


class Leg(NamedTuple):
    """The drive from one stop to the next."""

    origin: str
    destination: str
    seconds: float  # On the way, without service.
    meters: float | None  # None if the map does not say.
    arrival: float  # Seconds since midnight.

    def to_dict(self) -> dict[str, Any]:
        numbers = {name: json_number(getattr(self, name)) for name in ("seconds", "meters", "arrival")}
        return {"from": self.origin, "to": self.destination, **numbers}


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
    _directed: bool = False  # Whether its JSON has the directions, which a trip would send at every event.
    _notes: dict[str, Any] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        """The stops' ids, in order."""
        return [self._stops[position].id for position in self.order]

    @property
    def meters(self) -> float | None:
        """The distance driven, or None if the map has no lengths."""
        known = [leg.meters for leg in self.legs if leg.meters is not None]
        return math.fsum(known) if len(known) == len(self.legs) and self._drawing else None

    @property
    def moved(self) -> dict[str, float]:
        """From the id of each stop that was given by coordinates to the metres between it and its road."""
        points = self._drawing.points if self._drawing else None
        stops = [self._stops[position] for position in self.order]
        if points is None or not (given := [at for at, stop in enumerate(stops) if stop.node is None]):
            return {}
        meters = great_circle(points[given], np.array([(stops[at].lat, stops[at].lon) for at in given]))
        return {stops[at].id: round(each, 1) for at, each in zip(given, meters.tolist(), strict=True)}

    def lines(self) -> list[Floats] | None:
        """The latitudes and longitudes along each leg, or None if the map has no coordinates."""
        return self._drawing.lines() if self._drawing else None

    def nodes(self) -> list[list[str]] | None:
        """The ids of the map's nodes that each leg passes, or None if there is no map."""
        return self._drawing.nodes() if self._drawing else None

    def directions(self) -> list[list[Direction]] | None:
        """For each leg, each step's `text`, `street` and `meters`. None if the map has no coordinates."""
        return self._drawing.directions() if self._drawing else None

    def _drawn(self, drawing: Drawing, meters: Sequence[float | None]) -> Self:
        legs = tuple(leg._replace(meters=length) for leg, length in zip(self.legs, meters, strict=True))
        return replace(self, legs=legs, _drawing=drawing)

    def _along(self, network: Network, places: Mapping[int, Place], streets: Sequence[Path]) -> Self:
        drawing = OnMap([places[position] for position in self.order], streets, network)
        return self._drawn(drawing, leg_meters(network, streets))

    def _leg_records(self) -> list[dict[str, Any]]:
        records = [leg.to_dict() for leg in self.legs]
        for record, steps in zip(
            records, (self.directions() if self._directed else None) or (), strict=False
        ):
            record["directions"] = [step.to_dict() for step in steps]
        return records

    def to_dict(self) -> dict[str, Any]:
        return self._fields(self.ids, "s", json_number) | {
            "depart": json_number(self.depart),
            "meters": json_number(self.meters),
            "legs": self._leg_records(),
            "skipped": list(self.skipped),
            "moved": self.moved,
            **self._notes,
        }

    def _inputs(self) -> list[str | None]:
        return [self._problem.file] if self._problem else []

    def __repr__(self) -> str:
        return f"<Route: {len(self.order)} stops, {self.cost:.1f} s{', optimal' * self.optimal}>"


def leg_meters(network: Network, legs: Sequence[Path]) -> list[float | None]:
    return [None if math.isnan(meters) else meters for meters in network.totals(network.meters, legs)]
