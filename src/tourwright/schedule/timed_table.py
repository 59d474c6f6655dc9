"""The best order on a table of arrival functions. An order runs from the first stop to the last."""

from collections.abc import Sequence

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.schedule._kernels import TimedTable

NO_WAY = 1e9  # Seconds. It stands for infinity, which would leave a search nothing to compare.
EXACT_STOPS = 16  # Between the ends. The table of subsets then takes about a tenth of a second.
MOST_EXACT_STOPS = 22
REACH = 30  # Places by which one move may shift a stop.
KICKS = 400
DEVIATION = 0.1  # Of a mean leg. The search goes on from an order that is this much worse than the best.


def table_of(rows: Sequence[tuple[Floats, Floats]], service: Floats) -> TimedTable:
    """Each origin has departures and arrivals of shape (destinations, points)."""
    counts = np.concatenate([np.full(len(service), departures.shape[1]) for departures, _ in rows])
    departures, arrivals = (np.concatenate([row[part].ravel() for row in rows]) for part in (0, 1))
    return TimedTable(np.concatenate([[0], np.cumsum(counts)]), departures, arrivals, service)


def best_on_table(
    table: TimedTable, depart: float, starts: Sequence[Nodes], budget: Budget, *, exact: bool = False
) -> tuple[Nodes, bool]:
    """An order no worse than any of `starts`, and whether it is the best."""
    if table.size - 2 <= (MOST_EXACT_STOPS if exact else EXACT_STOPS):
        stops = np.arange(table.size, dtype=np.int32)
        order = table.best_order(depart, stops, budget.share(0.9).deadline)
        if len(order):
            return order, True
    descents = [table.descend(order, depart, 0, table.size, REACH, budget.deadline) for order in starts]
    best = min(descents, key=lambda order: table.finish(order, depart))
    return _iterated_descent(table, depart, best, budget), False


def _iterated_descent(table: TimedTable, depart: float, best: Nodes, budget: Budget) -> Nodes:
    """Swaps two neighbouring blocks, descends, and goes on from the result if it is near the best."""
    random = np.random.default_rng(budget.seed)
    current, finish = best, table.finish(best, depart)
    span = min(REACH, table.size - 1)
    for _ in range((KICKS if budget.iterations is None else budget.iterations) if span >= 3 else 0):
        if budget.exhausted():
            break
        offset = random.integers(1, table.size - span + 1)
        low, middle, high = np.sort(random.choice(span, 3, replace=False)) + offset
        kicked = np.concatenate([current[:low], current[middle:high], current[low:middle], current[high:]])
        order = table.descend(kicked, depart, low, high, REACH, budget.deadline)
        time = table.finish(order, depart)
        if time <= finish + DEVIATION * (finish - depart) / table.size:
            current = order
        if time < finish:
            best, finish = order, time
    return best
