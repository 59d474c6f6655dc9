"""The trips that a server holds. Each change is stored, with its event, by the method that makes it."""

import contextlib
import hashlib
import itertools
import json
import time
import warnings
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from tourwright.api.road_map import RoadMap
from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.values import identifier, shown
from tourwright.probes.fixes import Fix
from tourwright.roads.stops import Stop
from tourwright.server.dispatch import operations
from tourwright.server.dispatch.concerns import GIVEN_SHIFT, Change
from tourwright.server.dispatch.events import Events
from tourwright.server.dispatch.flights import Flights
from tourwright.server.dispatch.live_trip import Label, LiveTrip, Record, View
from tourwright.server.dispatch.operations import ASKED, ON_ITS_WAY, RETIMING, Done, Look
from tourwright.server.dispatch.reports import Report
from tourwright.server.dispatch.vehicles import Probes
from tourwright.server.limits import LARGEST_PAPERS
from tourwright.server.refusals import ConflictError, FullError, NotFoundError, UnavailableError
from tourwright.server.store import DAMAGE, Store, pack, unpack
from tourwright.trips.course import Revision
from tourwright.trips.state import DamagedStateError

MOST_TRIPS = 2000  # Under way at once.
MOST_TRIP_STOPS = 500
KEPT_ENDED = 7 * 86_400.0  # Seconds.
LISTED_ENDED = 50
RECENT_CHANGES = 4
MOST_MOVES = 24  # Fixes that are stored on their own, before the trip is stored whole again.


