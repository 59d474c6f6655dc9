"""The user's own table in visiting order, with each leg and the running total."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.cells import typed
from tourwright.model.errors import MissingExtraError
from tourwright.model.hours import hours_text
from tourwright.model.ids import pick
from tourwright.model.problem import Problem
from tourwright.model.results.tour import Tour
from tourwright.model.spoken import shown_unit
from tourwright.model.table import cell_text
from tourwright.writers import schedules
from tourwright.writers.tables.csv_text import format_csv

Columns = dict[str, list[Any]]
Extra = Mapping[str, Sequence[Any]] | None  # More columns, with one value for each stop visited.


def itinerary(tour: Tour, extra: Extra = None, *, rounded: bool = False) -> Columns:
    """One row a stop. Its leg is the one that leaves it, so a loop's last row holds the way back."""
    own = stop_columns(tour.problem, tour.positions)
    before, after = _added(tour, extra, own, rounded)
    return before | own | after


def format_itinerary(tour: Tour, extra: Extra = None) -> str:
    """With semicolons and decimal commas if the user's table had them, since their spreadsheet expects so."""
    columns, table = itinerary(tour, extra, rounded=True), tour.problem.table
    dialect = {"delimiter": ";", "decimal": table.decimal} if table and table.delimiter == ";" else {}
    return format_csv(list(columns), zip(*columns.values(), strict=True), **dialect)


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise MissingExtraError("this needs pandas: pip install pandas") from error
    return pandas


def itinerary_frame(tour: Tour, extra: Extra = None) -> Any:
    """Stops that came in a frame keep its index, its types and its geometry."""
    pandas, table = import_pandas(), tour.problem.table
    if table is None or table.frame is None:
        own = typed_stop_columns(tour.problem, tour.positions)
        before, after = _added(tour, extra, own)
        return pandas.DataFrame(before | own | after, index=tour.order)
    frame = table.frame.iloc[tour.positions].copy()
    before, after = _added(tour, extra, frame.columns)
    for title, values in (before | after).items():
        frame.insert(0 if title in before else len(frame.columns), title, values)
    return frame


def stop_columns(problem: Problem, positions: Nodes) -> Columns:
    """What the user gave for these stops, as typed, and their ids if no column shows those."""
    columns: Columns = {}
    ids = list(pick(problem.ids, positions))
    if (table := problem.table) is None or not table.columns:
        return {"id": ids} | _known_columns(problem, positions)
    for at, cells in enumerate(table.columns):
        columns[free_title(table.title(at), columns)] = cells[positions].tolist()
    if any(all(map(operator.eq, map(cell_text, cells), ids)) for cells in columns.values()):
        return columns
    return {free_title("id", columns): ids} | columns


def typed_stop_columns(problem: Problem, positions: Nodes) -> Columns:
    """As `stop_columns`, with numbers in place of text wherever that loses nothing. Ids stay text."""
    ids = list(pick(problem.ids, positions))
    mark = problem.table.decimal if problem.table else "."
    columns = stop_columns(problem, positions)
    return {title: cells if cells == ids else typed(cells, mark) for title, cells in columns.items()}


def free_title(title: str, taken: Iterable[Any]) -> str:
    taken = set(taken)
    return next(
        free for number in range(1, len(taken) + 2) if (free := _numbered(title, number)) not in taken
    )


def _numbered(title: str, number: int) -> str:
    return title if number == 1 else f"{title}_{number}"


def _added(tour: Tour, extra: Extra, taken: Iterable[Any], rounded: bool = False) -> tuple[Columns, Columns]:
    """The columns that go before the user's, and after them."""
    count, unit = len(tour.positions), tour.problem.unit
    legs = np.append(tour.legs, 0.0)[:count]
    after = {
        **cost_column("leg_to_next", legs.tolist(), unit, rounded),
        **cost_column("running_total", np.cumsum(legs).tolist(), unit, rounded),
        **(extra or {}),
        **(schedules.columns(tour._timetable) if tour._timetable else {}),
    }
    return (
        {free_title("visit", taken): list(range(1, count + 1))},
        {free_title(title, taken): list(values) for title, values in after.items()},
    )


def cost_column(title: str, values: Sequence[float | None], unit: str | None, rounded: bool) -> Columns:
    """`rounded` as people read it, and otherwise without the last digits, which are the noise of adding."""
    unit, divisor = shown_unit(unit) if rounded else (unit, 1.0)
    largest = max(filter(None, values), default=0.0) / divisor
    digits = {"m": 0, "s": 0, "km": 2, "mi": 2}.get(unit or "") if rounded and largest > 0 else None
    if (
        divisor == 1
        and unit != "m"
        and all(abs(round(value, 2) - value) < 1e-9 for value in filter(None, values))
    ):
        digits = None  # They are the user's own numbers, as typed.
    if digits is not None:  # Short legs keep three digits.
        digits = max(digits, 2 - math.floor(math.log10(largest))) if math.isfinite(largest) else digits

    def tidy(value: float) -> float:
        return float(f"{value:.13g}") if digits is None else round(value, digits)

    return {
        f"{title}_{unit}" if unit else title: [
            None if value is None else tidy(value / divisor) for value in values
        ]
    }


def _known_columns(problem: Problem, positions: Nodes) -> Columns:
    columns: Columns = {}
    for title, texts in (("name", problem.names), ("node", problem.nodes)):
        if texts is not None:
            columns[title] = list(pick(texts, positions))
    if problem.points is not None:
        titles, points = (
            ("xyz", problem.points) if problem.lat_lon is None else (("lat", "lon"), problem.lat_lon)
        )
        columns |= dict(zip(titles, points[positions].T.tolist(), strict=False))
    values = {
        "prize": problem.prizes,
        "penalty": problem.penalties,
        "required": problem.required,
        "service": problem.service,
    }
    columns |= {title: array[positions].tolist() for title, array in values.items() if array is not None}
    if problem.hours is not None:
        on_clock = problem.matrix is None or problem.unit == "s"
        columns["hours"] = [hours_text(problem.hours[stop], on_clock) for stop in positions]
    if problem.after is not None:
        columns["after"] = [
            ";".join(problem.ids[first] for first in problem.after[stop]) for stop in positions
        ]
    return columns
