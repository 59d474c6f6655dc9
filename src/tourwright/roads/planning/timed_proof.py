"""The provably best order through a traffic timeline.

Searching the roads from every state of the table of subsets would take minutes on a city. So the table works
on lower bounds, which are tightened only where they promise a better order than the best one driven.
"""

import bisect
import itertools

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.budget import Budget
from tourwright.roads.planning.timed_search import BestDrive
from tourwright.roads.traffic.timed_roads import TimedRound
from tourwright.schedule.timed_table import NO_WAY, table_of

PROVEN_STOPS = 12  # Between the ends. Up to here a proof is tried unasked.
FIRST_WINDOWS = 4
GRAIN = 2e-4  # Seconds. Times of day are too large for floats to settle much less.
LOOSE = 0.5  # Seconds by which a window's bound may miss before the window is split.
NARROWEST = 5.0
EARLY = 1e-6  # A bound steps up this much before its time, so that rounding cannot miss the step.


def prove(best: BestDrive, budget: Budget) -> float:
    """Improves `best` until it is proven or time runs out. Returns a time before which no order ends."""
    # Each stance is a place of its own here, and an order has one for each stop.
    stops, lower = best.trip, best.trip.depart
    options = [stops.stances(at) for at in range(len(stops))]
    stop_of = np.repeat(np.arange(len(stops), dtype=np.int32), list(map(len, options)))
    trip = TimedRound(stops.roads, list(itertools.chain(*options)), stops.service[stop_of], lower)
    trip = stops if len(trip) == len(stops) and not stops.roads.network.has_turns else trip
    horizon = min(best.finish, trip.roads.last_change)
    bounds = []
    for origin in range(len(trip)):
        if budget.exhausted():
            return lower
        bounds.append(_Bounds(trip, origin, trip.depart if origin in (0, len(trip) - 1) else horizon))
    tightened = set()
    while True:
        table = table_of([bound.functions() for bound in bounds], trip.service)
        order = table.best_order(trip.depart, stop_of, budget.deadline)
        if len(order) == 0:
            return lower
        lower = trip.depart
        for origin, destination in itertools.pairwise(order.tolist()):
            lower = table.arrival(origin, destination, lower) + trip.service[destination]
        if lower >= min(best.finish - GRAIN / 2, trip.depart + NO_WAY) or order.tobytes() in tightened:
            return best.finish - GRAIN / 2
        if budget.exhausted():
            return lower
        # Exact rows at this order's own departures make its bound exact, so it cannot mislead again.
        tightened.add(order.tobytes())
        times = best.offer(stop_of[order])
        times = times if trip is stops else trip.drive(order)[0]
        for origin, destination, time in zip(order, order[1:], times.tolist(), strict=False):
            if time < np.inf:
                bounds[origin].tighten(time, destination)


class _Bounds:
    """Lower bounds on the arrivals from one place, as functions of the departure."""

    def __init__(self, trip: TimedRound, origin: int, horizon: float) -> None:
        self._trip, self._origin = trip, origin
        # Past the horizon, either nothing changes any more or the best drive is already over.
        self._starts: list[float] = np.unique(np.linspace(trip.depart, horizon, FIRST_WINDOWS + 1)).tolist()
        self._windows = [self._window(at) for at in range(len(self._starts))]
        self._exact: dict[float, Floats] = {}

    def tighten(self, time: float, destination: int) -> None:
        self._exact[time] = exact = np.minimum(self._trip.durations(self._origin, time), NO_WAY)
        at = bisect.bisect_right(self._starts, time) - 1
        if at + 1 < len(self._starts) and exact[destination] > self._windows[at][destination] + LOOSE:
            start, end = self._starts[at : at + 2]
            if end - start > NARROWEST:
                self._starts.insert(at + 1, (start + end) / 2)
                self._windows[at : at + 1] = [self._window(at), self._window(at + 1)]

    def functions(self) -> tuple[Floats, Floats]:
        """No arrival beats its window's duration, nor the arrival of an earlier departure."""
        times = np.unique([*self._starts, *self._exact])
        durations = np.array(self._windows)[np.searchsorted(self._starts, times, side="right") - 1]
        known = np.array([self._exact.get(time, row) for time, row in zip(times, durations, strict=True)])
        known[1:] = np.maximum(known[1:], durations[:-1])
        floors = np.maximum.accumulate(times[:, None] + known)
        starts = np.broadcast_to(times[:, None] - EARLY, floors.shape)
        ends = np.vstack([starts[1:], np.maximum(starts[-1], floors[-1] - durations[-1])])
        departures = np.stack([starts, np.clip(floors - durations, starts, ends), ends], axis=1)
        arrivals = np.maximum(departures + durations[:, None], floors[:, None])
        return departures.reshape(-1, len(self._trip)).T, arrivals.reshape(-1, len(self._trip)).T

    def _window(self, at: int) -> Floats:
        start = self._starts[at]
        slack = self._starts[at + 1] - start if at + 1 < len(self._starts) else 0.0
        return np.minimum(self._trip.durations(self._origin, start, slack=slack), NO_WAY)
