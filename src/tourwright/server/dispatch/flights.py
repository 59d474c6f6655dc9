"""The trips that are out with the planners. A request that needs one waits, and is then tried again."""

import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

from tourwright.api.road_map import RoadMap
from tourwright.model.arrays import Floats
from tourwright.server import client_warnings
from tourwright.server.dispatch.live_trip import LiveTrip, Record
from tourwright.server.dispatch.operations import Done, Look
from tourwright.server.dispatch.planner import dumps, loads
from tourwright.server.dispatch.planners import Planned, Planners
from tourwright.server.refusals import NotYetError

KEPT = 60.0  # Seconds for which a plan waits for the request that asked for it.


@dataclass
class Flight:
    future: Planned
    trip: LiveTrip | None  # The plan holds only if the trip is still this one, and has not moved.
    moves: int
    look: Look | None = None
    began: float = field(default_factory=time.monotonic)

    def holds_for(self, trip: LiveTrip | None) -> bool:
        return trip is self.trip and (trip is None or trip.moves == self.moves)


class Flights:
    def __init__(self, road_map: RoadMap, planners: Planners) -> None:
        self._map, self.planners = road_map, planners
        self.wake: Callable[[], object] = lambda: None  # Called on any thread, when a plan is in.
        self.looking: dict[str, Flight] = {}
        self._asked: dict[str, dict[Hashable, Flight]] = {}

    def is_out(self, id: str) -> bool:
        """A request's plan that has just come in counts too, so that the request gets to use it."""
        asked = self._asked.get(id, {}).values()
        return id in self.looking or any(
            not each.future.done() or time.monotonic() < each.began + 0.1 for each in asked
        )

    def wait_for(self, id: str) -> None:
        for flight in (*filter(None, [self.looking.get(id)]), *self._asked.get(id, {}).values()):
            if not flight.future.done():
                raise NotYetError(flight.future)

    def look(self, id: str, trip: LiveTrip, operation: Callable[..., Done], look: Look, rank: int) -> None:
        future = self.planners.submit(dumps((operation, trip, look)), rank, quick=look.legs is not None)
        self.looking[id] = Flight(future, trip, trip.moves, look)
        future.add_done_callback(lambda _: self.wake())

    def landed(self) -> Iterator[str]:
        return iter([id for id, flight in self.looking.items() if flight.future.done()])

    def ask(
        self, id: str, key: Hashable, trip: LiveTrip | None, *task: Any
    ) -> tuple[Any, Record | None, Floats]:
        """What the task gives. Until a planner has done it, the request is told to wait."""
        flight = self._asked.get(id, {}).get(key)
        if flight is None or not flight.holds_for(trip):
            self.wait_for(id)
            flight = Flight(self.planners.submit(dumps(task), 0), trip, trip.moves if trip else 0)
            self._asked.setdefault(id, {})[key] = flight
            flight.future.add_done_callback(lambda _: setattr(flight, "began", time.monotonic()))
        if not flight.future.done():
            raise NotYetError(flight.future)
        self._forget(id, key)
        return self.result(flight)

    def result(self, flight: Flight) -> tuple[Any, Record | None, Floats]:
        reply, seconds = flight.future.result()
        if reply.done is None:
            raise reply.refusal or RuntimeError(f"in a planner:\n{reply.fault}")
        client_warnings.pass_on(reply.warnings)
        trip, record = loads(reply.done, self._map)
        return trip, record, seconds

    def prune(self) -> None:
        for id, asked in list(self._asked.items()):
            for key, flight in list(asked.items()):
                if flight.future.done() and time.monotonic() > flight.began + KEPT:
                    self._forget(id, key)

    def _forget(self, id: str, key: Hashable) -> None:
        del self._asked[id][key]
        if not self._asked[id]:
            del self._asked[id]
