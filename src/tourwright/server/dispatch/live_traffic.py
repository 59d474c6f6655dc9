"""The traffic that a server knows of: what people have set, over what vehicles have measured."""

import hashlib
import json
import warnings
from collections.abc import Sequence

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.model.arrays import Floats, Integers
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.probes.matching import Drive
from tourwright.probes.paces import FadingPaces, Sightings
from tourwright.roads.network.ragged import ranges
from tourwright.roads.network.renumbering import GONE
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
        times = hashlib.sha256(network.usual.tobytes()).hexdigest()[:32]
        if (fingerprint := self._store.setting("network")) != network.fingerprint or self._store.setting(
            "times"
        ) != times:
            self._move_paces(fingerprint)
            self._store.set("times", times)
        if fingerprint != network.fingerprint:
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
        paces = self._applied[network.link[segments]]
        measured = np.minimum(network.usual[segments] * paces, LONGEST_SECONDS)
        measured = np.where(paces == 1, network.seconds[segments], measured)
        seconds = np.where(np.isnan(given), measured, given)
        changed = segments.compress(weights.seconds[segments] != seconds)
        weights.set(segments, seconds)
        return changed

    def _save(self, links: Integers) -> None:
        columns = (self._paces.passes, self._paces.pace_sums, self._paces.times, self._applied)
        rows = zip(links.tolist(), *(column[links].tolist() for column in columns), strict=True)
        first = self._network.link_first
        self._store.write_many(
            "REPLACE INTO paces VALUES (?, ?, ?, ?, ?, ?, ?)",
            (
                (*row, *self._described(np.arange(first[row[0]], first[row[0] + 1]), self._network.usual))
                for row in rows
            ),
        )

    def _described(self, segments: Integers, seconds: Floats) -> tuple[str, float]:
        """The roads of these segments, and their seconds a metre."""
        network = self._network
        roads = dict.fromkeys(zip(*(ids.tolist() for ids in network.road_ends(segments)), strict=True))
        return json.dumps(list(roads)), float(
            seconds[segments].sum() / max(network.meters[segments].sum(), 1e-9)
        )

    def _move_paces(self, fingerprint: str) -> None:
        """A pace is a multiple of the map's own time, so it changes to keep the speed that was measured."""
        network, paces = self._network, self._paces
        rows = self._store.rows("SELECT link, passes, pace_sum, time, applied, nodes, slowness FROM paces")
        earlier = self._map._earlier(fingerprint) if any(row[5] is None for row in rows) else None
        if earlier is not None:
            seconds = np.zeros(len(network.tail))
            seconds[earlier.segments[earlier.segments != GONE]] = earlier.seconds[earlier.segments != GONE]
        moved, lost = [], 0
        for link, passes, pace_sum, time, applied, nodes, slowness in rows:
            if nodes is None and earlier is not None:
                segments = earlier.segments[slice(*earlier.numbering.link_first[link : link + 2])]
                nodes, slowness = self._described(segments[segments != GONE], seconds)
            ends = np.array(json.loads(nodes or "[]"), dtype=str).reshape(-1, 2).T
            segments = network.roads_between(*(network.nodes_named(ids.tolist()) for ids in ends))[0]
            lost += len(segments) == 0
            for now in np.unique(network.link[segments]).tolist():
                ratio = slowness / max(
                    self._described(self._segments_of(np.array([now])), network.usual)[1], 1e-9
                )
                paces.passes[now], paces.pace_sums[now], paces.times[now] = passes, pace_sum * ratio, time
                self._applied[now] = 1 if applied == 1 else applied * ratio
                moved.append(now)
        if lost:
            warnings.warn(
                f"dropped the measured speeds of {lost:,} streets that this map lacks", stacklevel=1
            )
        self._store.write("DELETE FROM paces")
        self._save(np.array(moved, dtype=np.int64))

    def _forget(self, links: Integers) -> None:
        self._store.write_many("DELETE FROM paces WHERE link = ?", zip(links.tolist()))
        self._paces.forget(links)
        self._applied[links] = 1

    def _segments_of(self, links: Integers) -> Integers:
        return ranges(self._network.link_first[links], self._network.link_first[links + 1])[0]

    def _move_to_this_map(self) -> None:
        """Another map numbers its segments differently, so roads are found again by their nodes."""
        roads = self._store.rows(
            "SELECT tail, head, sum(seconds), max(expires), count(*) FROM roads GROUP BY tail, head"
        )
        if len(self._network.ids) == self._network.node_count:
            # No road has several segments, so those between the same two nodes run side by side.
            roads = [(*road[:2], road[2] / road[4], *road[3:]) for road in roads]
        found = self._map.resolve(
            {"from": tail, "to": head, "seconds": total} for tail, head, total, *_ in roads
        )
        if found.unmatched:
            warnings.warn(
                f"dropped the traffic of {len(found.unmatched):,} roads that this map lacks", stacklevel=1
            )
        self._store.write("DELETE FROM roads")
        self.set(found.segments, found.seconds, [roads[row][3] for row in found.rows.tolist()])
        self._store.set("network", self._network.fingerprint)
        self._store.set("unsettled", True)
