"""A trip as a server holds it: with a name, a place in real time, and what its driver was last told."""

import math
import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.api.trip import Trip
from tourwright.model.arrays import Floats, Integers
from tourwright.probes.fixes import SAME_PLACE, Fix, meters_between
from tourwright.roads.network import paths
from tourwright.roads.planning.arrangement import Arrangement
from tourwright.server.store import pack
from tourwright.server.times import CLOCK_ERROR, Calendar
from tourwright.trips.course import Revision, joined

OVER = {"status": "finished", "next_stop": None}
View = dict[str, Any]


@dataclass
class Label:
    id: str
    name: str
    epoch: float  # The Unix time at which the trip's clock reads 0.
    revision: int = 0  # The number of its events so far.
    told: float = 0.0  # Its `finish` in the latest event.
    late: list[str] = field(default_factory=list)  # In the latest event.
    timezone: str | None = None  # By default, the server's.
    date: str | None = None  # If its clock tells the time of that day.
    papers: dict[str, dict[str, Any]] = field(default_factory=dict)  # By stop.
    planned: dict[str, int] = field(default_factory=dict)  # Each stop's arrival, as first planned.
    dropped: dict[str, dict[str, Any]] = field(default_factory=dict)  # Stops skipped unvisited, or removed.
    reports: list[dict[str, Any]] = field(default_factory=list)  # The driver's, without those undone.
    last_report: str | None = None  # The client's own id for it.


class Plan(NamedTuple):
    """The streets ahead as they were at the last look, so that a change is quick to check against them."""

    stops: list[str]  # The end of each leg.
    segments: Integers
    legs: Integers  # Of each segment.
    seconds: Floats
    meters: Floats  # Of each leg.
    ends: Floats | None  # Where each leg begins, and then where the last one ends.
    known: Integers  # The segments of every plan so far. A change to them is the likeliest to matter.


class Record(NamedTuple):
    """What the store is to keep of a change, packed."""

    state: bytes
    event: bytes | None = None
    summary: bytes | None = None  # Only of a trip that has ended.
    view: View | None = None


