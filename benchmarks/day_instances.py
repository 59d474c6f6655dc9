"""The public sets with rules, read and scored by code that shares nothing with the product's."""

import bisect
import itertools
import json
import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import tourwright as tw

SLACK = 1e-6  # Lateness up to this is rounding.


@dataclass
class Instance:
    """Node 0 is the start. A path ends at the last node, and a loop returns."""

    costs: np.ndarray
    windows: np.ndarray | None = None
    service: np.ndarray | None = None
    prizes: np.ndarray | None = None
    pairs: list[tuple[int, int]] = field(default_factory=list)
    path: bool = False
    zones: list[float] = field(default_factory=list)  # The times at which speeds change.
    speeds: list[list[list[float]]] = field(default_factory=list)  # By link, and then by zone.

    def arrival(self, tail: int, head: int, time: float) -> float:
        left = float(self.costs[tail, head])
        if not self.zones:
            return time + left
        for zone in itertools.count(bisect.bisect_right(self.zones, time) - 1):
            speed = self.speeds[tail][head][zone]
            if zone + 1 == len(self.zones) or time + left / speed <= self.zones[zone + 1]:
                break
            left, time = left - speed * (self.zones[zone + 1] - time), self.zones[zone + 1]
        return time + left / speed

    def finish(self, nodes: list[int], time: float) -> float:
        """Infinite if any node is reached late."""
        for tail, head in itertools.pairwise(nodes):
            time = max(self.arrival(tail, head, time), self.windows[head][0])
            if time > self.windows[head][1] + SLACK:
                return math.inf
            time += 0 if self.service is None else self.service[head]
        return time

    def score(self, order: list[int], objective: str) -> float:
        """Infinite if the order breaks a rule."""
        nodes, place = [*order, *[0] * (not self.path)], {node: at for at, node in enumerate(order)}
        whole = len(place) == len(order) and (objective == "prize" or len(order) == len(self.costs))
        if not whole or order[0] != 0 or (self.path and order[-1] != len(self.costs) - 1):
            return math.inf
        if any(place[first] > place[second] for first, second in self.pairs):
            return math.inf
        finish = 0.0 if self.windows is None else self.finish(nodes, self.windows[0][0])
        if finish == math.inf or objective == "makespan":
            return finish
        if objective == "prize":
            return float(self.prizes[order].sum())
        if objective == "duration":
            early, late = self.windows[0]
            for _ in range(60):
                middle = (early + late) / 2
                early, late = (middle, late) if self.finish(nodes, middle) < math.inf else (early, middle)
            return self.finish(nodes, early) - early
        return float(self.costs[nodes[:-1], nodes[1:]].sum())

    def problem(self) -> tw.Problem | tw.TimedMatrix:
        hours = None if self.windows is None else self.windows.tolist()
        if self.zones:
            links = [(tail, head) for tail, head in np.ndindex(self.costs.shape) if self.speeds[tail][head]]
            return tw.TimedMatrix.from_arcs([(*link, *self._function(*link)) for link in links], hours=hours)
        after: list[list[int]] = [[] for _ in self.costs]
        for first, second in self.pairs:
            after[second].append(first)
        return tw.Problem.from_matrix(
            self.costs, hours=hours, after=after, service=self.service, prizes=self.prizes
        )

    def _function(self, tail: int, head: int) -> tuple[list[float], list[float]]:
        """It bends where the departure or the arrival is at a change of speed."""
        speeds = np.array(self.speeds[tail][head])
        times = np.append(self.zones, self.zones[-1] + 1e4)
        driven = np.append(0, np.cumsum(speeds * np.diff(times)))
        departures = np.union1d(self.zones, np.interp(driven[:-1] - self.costs[tail, head], driven, times))
        arrivals = np.interp(np.interp(departures, times, driven) + self.costs[tail, head], driven, times)
        return departures.tolist(), np.maximum(arrivals, departures).tolist()


def _rows(path: Path) -> list[list[float]]:
    lines = (line.partition("#")[0].split() for line in path.read_text(encoding="latin-1").splitlines())
    return [list(map(float, words)) for words in lines if words and not words[0][0].isalpha()]


def _distances(points: list[list[float]]) -> np.ndarray:
    return np.linalg.norm(np.array(points)[:, None] - points, axis=2)


def read_windows(path: Path) -> Instance:
    (size,), *rows = _rows(path)
    return Instance(np.array(rows[: int(size)]), np.array(rows[int(size) :]))


def read_precedence(path: Path) -> Instance:
    numbers = list(itertools.chain(*_rows(path)))
    costs = np.array(numbers[1:]).reshape(int(numbers[0]), -1)
    return Instance(
        costs, pairs=[(first, second) for second, first in np.argwhere(costs == -1).tolist()], path=True
    )


def read_pickups(path: Path) -> Instance:
    rows = _rows(path)
    if len(rows[0]) > 1:
        return Instance(np.array(rows), pairs=[(first, first + 1) for first in range(1, len(rows), 2)])
    nodes = rows[1 : int(rows[0][0]) + 1]
    partners = np.array([0, *(node[4] - 1 for node in nodes[1:])], dtype=int)
    # Where a city was dropped to make the count odd, the partners kept their old numbers.
    shifted = (partners - (partners > dropped) for dropped in range(len(nodes), -1, -1))
    partners = next(
        ids for ids in shifted if ids.max() < len(ids) and (ids[ids] == np.arange(len(ids))).all()
    )
    pairs = [(at, int(partners[at])) for at, node in enumerate(nodes) if at and node[3] == 0]
    return Instance(np.floor(_distances([node[1:3] for node in nodes]) + 0.5), pairs=pairs)


def read_prize_windows(path: Path) -> Instance:
    nodes, scale = _rows(path)[2:], 10 if "Solomon" in path.parts else 100
    costs = np.floor(_distances([node[1:3] for node in nodes]) * scale + 1e-9) / scale
    service, prizes = np.array([node[3:5] for node in nodes]).T
    return Instance(costs, np.array([node[-2:] for node in nodes]), service, prizes)


def read_timed_windows(path: Path) -> Instance:
    file = json.loads(path.read_text(encoding="utf-8"))
    speeds = [
        [file["cluster_speeds"][cluster] if exists else [] for cluster, exists in zip(*rows, strict=True)]
        for rows in zip(file["clusters"], file["digraph"]["arcs"], strict=True)
    ]
    zones = [zone[0] for zone in file["speed_zones"]]
    return Instance(
        np.array(file["distances"], float),
        np.array(file["time_windows"]),
        path=True,
        zones=zones,
        speeds=speeds,
    )


READERS = {
    "windows": read_windows,
    "precedence": read_precedence,
    "pickups": read_pickups,
    "prize-windows": read_prize_windows,
    "timed-windows": read_timed_windows,
}


def planted(costs: np.ndarray, order: list[int], service: float, width: float, seed: int) -> Instance:
    """Windows of up to this width, round the times at which the order reaches its stops."""
    random, windows = np.random.default_rng(seed), np.zeros((len(order), 2))
    times = np.cumsum(costs[order, np.roll(order, -1)] + service) - service
    widths = width * random.uniform(0.25, 1, len(order) - 1)
    opens = times[:-1] - widths * random.random(len(widths))
    windows[order[1:]] = np.column_stack([np.floor(opens).clip(0), np.ceil(opens + widths)])
    windows[0] = 0, math.ceil(times[-1] + width)
    return Instance(costs, windows, np.where(np.arange(len(order)) > 0, service, 0.0))
