"""Driving through a traffic timeline that is known in advance."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.roads._kernels import TimedRoads
from tourwright.roads.network.graph import Network
from tourwright.roads.network.hierarchy import Hierarchy
from tourwright.roads.network.paths import Path, no_path
from tourwright.roads.network.places import Place, Spot, Spots
from tourwright.roads.traffic.timeline import Timeline


class TimedNetwork:
    """A network from the time `since` on. Where it pays, a vehicle waits for a closed road to open."""

    def __init__(self, network: Network, base: Floats, timeline: Timeline, since: float) -> None:
        self.network = network
        self.seconds, self._future = timeline.at(base, since), timeline.between(since)
        self.last_change = float(self._future.times.max(initial=since))
        order = np.argsort(self._future.segments, kind="stable")
        segments, times = self._future.segments[order], self._future.times[order]
        holds = (np.diff(segments, append=-1) != 0) | (np.diff(times, append=np.inf) != 0)
        self._kernel = TimedRoads(
            network.arc_tail,
            network.arc_head,
            network.link_first,
            self.seconds,
            segments[holds].astype(np.int32),
            times[holds],
            self._future.seconds[order][holds],
        )

    def goals(self, destinations: Sequence[Place]) -> Floats:
        """The destinations in the form that `arrivals` takes."""
        return self._spots([place.arrive for place in destinations])

    def arrivals(
        self, origin: Place, goals: Floats, count: int, wanted: int, time: float, slack: float
    ) -> Floats:
        """The earliest arrival at the `wanted` nearest of `count` destinations, and infinity at the others.

        With `slack`, the durations are lower bounds for every departure up to that many seconds later.
        """
        return np.asarray(
            self._kernel.search(self._spots([origin.leave]), goals, count, wanted, time, slack, False)[0]
        )

    def leg(self, origin: Place, destination: Place, time: float) -> tuple[float, Path]:
        """The earliest arrival, which is infinite if there is no way, and its path."""
        if origin == destination or time == np.inf:
            return time, no_path()
        spots = self._spots([origin.leave]), self.goals([destination])
        arrivals, path = self._kernel.search(*spots, 1, 1, time, 0.0, True)
        return float(arrivals[0]), path

    def best_case(self, places: Sequence[Place]) -> Floats:
        """Seconds between places if every road were at its quickest. No drive beats them."""
        seconds = self.seconds.copy()
        np.minimum.at(seconds, self._future.segments, self._future.seconds)
        return Hierarchy(self.network, seconds).matrix(places, places)

    def _spots(self, groups: Sequence[tuple[Spot, ...]]) -> Floats:
        spots = Spots.of(self.network, groups)
        return np.column_stack([spots.owners, spots.links, spots.points])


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

    def drive(self, order: Nodes) -> tuple[Floats, list[Path]]:
        """The time at which each place of the order has been served, and the path of each leg."""
        times, paths = [self.depart], []
        for origin, destination in zip(order[:-1].tolist(), order[1:].tolist(), strict=True):
            start, goal = self.places[origin], self.places[destination]
            arrival, path = (
                self.roads.leg(start, goal, times[-1]) if start and goal else (times[-1], no_path())
            )
            times.append(arrival + self.service[destination])
            paths.append(path)
        return np.array(times), paths

    @cached_property
    def best_case(self) -> Floats:
        real = [position for position, place in enumerate(self.places) if place is not None]
        matrix = np.zeros((len(self), len(self)))
        matrix[np.ix_(real, real)] = self.roads.best_case(
            [place for place in self.places if place is not None]
        )
        return matrix
