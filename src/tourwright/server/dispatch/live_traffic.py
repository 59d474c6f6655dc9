"""The traffic that a server knows of: what people have set, over what vehicles have measured."""

import hashlib
import json
import time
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
        self._set_at: dict[int, float] = {}  # When each of those was first set, if since the start.
        self._applied = np.ones(network.link_count)
        self._paces = paces = FadingPaces(network.link_count, self._half_life)
        earlier, times = (
            self._store.setting("network"),
            hashlib.sha256(network.usual.tobytes()).hexdigest()[:32],
        )
        if (earlier, self._store.setting("times")) != (network.fingerprint, times):
            self._shelve(earlier)
            self._take_roads()
            self._take_paces()
            for name, value in (("network", network.fingerprint), ("times", times), ("unsettled", True)):
                self._store.set(name, value)
            self._set_at.clear()
        for segment, seconds in self._store.rows("SELECT segment, seconds FROM roads"):
            self._given[segment] = seconds
        for link, *row in self._store.rows("SELECT link, passes, pace_sum, time, applied FROM paces"):
            paces.passes[link], paces.pace_sums[link], paces.times[link], self._applied[link] = row
        self._apply(np.arange(len(network.tail)))

    def set(self, segments: Integers, seconds: Floats, expires: Sequence[float | None]) -> Integers:
        ends = (map(str, ids.tolist()) for ids in self._network.road_ends(segments))
        rows = zip(segments.tolist(), *ends, seconds.tolist(), expires, strict=True)
        self._store.write_many("REPLACE INTO roads VALUES (?, ?, ?, ?, ?)", rows)
        for segment in segments[np.isnan(self._given[segments])].tolist():
            self._set_at[segment] = time.time()
        self._given[segments] = seconds
        return self._apply(segments)

    def set_since(self, segments: Integers) -> Floats:
        """Infinity for those that people have not set, and 0 where it is not known."""
        known = np.array([self._set_at.get(segment, 0.0) for segment in segments.tolist()])
        return np.where(np.isnan(self._given[segments]), np.inf, known)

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

    def expire(self, now: float) -> tuple[Integers, float]:
        """With the time since which they had been set."""
        due = self._store.rows("SELECT segment FROM roads WHERE expires <= ?", now)
        began = float(self.set_since(segments := np.array(due, dtype=np.int64).ravel()).min(initial=now))
        return self._lift(segments), began

    def observe(self, drives: Sequence[Drive], now: float) -> None:
        """The roads change only at the next `refresh`."""
        if drives:
            self._save(self._paces.add(Sightings.of(self._network, drives), now))

    def refresh(self, now: float) -> Integers:
        links = np.flatnonzero((self._paces.passes > 0) | (self._applied != 1))
        paces, applied = self._paces.at(links, now), self._applied[links]
        moved = (np.abs(paces / applied - 1) > LEAST_CHANGE) | ((paces == 1) & (applied != 1))
        self._applied[links[moved]] = paces[moved]
        rows = zip(paces[moved].tolist(), links[moved].tolist(), strict=True)
        self._store.write_many("UPDATE paces SET applied = ? WHERE link = ?", rows)
        self._forget(self._paces.stale(now))
        return self._apply(self._segments_of(links[moved]))

    def given(self) -> list[tuple[int, float | None]]:
        """The segments that people have set, and when each expires."""
        return self._store.rows("SELECT segment, expires FROM roads")

    def _lift(self, segments: Integers) -> Integers:
        self._store.write_many("DELETE FROM roads WHERE segment = ?", zip(segments.tolist()))
        self._given[segments] = np.nan
        for segment in segments.tolist():
            self._set_at.pop(segment, None)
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
        rows = list(zip(links.tolist(), *(column[links].tolist() for column in columns), strict=True))
        known = self._store.write_many(
            "UPDATE paces SET passes = ?2, pace_sum = ?3, time = ?4, applied = ?5 WHERE link = ?1", rows
        )
        if known < len(rows):
            new = [row for row in rows if not self._store.value("SELECT 1 FROM paces WHERE link = ?", row[0])]
            first = self._network.link_first
            described = ((*row, *self._described(np.arange(*first[row[0] : row[0] + 2]))) for row in new)
            self._store.write_many("INSERT INTO paces VALUES (?, ?, ?, ?, ?, ?, ?)", described)

    def _described(self, segments: Integers, seconds: Floats | None = None) -> tuple[str, float]:
        """The roads of these segments, and their seconds a metre."""
        network = self._network
        seconds = network.usual[segments] if seconds is None else seconds
        roads = dict.fromkeys(zip(*(ids.tolist() for ids in network.road_ends(segments)), strict=True))
        return json.dumps(list(roads)), float(seconds.sum() / max(network.meters[segments].sum(), 1e-9))

    def _forget(self, links: Integers) -> None:
        self._store.write_many("DELETE FROM paces WHERE link = ?", zip(links.tolist()))
        self._paces.forget(links)
        self._applied[links] = 1

    def _segments_of(self, links: Integers) -> Integers:
        return ranges(self._network.link_first[links], self._network.link_first[links + 1])[0]

    def _shelve(self, fingerprint: str | None) -> None:
        """Another map numbers its segments differently. What it does not know stays on the shelf."""
        query = "SELECT tail, head, sum(seconds), max(expires), count(*) FROM roads GROUP BY tail, head"
        for road in self._store.rows(query):
            self._store.shelve("road", json.dumps(road[:2]), json.dumps(road))
        for pace in self._store.rows(
            "SELECT link, passes, pace_sum, time, applied, nodes, slowness FROM paces"
        ):
            self._store.shelve(
                "pace", pace[5] or f"{fingerprint} {pace[0]}", json.dumps([fingerprint, *pace])
            )
        self._store.write("DELETE FROM roads")
        self._store.write("DELETE FROM paces")

    def _take_roads(self) -> None:
        names, roads = self._store.shelved("road")
        if len(self._network.ids) == self._network.node_count:
            # No road has several segments, so those between the same two nodes run side by side.
            roads = [(*road[:2], road[2] / road[4], *road[3:]) for road in roads]
        found = self._map.resolve(
            {"from": tail, "to": head, "seconds": total} for tail, head, total, *_ in roads
        )
        if found.unmatched:
            warnings.warn(
                f"this map lacks {len(found.unmatched):,} roads whose traffic was set; "
                "that is kept for a map that has them",
                stacklevel=1,
            )
        self._store.unshelve("road", [names[row] for row in found.rows.tolist()])
        self.set(found.segments, found.seconds, [roads[row][3] for row in found.rows.tolist()])

    def _take_paces(self) -> None:
        """A pace is a multiple of the map's own time, so it changes to keep the speed that was measured."""
        network, paces, moved, taken = self._network, self._paces, [], []
        for name, (fingerprint, link, passes, pace_sum, seen, applied, nodes, slowness) in zip(
            *self._store.shelved("pace"), strict=True
        ):
            if nodes is None:
                nodes, slowness = self._of_first_release(fingerprint, link)
            ends = np.array(json.loads(nodes), dtype=str).reshape(-1, 2).T
            segments = network.roads_between(*(network.nodes_named(ids.tolist()) for ids in ends))[0]
            for now in np.unique(network.link[segments]).tolist():
                ratio = slowness / max(self._described(self._segments_of(np.array([now])))[1], 1e-9)
                paces.passes[now], paces.pace_sums[now], paces.times[now] = passes, pace_sum * ratio, seen
                self._applied[now] = 1 if applied == 1 else applied * ratio
                moved.append(now)
                taken.append(name)
        self._store.unshelve("pace", taken)
        self._save(np.unique(np.array(moved, dtype=np.int64)))

    def _of_first_release(self, fingerprint: str, link: int) -> tuple[str, float]:
        """That release knew a street only by its number."""
        if (earlier := self._map._earlier(fingerprint)) is not None:
            old = np.arange(*earlier.numbering.link_first[link : link + 2])
            old = old[earlier.segments[old] != GONE]
            return self._described(earlier.segments[old], earlier.seconds[old])
        same = fingerprint == self._network.fingerprint
        return self._described(self._segments_of(np.array([link] * same, dtype=np.int64)))
