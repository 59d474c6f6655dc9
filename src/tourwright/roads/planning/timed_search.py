"""A good order through a timeline: sample the driving times, search on the samples, drive the result."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.roads._kernels import TimedTable
from tourwright.roads.network.paths import Path
from tourwright.roads.planning.ordering import quick_order
from tourwright.roads.planning.timed_table import EXACT_STOPS, NO_WAY, best_on_table, table_of
from tourwright.roads.traffic.timed_roads import TimedRound

NEAREST = 40  # A search stops after this many stops. Good orders seldom need the times to farther ones.
SEARCHED_LINKS = 8e6  # The work for one grid of samples, which sets how fine it is.
FEWEST_SAMPLES, MOST_SAMPLES = 4, 48
MOST_POINTS = 6e6
ROUNDS = 3


@dataclass
class BestDrive:
    """The quickest of the orders driven so far."""

    trip: TimedRound
    on_improvement: Callable[[], None] | None = None
    order: Nodes = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    times: Floats = field(default_factory=lambda: np.array([np.inf]))
    paths: list[Path] = field(default_factory=list)
    driven: dict[bytes, Floats] = field(default_factory=dict)

    @property
    def finish(self) -> float:
        return float(self.times[-1])

    def offer(self, order: Nodes) -> Floats:
        """Drives an order, keeps it if it is the best, and returns the time at which it leaves each stop."""
        if (key := order.tobytes()) not in self.driven:
            times, paths = self.trip.drive(order)
            self.driven[key] = times
            # Of drives that never end, the one that gets furthest shows best which stop is cut off.
            rank, best = ((part[-1], -np.isfinite(part).sum()) for part in (times, self.times))
            if rank < best:
                self.order, self.times, self.paths = order, times, paths
                if self.on_improvement is not None:
                    self.on_improvement()
        return self.driven[key]


def search(best: BestDrive, budget: Budget, starts: Sequence[Nodes] = ()) -> None:
    trip, stops = best.trip, range(len(best.trip))
    samples: list[dict[float, Floats]] = [{} for _ in stops]

    def sample(moments: Iterable[tuple[int, float]], share: float) -> None:
        part = budget.part(share * budget.remaining())
        for origin, time in moments:
            if part.exhausted():
                return
            if time not in samples[origin] and time < np.inf and origin != stops[-1]:
                samples[origin][time] = _durations(trip, origin, time)

    sample(itertools.product(stops, [trip.depart]), 0.3)
    samples[-1][trip.depart] = np.zeros(len(trip))
    for origin in (origin for origin in stops if not samples[origin]):
        samples[origin][trip.depart] = np.minimum(trip.best_case[origin], NO_WAY)
    at_first = np.array([rows[trip.depart] for rows in samples])
    starts = [*starts, quick_order(at_first, budget.part(budget.remaining() / 4))]
    began = budget.elapsed()
    for order in starts:
        best.offer(order)
    # The last order found must still be driven within the time limit.
    budget = budget.part(budget.remaining() - 1.5 * (budget.elapsed() - began) / len(starts))
    if trip.roads.last_change > trip.depart:
        sample(((origin, time) for time in _grid(trip, best.finish) for origin in stops[1:]), 0.5)
    for _ in range(ROUNDS):
        if budget.exhausted():
            break
        table = table_of([_interpolation(rows) for rows in samples], trip.service)
        starts = [best.order, *starts[-2:], *_reordered(best, table, budget)]
        order, _ = best_on_table(table, trip.depart, starts, budget)
        if order.tobytes() in best.driven:
            break
        # The samples misjudge some orders. Sampling where this one really drives corrects the next round.
        sample(zip(order.tolist(), best.offer(order).tolist(), strict=True), 0.5)


def _reordered(best: BestDrive, table: TimedTable, budget: Budget) -> list[Nodes]:
    """The engine's moves, which reach farther than the table's, with each stop left when it now is."""
    if len(best.order) - 2 <= EXACT_STOPS or best.finish == np.inf:
        return []
    seconds = table.durations(best.order, best.times)
    return [best.order[quick_order(seconds, budget.part(budget.remaining() / 4), warm=True)]]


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
