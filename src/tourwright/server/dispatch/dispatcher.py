"""Live dispatch: keeps the roads' weights current, and every trip's plan true to them."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.model.arrays import Integers
from tourwright.probes.paces import HALF_LIFE
from tourwright.server.dispatch.concerns import GIVEN_SHIFT, LASTING, Change, Span
from tourwright.server.dispatch.events import Events
from tourwright.server.dispatch.fleet import Fleet
from tourwright.server.dispatch.flights import Flights
from tourwright.server.dispatch.links import Links
from tourwright.server.dispatch.live_traffic import LiveTraffic
from tourwright.server.dispatch.live_trip import change
from tourwright.server.dispatch.operations import MEASURED, ON_ITS_WAY, RETIMING, Look
from tourwright.server.dispatch.planners import Planners
from tourwright.server.dispatch.vehicles import Probes
from tourwright.server.refusals import NotYetError
from tourwright.server.state_thread import log
from tourwright.server.store import Store, pack
from tourwright.trips.course import Revision

REFRESH = 15.0  # Seconds between the times that measured speeds are put on the roads.
STEP_SECONDS = 0.02
TURN_SECONDS = 0.05
OUT_PER_PLANNER = 10  # Enough to keep it busy, and few enough for an urgent trip to get in front.


class Dispatcher:
    """The `State` of a `StateThread`, on whose thread every method runs."""

    def __init__(
        self,
        store: Store,
        road_map: RoadMap,
        *,
        half_life: float = HALF_LIFE,
        refresh: float = REFRESH,
        planners: int = 0,
    ) -> None:
        self.store, self.map, self._refresh = store, road_map, refresh
        self.events, self.probes, self.links = Events(store), Probes(store, road_map.network), Links(store)
        self.traffic = LiveTraffic(store, road_map, half_life)
        self.flights = Flights(road_map, Planners(road_map, planners))
        self.fleet = Fleet(store, road_map, self.events, self.probes, self.flights)
        self.on_events: Callable[[set[str | None]], object] = lambda trips: None
        self.asked_at = np.inf  # When the present request came. It need not wait for later changes.
        self._waiting: list[tuple[float, Future[None]]] = []
        self._awaited: dict[
            str, float
        ] = {}  # The trips that requests wait for, which they must get a turn at.

    def load(self) -> None:
        self.traffic.load()
        self.probes.load()
        self.fleet.load()
        self.links.load()
        self.events.fresh.clear()
        self._seconds = self.map.weights.seconds  # As they were after the last change.
        # The server may have stopped between storing a change and planning for it.
        self._unsettled = bool(self.store.setting("unsettled"))
        for id in self.fleet.trips if self._unsettled else ():
            self.fleet.want(id, Look(ON_ITS_WAY, time.time(), None, notable=GIVEN_SHIFT))
        self._unmatched: list[str] | None = None  # The vehicles whose fixes are due before the next refresh.
        self._next_refresh = time.monotonic() + self._refresh

    def set_traffic(self, rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        """The rows of `RoadMap.update`, each with an optional `expires_in`."""
        found, now = self.map.resolve(rows), time.time()
        expiries = [None if row.get("expires_in") is None else now + row["expires_in"] for row in rows]
        expires = [expiries[row] for row in found.rows.tolist()]
        # A change that is set again may now last longer.
        again = found.segments[self.traffic.set_since(found.segments) < np.inf]
        changed = self.traffic.set(found.segments, found.seconds, expires)
        ends = max((np.inf if time is None else time for time in expires), default=now)
        self._changed(changed, "traffic was set", now, Span(ends=ends, again=again))
        return {"applied": len(rows) - len(found.unmatched), "unmatched": found.unmatched}

    def reset_traffic(self, rows: Sequence[Mapping[str, Any]] | None) -> dict[str, Any]:
        found, now = self.map.resolve(rows or (), values=False), time.time()
        self._changed(self.traffic.reset(None if rows is None else found.segments), "traffic was reset", now)
        return {"applied": len(rows or ()) - len(found.unmatched), "unmatched": found.unmatched}

    def at_hand(self, id: str) -> Fleet:
        """The fleet, once this trip is not out with a planner."""
        if not self.store.full:
            try:
                self.flights.wait_for(id)
            except NotYetError:
                self._awaited[id] = np.inf
                raise
            if id in self.flights.looking:
                self._land(id)
        return self.fleet

    def settle(self, id: str) -> Fleet:
        """The fleet, once this trip's plan has been brought up to date out of turn."""
        self.at_hand(id)
        if not self.store.full and id in self.fleet.due and self.fleet.due[id].since <= self.asked_at:
            self.fleet.send(id, asked=True)
        return self.at_hand(id)

    def when_settled(self) -> Future[None]:
        """Done once every trip has been planned for the changes that people have made so far."""
        self._waiting.append((time.time(), Future()))
        self._waiting[-1][1].set_running_or_notify_cancel()
        return self._waiting[-1][1]

    def step(self) -> bool:
        now, until = time.time(), time.monotonic() + STEP_SECONDS
        if (expiry := self.traffic.next_expiry()) <= now:
            lifted, began = self.traffic.expire(now)
            self._changed(lifted, "traffic expired", expiry, Span(began=began))
        if self._unmatched is None and time.monotonic() >= self._next_refresh:
            self._unmatched = self.probes.with_news(now)
        for id in self.flights.landed():
            self._land(id)
        self._send_due(until)
        # One vehicle is matched however much planning is due, so that speeds never stop coming.
        while self._unmatched:
            vehicle = self._unmatched.pop()
            with _contained(f"matching {vehicle!r}", partial(self.probes.forget, vehicle)):
                self.traffic.observe(self.probes.take_drives(vehicle, now), now)
            if time.monotonic() >= until:
                break
        if self._unmatched == []:
            self._tidy(time.time())
        if self._unsettled != (unsettled := self._oldest_given() < np.inf):
            self._unsettled = unsettled
            self.store.set("unsettled", unsettled)
        return bool(self._unmatched or (self.fleet.due and time.monotonic() >= until))

    def committed(self) -> None:
        if self.events.fresh:
            self.on_events(self.events.fresh.copy())
            self.events.fresh.clear()
        oldest = self._oldest_given() if self._waiting else np.inf
        while self._waiting and self._waiting[0][0] < oldest:
            self._waiting.pop(0)[1].set_result(None)

    def _oldest_given(self) -> float:
        """The time of the oldest change that is yet to be planned for, other than of measured speeds."""
        looks = [*self.fleet.due.values(), *(flight.look for flight in self.flights.looking.values())]
        return min((look.since for look in looks if look and look.rank < MEASURED), default=np.inf)

    def _land(self, id: str) -> None:
        if id in self._awaited:
            self._awaited[id] = time.monotonic() + TURN_SECONDS
        with _contained(f"planning trip {id}", lambda: None):
            self.fleet.land(id)

    def _send_due(self, until: float) -> None:
        due, flights, now = self.fleet.due, self.flights, time.monotonic()
        self._awaited = {
            id: end for id, end in self._awaited.items() if end > now and (end < np.inf or flights.is_out(id))
        }
        for id in sorted(due, key=lambda id: due[id].urgency):
            rank, out = due[id].rank, [each.look.rank for each in flights.looking.values() if each.look]
            most = max(1, flights.planners.count) * (1 if rank == RETIMING else OUT_PER_PLANNER)
            if sum(other <= rank for other in out) >= most or time.monotonic() >= until:
                return
            if not (flights.is_out(id) or id in self._awaited):
                self.fleet.send(id)
                if flights.looking[id].future.done():
                    self._land(id)

    def _tidy(self, now: float) -> None:
        self._changed(self.traffic.refresh(now), "measured speeds changed", now, Span(measured=True))
        self.probes.forget_silent(now)
        self.fleet.prune(now)
        self.links.prune()
        self.events.prune()
        self.flights.prune()
        self.store.checkpoint()
        self._unmatched, self._next_refresh = None, time.monotonic() + self._refresh

    def _changed(self, segments: Integers, reason: str, now: float, span: Span = LASTING) -> None:
        if len(segments) + len(span.again) == 0:
            return
        if len(segments):
            self.events.add(None, pack({"change": change("traffic", Revision(False, reason), now)}))
        before, self._seconds = self._seconds, self.map.weights.seconds
        self.fleet.note(before, Change(self.map.network, before, self._seconds, now, span))
        if not span.measured:
            self._unsettled = True
            self.store.set("unsettled", True)


@contextmanager
def _contained(what: str, recover: Callable[[], None]) -> Iterator[None]:
    """A failed step would be tried for ever, so a fault with one vehicle would halt all the others."""
    try:
        yield
    except sqlite3.Error:
        raise
    except Exception:
        log.exception("a fault in Tourwright while %s", what)
        recover()
