"""A good order through a timeline: sample the driving times, search on the samples, drive the result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.roads.network.paths import Path
from tourwright.roads.planning.ordering import quick_order
from tourwright.roads.planning.samples import Samples
from tourwright.roads.traffic.timed_roads import TimedRound
from tourwright.schedule._kernels import TimedTable
from tourwright.schedule.timed_table import EXACT_STOPS, best_on_table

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
    trip, samples = best.trip, Samples(best.trip, budget)
    starts = [*starts, quick_order(samples.at_first, budget.share(1 / 4))]
    began = budget.elapsed()
    for order in starts:
        best.offer(order)
    # The last order found must still be driven within the time limit.
    budget = budget.part(budget.remaining() - 1.5 * (budget.elapsed() - began) / len(starts))
    samples.add_grid(best.finish, budget)
    for _ in range(ROUNDS):
        if budget.exhausted():
            break
        table = samples.table()
        starts = [best.order, *starts[-2:], *_reordered(best, table, budget)]
        order, _ = best_on_table(table, trip.depart, starts, budget)
        if order.tobytes() in best.driven:
            break
        # The samples misjudge some orders. Sampling where this one really drives corrects the next round.
        samples.add(zip(order.tolist(), best.offer(order).tolist(), strict=True), budget)


def _reordered(best: BestDrive, table: TimedTable, budget: Budget) -> list[Nodes]:
    """The engine's moves, which reach farther than the table's, with each stop left when it now is."""
    if len(best.order) - 2 <= EXACT_STOPS or best.finish == np.inf:
        return []
    seconds = table.durations(best.order, best.times)
    return [best.order[quick_order(seconds, budget.share(1 / 4), warm=True)]]