class Fleet:
    def __init__(
        self, store: Store, road_map: RoadMap, events: Events, probes: Probes, flights: Flights
    ) -> None:
        self._store, self._map, self._events, self._probes, self._flights = (
            store,
            road_map,
            events,
            probes,
            flights,
        )
        self.trips: dict[str, LiveTrip] = {}  # Those that are under way.
        self.due: dict[str, Look] = {}
        self._changes: deque[tuple[Floats, Change]] = deque(
            maxlen=RECENT_CHANGES
        )  # Each with the weights before it.

    def load(self) -> None:
        self.trips, self.due = {}, {}
        for id, state in self._store.rows("SELECT id, state FROM trips WHERE ended IS NULL ORDER BY rowid"):
            try:
                self._restore(id, unpack(state))
            except InputError as fault:
                if isinstance(fault, DamagedStateError):
                    self._set_aside(id, state, fault)
                    continue
                advice = "serve the map that it was planned on, or give another --data"
                raise InputError(f"the stored trip {id} does not fit this map: {fault}; {advice}") from None
            except DAMAGE as fault:
                self._set_aside(id, state, fault)

    def create(self, stops: Any, label: Label, request: object, **options: Any) -> View:
        """Asking again for a trip with the same id and the same `request` returns that trip."""
        id, name = label.id, label.name
        # Digests are stored, so a new field must be left out of `request` unless it is given.
        digest = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
        if earlier := self._store.value("SELECT request FROM trips WHERE id = ?", id):
            if earlier != digest:
                raise ConflictError(f"there is already a different trip with the id {id}")
            return self.view(id)
        if len(self.trips) >= MOST_TRIPS:
            raise FullError(f"the limit of {MOST_TRIPS:,} trips under way is reached; finish some")
        _check_size(label.papers)
        trip, _, seconds = self._flights.ask(
            id, digest, None, operations.create, self._map, stops, label, options
        )
        # Only now is its number certain.
        number = (self._store.setting("trips made") or 0) + 1
        trip.label.name = name or f"Trip {number}"
        self._store.set("trips made", number)
        self._store.write("INSERT INTO trips (id, request) VALUES (?, ?)", id, digest)
        return self.keep(
            trip, trip.announce("created", Revision(True, "the trip was planned", None)), seconds
        )

    def view(self, id: str) -> View:
        return self.trips[id].view() if id in self.trips else dict(self._stored(id)["view"])

    def lines(self, id: str) -> Any:
        return self.trips[id].lines() if id in self.trips else self._stored(id)["lines"]

    def summaries(self) -> list[View]:
        """Of the trips under way, and then of those that ended last."""
        query = "SELECT summary FROM trips WHERE ended IS NOT NULL ORDER BY ended DESC LIMIT ?"
        ended = []
        for (summary,) in self._store.rows(query, LISTED_ENDED):
            with contextlib.suppress(*DAMAGE):
                ended.append(unpack(summary))
        return [trip.summary() for trip in self.trips.values()] + ended

    def under_way(self, id: str) -> LiveTrip:
        if id not in self.trips:
            self._stored(id)
            raise ConflictError("the trip is finished")
        return self.trips[id]

    def report_fixes(self, id: str, fixes: Sequence[Fix]) -> int:
        """Returns how many fixes were new. The latest that is on the map moves the vehicle."""
        trip, now = self.under_way(id), time.time()
        new = self._probes.add(f"trip {id}", fixes, now)
        for fix in reversed(new):
            if self._follow(trip, fix, now):
                if trip.moves % MOST_MOVES:
                    self._store.write("INSERT INTO moves VALUES (?, ?, ?, ?, ?)", id, *fix, now)
                else:
                    self.keep(trip, trip.record())
                break
        return len(new)

    def report_node(self, id: str, node: int | str, when: float) -> int:
        trip = self.under_way(id)
        if trip.is_behind(when):
            return 0
        trip.move(node=node, time=trip.clock(when))
        self._moved(trip, time.time())
        self.keep(trip, trip.record())
        return 1

    def arrive(self, id: str, stop: int | str, when: float) -> View:
        """Arriving again at a stop that is done changes nothing."""
        stop = identifier(stop, "the stop")
        if id not in self.trips and stop in (view := self.view(id))["done"]:
            return view
        if stop in (trip := self._with_stop(id, stop)).done:
            return trip.view()
        view = self._planned(trip, operations.arrive, stop, when)
        self._probes.stop(f"trip {id}")
        return view

    def report(self, id: str, report: Report) -> View:
        """What a phone kept while it had no signal is still taken, if the stop or the trip has gone since."""
        view = self.view(id)
        if not any(stop["id"] == report.stop for stop in (*view["stops"], *view.get("dropped", ()))):
            raise NotFoundError(f"the trip has no stop {shown(report.stop)}")
        if report.stop in (view["order"][0], view.get("end")):
            raise InputError("the start and the end have no service to report; `arrive` ends the trip")
        if not report.is_news(earlier := view.get("reports", [])):
            return view
        if id in self.trips:
            self._probes.stop(f"trip {id}")
            return self._planned(self.trips[id], operations.report, report)
        view["reports"] = (
            earlier[:-1] if report.outcome == "undo" else [*earlier, report.entry(view["epoch"])]
        )
        view["last_report"] = report.id
        self._store.write(
            "UPDATE trips SET state = ? WHERE id = ?", pack(self._stored(id) | {"view": view}), id
        )
        return view

    def rename(self, id: str, name: str) -> View:
        return self._planned(self.under_way(id), operations.rename, name)

    def add(self, id: str, record: Mapping[str, Any], papers: dict[str, Any]) -> View:
        """Adding the same stop again changes nothing."""
        trip = self.under_way(id)
        stop = Stop.of(record := trip.calendar.on_own_clock(record, trip.latest), "")
        if trip.has_stop(stop.id):
            if Stop.of(trip.stop_record(stop.id), "") != stop:
                raise ConflictError(f"the trip already has a different stop with the id {shown(stop.id)}")
            return trip.view()
        if len(trip.done) + len(trip.remaining) + len(trip.blocked) >= MOST_TRIP_STOPS:
            raise ConflictError(f"the trip is at the limit of {MOST_TRIP_STOPS} stops")
        _check_size(trip.label.papers | {stop.id: papers})
        return self._planned(trip, operations.add, record, papers)

    def remove(self, id: str, stop: str) -> View:
        return self._planned(self._with_stop(id, stop), operations.remove, stop)

    def finish(self, id: str) -> View:
        if id not in self.trips:
            return self.view(id)
        trip = self.trips[id]
        return self.keep(trip, trip.announce("finished", Revision(True, "the trip was ended", None)))

    def note(self, before: Floats, change: Change) -> None:
        self._changes.append((before, change))
        for id, look in change.looks(self.trips, self._flights.planners.count).items():
            self.want(id, look)

    def missed(self, trip: LiveTrip, seconds: Floats) -> None:
        """Checks a new plan against the changes that came while it was made."""
        since = list(itertools.dropwhile(lambda entry: entry[0] is not seconds, self._changes))
        for _, change in since:
            self.want(trip.label.id, change.look(trip))
        if not since:
            self.want(trip.label.id, Look(ON_ITS_WAY, time.time(), None, notable=GIVEN_SHIFT))

    def want(self, id: str, look: Look | None) -> None:
        if look is not None:
            self.due[id] = self.due[id].merged(look) if id in self.due else look

    def send(self, id: str, *, asked: bool = False) -> None:
        """To a planner, for the look that is due."""
        look = self.due.pop(id)
        self._flights.look(id, self.trips[id], operations.revise, look, ASKED if asked else look.rank)

    def land(self, id: str) -> None:
        """Takes over what a planner made of a trip."""
        flight = self._flights.looking.pop(id)
        if not flight.holds_for(self.trips.get(id)):
            return self.want(id, flight.look if id in self.trips else None)
        try:
            planned, record, seconds = self._flights.result(flight)
        except UnavailableError:
            return self.want(id, flight.look)
        trip, look = planned or self.trips[id], flight.look
        assert look is not None
        if record is None:
            trip.plan = trip.plan._replace(seconds=seconds[trip.plan.segments])
            trip.rough |= look.gain > 0
            if look.notable is not None and look.legs and abs(trip.finish - trip.label.told) > look.notable:
                self.want(id, look._replace(rank=RETIMING, legs=frozenset()))
        self.keep(trip, record, seconds)

    def keep(self, trip: LiveTrip, record: Record | None, seconds: Floats | None = None) -> View:
        """`seconds` are the weights that it was planned on, which may have changed meanwhile."""
        id, now, live = trip.label.id, time.time(), self._map.weights.seconds
        self.trips[id] = trip
        if record is not None:
            ended = now if record.summary else None
            self._store.write(
                "UPDATE trips SET ended = ?, summary = ?, state = ? WHERE id = ?",
                ended,
                record.summary,
                record.state,
                id,
            )
            self._store.write("DELETE FROM moves WHERE trip = ?", id)
            if record.event is not None:
                self._events.add(id, record.event)
            if ended:
                del self.trips[id]
                self.due.pop(id, None)
        if id in self.trips and seconds is not None and seconds is not live:
            self.missed(trip, seconds)
        return (record and record.view) or {}

    def prune(self, now: float) -> None:
        old = "SELECT id FROM trips WHERE ended < ?"
        self._store.write(f"DELETE FROM events WHERE trip IN ({old})", now - KEPT_ENDED)
        self._store.write(f"DELETE FROM trips WHERE id IN ({old})", now - KEPT_ENDED)

    def _planned(self, trip: LiveTrip, operation: Callable[..., Done], *arguments: Any) -> View:
        key = operation.__name__, repr(arguments)
        return self.keep(*self._flights.ask(trip.label.id, key, trip, operation, trip, *arguments))

    def _follow(self, trip: LiveTrip, fix: Fix, now: float) -> bool:
        """Whether the fix moved the vehicle."""
        trip.rewind(fix.time, now)
        if trip.is_behind(fix.time):
            return False
        try:
            trip.follow(fix)
        except InputError:
            return False
        self._moved(trip, now)
        return True

    def _moved(self, trip: LiveTrip, now: float) -> None:
        trip.moves += 1
        if trip.off_plan or trip.falling_behind:
            reason = "the vehicle left its route" if trip.off_plan else None
            self.want(trip.label.id, Look(ON_ITS_WAY, now, None, reason=reason))

    def _restore(self, id: str, state: Any) -> None:
        trip = LiveTrip.restore(state, self._map)
        if trip.label.id != id:
            raise ValueError("it has another trip's id")
        self.trips[id] = trip
        for *fix, now in self._store.rows(
            "SELECT time, lat, lon, heard FROM moves WHERE trip = ? ORDER BY rowid", id
        ):
            self._follow(trip, Fix(*fix), now)
        if trip.off_plan:
            self.want(id, Look(ON_ITS_WAY, time.time(), None))

    def _set_aside(self, id: str, state: bytes | None, fault: Exception) -> None:
        warnings.warn(
            f"the stored trip {id} is damaged ({fault}), so it is set aside in the table `shelf`",
            stacklevel=1,
        )
        self.trips.pop(id, None)
        self._store.shelve("trip", id, state)
        for table, column in (("trips", "id"), ("moves", "trip"), ("links", "trip"), ("events", "trip")):
            self._store.write(f"DELETE FROM {table} WHERE {column} = ?", id)

    def _with_stop(self, id: str, stop: str) -> LiveTrip:
        if not (trip := self.under_way(id)).has_stop(stop):
            raise NotFoundError(f"the trip has no stop {shown(stop)}")
        return trip

    def require(self, id: str) -> None:
        if id not in self.trips:
            self._stored(id)

    def _stored(self, id: str) -> Any:
        if (state := self._store.value("SELECT state FROM trips WHERE id = ?", id)) is None:
            aside = self._store.value("SELECT 1 FROM shelf WHERE kind = 'trip' AND name = ?", id)
            raise NotFoundError(
                f"the trip {shown(id)} was damaged, and is set aside"
                if aside
                else f"there is no trip {shown(id)}"
            )
        try:
            return unpack(state)
        except DAMAGE:
            raise ConflictError(f"the stored trip {shown(id)} is damaged") from None


def _check_size(papers: Mapping[str, Any]) -> None:
    """Every event repeats them."""
    if len(json.dumps(papers, ensure_ascii=False)) > LARGEST_PAPERS:
        raise InputError(f"the stops' notes and details are past the limit of {LARGEST_PAPERS:,} characters")
