"""Reads a table from an xlsx workbook."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.limits import MOST_DOCUMENT_CELLS
from tourwright.model.table import Table, cell_text
from tourwright.readers.archive import Archive
from tourwright.readers.safe_xml import parse_xml
from tourwright.readers.source import Source, chosen_part, warn
from tourwright.readers.tables.rows import HEAD_ROWS, HeaderTest, RowsTest, table_of_rows

# A cell with content. Its reference is optional, and so is a row's.
CELL = re.compile(rb"""<(?:\w++:)?c(?=[^<>]*+(?<!/)>)\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})""")
ROW = re.compile(rb"""<(?:\w++:)?row\b(?:[^<>]*?\sr\s*=\s*["'](\d{1,12}))?""")
HIDDEN = re.compile(rb"""\shidden\s*=\s*["'](?:1|true)""")
UNPLACED_CELL = re.compile(rb"<(?:\w++:)?c\b(?![^<>]*?\sr\s*=)")


def is_workbook(archive: Archive) -> bool:
    return "xl/workbook.xml" in archive.names


def read_workbook(
    archive: Archive,
    is_header: HeaderTest,
    sheet: str | int | None,
    visible_rows: bool,
    is_data: RowsTest | None = None,
    is_better: HeaderTest | None = None,
) -> Table:
    """The named sheet, or else the first visible one with a known header or, failing that, any cells.

    A sheet whose header `is_better` comes before the others.
    """
    source = archive.source
    for name in archive.names:
        _check_extent(source, archive.read(name))
    try:
        sheets, visible = _sheets(source, sheet)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        raise source.error(f"the workbook cannot be read: {error}") from None
    filled = [name for name, rows in sheets.items() if rows]
    if not filled:
        raise source.error("is empty, so there are no stops")

    def headed(test: HeaderTest, name: str) -> bool:
        return any(test(list(map(cell_text, row))) for row in sheets[name][:HEAD_ROWS])

    known = [name for name in filled if headed(is_header, name)]
    chosen, *others = sorted(known, key=lambda name: not headed(is_better or is_header, name)) or filled
    if others:
        source.warn(f"read the sheet {chosen!r}; --sheet chooses another, such as {others[0]!r}")
    table = table_of_rows(sheets[chosen], is_header, source.name, is_data)
    table = replace(table, sheets=tuple(dict.fromkeys((chosen, *visible))))
    hidden = np.isin(table.lines, _hidden_rows(archive, chosen))
    if hidden.any() and not visible_rows:
        message = (
            f"{hidden.sum():,} of the rows are hidden or filtered out, "
            "and were read all the same; --visible-rows leaves them out"
        )
        warn(source.name, message, int(table.lines[hidden.argmax()]))
    return table.take(np.flatnonzero(~hidden)) if visible_rows else table


def _hidden_rows(archive: Archive, sheet: str) -> list[int]:
    book, links = (
        parse_xml(Source(archive.source.name, archive.read(name)))
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    entries = (entry.attributes for entry in book.walk("sheet") if entry.attributes.get("name") == sheet)
    ids = {value for entry in entries for key, value in entry.items() if key.endswith(":id")}
    paths = [link.attributes.get("Target", "") for link in links.children if link.attributes.get("Id") in ids]
    names = [name for name in archive.names if any(name.endswith(path.lstrip("/")) for path in paths)]
    hidden, line = [], 0
    for row in re.finditer(rb"<(?:\w++:)?row\b[^<>]*+>", archive.read(names[0]) if names else b""):
        numbered = ROW.match(row[0])
        line = int(numbered[1]) if numbered and numbered[1] else line + 1
        hidden += [line] * bool(HIDDEN.search(row[0]))
    return hidden


def _sheets(source: Source, wanted: str | int | None) -> tuple[dict[str, list[list[Any]]], list[str]]:
    """The rows of those to choose among, and the names of all that are visible."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = visible if wanted is None else [chosen_part(source, names, wanted, "sheet")]
    contents, cells = {}, 0
    for name in names:
        rows = contents[name] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        cells += sum(map(len, rows))
        if cells > (most := source.cell_limit(MOST_DOCUMENT_CELLS)):
            raise source.error(f"its sheets span more than {most:,} cells; choose one with --sheet")
    return contents, visible


def _check_extent(source: Source, xml: bytes) -> None:
    """The reader fills a sheet's whole rectangle, so one far cell in a tiny file could take all memory."""
    rows, letters = 0, set()
    for cell in CELL.finditer(xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    columns = max(map(_column_number, letters), default=0)
    if UNPLACED_CELL.search(xml):
        parts = ROW.split(xml)
        numbers = parts[1::2]
        rows = max(rows, *(int(number or 0) for number in numbers), 0) + numbers.count(None)
        columns += max(len(UNPLACED_CELL.findall(row)) for row in parts[::2])
    if rows * columns > (most := source.cell_limit(MOST_DOCUMENT_CELLS)):
        raise source.error(
            f"a sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{most:,} cells; clear any stray far cell, or save it as CSV"
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))
