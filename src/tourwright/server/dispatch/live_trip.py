"""A trip as a server holds it: with a name, a place in real time, and what its driver was last told."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.api.trip import Trip
from tourwright.model.arrays import Floats, Integers
from tourwright.model.hours import mentions_clock
from tourwright.probes.fixes import SAME_PLACE, Fix, meters_between
from tourwright.roads.network import paths
from tourwright.roads.stops import Stop
from tourwright.server.times import midnight_before
from tourwright.trips.course import Revision, joined


@dataclass
class Label:
    id: str
    name: str
    epoch: float  # The Unix time at which the trip's clock reads 0.
    revision: int = 0  # The number of its events so far.
    told: float = 0.0  # Its `finish` in the latest event.
    late: list[str] = field(default_factory=list)  # In the latest event.


class LiveTrip(Trip):
    label: Label
    rough = False  # Whether it may have passed up a plan that saves less than was asked.
    known: Integers  # The segments of every plan so far. A change to them is the likeliest to matter.

    def labelled(self, label: Label) -> Self:
        self.label, self.known = label, np.empty(0, dtype=np.int64)
        self.note_plan()
        return self

    @classmethod
    def restore(cls, state: Mapping[str, Any], road_map: RoadMap) -> Self:
        return cls.from_state(state["trip"], road_map).labelled(Label(**state["label"]))

    def state(self) -> dict[str, Any]:
        return {
            "trip": self.to_state(),
            "label": {key: value for key, value in vars(self.label).items() if value != []},
        }

    def note_plan(self) -> None:
        self.known = np.union1d(self.known, self.ahead)

    @property
    def ahead(self) -> Integers:
        """The segments that are still to be driven."""
        return paths.pieces(joined(self._course.steps))[0]

    @property
    def finish(self) -> float:
        """On the trip's clock, at a fraction of the cost of `route`."""
        if (times := self._course.times()) is not None:
            return times.finish
        steps = self._course.steps
        return (
            self._log.clock
            + sum(self._course.legs_ahead()[1])
            + sum(self._service(step.stop) for step in steps)
        )

    def clock(self, time: float) -> float:
        """A Unix time on the trip's clock, which never runs backwards."""
        return max(time - self.label.epoch, self._log.reported, self._log.arrived)

    def is_behind(self, time: float) -> bool:
        """Whether something later has been reported already."""
        return self._log.depart < self._log.reported > time - self.label.epoch

    def follow(self, fix: Fix) -> None:
        """The fixes of a standing vehicle wander, and must not send it down other streets."""
        lat, lon = fix.lat, fix.lon
        if (here := self.position) and meters_between(fix, Fix(fix.time, *here)) < SAME_PLACE:
            lat, lon = here
        self.move(lat=lat, lon=lon, time=self.clock(fix.time))

    @property
    def off_plan(self) -> bool:
        return bool(self._course.loose)

    @property
    def has_rules(self) -> bool:
        return self._course.ruled is not None

    @property
    def newly_late(self) -> bool:
        return not set(self.late) <= set(self.label.late)

    def on_own_clock(self, record: Mapping[str, Any]) -> dict[str, Any]:
        """A stop, with any hours of the day counted from the trip's epoch."""
        stop, shift = Stop.of(record, ""), self.label.epoch - midnight_before(self.label.epoch)
        if stop.hours and mentions_clock([record.get(key) for key in ("opens", "closes", "hours")]):
            stop = replace(stop, hours=tuple((opens - shift, closes - shift) for opens, closes in stop.hours))
        return stop.record()

    def replan_for(self, gain: float) -> Revision:
        """`replan`, but a new plan must save at least this many seconds."""
        rules = self._course.rules
        self._course.rules = replace(rules, min_gain=max(gain, rules.min_gain))
        try:
            revision = self.replan()
            self.rough = gain > 0 or (self.rough and not revision.changed)
            return revision
        finally:
            self._course.rules = rules

    def has_stop(self, id: str) -> bool:
        return id in self._parts.stops

    def stop_record(self, id: str) -> dict[str, Any]:
        return self._parts.stops[id].record()

    def summary(self) -> dict[str, Any]:
        """For lists, at a tenth of the cost of `view`."""
        return self._standing() | {
            "stops_done": len(self.done),
            "stops_left": len(self.remaining),
            "stops_blocked": len(self.blocked),
            "finish": self.finish,
        }

    def view(self) -> dict[str, Any]:
        """The JSON of `route`, and where the trip stands."""
        route = self.route.to_dict()
        network, steps = self.map.network, self._course.steps
        stops = {id: self.stop_record(id) for id in self._parts.stops}
        drawn = network.lat_lon is not None
        for id, stop in stops.items():
            if drawn and "node" in stop:
                stop["lat"], stop["lon"] = self._parts.places[id].lat_lon(network).tolist()
        way = rounded(network.line(steps[0].path)) if drawn and steps else []
        return (
            route
            | self._standing()
            | {"stops": list(stops.values()), "remaining": self.remaining, "way": way}
        )

    def lines(self) -> list[list[list[float]]]:
        return [rounded(line) for line in self.route.lines() or ()]

    def _standing(self) -> dict[str, Any]:
        return {
            "id": self.label.id,
            "name": self.label.name,
            "status": "active",
            "revision": self.label.revision,
            "epoch": self.label.epoch,
            "next_stop": self.next_stop,
            "position": self.position,
        }


def rounded(line: Floats) -> list[list[float]]:
    """To a tenth of a metre."""
    return list(line.round(6).tolist())
