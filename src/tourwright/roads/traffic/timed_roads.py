"""Driving through a traffic timeline that is known in advance."""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.roads._kernels import TimedRoads
from tourwright.roads.network.graph import Network
from tourwright.roads.network.hierarchy import Hierarchy
from tourwright.roads.network.paths import Path, no_path
from tourwright.roads.network.places import Place, Spots, path_along, stances
from tourwright.roads.traffic.timeline import Timeline


class Reached(NamedTuple):
    time: float
    path: Path
    origin: int


class TimedNetwork:
    """A network from the time `since` on. Where it pays, a vehicle waits for a closed road to open."""

    def __init__(self, network: Network, base: Floats, timeline: Timeline, since: float) -> None:
        self.network = network
        self.seconds, self._future = timeline.at(base, since), timeline.between(since)
        self.last_change = float(self._future.times.max(initial=since))
        order = np.argsort(self._future.segments, kind="stable")
        segments, times = self._future.segments[order], self._future.times[order]
        holds = (np.diff(segments, append=-1) != 0) | (np.diff(times, append=np.inf) != 0)
        turns = network.turns
        self._kernel = TimedRoads(
            turns.first,
            turns.head,
            turns.delay.astype(np.float64),
            turns.fixed.astype(np.float64),
            turns.link,
            network.link_first,
            network.seconds,
            self.seconds,
            segments[holds].astype(np.int32),
            times[holds],
            self._future.seconds[order][holds],
        )

    def goals(self, destinations: Sequence[Place]) -> Floats:
        """The destinations in the form that `arrivals` takes."""
        spots = Spots.to_reach(self.network, destinations)
        return np.column_stack([spots.owners, spots.links, spots.points])

    def arrivals(
        self, origin: Place, goals: Floats, count: int, wanted: int, time: float, slack: float
    ) -> Floats:
        """The earliest arrival at the `wanted` nearest of `count` destinations, and infinity at the others.

        With `slack`, the durations are lower bounds for every departure up to that many seconds later.
        """
        starts = self._starts([origin], [time])[0]
        return np.asarray(self._kernel.search(starts, goals, count, wanted, slack, False)[0])

    def leg(self, origin: Place, destination: Place, time: float) -> tuple[float, Path]:
        """The earliest arrival, which is infinite if there is no way, and its path."""
        return self.legs([origin], [time], [destination])[0][:2]

    def legs(
        self, origins: Sequence[Place], times: Sequence[float], destinations: Sequence[Place]
    ) -> list[Reached]:
        """The earliest way to each destination, where each origin can be left at its own time."""
        (starts, owners), goals, count = (
            self._starts(origins, times),
            self.goals(destinations),
            len(destinations),
        )
        arrivals, ends, vertices = self._kernel.search(starts, goals, count, count, 0.0, True)
        found = []
        for goal, arrival, (start, spot, _), between in zip(
            destinations,
            arrivals.tolist(),
            ends.tolist(),
            np.split(vertices, np.cumsum(ends[:-1, 2])),
            strict=True,
        ):
            if goal in origins and times[origin := origins.index(goal)] <= arrival:
                found.append(Reached(times[origin], no_path(), origin))
            elif start < 0:
                found.append(Reached(np.inf, no_path(), int(np.argmin(times))))
            else:
                link, point = starts[start, :2]
                path = path_along(
                    self.network, origins[owners[start]], int(link), point, between, goals[spot, 2]
                )
                found.append(Reached(arrival, path, int(owners[start])))
        return found

    def best_case(self, places: Sequence[Place]) -> Floats:
        """Seconds between places if every road were at its quickest. No drive beats them."""
        seconds = self.seconds.copy()
        # A hair less, so that no turn is delayed after a road whose pace is ever given.
        shave = np.nextafter(seconds[self._future.segments], 0) if self.network.has_turns else np.inf
        np.minimum.at(seconds, self._future.segments, np.minimum(self._future.seconds, shave))
        return Hierarchy(self.network, np.where(seconds > 1e300, np.inf, seconds)).matrix(places, places)

    def _starts(self, origins: Sequence[Place], times: Sequence[float]) -> tuple[Floats, Integers]:
        spots = Spots.to_leave(self.network, origins)
        columns = spots.links, spots.points, np.array(times)[spots.owners] + spots.waits, spots.waits > 0
        return np.column_stack(columns), spots.owners


