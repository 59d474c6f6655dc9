"""What a planner does to its copy of a trip. Each gives the trip, and what the store is to keep."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from tourwright.api.road_map import RoadMap
from tourwright.server.dispatch import reports
from tourwright.server.dispatch.live_trip import Label, LiveTrip, Record
from tourwright.server.dispatch.reports import Report
from tourwright.trips.course import Revision

ASKED, ON_ITS_WAY, NEARBY, MEASURED, RETIMING = range(5)  # Ranks of urgency.
Done = tuple[LiveTrip | None, Record | None]  # With no trip, it is as it was.


class Look(NamedTuple):
    """A reason to plan a trip again."""

    rank: int
    since: float
    legs: frozenset[str] | None  # The stops to which to seek other streets. None is for the order too.
    gain: float = 0.0
    notable: float | None = None  # The shift of its finish that is worth an event.
    reason: str | None = None
    turn: float = 0.0  # Among the trips that one change affects, the least goes first.

    @property
    def urgency(self) -> tuple[float, ...]:
        """The least goes first."""
        return self.rank, self.since, self.turn

    def merged(self, other: "Look") -> "Look":
        legs = None if self.legs is None or other.legs is None else self.legs | other.legs
        shifts = [look.notable for look in (self, other) if look.notable is not None]
        first = min(self, other, key=lambda look: look.urgency)
        return first._replace(legs=legs, gain=min(self.gain, other.gain), notable=min(shifts, default=None))


def create(road_map: RoadMap, stops: Any, label: Label, options: Mapping[str, Any]) -> Done:
    trip = LiveTrip(stops, road_map, **options).labelled(label)
    trip.stale = False
    trip.note_arrivals()
    return trip, None


def arrive(trip: LiveTrip, stop: str, when: float) -> Done:
    trip.arrive(stop, time=trip.clock(when))
    if trip.finished and trip.label.reports:
        # The trip's clock stands still until it is due to leave, and the log wants the true time.
        trip.label.reports.append(Report(stop, "arrived", when).entry(trip.label.epoch))
    revision, trip.stale = trip.replan(force=trip.stale), False
    return trip, trip.announce("arrived", revision._replace(reason="a stop was reached"))


def report(trip: LiveTrip, report: Report) -> Done:
    reports.apply(trip, report)
    revision, trip.stale = trip.replan(force=trip.stale), False
    reason = "a report was undone" if report.outcome == "undo" else f"the driver reported {report.outcome}"
    return trip, trip.announce("reported", revision._replace(reason=reason))


def add(trip: LiveTrip, stop: Mapping[str, Any], papers: dict[str, Any]) -> Done:
    revision, label, id = trip.add(stop), trip.label, stop["id"]
    if label.dropped.pop(id, None):
        label.reports = [report for report in label.reports if report["stop"] != id]
    label.papers |= {id: papers} if papers else {}
    trip.note_arrivals()
    return trip, trip.announce("added", revision)


def remove(trip: LiveTrip, stop: str) -> Done:
    record = trip.stop_record(stop)
    revision = trip.remove(stop)
    trip.label.dropped[stop] = record
    return trip, trip.announce("removed", revision)


def rename(trip: LiveTrip, name: str) -> Done:
    trip.label.name = name
    return trip, trip.announce("renamed", Revision(False, "the trip was renamed", None))


def revise(trip: LiveTrip, look: Look) -> Done:
    revision = trip.replan_for(look.gain, look.legs)
    if look.legs is not None and trip.falling_behind and (whole := trip.replan_for(look.gain)).changed:
        revision = whole
    if revision.changed:
        record = trip.announce(
            "replanned", revision._replace(reason=look.reason or revision.reason), look.since
        )
    elif trip.newly_late:
        record = trip.announce("late", revision, look.since)
    elif look.legs and look.rank == MEASURED:
        return None, None  # Its new times can wait for the other trips' new streets.
    elif look.notable is not None and abs(trip.finish - trip.label.told) > look.notable:
        record = trip.announce("retimed", Revision(False, "the arrival times changed", None), look.since)
    else:
        return trip if look.legs is None else None, None
    return trip, record._replace(view=None)
