"""The vehicles that report their positions, and the drives that they have not yet been credited with."""

import warnings
from collections.abc import Sequence

from tourwright.model.errors import InputError
from tourwright.probes.fixes import Fix
from tourwright.probes.matching import Drive, Matcher
from tourwright.probes.tracking import Tracker
from tourwright.roads.network.graph import Network
from tourwright.server.refusals import FullError
from tourwright.server.store import DAMAGE, Store, pack, unpack

MOST_VEHICLES = 10_000
MOST_UNMATCHED = 5000  # Fixes of one vehicle.
LONGEST_SILENCE = 3600.0  # Seconds, after which a vehicle is forgotten.


class Probes:
    def __init__(self, store: Store, network: Network) -> None:
        self._store = store
        self._matcher = None if network.lat_lon is None else Matcher(network)
        self._trackers: dict[str, Tracker] = {}

    def load(self) -> None:
        self._trackers = {}
        for vehicle, state in self._store.rows("SELECT vehicle, state FROM trackers"):
            try:
                self._trackers[vehicle] = Tracker.from_state(unpack(state))
            except DAMAGE:
                warnings.warn(
                    f"the stored fixes of {vehicle} are damaged, so they are set aside", stacklevel=1
                )
                self._store.shelve("tracker", vehicle, state)
                self._store.write("DELETE FROM trackers WHERE vehicle = ?", vehicle)

    def latest(self, vehicle: str) -> float:
        """The time of its last fix, or 0."""
        return max(self._trackers[vehicle].times, default=0.0) if vehicle in self._trackers else 0.0

    def add(self, vehicle: str, fixes: Sequence[Fix], now: float) -> list[Fix]:
        """Returns the fixes that are no repeats, in order of time."""
        if self._matcher is None:
            raise InputError("the map has no coordinates, so GPS fixes cannot be matched to it")
        tracker = self._trackers.get(vehicle) or Tracker()
        if vehicle not in self._trackers and len(self._trackers) >= MOST_VEHICLES:
            raise FullError(f"the limit of {MOST_VEHICLES:,} tracked vehicles is reached")
        if len(tracker.fixes) + len(fixes) > MOST_UNMATCHED:
            raise FullError(f"this vehicle is at the limit of {MOST_UNMATCHED:,} fixes waiting to be matched")
        if new := tracker.add(fixes, now):
            self._save(vehicle, tracker)
        return new

    def stop(self, vehicle: str) -> None:
        if tracker := self._trackers.get(vehicle):
            tracker.stop()
            self._save(vehicle, tracker)

    def with_news(self, now: float) -> list[str]:
        return [vehicle for vehicle, tracker in self._trackers.items() if tracker.has_news(now)]

    def take_drives(self, vehicle: str, now: float) -> list[Drive]:
        assert self._matcher is not None
        tracker = self._trackers[vehicle]
        drives = tracker.take_drives(self._matcher, now)
        self._save(vehicle, tracker)
        return drives

    def forget_silent(self, now: float) -> None:
        for vehicle, tracker in list(self._trackers.items()):
            if now - tracker.heard > LONGEST_SILENCE and not tracker.fixes:
                self.forget(vehicle)

    def forget(self, vehicle: str) -> None:
        del self._trackers[vehicle]
        self._store.write("DELETE FROM trackers WHERE vehicle = ?", vehicle)

    def _save(self, vehicle: str, tracker: Tracker) -> None:
        self._trackers[vehicle] = tracker
        self._store.write("REPLACE INTO trackers VALUES (?, ?)", vehicle, pack(vars(tracker)))
