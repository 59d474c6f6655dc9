"""Reads the stops and the map that a command is given."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Self

from tourwright.cli.terminal import printable, warn
from tourwright.model.errors import InputError
from tourwright.model.options import HOW_TO_GET_A_MAP, EndsChoice, Geocoding, Hours, Legs, MapChoice, Snapping
from tourwright.readers.options import ReadOptions

if TYPE_CHECKING:
    from tourwright.api.road_map import RoadMap
    from tourwright.model.arrays import Floats
    from tourwright.model.problem import Problem
    from tourwright.remote.routers import Router

EXAMPLE_STOPS = 12
MOST_TAGS_SHOWN = 4


@dataclass(frozen=True)
class MapReading:
    options: ReadOptions
    roads: MapChoice
    snapping: Snapping
    geocoding: Geocoding

    def for_every_stop(self, hours: Hours) -> Self:
        """For a command that has no use for prizes."""
        roles = ("prize", "penalty", *["required"] * (hours.late != "skip"))
        return replace(self, options=replace(self.options, unused=roles))

    def on_roads(self, file: str | None) -> tuple["Problem", "RoadMap"]:
        """The stops and their map. Given neither, the example town."""
        from tourwright.api.road_map import is_word, points_of

        if self.roads.map is None:
            from tourwright.examples.town import town_problem

            if file is not None:
                raise InputError(f"these stops need their roads: give --map. {HOW_TO_GET_A_MAP}", file=file)
            return town_problem(), open_map(self.roads)
        stops: Problem | None = None
        opened = cache(lambda: open_map(self.roads, None if stops is None else points_of(stops)))
        # A map that is downloaded comes too late for addresses, since their coordinates choose it.
        if file is not None:
            stops = self.stops(file, None if is_word(self.roads.map, "download") else opened)
        road_map = opened()
        if stops is None:
            from tourwright.examples.random_stops import random_stops

            warn("no stops were given, so these are random ones on the map")
            stops = random_stops(road_map.network, EXAMPLE_STOPS, seed=0)
        return stops, road_map

    def stops(self, file: str | None, road_map: "Callable[[], RoadMap] | None" = None) -> "Problem":
        """The problem in `file`, or the embedded example. It may have only a map's nodes.

        `road_map` opens the map in which to look up any addresses.
        """
        from tourwright.readers.files import read_with

        if file is None:
            from tourwright.examples import brazil_capitals

            return brazil_capitals()
        options, geocoder = self.options, self.geocoding.geocoder
        if road_map is not None or geocoder is not None:
            from tourwright.api.lookup import Lookup

            lookup = Lookup(road_map and (lambda: road_map()._addresses), geocoder)
            options = lookup.reading(options, self.snapping.skip_unreachable)
        problem = read_with(file, options)
        for row in problem.left_out:
            warn(f"left out {row} ({row.text})")
        return problem


@dataclass(frozen=True)
class Reading(MapReading):
    legs: Legs

    def load(self, file: str | None) -> "Problem":
        """The stops, with their costs."""
        if self.legs.router is not None:
            from tourwright.readers.road_stops import load_stops
            from tourwright.remote.routed import RoutedRound

            stops, router = self.on_router(file)
            problem = RoutedRound.of(router, *load_stops(stops), EndsChoice(), self.snapping).problem()
        elif self.roads.map is not None:
            stops, road_map = self.on_roads(file)
            problem = road_map.problem(stops, **vars(self.snapping), shortest=self.legs.shortest)
        else:
            check_vehicle(self.roads, *["--shortest"] * self.legs.shortest)
            return self.stops(file).require_costs()
        for row in problem.left_out[len(stops.left_out) :]:
            warn(f"left out {row}")
        return problem

    def on_router(self, file: str | None) -> tuple["Problem", "Router"]:
        from tourwright.api.route import open_router

        if file is None:
            raise InputError("--router needs a file of stops")
        return self.stops(file), open_router(self.legs, self.roads.map, self.roads)


def check_vehicle(roads: MapChoice, *others: str) -> None:
    if roads.map is None and (flags := [*roads.given(), *others]):
        raise InputError(f"{flags[0]} says how to read a map, so it needs --map. {HOW_TO_GET_A_MAP}")


def open_map(roads: MapChoice, stops: "Callable[[], Floats] | None" = None) -> "RoadMap":
    """By default, the example town. `stops` gives the points for which to download one."""
    from tourwright.api.road_map import RoadMap, as_road_map

    check_vehicle(roads)
    road_map = RoadMap.example() if roads.map is None else as_road_map(roads.map, roads, stops)
    if unknown := road_map.unknown_tags:
        listed = ", ".join(f"{tag} ({count:,})" for tag, count in list(unknown.items())[:MOST_TAGS_SHOWN])
        count = f"{sum(unknown.values()):,} of the map's tags"
        print(
            printable(
                f"note: did not understand {count}: {listed}{', …' * (len(unknown) > MOST_TAGS_SHOWN)}"
            ),
            file=sys.stderr,
        )
    return road_map
