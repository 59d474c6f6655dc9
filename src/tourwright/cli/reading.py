"""Reads the stops and the map that a command is given."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tourwright.cli.terminal import warn
from tourwright.model.errors import InputError
from tourwright.model.options import MapChoice, Snapping
from tourwright.readers.options import ReadOptions

if TYPE_CHECKING:
    from tourwright.api.road_map import RoadMap
    from tourwright.model.problem import Problem

EXAMPLE_STOPS = 12


@dataclass(frozen=True)
class Reading:
    options: ReadOptions
    roads: MapChoice
    snapping: Snapping

    def load(self, file: str | None) -> "Problem":
        """The problem in `file`, or the embedded example."""
        if self.roads.map is None:
            check_profile(self.roads)
            return self.stops(file).require_costs()
        stops, road_map = self.on_roads(file)
        problem = road_map.problem(stops, **vars(self.snapping))
        for row in problem.left_out[len(stops.left_out) :]:
            warn(f"left out {row}")
        return problem

    def on_roads(self, file: str | None) -> tuple["Problem", "RoadMap"]:
        """The stops and their map. Given neither, the example town."""
        if self.roads.map is None:
            from tourwright.examples.town import town_problem

            if file is not None:
                raise InputError("these stops need their roads: give --map", file=file)
            check_profile(self.roads)
            return town_problem(), open_map(self.roads)
        stops = None if file is None else self.stops(file)
        road_map = open_map(self.roads)
        if stops is None:
            from tourwright.examples.random_stops import random_stops

            warn("no stops were given, so these are random ones on the map")
            stops = random_stops(road_map.network, EXAMPLE_STOPS, seed=0)
        return stops, road_map

    def stops(self, file: str | None) -> "Problem":
        """As `load`, but stops that have only a map's nodes are allowed."""
        from tourwright.readers.files import read

        if file is None:
            from tourwright.examples import brazil_capitals

            return brazil_capitals()
        problem = read(file, **vars(self.options))
        for row in problem.left_out:
            warn(f"left out {row} ({row.text})")
        return problem


def check_profile(roads: MapChoice) -> None:
    if roads.map is None and roads.profile is not None:
        raise InputError("--profile says how to read a map, so it needs --map")


def open_map(roads: MapChoice) -> "RoadMap":
    """By default, the example town."""
    from tourwright.api.road_map import RoadMap, as_road_map

    return RoadMap.example() if roads.map is None else as_road_map(roads.map, roads.profile)
