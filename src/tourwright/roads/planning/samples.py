"""Driving times between the stops of a round, sampled at a few departures."""

import itertools
from collections.abc import Iterable

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.budget import Budget
from tourwright.roads.traffic.timed_roads import TimedRound
from tourwright.schedule._kernels import TimedTable
from tourwright.schedule.timed_table import NO_WAY, table_of

NEAREST = 40  # A search stops after this many stops. Good orders seldom need the times to farther ones.
SEARCHED_LINKS = 8e6  # The work for one grid of samples, which sets how fine it is.
FEWEST_SAMPLES, MOST_SAMPLES = 4, 48
MOST_POINTS = 6e6


class Samples:
    def __init__(self, trip: TimedRound, budget: Budget) -> None:
        """Samples the departure first."""
        self._trip, stops = trip, range(len(trip))
        self._rows: list[dict[float, Floats]] = [{} for _ in stops]
        self.add(itertools.product(stops, [trip.depart]), budget, 0.3)
        self._rows[-1][trip.depart] = np.zeros(len(trip))
        for origin in (origin for origin in stops if not self._rows[origin]):
            self._rows[origin][trip.depart] = np.minimum(trip.best_case[origin], NO_WAY)
        self.at_first = np.array([rows[trip.depart] for rows in self._rows])

    def add(self, moments: Iterable[tuple[int, float]], budget: Budget, share: float = 0.5) -> None:
        """From these stops at these times, for a share of the time left."""
        part = budget.share(share)
        for origin, time in moments:
            if part.exhausted():
                return
            if time not in self._rows[origin] and time < np.inf and origin != len(self._rows) - 1:
                self._rows[origin][time] = _durations(self._trip, origin, time)

    def add_grid(self, finish: float, budget: Budget) -> None:
        trip = self._trip
        if trip.roads.last_change > trip.depart:
            self.add(
                ((origin, time) for time in _grid(trip, finish) for origin in range(1, len(trip))), budget
            )

    def table(self) -> TimedTable:
        return table_of([_interpolation(rows) for rows in self._rows], self._trip.service)

    def least(self) -> Floats:
        return np.array([np.min(list(rows.values()), axis=0) for rows in self._rows])


def _durations(trip: TimedRound, origin: int, time: float) -> Floats:
    if len(trip) <= NEAREST:
        return np.minimum(trip.durations(origin, time), NO_WAY)
    row, best_case = trip.durations(origin, time, nearest=NEAREST), trip.best_case[origin]
    known = np.isfinite(row) & (row > 0)
    slowness = row[known].sum() / max(best_case[known].sum(), 1e-9)
    guess = np.maximum(best_case * max(slowness, 1), row[known].max(initial=0))
    return np.minimum(np.where(np.isfinite(row), row, guess), NO_WAY)


def _grid(trip: TimedRound, finish: float) -> list[float]:
    affordable = SEARCHED_LINKS / (trip.roads.network.link_count * min(len(trip), NEAREST))
    count = int(min(np.clip(affordable, FEWEST_SAMPLES, MOST_SAMPLES), max(2, MOST_POINTS / len(trip) ** 2)))
    times = np.linspace(trip.depart, min(finish, trip.roads.last_change), count + 1).tolist()
    # From coarse to fine, so that a grid cut short by the time limit still spans the trip.
    return [times[step] for step in sorted(range(1, count + 1), key=lambda step: -(step & -step))]


def _interpolation(rows: dict[float, Floats]) -> tuple[Floats, Floats]:
    times = np.array(sorted(rows))
    arrivals = times + np.column_stack([rows[time] for time in times])
    return np.broadcast_to(times, arrivals.shape), arrivals
