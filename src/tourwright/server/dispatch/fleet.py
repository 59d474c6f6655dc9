"""The trips that a server holds. Each change is stored, with its event, by the method that makes it."""

import hashlib
import json
import secrets
import time
from collections.abc import Mapping, Sequence
from typing import Any

from tourwright.api.road_map import RoadMap
from tourwright.model.errors import InputError
from tourwright.model.values import identifier, shown
from tourwright.probes.fixes import Fix
from tourwright.roads.stops import Stop
from tourwright.server.dispatch.events import Events
from tourwright.server.dispatch.live_trip import Label, LiveTrip
from tourwright.server.dispatch.vehicles import Probes
from tourwright.server.refusals import ConflictError, FullError, NotFoundError
from tourwright.server.store import Store, pack, unpack
from tourwright.trips.course import Revision

MOST_TRIPS = 2000  # Under way at once.
MOST_TRIP_STOPS = 500
KEPT_ENDED = 7 * 86_400.0  # Seconds.
LISTED_ENDED = 50
OVER = {"status": "finished", "next_stop": None}

View = dict[str, Any]


class Fleet:
    def __init__(self, store: Store, road_map: RoadMap, events: Events, probes: Probes) -> None:
        self._store, self._map, self._events, self._probes = store, road_map, events, probes
        self.trips: dict[str, LiveTrip] = {}  # Those that are under way.

    def load(self) -> None:
        self.trips = {}
        for (id,) in self._store.rows("SELECT id FROM trips WHERE ended IS NULL ORDER BY rowid"):
            self.reload(id)

    def reload(self, id: str) -> None:
        try:
            self.trips[id] = LiveTrip.restore(self._stored(id), self._map)
        except InputError as fault:
            advice = "serve the map that it was planned on, or give another --data"
            raise InputError(f"the stored trip {id} does not fit this map: {fault}; {advice}") from None

    def create(
        self, stops: Any, *, id: str | None, name: str | None, epoch: float, request: object, **options: Any
    ) -> View:
        """Asking again for a trip with the same id and the same `request` returns that trip."""
        # Digests are stored, so a new field must be left out of `request` unless it is given.
        digest = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
        if id is not None and (earlier := self._store.value("SELECT request FROM trips WHERE id = ?", id)):
            if earlier != digest:
                raise ConflictError(f"there is already a different trip with the id {id}")
            return self.view(id)
        if len(self.trips) >= MOST_TRIPS:
            raise FullError(f"the limit of {MOST_TRIPS:,} trips under way is reached; finish some")
        trip, number = LiveTrip(stops, self._map, **options), (self._store.setting("trips made") or 0) + 1
        id = id or secrets.token_hex(8)
        self.trips[id] = trip.labelled(Label(id, name or f"Trip {number}", epoch))
        self._store.set("trips made", number)
        self._store.write("INSERT INTO trips (id, request) VALUES (?, ?)", id, digest)
        return self._announce(trip, "created", Revision(True, "the trip was planned", None))

    def view(self, id: str) -> View:
        return self.trips[id].view() if id in self.trips else dict(self._stored(id)["view"])

    def lines(self, id: str) -> Any:
        return self.trips[id].lines() if id in self.trips else self._stored(id)["lines"]

    def summaries(self) -> list[View]:
        """Of the trips under way, and then of those that ended last."""
        query = "SELECT summary FROM trips WHERE ended IS NOT NULL ORDER BY ended DESC LIMIT ?"
        ended = [unpack(summary) for (summary,) in self._store.rows(query, LISTED_ENDED)]
        return [trip.summary() for trip in self.trips.values()] + ended

    def under_way(self, id: str) -> LiveTrip:
        if id not in self.trips:
            self._stored(id)
            raise ConflictError("the trip is finished")
        return self.trips[id]

    def report(self, id: str, fixes: Sequence[Fix]) -> int:
        """Returns how many fixes were new. The latest that is on the map moves the vehicle."""
        trip, now = self.under_way(id), time.time()
        new = self._probes.add(f"trip {id}", fixes, now)
        for fix in reversed(new):
            if trip.is_behind(fix.time):
                break
            try:
                trip.follow(fix)
            except InputError:
                continue
            self._moved(trip, now)
            break
        return len(new)

    def report_node(self, id: str, node: int | str, when: float) -> int:
        trip = self.under_way(id)
        if trip.is_behind(when):
            return 0
        trip.move(node=node, time=trip.clock(when))
        self._moved(trip, time.time())
        return 1

    def arrive(self, id: str, stop: int | str, when: float) -> View:
        """Arriving again at a stop that is done changes nothing."""
        stop = identifier(stop, "the stop")
        if stop in (view := self.view(id))["done"]:
            return view
        trip = self._with_stop(id, stop)
        trip.arrive(stop, time=trip.clock(when))
        self._probes.stop(f"trip {id}")
        return self._announce(trip, "arrived", trip.replan()._replace(reason="a stop was reached"))

    def add(self, id: str, record: Mapping[str, Any]) -> View:
        """Adding the same stop again changes nothing."""
        trip = self.under_way(id)
        stop = Stop.of(record := trip.on_own_clock(record), "")
        if trip.has_stop(stop.id):
            if Stop.of(trip.stop_record(stop.id), "") != stop:
                raise ConflictError(f"the trip already has a different stop with the id {shown(stop.id)}")
            return trip.view()
        if len(trip.done) + len(trip.remaining) + len(trip.blocked) >= MOST_TRIP_STOPS:
            raise ConflictError(f"the trip is at the limit of {MOST_TRIP_STOPS} stops")
        return self._announce(trip, "added", trip.add(record))

    def remove(self, id: str, stop: str) -> View:
        trip = self._with_stop(id, stop)
        return self._announce(trip, "removed", trip.remove(stop))

    def finish(self, id: str) -> View:
        if id not in self.trips:
            return self.view(id)
        return self._announce(self.trips[id], "finished", Revision(True, "the trip was ended", None))

    def revise(self, id: str, since: float, *, gain: float = 0.0, notable: float | None = None) -> None:
        """Plans again for a change made at `since`. A `notable` shift of the finish is an event too."""
        trip = self.trips[id]
        revision = trip.replan_for(gain)
        if revision.changed:
            self._announce(trip, "replanned", revision, since)
        elif trip.newly_late:
            self._announce(trip, "late", revision, since)
        elif notable is not None and abs(trip.finish - trip.label.told) > notable:
            self._announce(trip, "retimed", Revision(False, "the arrival times changed", None), since)

    def prune(self, now: float) -> None:
        old = "SELECT id FROM trips WHERE ended < ?"
        self._store.write(f"DELETE FROM events WHERE trip IN ({old})", now - KEPT_ENDED)
        self._store.write(f"DELETE FROM trips WHERE id IN ({old})", now - KEPT_ENDED)

    def _moved(self, trip: LiveTrip, now: float) -> None:
        if trip.off_plan:
            self._announce(
                trip, "replanned", trip.replan()._replace(reason="the vehicle left its route"), now
            )
        else:
            self._save(trip)
            if trip.has_rules:
                self.revise(trip.label.id, now)

    def _save(self, trip: LiveTrip) -> None:
        self._store.write("UPDATE trips SET state = ? WHERE id = ?", pack(trip.state()), trip.label.id)

    def _announce(self, trip: LiveTrip, kind: str, revision: Revision, since: float | None = None) -> View:
        label, now = trip.label, time.time()
        label.revision += 1
        view = trip.view()
        label.told, label.late = trip.finish, trip.late
        trip.note_plan()
        if kind == "finished" or trip.finished:
            view |= OVER | {"way": []}
            ending = (now, pack(trip.summary() | OVER), pack({"view": view, "lines": trip.lines()}), label.id)
            self._store.write("UPDATE trips SET ended = ?, summary = ?, state = ? WHERE id = ?", *ending)
            del self.trips[label.id]
        else:
            self._save(trip)
        self._events.add(label.id, view | {"change": change(kind, revision, since or now)})
        return view

    def _with_stop(self, id: str, stop: str) -> LiveTrip:
        if not (trip := self.under_way(id)).has_stop(stop):
            raise NotFoundError(f"the trip has no stop {shown(stop)}")
        return trip

    def _stored(self, id: str) -> Any:
        if (state := self._store.value("SELECT state FROM trips WHERE id = ?", id)) is None:
            raise NotFoundError(f"there is no trip {shown(id)}")
        return unpack(state)


def change(kind: str, revision: Revision, since: float) -> dict[str, Any]:
    saved = revision.seconds_saved if revision.changed else None
    return {
        "kind": kind,
        "reason": revision.reason,
        "seconds_saved": None if saved is None else round(saved, 3),
        "extra_meters": round(revision.extra_meters, 1),
        "time": since,
    }
