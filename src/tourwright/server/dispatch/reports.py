"""What a driver reports of a stop: arrived, done or skipped. Each keeps the memory that undoes it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from tourwright.model.precedence import reached
from tourwright.model.results.timetable import Rest
from tourwright.model.values import shown
from tourwright.roads.stops import Stop
from tourwright.server.dispatch.live_trip import LiveTrip
from tourwright.server.refusals import ConflictError

LANDMARKS = 3  # Stops remembered after each that leaves the plan, by which it finds its place again.


class Report(NamedTuple):
    stop: str
    outcome: str
    time: float  # Unix seconds.
    reason: str | None = None
    id: str | None = None

    def entry(self, epoch: float) -> dict[str, Any]:
        reason = {} if self.reason is None else {"reason": self.reason}
        return {"stop": self.stop, "outcome": self.outcome, "time": round(self.time - epoch, 1), **reason}

    def is_news(self, earlier: Sequence[Mapping[str, Any]]) -> bool:
        """False for a repeat. One that contradicts the `earlier` reports is refused."""
        if self.outcome == "undo":
            if not earlier or earlier[-1]["stop"] != self.stop:
                raise ConflictError(f"the latest report is not of {shown(self.stop)}, so it cannot be undone")
            return True
        said = [each["outcome"] for each in earlier if each["stop"] == self.stop]
        if said and said[-1] not in ("arrived", self.outcome) and self.outcome != "arrived":
            raise ConflictError(f"stop {shown(self.stop)} is {said[-1]} already; undo that first")
        return not said or self.outcome not in ("arrived", said[-1])


def apply(trip: LiveTrip, report: Report) -> None:
    label, log, id = trip.label, trip._log, report.stop
    label.last_report = report.id
    if report.outcome == "undo":
        return _undo(trip, label.reports.pop())
    ahead, waiting = trip.remaining, id in trip._course.pending
    memory: dict[str, Any] = {"left": log.left, "rest": log.rest, "start": log.starts.get(log.last_stop)}
    memory |= {"after": log.last_stop, "reached": waiting and report.outcome != "skipped"}
    when, gone = trip.clock(report.time), []
    if memory["reached"]:
        # Done alone means that the service is over, and not that it begins.
        served = trip._service(id) * (report.outcome == "done")
        trip.arrive(id, time=max(when - served, log.arrived, min(when, log.left)))
    if report.outcome != "arrived" and id == log.last_stop:
        assert trip._course.keeper is not None
        trip._course.keeper.leave(report.time - label.epoch)
    if report.outcome == "skipped":
        gone = [stop for stop in _with_followers(trip, id) if stop in trip._course.pending]
        for stop in gone:
            label.dropped[stop] = trip.stop_record(stop)
            trip._drop(stop)
    taken = {id, *gone}
    landmarks = [stop for at, stop in enumerate(ahead) if taken & set(ahead[max(0, at - LANDMARKS) : at + 1])]
    memory |= {"gone": gone, "order": landmarks}
    also = {"also": others} if (others := [stop for stop in gone if stop != id]) else {}
    label.reports.append(report.entry(label.epoch) | also | {"memory": memory})


def _with_followers(trip: LiveTrip, id: str) -> list[str]:
    """A delivery goes with its pickup."""
    stops = trip._parts.stops
    found = reached([id], lambda first: [stop.id for stop in stops.values() if first in (stop.after or ())])
    return [stop for stop in stops if stop in found]


def _undo(trip: LiveTrip, report: Mapping[str, Any]) -> None:
    log, parts, id, memory = trip._log, trip._parts, report["stop"], report["memory"]
    if log.last_stop != (id if memory["reached"] else memory["after"]):
        raise ConflictError(f"another stop has been reached since {shown(id)}, so it cannot be undone")
    back = [stop for stop in memory["gone"] if stop in trip.label.dropped]
    for stop in back:
        parts.stops[stop] = Stop.of(trip.label.dropped.pop(stop), "")
        parts.places[stop] = trip._snapper.locate(parts.stops[stop])
    if memory["reached"]:
        back.append(id)
        log.take_back()
        trip._course.jump(parts.places[log.last_stop])
    if len(log.driven) == 0:
        log.left = log.clock = memory["left"]
        log.reported, log.rest = log.arrived, memory["rest"] and Rest(*memory["rest"])
        log.starts |= {} if memory["start"] is None else {log.last_stop: memory["start"]}
    if back:
        trip._course.take_in({stop: parts.places[stop] for stop in back}, memory["order"])