class LiveTrip(Trip):
    label: Label
    plan: Plan
    rough = False  # Whether it may have passed up a plan that saves less than was asked.
    stale = True  # Whether the roads have changed since its order was last looked at.
    planned_at = math.inf  # When its streets were last chosen, if that is known.
    moves = 0  # Since it was last stored whole.

    def __init__(
        self, stops: Any, road_map: RoadMap, arranged: Arrangement | None = None, **options: Any
    ) -> None:
        self._arranged = arranged
        super().__init__(stops, road_map, **options)
        del self._arranged

    def labelled(self, label: Label) -> Self:
        self.label = label
        self.note_plan()
        return self

    @classmethod
    def restore(cls, state: Mapping[str, Any], road_map: RoadMap) -> Self:
        return cls.from_state(state["trip"], road_map).labelled(Label(**state["label"]))

    def record(self) -> Record:
        label = {key: value for key, value in vars(self.label).items() if value not in ([], {}, None)}
        return Record(pack({"trip": self.to_state(), "label": label}))

    def announce(self, kind: str, revision: Revision, since: float | None = None) -> Record:
        self.label.revision += 1
        self.planned_at = time.time() if kind != "retimed" else self.planned_at
        view = self.view()
        self.label.told, self.label.late = self.finish, self.late
        self.note_plan()
        # A driver who reports may yet undo the last stop, so must end the trip in so many words.
        if kind == "finished" or (self.finished and (kind == "arrived" or not self.label.reports)):
            view |= OVER | {"way": []}
            record = Record(pack({"view": view, "lines": self.lines()}), summary=pack(self.summary() | OVER))
        else:
            record = self.record()
        return record._replace(
            event=pack(view | {"change": change(kind, revision, since or time.time())}), view=view
        )

    def note_plan(self) -> None:
        network, steps = self.map.network, self._course.steps
        segments, _, _, spans = paths.split(joined(steps))
        legs = np.repeat(np.arange(len(steps)), [len(step.path) for step in steps])[spans]
        ends = None
        if network.lat_lon is not None:
            places = [self._course.here, *(self._parts.places[step.stop] for step in steps)]
            ends = network.lat_lon[network.tail[[(place.leave + place.arrive)[0][0] for place in places]]]
        known = np.sort(np.append(self.plan.known, segments) if hasattr(self, "plan") else segments)
        meters = np.bincount(legs, network.meters[segments], len(steps)).astype(np.float64)
        seconds, known = self.map.weights.seconds[segments], known[np.diff(known, prepend=-1) > 0]
        self.plan = Plan(self.remaining, segments, legs, seconds, meters, ends, known)

    def note_arrivals(self) -> None:
        """Of the stops that have no first plan yet."""
        self.label.planned = {
            leg.destination: round(leg.arrival) for leg in self.route.legs
        } | self.label.planned

    def driven(self) -> int:
        """How many of the segments of `plan` lie behind."""
        left = len(paths.split(self._course.steps[0].path)[0]) if self._course.steps else 0
        return max(0, int(self.plan.legs.searchsorted(1)) - left)

    def passes_over(self) -> bool:
        """Whether the changes so far are below the trip's own threshold."""
        return self._course.rules.threshold > 0 and not self._course._watch.matters(self.plan.segments)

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

    def clock(self, when: float) -> float:
        """A Unix time on the trip's clock, which never runs backwards."""
        return max(when - self.label.epoch, self._log.reported, self._log.arrived)

    def is_behind(self, when: float) -> bool:
        """Whether something later has been reported already."""
        return self._log.depart < self._log.reported > when - self.label.epoch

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
    def falling_behind(self) -> bool:
        return self._course.falling_behind or self.newly_late

    @property
    def newly_late(self) -> bool:
        return not set(self.late) <= set(self.label.late)

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.label.epoch, self.label.timezone, self.label.date)

    def moment(self, value: float | str | None, now: float) -> float:
        """A time that its vehicle reported, as Unix seconds."""
        return self.calendar.moment(value, now, self.latest)

    @property
    def latest(self) -> float:
        """The Unix time of the last report, or else of the departure."""
        return self.label.epoch + max(self._log.reported, self._log.arrived)

    def rewind(self, when: float, now: float) -> None:
        """A report by a right clock undoes the lead of earlier ones by a fast clock."""
        log, clock = self._log, when - self.label.epoch
        if abs(when - now) <= CLOCK_ERROR and log.reported > clock + CLOCK_ERROR and clock >= log.arrived:
            log.reported = clock
            log.left = min(log.left, clock) if len(log.driven) else log.left
            log.clock = max(log.left, clock)

    def replan_for(self, gain: float, legs: Collection[str] | None = None) -> Revision:
        """A new plan must save `gain` seconds. With `legs`, only the streets to those stops change."""
        rules = self._course.rules
        self._course.rules = replace(rules, min_gain=max(gain, rules.min_gain))
        try:
            revision = self.replan(force=True) if legs is None else self._course.reroute(legs)
            self.rough = gain > 0 or (self.rough and not revision.changed)
            self.stale &= legs is not None
            return revision
        finally:
            self._course.rules = rules

    def _is_closed(self) -> bool:
        """The dispatcher has seen to every closure that will still be there when the vehicle comes."""
        return False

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
            "outcomes": self._outcomes(),
        }

    def _outcomes(self) -> dict[str, int]:
        last = dict.fromkeys(self._course.pending, "open") | dict.fromkeys(self.done, "done")
        for report in self.label.reports:
            outcome = "open" if report["outcome"] == "arrived" else report["outcome"]
            last |= dict.fromkeys([report["stop"], *report.get("also", ())], outcome)
        last.pop(self._parts.end or "", None)
        return {outcome: list(last.values()).count(outcome) for outcome in ("done", "skipped", "open")}

    def view(self) -> dict[str, Any]:
        """The JSON of `route`, and where the trip stands."""
        route = self.route.to_dict()
        network, steps = self.map.network, self._course.steps
        label = self.label
        stops = {id: self.stop_record(id) | label.papers.get(id, {}) for id in self._parts.stops}
        drawn = network.lat_lon is not None
        for id, stop in stops.items():
            if drawn and "node" in stop:
                stop["lat"], stop["lon"] = self._parts.places[id].lat_lon(network).tolist()
        way = rounded(network.line(steps[0].path)) if drawn and steps else []
        return (
            route
            | self._standing()
            | {"stops": list(stops.values()), "remaining": self.remaining, "way": way}
            | {
                "end": self._parts.end,
                "planned": label.planned,
                "dropped": [stop | label.papers.get(id, {}) for id, stop in label.dropped.items()],
                "reports": [without_memory(report) for report in label.reports],
                "last_report": label.last_report,
            }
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
            "date": self.calendar.day().isoformat(),
            "timezone": self.label.timezone,
            "next_stop": self.next_stop,
            "position": self.position,
        }


def without_memory(report: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in report.items() if key != "memory"}


def rounded(line: Floats) -> list[list[float]]:
    """To a tenth of a metre."""
    return list(line.round(6).tolist())


def change(kind: str, revision: Revision, since: float) -> dict[str, Any]:
    saved = revision.seconds_saved if revision.changed else None
    return {
        "kind": kind,
        "reason": revision.reason,
        "seconds_saved": None if saved is None else round(saved, 3),
        "extra_meters": round(revision.extra_meters, 1),
        "time": since,
    }
