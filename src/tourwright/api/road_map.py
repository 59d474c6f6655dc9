"""`tw.RoadMap`: a road network and the traffic on it now."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from tourwright.addresses.features import Features, street_features
from tourwright.api import map_cache
from tourwright.api.earlier_networks import Earlier
from tourwright.api.lookup import Lookup, MapAddresses
from tourwright.model.arrays import Floats
from tourwright.model.declaring import documented
from tourwright.model.errors import InputError
from tourwright.model.options import HOW_TO_GET_A_MAP, EndsChoice, Snapping, Vehicle
from tourwright.model.problem import Problem
from tourwright.readers.road_stops import load_stops
from tourwright.roads.network.graph import Bounds, Network
from tourwright.roads.network.preparation import prepare
from tourwright.roads.network.profiles import Profile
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
    """A road network and the traffic on it now.

    Build one with `read`, `from_graph` or `example`. Any number of threads and trips may share it.
    """

    def __init__(self, weights: Weights, name: str) -> None:
        self.network: Network = weights.network
        self.weights = weights
        self.name = name
        self._earlier = Earlier(self.network)
        self._file: Path | None = None
        self._folder: Path | None = None  # Of its cache.
        self._features: Callable[[], Features] | None = None  # Of a map that is made, and not read.
        self._addresses = MapAddresses(name, self._address_arrays)

    @classmethod
    @documented(Vehicle)
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        profile: str = "car",
        cache: bool | str | os.PathLike[str] = True,
        height: float | None = None,
        width: float | None = None,
        weight: float | None = None,
        avoid: str | Iterable[str] | None = None,
        time_factor: float | None = None,
    ) -> Self:
        """An OpenStreetMap extract (PBF or XML), an OSMnx GraphML file, or an edge list.

        Args:
            profile: "car", "bicycle" or "foot".
            cache: Whether to keep the prepared network on disk, or the folder to keep it in. By default, that
                is $TOURWRIGHT_CACHE or the user's cache folder.
        """
        return cls._read(os.fspath(path), Vehicle.of(locals()), cache)

    @classmethod
    def from_graph(cls, graph: Any, *, profile: str = "car", time_factor: float | None = None) -> Self:
        """An OSMnx graph, or any NetworkX graph whose edges have `seconds` or `travel_time`."""
        return cls._from_graph(graph, Vehicle.of(locals()))

    @classmethod
    def _read(cls, name: str, vehicle: Vehicle, cache: bool | str | os.PathLike[str] = True) -> Self:
        def build() -> Network:
            from tourwright.readers.maps.detection import read_map

            return prepare(read_map(name, vehicle), name)

        file, folder = Path(name).absolute(), None
        try:
            if cache is not False and file.is_file():
                folder = map_cache.default_folder() if cache is True else Path(cache)
            network = build() if folder is None else map_cache.cached(file, vehicle, folder, build)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=name) from None
        road_map = cls._for(vehicle, network, Path(name).name)
        road_map._earlier = Earlier(road_map.network, file, vehicle.profile or "car")
        road_map._file, road_map._folder = file, folder
        return road_map

    @classmethod
    def _from_graph(cls, graph: Any, vehicle: Vehicle) -> Self:
        from tourwright.readers.maps.detection import require_tags
        from tourwright.readers.maps.osmnx import read_graph

        require_tags(vehicle)
        return cls._for(vehicle, prepare(read_graph(graph, Profile.of(vehicle)), "the graph"), "the graph")

    @classmethod
    def _for(cls, vehicle: Vehicle, network: Network, name: str) -> Self:
        if vehicle.time_factor is not None:
            network = network.slowed(vehicle.time_factor)
        if limits := vehicle.limits():
            network = replace(network, avoided=f", given {' and '.join(limits)}")
        weights = Weights(network)
        weights.customized()  # So that the first query is as quick as the rest.
        return cls(weights, name)

    @classmethod
    def example(cls) -> Self:
        """A small made-up town, with street names and house numbers. As a `map`, it is "example"."""
        return cls._example(Vehicle())

    @classmethod
    def _example(cls, vehicle: Vehicle) -> Self:
        from tourwright.examples.town import town_network
        from tourwright.examples.town_houses import town_features
        from tourwright.readers.maps.detection import require_tags

        require_tags(vehicle)
        if vehicle.profile not in (None, "car"):
            raise InputError(
                "--profile needs the tags of an OpenStreetMap file, which the example town lacks"
            )
        road_map = cls._for(vehicle, town_network(), "the example town")
        road_map._features = town_features
        return road_map

    @property
    def bounds(self) -> Bounds | None:
        """South, west, north and east in degrees, or None for a map without coordinates."""
        return self.network.bounds

    @property
    def unknown_tags(self) -> dict[str, int]:
        """The tags that were not understood, and how often each occurs."""
        return dict(self.network.unknown_tags)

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
        copy = type(self)(Weights(self.network, self.weights.seconds), self.name)
        copy._earlier, copy._file, copy._folder = self._earlier, self._file, self._folder
        copy._addresses = self._addresses
        return copy

    def problem(
        self,
        stops: Any,
        *,
        snap_distance: float = SNAP_DISTANCE,
        skip_unreachable: bool = False,
        shortest: bool = False,
    ) -> Problem:
        """The stops with their driving seconds as of now, for `tw.solve`, `tw.profits` and `tw.front`.

        With `skip_unreachable`, stops that are off the map are listed in the problem's `left_out`.
        With `shortest`, its costs are the metres of the shortest drives.
        A matrix cannot know which way the vehicle faces, so turning round at a stop is free.
        """
        trip = self._round(stops, EndsChoice(), Snapping(snap_distance, skip_unreachable))
        return driving_problem(
            trip, Weights(self.network, self.weights.seconds, True) if shortest else self.weights
        )

    def resolve(self, rows: Rows, *, values: bool = True) -> Resolved:
        """Private: what `update` would set, or `reset` without `values`."""
        parsed = TrafficRows.of(rows, with_values=values)
        if (timed := parsed.times != ALWAYS).any():
            raise parsed.error(int(timed.argmax()), "an update holds at once; give a timeline to `route`")
        return resolve(self.network, parsed)

    def __repr__(self) -> str:
        return f"<RoadMap {self.name}: {len(self.network.ids):,} nodes>"

    def _beside_the_roads(
        self, subject: str, read: Callable[[Path], map_cache.Arrays]
    ) -> map_cache.Arrays | None:
        """What `read` makes of the map's file, kept in its cache. None for a map that has no file."""
        if (file := self._file) is None or not file.is_file():
            return None
        if self._folder is None:
            return read(file)
        return map_cache.cached_arrays(file, subject, self._folder, lambda: read(file))

    def _round(self, stops: Any, ends: EndsChoice, snapping: Snapping, *, offer: bool = True) -> Round:
        """The stops on these roads, with any addresses looked up. Errors `offer` to skip stops."""
        loaded = Lookup(lambda: self._addresses).stops(stops, snapping.skip_unreachable)
        return Round.on(
            self.network, *loaded, ends, snapping.snap_distance, snapping.skip_unreachable if offer else None
        )

    def _address_arrays(self) -> map_cache.Arrays:
        from tourwright.addresses.indexing import VERSION, index

        def read(file: Path) -> map_cache.Arrays:
            from tourwright.readers.maps.addresses import read_addresses

            return index(read_addresses(str(file)) or street_features(self.network))

        arrays = self._beside_the_roads(f"addresses{VERSION}", read)
        return arrays or index(self._features() if self._features else street_features(self.network))

    def _apply(self, found: Resolved) -> Applied:
        self.weights.set(found.segments, found.seconds)
        return Applied(len(np.unique(found.rows)), found.unmatched)