class TimedRound:
    """From the first place to the last, through the others in any order. An end that is None is free."""

    def __init__(
        self, roads: TimedNetwork, places: Sequence[Place | None], service: Floats, depart: float
    ) -> None:
        self.roads, self.places, self.service, self.depart = roads, places, service, depart
        self._goals = roads.goals([place or Place((), ()) for place in places])
        self._rows: dict[tuple[int, float], Floats] = {}

    def __len__(self) -> int:
        return len(self.places)

    def durations(
        self, origin: int, time: float, *, slack: float = 0.0, nearest: int | None = None
    ) -> Floats:
        """Seconds to each place on leaving at a time. See `TimedNetwork.arrivals`."""
        start = self.places[origin]
        exact = slack == 0 and nearest is None
        if exact and (origin, time) in self._rows:
            return self._rows[origin, time]
        row = np.zeros(len(self))
        if start is not None:
            # Nothing leads back to the first place, so a search need not wait for it.
            away = np.array([place not in (None, start) for place in self.places]) & (
                np.arange(len(self)) > 0
            )
            goals = self._goals[away[self._goals[:, 0].astype(np.int64)]]
            wanted = min(int(away.sum()), nearest or len(self))
            row[away] = self.roads.arrivals(start, goals, len(self), wanted, time, slack)[away] - time
        if exact:
            self._rows[origin, time] = row
        return row

    def stances(self, at: int) -> Sequence[Place | None]:
        """At either end, the vehicle may face any way."""
        place = self.places[at]
        if place is None or at in (0, len(self) - 1) or place.heading:
            return [place]
        return stances(self.roads.network, place)

    def drive(self, order: Nodes) -> tuple[Floats, list[Path]]:
        """The time at which each place of the order has been served, and the path of each leg."""
        return self._drive(order)[:2]

    def facing(self, order: Nodes) -> "TimedRound":
        """The same round, with the stances that suit this order."""
        places = [self.stances(at)[0] for at in range(len(self))]
        for at, stance in zip(order.tolist(), self._drive(order)[2], strict=True):
            places[at] = stance
        settled = TimedRound(self.roads, places, self.service, self.depart)
        settled.best_case = self.best_case
        return settled

    def _drive(self, order: Nodes) -> tuple[Floats, list[Path], list[Place | None]]:
        """Leaving later never arrives earlier, so only the earliest way to each stance can matter."""
        options = [self.stances(at) for at in order.tolist()]
        steps = [[Reached(self.depart, no_path(), 0)]]
        for (origins, goals), at in zip(itertools.pairwise(options), order[1:].tolist(), strict=True):
            times = [step.time for step in steps[-1]]
            if None in (*origins, *goals):
                reached = [Reached(min(times), no_path(), int(np.argmin(times)))] * len(goals)
            else:
                reached = self.roads.legs(list(filter(None, origins)), times, list(filter(None, goals)))
            steps.append([step._replace(time=step.time + self.service[at]) for step in reached])
        chosen = [0]
        for reached in steps[:0:-1]:
            chosen.append(reached[chosen[-1]].origin)
        driven = [reached[at] for reached, at in zip(steps, reversed(chosen), strict=True)]
        faced = [option[at] for option, at in zip(options, reversed(chosen), strict=True)]
        return np.array([step.time for step in driven]), [step.path for step in driven[1:]], faced

    @cached_property
    def best_case(self) -> Floats:
        real = [position for position, place in enumerate(self.places) if place is not None]
        matrix = np.zeros((len(self), len(self)))
        matrix[np.ix_(real, real)] = self.roads.best_case(
            [place for place in self.places if place is not None]
        )
        return matrix
