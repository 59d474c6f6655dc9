"""What a trip has driven so far, and when."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from tourwright.model.results.timetable import Rest
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path, no_path
from tourwright.roads.network.places import Place
from tourwright.roads.planning.drawing import OnMap
from tourwright.roads.planning.route import Leg, Route, leg_meters
from tourwright.roads.stops import Stop


@dataclass
class Logbook:
    start: str
    depart: float
    left: float  # When the vehicle left the last stop, or is due to.
    clock: float  # When it was where it is now, or will be free to leave.
    reported: float  # The latest time that was reported rather than assumed.
    legs: list[Leg] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    driven: Path = field(default_factory=no_path)  # Since the last stop.
    starts: dict[str, float] = field(default_factory=dict)  # Of service, by stop. Under "", the day's own.
    rest: Rest | None = None

    @classmethod
    def begin(cls, start: str, depart: float) -> Self:
        return cls(start, depart, left=depart, clock=depart, reported=depart)

    @property
    def arrived(self) -> float:
        """When the last stop was reached."""
        return self.legs[-1].arrival if self.legs else self.depart

    @property
    def last_stop(self) -> str:
        return self.legs[-1].destination if self.legs else self.start

    def copy(self) -> Self:
        return replace(self, legs=self.legs.copy(), paths=self.paths.copy(), starts=self.starts.copy())

    def pause(self, until: float) -> None:
        """Stands still, which is no part of the leg's time."""
        self.left, self.clock = self.left + until - self.clock, until

    def drive(self, path: Path, seconds: float, time: float | None = None) -> None:
        """Adds a stretch that ends at `time`, or else after `seconds`."""
        if len(self.driven) and len(path) and self.driven[-1, 1] == path[0, 0] and path[0, 0] % 1:
            # Without this, each report of a position would leave one more span for good.
            path = np.vstack([[self.driven[-1, 0], path[0, 1]], path[1:]])
            self.driven = self.driven[:-1]
        self.driven = np.concatenate([self.driven, path])
        if time is None:
            self.clock += seconds
            return
        self.reported = time
        if len(self.driven) == 0:  # Still at the stop.
            self.clock = max(self.left, time)
        else:
            # A vehicle that is under way before its service should have ended has left early.
            self.left = self.left if self.left < time else max(self.arrived, time - seconds)
            self.clock = time

    def arrive(self, stop: str, service: float, network: Network, time: float | None = None) -> None:
        self._end_leg(
            stop, service, leg_meters(network, [self.driven])[0], self.clock if time is None else time
        )

    def leave(self, time: float) -> None:
        """The stay at the last stop ended then, whatever was planned."""
        self.left = max(time, self.arrived)
        self.reported = max(self.reported, self.left)
        self.clock = self.reported if len(self.driven) else self.left
        if self.last_stop in self.starts:
            self.starts[self.last_stop] = min(self.starts[self.last_stop], self.left)

    def take_back(self) -> None:
        """The last stop was not reached after all."""
        self.starts.pop(self.legs.pop().destination, None)
        self.paths.pop()
        self.driven = no_path()

    def follow(
        self, steps: Sequence[tuple[str, Path]], seconds: list[float], service: list[float], network: Network
    ) -> None:
        """Drives and serves each step in its planned time."""
        legs = [
            np.concatenate([self.driven, path]) if at == 0 else path for at, (_, path) in enumerate(steps)
        ]
        for at, meters in enumerate(leg_meters(network, legs)):
            self.drive(steps[at][1], seconds[at])
            self._end_leg(steps[at][0], service[at], meters, self.clock)

    def _end_leg(self, stop: str, service: float, meters: float | None, arrival: float) -> None:
        self.legs.append(Leg(self.last_stop, stop, max(0.0, arrival - self.left), meters, arrival))
        self.paths.append(self.driven)
        self.driven, self.left, self.clock = no_path(), arrival + service, arrival + service

    def route(
        self, stops: Sequence[Stop], places: Mapping[str, Place], network: Network, **details: Any
    ) -> Route:
        visited = [self.start, *(leg.destination for leg in self.legs)]
        order, position = list(dict.fromkeys(visited)), {stop.id: at for at, stop in enumerate(stops)}
        # A loop with no other stop has no leg, unless the vehicle drove off before the stops were removed.
        legs = len(self.legs) if len(order) > 1 or any(map(len, self.paths)) else 0
        return Route(
            order=[position[id] for id in order],
            closed=len(order) < len(visited),
            legs=tuple(self.legs[:legs]),
            depart=self.depart,
            cost=self.left - self.depart,
            _stops=stops,
            _drawing=OnMap([places[id] for id in order], self.paths[:legs], network),
            **details,
        )