def as_road_map(
    source: Any, vehicle: Vehicle | None = None, stops: Callable[[], Floats] | None = None
) -> RoadMap:
    """From a `RoadMap`, a file's path or a graph. `stops` gives the points for which to download one."""
    vehicle = vehicle or Vehicle()
    if isinstance(source, RoadMap):
        if given := vehicle.given():
            keyword = given[0][2:].replace("-", "_")
            raise InputError(f"a RoadMap already has its {keyword}; give the {keyword} to RoadMap.read")
        return source
    if source is None:
        raise InputError(f"a map is needed: a RoadMap, a file's path or a graph. {HOW_TO_GET_A_MAP}")
    if is_word(source, "example"):
        return RoadMap._example(vehicle)
    if is_word(source, "download"):
        from tourwright.remote.extracts import map_around

        if stops is None:
            raise InputError(
                "only the map around some stops can be downloaded; "
                "`tourwright route STOPS --map download` names the file that it keeps"
            )
        source = map_around(stops(), map_cache.default_folder())
    if isinstance(source, str | os.PathLike):
        return RoadMap._read(os.fspath(source), vehicle)
    return RoadMap._from_graph(source, vehicle)


def is_word(source: object, word: str) -> bool:
    """Whether a map is given as "download" or "example". A file of that name comes first."""
    return isinstance(source, str) and source == word and not Path(word).is_file()


def points_of(stops: Any) -> Callable[[], Floats]:
    def points() -> Floats:
        problem, loaded = load_stops(stops)
        if missing := [at for at, stop in enumerate(loaded) if stop.lat is None or stop.lon is None]:
            raise problem.error(missing[0], "a map can be downloaded only for stops with `lat` and `lon`")
        return np.array([(stop.lat, stop.lon) for stop in loaded], dtype=np.float64)

    return points
