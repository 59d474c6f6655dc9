"""Small days with rules, and their best answers by plain enumeration. Nothing here uses the product."""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np


@dataclass
class SmallDay:
    """Whole numbers throughout, so that trying each whole departure tries them all."""

    costs: np.ndarray
    service: list[int]
    hours: list[list[tuple[int, int]]]
    after: list[list[int]]
    rest: tuple[int, int, int] | None
    start: int | None
    end: int | None
    closed: bool
    depart: int
    prizes: list[int] = field(default_factory=list)
    slower_from: int | None = None  # From this time on, each leg takes twice as long.

    @classmethod
    def random(cls, seed, size=None):
        rng = np.random.default_rng(seed)
        size = size or int(rng.integers(2, 7))
        shape = str(rng.choice(["loop", "path", "from", "to", "free"]))
        start = None if shape in ("to", "free") else 0
        end = size - 1 if shape in ("path", "to") else None
        tight, hours = rng.choice([4, 12, 30]), []
        for stop in range(size):
            edges = int(rng.integers(0, 25)) + np.cumsum(
                rng.integers(1, tight + 1, 2 * rng.choice([0, 1, 1, 2]))
            )
            hours.append([tuple(pair) for pair in edges.reshape(-1, 2).tolist()])
            if stop == start:
                hours[-1] = [(int(rng.integers(0, 6)), int(rng.integers(25, 70)))] * int(rng.integers(2))
        inner = rng.permutation([stop for stop in range(size) if stop not in (start, end)]).tolist()
        after, chance = [[] for _ in range(size)], rng.choice([0, 0.3])
        for first, second in itertools.combinations(inner, 2):
            after[second] += [first] * int(rng.random() < chance)
        opens = int(rng.integers(8, 25))
        rest = (
            (int(rng.integers(1, 7)), opens, opens + int(rng.integers(0, 12))) if rng.random() < 0.5 else None
        )
        costs = rng.integers(1, 10, (size, size)) * (1 - np.eye(size, dtype=int))
        service, prizes = rng.integers(0, 4, size).tolist(), rng.integers(0, 9, size).tolist()
        return cls(
            costs,
            service,
            hours,
            after,
            rest,
            start,
            end,
            bool(shape == "loop"),
            int(rng.integers(0, 4)),
            prizes,
        )

    def keywords(self):
        named = {"start": self.start, "end": self.end, "open": not self.closed}
        return named | {"depart": self.depart, "break_": self.rest}

    def columns(self):
        return {"service": self.service, "hours": self.hours, "after": self.after}

    def orders(self, *, optional=False):
        inner = [stop for stop in range(len(self.costs)) if stop not in (self.start, self.end)]
        for count in range(len(inner) + 1) if optional else [len(inner)]:
            for middle in itertools.permutations(inner, count):
                order = [stop for stop in (self.start, *middle, self.end) if stop is not None]
                if order and self.keeps_precedence(order):
                    yield order

    def keeps_precedence(self, order):
        return all(first in order[:at] for at, stop in enumerate(order) for first in self.after[stop])

    def leg(self, tail, head, time):
        slow = self.slower_from is not None and time >= self.slower_from
        return int(self.costs[tail, head]) * (1 + slow)

    def travel(self, order):
        stops = order + order[:1] * self.closed
        return int(self.costs[stops[:-1], stops[1:]].sum())

    def drive(self, order, leave, rest_at):
        """Lateness and finish, or None. The rest is before (even) or after (odd) a stop's service."""
        stops, time, late = order + order[:1] * self.closed, leave, 0
        closes = (
            self.hours[self.start][0][1] if self.start is not None and self.hours[self.start] else math.inf
        )
        for at, stop in enumerate(stops):
            time += self.leg(stops[at - 1], stop, time) if at else 0
            is_start, last = at == 0 and self.start is not None, at == len(stops) - 1
            is_end = last and (self.closed or self.end is not None)
            windows = [] if is_start or (last and self.closed) else self.hours[stop]
            if is_end:
                windows = [(a, min(b, closes)) for a, b in windows if a <= closes] or [(0, closes)]
            for side in (0, 1):
                if rest_at == 2 * at + side:
                    if time > self.rest[2] or (side and is_end):
                        return None
                    time = max(time, self.rest[1]) + self.rest[0]
                if side == 0 and windows:
                    opens, shuts = next((window for window in windows if time <= window[1]), windows[-1])
                    time = max(time, opens)
                    late += max(0, time - shuts)
                time += self.service[stop] * (side == 0 and not is_start and not is_end)
        if rest_at is None and self.rest and time > self.rest[1]:
            return None
        return late + (max(0, time - closes) if self.end is None and not self.closed else 0), time

    def best_of(self, order, minimize):
        """The least lateness, and then the least of the objective."""
        hours = self.hours[self.start] if self.start is not None else []
        begins = max([self.depart, *(opens for opens, _ in hours)])
        leaves = (
            range(begins, 1 + max(begins, hours[0][1] if hours else 150))
            if minimize == "duration"
            else [begins]
        )
        found = []
        for leave, rest_at in itertools.product(
            leaves, [None, *range(2 * len(order) + 2 * self.closed if self.rest else 0)]
        ):
            if (drive := self.drive(order, leave, rest_at)) is not None:
                spends = {
                    "travel": self.travel(order),
                    "finish": drive[1] - begins,
                    "duration": drive[1] - leave,
                }
                found.append((drive[0], spends[minimize]))
        return min(found)


def check_schedule(day, answer):
    """That the times reported are ones that a driver could keep."""
    order, visits, rest = answer.order, answer.schedule, answer.to_dict()["break"]
    assert day.keeps_precedence(order)
    assert [visit.id for visit in visits] == answer.ids
    for at, (stop, visit) in enumerate(zip(order, visits, strict=True)):
        assert visit.arrival <= visit.start <= visit.leave
        if at:
            assert visit.arrival == visits[at - 1].leave + day.leg(order[at - 1], stop, visits[at - 1].leave)
        if stop not in (day.start, day.end):
            assert visit.leave >= visit.start + day.service[stop]
            on_time = not day.hours[stop] or any(a <= visit.start <= b for a, b in day.hours[stop])
            assert on_time or visit.id in answer.late
    if day.rest and rest:
        assert day.rest[1] <= rest["start"] <= day.rest[2]
        assert rest["end"] - rest["start"] == day.rest[0]
    elif day.rest:
        assert answer.to_dict()["finish"] <= day.rest[1]
