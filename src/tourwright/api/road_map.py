"""`tw.RoadMap`: a road network and the traffic on it now."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from tourwright.api import map_cache
from tourwright.model.errors import InputError
from tourwright.model.options import EndsChoice, Snapping
from tourwright.model.problem import Problem
from tourwright.readers.road_stops import load_stops
from tourwright.roads.network.graph import Bounds, Network
from tourwright.roads.network.preparation import prepare
from tourwright.roads.network.profiles import profile_named
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.driving_problem import driving_problem
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.snapping import SNAP_DISTANCE
from tourwright.roads.traffic.rows import ALWAYS, Resolved, TrafficRows, resolve

Rows = Iterable[Mapping[str, Any]]


class Applied(NamedTuple):
    roads: int  # The number of rows that named a road.
    unmatched: list[int]  # The positions of the others.


class RoadMap:
    """Build one with `read`, `from_graph` or `example`. Any number of threads and trips may share it."""

    def __init__(self, weights: Weights, name: str) -> None:
        self.network: Network = weights.network
        self.weights = weights
        self.name = name

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        profile: str = "car",
        cache: bool | str | os.PathLike[str] = True,
    ) -> Self:
        """An OpenStreetMap extract (PBF or XML), an OSMnx GraphML file, or an edge list.

        Args:
            profile: "car", "bicycle" or "foot".
            cache: Whether to keep the prepared network on disk, or the folder to keep it in. By default, that
                is $TOURWRIGHT_CACHE or the user's cache folder.
        """
        name, chosen = os.fspath(path), profile_named(profile)

        def build() -> Network:
            from tourwright.readers.maps.detection import read_map

            return prepare(read_map(name, chosen), name)

        try:
            if cache is False or not Path(name).is_file():
                network = build()
            else:
                folder = map_cache.default_folder() if cache is True else Path(cache)
                network = map_cache.cached(Path(name), profile, folder, build)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=name) from None
        return cls(Weights(network), Path(name).name)._warmed()

    @classmethod
    def from_graph(cls, graph: Any, *, profile: str = "car") -> Self:
        """An OSMnx graph, or any NetworkX graph whose edges have `seconds` or `travel_time`."""
        from tourwright.readers.maps.osmnx import read_graph

        streets = read_graph(graph, profile_named(profile))
        return cls(Weights(prepare(streets, "the graph")), "the graph")._warmed()

    @classmethod
    def example(cls) -> Self:
        """A small generated town."""
        from tourwright.examples.town import town_network

        return cls(Weights(town_network()), "the example town")

    @property
    def bounds(self) -> Bounds | None:
        """South, west, north and east in degrees, or None for a map without coordinates."""
        return self.network.bounds

    @property
    def version(self) -> int:
        """Rises with each change of traffic."""
        return self.weights.version

    def update(self, rows: Rows) -> Applied:
        """Sets the pace of roads. Nothing changes unless every row is sound.

        A row names one direction of a road by its nodes, `from` and `to`, or both directions of the street
        nearest to `lat` and `lon`. It has `speed` in km/h, where 0 closes the road, or `seconds`.
        """
        return self._apply(self.resolve(rows))

    def reset(self, rows: Rows | None = None) -> Applied:
        """Returns the roads that the rows name, or every road, to the map's own pace."""
        if rows is not None:
            return self._apply(self.resolve(rows, values=False))
        with self.weights.lock:
            segments = np.flatnonzero(self.weights.seconds != self.network.seconds)
            self.weights.set(segments, self.network.seconds[segments])
        return Applied(len(np.unique(self.network.road_span[0][segments])), [])

    def copy(self) -> Self:
        """The same network, with traffic of its own from now on."""
        return type(self)(Weights(self.network, self.weights.seconds), self.name)

    def problem(
        self, stops: Any, *, snap_distance: float = SNAP_DISTANCE, skip_unreachable: bool = False
    ) -> Problem:
        """The stops with their driving seconds as of now, for `tw.solve`, `tw.profits` and `tw.front`.

        With `skip_unreachable`, stops that are off the map are listed in the problem's `left_out`.
        """
        snapping = Snapping(snap_distance, skip_unreachable)
        trip = Round.on(
            self.network, *load_stops(stops), EndsChoice(), snapping.snap_distance, snapping.skip_unreachable
        )
        return driving_problem(trip, self.weights)

    def resolve(self, rows: Rows, *, values: bool = True) -> Resolved:
        """Private: what `update` would set, or `reset` without `values`."""
        parsed = TrafficRows.of(rows, with_values=values)
        if (timed := parsed.times != ALWAYS).any():
            raise parsed.error(int(timed.argmax()), "an update holds at once; give a timeline to `route`")
        return resolve(self.network, parsed)

    def __repr__(self) -> str:
        return f"<RoadMap {self.name}: {len(self.network.ids):,} nodes>"

    def _apply(self, found: Resolved) -> Applied:
        self.weights.set(found.segments, found.seconds)
        return Applied(len(np.unique(found.rows)), found.unmatched)

    def _warmed(self) -> Self:
        """Builds what is otherwise made on first use, so that the first query is as quick as the rest."""
        self.weights.customized()
        for part in ("link", "leaving", "entering", "road_span", *(["index"] if self.bounds else [])):
            getattr(self.network, part)
        return self


def as_road_map(source: Any, profile: str | None = None) -> RoadMap:
    """From a `RoadMap`, a file's path or a graph."""
    if isinstance(source, RoadMap):
        if profile is not None:
            raise InputError("a RoadMap already has its profile; give the profile to RoadMap.read")
        return source
    if source is None:
        raise InputError("a map is needed: a RoadMap, a file's path or a graph")
    load = RoadMap.read if isinstance(source, str | os.PathLike) else RoadMap.from_graph
    return load(source, profile="car" if profile is None else profile)
