"""The traffic that a server knows of: what people have set, over what vehicles have measured."""

import warnings
from collections.abc import Sequence

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.model.arrays import Floats, Integers
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.probes.matching import Drive
from tourwright.probes.paces import FadingPaces, Sightings
from tourwright.roads.network.ragged import ranges
from tourwright.server.store import Store

LEAST_CHANGE = 0.05  # Of a measured pace, below which the roads keep the one that they have.


class LiveTraffic:
    """Keeps the map's weights equal to what the store says. Each change returns the segments it altered."""

    def __init__(self, store: Store, road_map: RoadMap, half_life: float) -> None:
        self._store, self._map, self._half_life = store, road_map, half_life
        self._network = road_map.network

    def load(self) -> None:
        network = self._network
        self._given = np.full(len(network.tail), np.nan)  # Seconds that people have set.
        self._applied = np.ones(network.link_count)
        self._paces = paces = FadingPaces(network.link_count, self._half_life)
        if self._store.setting("network") != network.fingerprint:
            self._move_to_this_map()
        for segment, seconds in self._store.rows("SELECT segment, seconds FROM roads"):
            self._given[segment] = seconds
        for link, *row in self._store.rows("SELECT link, passes, pace_sum, time, applied FROM paces"):
            paces.passes[link], paces.pace_sums[link], paces.times[link], self._applied[link] = row
        self._apply(np.arange(len(network.tail)))

    def set(self, segments: Integers, seconds: Floats, expires: Sequence[float | None]) -> Integers:
        ends = (map(str, ids.tolist()) for ids in self._network.road_ends(segments))
        rows = zip(segments.tolist(), *ends, seconds.tolist(), expires, strict=True)
        self._store.write_many("REPLACE INTO roads VALUES (?, ?, ?, ?, ?)", rows)
        self._given[segments] = seconds
        return self._apply(segments)

    def reset(self, segments: Integers | None = None) -> Integers:
        """Back to the map's own pace, whoever changed it. None stands for every segment."""
        if segments is None:
            segments, links = np.flatnonzero(~np.isnan(self._given)), np.flatnonzero(self._paces.passes)
        else:
            links = np.unique(self._network.link[segments]).astype(np.int64)
        self._forget(links)
        return np.union1d(self._lift(segments), self._apply(self._segments_of(links)))

    def next_expiry(self) -> float:
        return float(self._store.value("SELECT min(expires) FROM roads WHERE expires IS NOT NULL") or np.inf)

    def expire(self, now: float) -> Integers:
        due = self._store.rows("SELECT segment FROM roads WHERE expires <= ?", now)
        return self._lift(np.array(due, dtype=np.int64).ravel())

    def observe(self, drives: Sequence[Drive], now: float) -> None:
        """The roads change only at the next `refresh`."""
        if drives:
            self._save(self._paces.add(Sightings.of(self._network, drives), now))

    def refresh(self, now: float) -> Integers:
        links = np.flatnonzero((self._paces.passes > 0) | (self._applied != 1))
        paces, applied = self._paces.at(links, now), self._applied[links]
        moved = (np.abs(paces / applied - 1) > LEAST_CHANGE) | ((paces == 1) & (applied != 1))
        self._applied[links[moved]] = paces[moved]
        self._save(links[moved])
        self._forget(self._paces.stale(now))
        return self._apply(self._segments_of(links[moved]))

    def given(self) -> list[tuple[int, float | None]]:
        """The segments that people have set, and when each expires."""
        return self._store.rows("SELECT segment, expires FROM roads")

    def _lift(self, segments: Integers) -> Integers:
        self._store.write_many("DELETE FROM roads WHERE segment = ?", zip(segments.tolist()))
        self._given[segments] = np.nan
        return self._apply(segments)

    def _apply(self, segments: Integers) -> Integers:
        network, weights, given = self._network, self._map.weights, self._given[segments]
        measured = np.minimum(
            network.seconds[segments] * self._applied[network.link[segments]], LONGEST_SECONDS
        )
        seconds = np.where(np.isnan(given), measured, given)
        changed = segments.compress(weights.seconds[segments] != seconds)
        weights.set(segments, seconds)
        return changed

    def _save(self, links: Integers) -> None:
        columns = (self._paces.passes, self._paces.pace_sums, self._paces.times, self._applied)
        rows = zip(links.tolist(), *(column[links].tolist() for column in columns), strict=True)
        self._store.write_many("REPLACE INTO paces VALUES (?, ?, ?, ?, ?)", rows)

    def _forget(self, links: Integers) -> None:
        self._store.write_many("DELETE FROM paces WHERE link = ?", zip(links.tolist()))
        self._paces.forget(links)
        self._applied[links] = 1

    def _segments_of(self, links: Integers) -> Integers:
        return ranges(self._network.link_first[links], self._network.link_first[links + 1])[0]

    def _move_to_this_map(self) -> None:
        """Another map numbers its segments differently, so roads are found again by their nodes."""
        roads = self._store.rows(
            "SELECT tail, head, sum(seconds), max(expires) FROM roads GROUP BY tail, head"
        )
        found = self._map.resolve(
            {"from": tail, "to": head, "seconds": total} for tail, head, total, _ in roads
        )
        if found.unmatched:
            warnings.warn(
                f"dropped the traffic of {len(found.unmatched):,} roads that this map lacks", stacklevel=1
            )
        self._store.write("DELETE FROM roads")
        self._store.write("DELETE FROM paces")
        self.set(found.segments, found.seconds, [roads[row][3] for row in found.rows.tolist()])
        self._store.set("network", self._network.fingerprint)
        self._store.set("unsettled", True)
