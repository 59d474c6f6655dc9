"""The lines that the terminal shows of a tour or a front."""

from typing import TYPE_CHECKING

import numpy as np

from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.results.tour import Tour
from tourwright.model.spoken import amount
from tourwright.writers import schedules
from tourwright.writers.wording import (
    cost_in_words,
    front_headline,
    headline,
    method_in_words,
    order_in_words,
    outcome_facts,
    reading_in_words,
    shortened,
)

if TYPE_CHECKING:
    from tourwright.model.results.front import Front

ROWS_SHOWN = 11


def describe_tour(tour: Tour) -> str:
    facts = outcome_facts(tour) if isinstance(tour, ProfitTour) else {"cost": cost_in_words(tour)}
    if (table := tour._timetable) is None:
        facts["order"] = order_in_words(tour)
    else:
        facts |= schedules.facts(tour) | (
            {"skipped": shortened(", ".join(table.skipped), 200)} if table.skipped else {}
        )
    facts["read"] = reading_in_words(tour.problem)
    facts["method"] = method_in_words(tour)
    lines = [headline(tour), *(f"  {label:7} {text}" for label, text in facts.items())]
    for name, value in tour.details.items():
        if isinstance(value, int | float | str):
            lines.append(f"  {name.replace('_', ' ')}: {value if isinstance(value, str) else amount(value)}")
    return "\n".join(lines if table is None else [*lines, "", *schedules.listing(tour)])


def describe_front(front: "Front") -> str:
    """Points at even steps of cost, and one of them in full."""

    shown, label = (front.chosen, "chosen") if front.chosen else (front.knee(), "knee")
    budgets = (
        front.costs if len(front) <= ROWS_SHOWN else np.linspace(front.costs[0], front.costs[-1], ROWS_SHOWN)
    )
    points = sorted({shown, *map(front.within, budgets.tolist())}, key=lambda point: point.objective)
    unit = front.problem.unit
    rows = [("cost", "prize", "share", "stops", "")] + [
        (
            amount(point.objective, unit),
            amount(point.prize),
            f"{point.prize / front.prizes[-1] if front.prizes[-1] else 1:.1%}",
            f"{len(point.positions):,}",
            f"← {label}" if point is shown else "",
        )
        for point in points
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  " + "  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]
    lines = [front_headline(front), *table, f"  {label:7} {order_in_words(shown)}"]
    if shown.lower_bound is not None and not front.exact:
        lines.append(f"  bound   no tour collects its prize for less than {amount(shown.lower_bound, unit)}")
    lines.append(f"  read    {reading_in_words(front.problem)}")
    return "\n".join(
        [*lines, f"  method  {front.method}, {front.seconds:.2f} s{', interrupted' * front.interrupted}"]
    )
