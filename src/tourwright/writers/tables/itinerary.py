"""The user's own table in visiting order, with each leg and the running total."""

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
from tourwright.model.table import cell_text
from tourwright.writers import schedules
from tourwright.writers.tables.csv_text import format_csv

Columns = dict[str, list[Any]]
Extra = Mapping[str, Sequence[Any]] | None  # More columns, with one value for each stop visited.


def itinerary(tour: Tour, extra: Extra = None) -> Columns:
    """One row a stop. Its leg is the one that leaves it, so a loop's last row holds the way back."""
    own = stop_columns(tour.problem, tour.positions)
    before, after = _added(tour, extra, own)
    return before | own | after


def format_itinerary(tour: Tour, extra: Extra = None) -> str:
    """With semicolons and decimal commas if the user's table had them, since their spreadsheet expects so."""
    columns, table = itinerary(tour, extra), tour.problem.table
    dialect = {"delimiter": ";", "decimal": table.decimal} if table and table.delimiter == ";" else {}
    return format_csv(list(columns), zip(*columns.values(), strict=True), **dialect)


def itinerary_frame(tour: Tour, extra: Extra = None) -> Any:
    """Stops that came in a frame keep its index, its types and its geometry."""
    try:
        import pandas
    except ImportError as error:
        raise MissingExtraError("this needs pandas: pip install pandas") from error
    table = tour.problem.table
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


def _added(tour: Tour, extra: Extra, taken: Iterable[Any]) -> tuple[Columns, Columns]:
    """The columns that go before the user's, and after them."""
    count, unit = len(tour.positions), f"_{tour.problem.unit}" if tour.problem.unit else ""
    legs = np.append(tour.legs, 0.0)[:count]
    after = {
        f"leg_to_next{unit}": _tidy(legs),
        f"running_total{unit}": _tidy(np.cumsum(legs)),
        **(extra or {}),
        **(schedules.columns(tour._timetable) if tour._timetable else {}),
    }
    return (
        {free_title("visit", taken): list(range(1, count + 1))},
        {free_title(title, taken): list(values) for title, values in after.items()},
    )


def _tidy(values: Iterable[float]) -> list[float]:
    """Without the last digits, which are only the noise of adding floats."""
    return [float(f"{value:.13g}") for value in values]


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
