"""Live dispatch: keeps the roads' weights current, and every trip's plan true to them."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.model.arrays import Integers
from tourwright.probes.paces import HALF_LIFE
from tourwright.server.dispatch.events import Events
from tourwright.server.dispatch.fleet import Fleet, change
from tourwright.server.dispatch.live_traffic import LiveTraffic
from tourwright.server.dispatch.vehicles import Probes
from tourwright.server.state_thread import log
from tourwright.server.store import Store
from tourwright.trips.course import Revision

REFRESH = 15.0  # Seconds between the times that measured speeds are put on the roads.
STEP_SECONDS = 0.02
# Measured speeds never stand still, so a driver hears only of what matters. In seconds.
MEASURED_GAIN, MEASURED_SHIFT, GIVEN_SHIFT = 10.0, 60.0, 0.5


class Due(NamedTuple):
    """A trip's reason to be planned again. The least is the most urgent."""

    measured: bool  # Whether only probes have changed the roads.
    calm: float  # Minus the seconds by which the trip's streets have changed.
    since: float


class Dispatcher:
    """The `State` of a `StateThread`, on whose thread every method runs."""

    def __init__(
        self, store: Store, road_map: RoadMap, *, half_life: float = HALF_LIFE, refresh: float = REFRESH
    ) -> None:
        self.store, self.map, self._refresh = store, road_map, refresh
        self.events, self.probes = Events(store), Probes(store, road_map.network)
        self.traffic = LiveTraffic(store, road_map, half_life)
        self.fleet = Fleet(store, road_map, self.events, self.probes)
        self.on_events: Callable[[set[str | None]], object] = lambda trips: None
        self._due: dict[str, Due] = {}
        self._waiting: list[tuple[float, Future[None]]] = []

    def load(self) -> None:
        self.traffic.load()
        self.probes.load()
        self.fleet.load()
        self.events.fresh.clear()
        self._seconds = self.map.weights.seconds  # As they were after the last change.
        # The server may have stopped between storing a change and planning for it.
        self._unsettled = bool(self.store.setting("unsettled"))
        self._due = dict.fromkeys(
            self.fleet.trips if self._unsettled else (), Due(False, -np.inf, time.time())
        )
        self._unmatched: list[str] | None = None  # The vehicles whose fixes are due before the next refresh.
        self._next_refresh = time.monotonic() + self._refresh

    def set_traffic(self, rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        """The rows of `RoadMap.update`, each with an optional `expires_in`."""
        found, now = self.map.resolve(rows), time.time()
        expiries = [None if row.get("expires_in") is None else now + row["expires_in"] for row in rows]
        expires = [expiries[row] for row in found.rows.tolist()]
        self._changed(self.traffic.set(found.segments, found.seconds, expires), "traffic was set", now)
        return {"applied": len(rows) - len(found.unmatched), "unmatched": found.unmatched}

    def reset_traffic(self, rows: Sequence[Mapping[str, Any]] | None) -> dict[str, Any]:
        found, now = self.map.resolve(rows or (), values=False), time.time()
        self._changed(self.traffic.reset(None if rows is None else found.segments), "traffic was reset", now)
        return {"applied": len(rows or ()) - len(found.unmatched), "unmatched": found.unmatched}

    def settle(self, id: str) -> Fleet:
        """The fleet, with this trip's plan brought up to date out of turn."""
        if (due := self._due.pop(id, None)) is not None and id in self.fleet.trips:
            # An update elsewhere must not let in the petty gains that measured speeds were refused.
            measured = due.measured or (not due.calm and self.fleet.trips[id].rough)
            gain, shift = (MEASURED_GAIN, MEASURED_SHIFT) if measured else (0.0, GIVEN_SHIFT)
            self.fleet.revise(id, due.since, gain=gain, notable=shift if due.calm else None)
        return self.fleet

    def when_settled(self) -> Future[None]:
        """Done once every trip has been planned for the changes that people have made so far."""
        self._waiting.append((time.time(), Future()))
        self._waiting[-1][1].set_running_or_notify_cancel()
        return self._waiting[-1][1]

    def step(self) -> bool:
        now, until = time.time(), time.monotonic() + STEP_SECONDS
        if (expiry := self.traffic.next_expiry()) <= now:
            self._changed(self.traffic.expire(now), "traffic expired", expiry)
        if self._unmatched is None and time.monotonic() >= self._next_refresh:
            self._unmatched = self.probes.with_news(now)
        while self._due and time.monotonic() < until:
            id = min(self._due, key=self._due.__getitem__)
            with _contained(f"planning trip {id}", partial(self.fleet.reload, id)):
                self.settle(id)
        # One vehicle is matched however much planning is due, so that speeds never stop coming.
        while self._unmatched:
            vehicle = self._unmatched.pop()
            with _contained(f"matching {vehicle!r}", partial(self.probes.forget, vehicle)):
                self.traffic.observe(self.probes.take_drives(vehicle, now), now)
            if time.monotonic() >= until:
                break
        if self._unmatched == []:
            self._tidy(time.time())
        if self._unsettled != bool(self._due):
            self._unsettled = bool(self._due)
            self.store.set("unsettled", self._unsettled)
        return bool(self._due or self._unmatched)

    def committed(self) -> None:
        if self.events.fresh:
            self.on_events(self.events.fresh.copy())
            self.events.fresh.clear()
        oldest = min((due.since for due in self._due.values() if not due.measured), default=np.inf)
        while self._waiting and self._waiting[0][0] < oldest:
            self._waiting.pop(0)[1].set_result(None)

    def _tidy(self, now: float) -> None:
        self._changed(self.traffic.refresh(now), "measured speeds changed", now, measured=True)
        self.probes.forget_silent(now)
        self.fleet.prune(now)
        self.events.prune()
        self._unmatched, self._next_refresh = None, time.monotonic() + self._refresh

    def _changed(self, segments: Integers, reason: str, now: float, *, measured: bool = False) -> None:
        if len(segments) == 0:
            return
        self.events.add(None, {"change": change("traffic", Revision(False, reason), now)})
        before, self._seconds = self._seconds, self.map.weights.seconds
        shifts = np.zeros(len(before))
        shifts[segments] = np.abs(self._seconds[segments] - before[segments])
        for id, trip in self.fleet.trips.items():
            earlier = self._due.get(id, Due(True, 0.0, now))
            # A vehicle's own probes change the streets behind it, which tells nothing of its plan.
            calm = earlier.calm - float(shifts[trip.ahead if measured else trip.known].sum())
            self._due[id] = Due(measured and earlier.measured, calm, earlier.since)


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
