"""Writes xlsx, with numbers and times as such, and text always as text."""

import datetime
import io
import math
import re
from collections.abc import Mapping
from typing import Any

from tourwright.model.cells import typed
from tourwright.model.errors import InputError
from tourwright.model.results.tour import Tour
from tourwright.model.table import cell_text
from tourwright.model.words import mentions
from tourwright.writers.tables.itinerary import Columns, Extra, itinerary, stop_columns

MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_575, 16_384, 32_767  # Excel's own.
WIDEST = 50  # Characters.
LONGEST_AMOUNT = 7  # Digits. A longer whole number is likelier a phone's or an account's.
TIME_CODES = {
    datetime.datetime: "yyyy-mm-dd hh:mm",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "hh:mm",
    datetime.timedelta: "[hh]:mm:ss",
}
CLOCK = re.compile(r"\d{1,3}:[0-5]\d(:[0-5]\d)?")


def format_tour_workbook(tour: Tour, extra: Extra = None, summary: str | None = None) -> bytes:
    problem = tour.problem
    sheets = {"Round": _with_types(tour, itinerary(tour, extra, rounded=True))}
    if len(tour.unvisited):
        sheets["Skipped"] = _with_types(tour, stop_columns(problem, tour.unvisited))
    if rows := problem.left_out:
        sheets["Left out"] = {
            rows[0].counted_in: [row.line for row in rows],
            "cause": [row.cause for row in rows],
            "text": [row.text for row in rows],
        }
    headline, *facts = (summary or tour.summary()).partition("\n\n")[0].splitlines()
    labels, _, texts = zip(*(fact.strip().partition(" ") for fact in facts), strict=True)
    return format_workbook(
        sheets | {"Summary": {"Tourwright": list(labels), headline: list(map(str.strip, texts))}}
    )


def format_workbook(sheets: Mapping[str, Columns]) -> bytes:
    from xlsxwriter import Workbook

    with Workbook(stream := io.BytesIO(), {"in_memory": True, "remove_timezone": True}) as book:
        styles = {
            code: book.add_format({"num_format": code}) for code in ("@", *TIME_CODES.values(), "[hh]:mm")
        }
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, columns in sheets.items():
            check_size(max(map(len, columns.values())), len(columns))
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            for at, (title, cells) in enumerate(columns.items()):
                _write_text(sheet, (0, at), title, bold)
                sheet.set_column(
                    at, at, 2 + min(WIDEST, max(len(cell_text(cell)) for cell in (title, *cells[:1000])))
                )
                to_minute = not any(
                    cell.seconds % 60 for cell in cells if isinstance(cell, datetime.timedelta)
                )
                for row, cell in enumerate(cells, 1):
                    _write(
                        sheet,
                        (row, at),
                        cell,
                        styles | ({"[hh]:mm:ss": styles["[hh]:mm"]} if to_minute else {}),
                    )
    return stream.getvalue()


def _write(sheet: Any, place: tuple[int, int], cell: Any, styles: Mapping[str, Any]) -> None:
    code = next((code for kind, code in TIME_CODES.items() if isinstance(cell, kind)), None)
    if code and getattr(cell, "year", 1900) >= 1900:
        sheet.write_datetime(*place, cell, styles[code])
    elif isinstance(cell, bool):
        sheet.write_boolean(*place, cell)
    elif (isinstance(cell, float) and math.isfinite(cell)) or (isinstance(cell, int) and abs(cell) < 10**15):
        sheet.write_number(*place, cell)
    elif text := cell_text(cell):
        _write_text(sheet, place, text, styles["@"])


def _write_text(sheet: Any, place: tuple[int, int], text: str, style: Any) -> None:
    if len(text) > LONGEST_CELL:
        raise InputError(
            f"the cell {text[:20]!r}… is past Excel's limit of {LONGEST_CELL:,} characters; write .csv"
        )
    # XlsxWriter would take a text of this shape for its own markup.
    sheet.write_string(*place, text + " " * (text.startswith("<r>") and text.endswith("</r>")), style)


def check_size(rows: int, columns: int = 0) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise InputError(
            f"a worksheet holds at most {MOST_ROWS:,} rows of {MOST_COLUMNS:,} cells; write .csv"
        )


def _with_types(tour: Tour, columns: Columns) -> Columns:
    """Only a file of text leaves the types open. Ids and the likes of phone numbers stay text."""
    table, own = tour.problem.table, stop_columns(tour.problem, tour.positions[:1])
    of_text = table is not None and table.delimiter is not None
    ids = set(tour.problem.ids)

    def converted(title: str, cells: list[Any]) -> list[Any]:
        if title in own and not of_text:
            return cells
        filled = [cell for cell in cells if cell not in ("", None)]
        if not all(isinstance(cell, str) for cell in filled) or ids.issuperset(filled):
            return cells
        if all(CLOCK.fullmatch(cell) for cell in filled):
            return [cell and _span(cell) for cell in cells]
        numbers = typed(cells, table.decimal if table else ".")
        whole = not any(isinstance(number, float) for number in numbers)
        return (
            cells
            if whole and (mentions(title, "postal") or any(len(cell) > LONGEST_AMOUNT for cell in filled))
            else numbers
        )

    return {title: converted(title, cells) for title, cells in columns.items()}


def _span(text: str) -> datetime.timedelta:
    return datetime.timedelta(
        **dict(zip(("hours", "minutes", "seconds"), map(int, text.split(":")), strict=False))
    )
