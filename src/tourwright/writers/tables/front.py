"""A front as CSV."""

from collections.abc import Iterator

from tourwright.model.results.front import Front
from tourwright.writers.tables.csv_text import format_csv
from tourwright.writers.tables.workbook import format_workbook

TITLES = ("cost", "prize", "stops", "marginal_cost", "knee", "order")
ORDER_SEPARATOR = " > "


def format_front_csv(front: Front) -> str:
    """One row a point. Its marginal cost is what each unit of prize has cost since the row before."""
    return format_csv(TITLES, _rows(front))


def format_front_workbook(front: Front) -> bytes:
    return format_workbook(
        {"Front": dict(zip(TITLES, map(list, zip(*_rows(front), strict=True)), strict=True))}
    )


def _rows(front: Front) -> Iterator[list[object]]:
    knee, costs, prizes = front.knee(), front.costs.tolist(), front.prizes.tolist()
    for at, point in enumerate(front):
        marginal = float(f"{(costs[at] - costs[at - 1]) / (prizes[at] - prizes[at - 1]):.6g}") if at else ""
        yield [
            costs[at],
            prizes[at],
            len(point.positions),
            marginal,
            int(point is knee),
            ORDER_SEPARATOR.join(point.ids),
        ]
