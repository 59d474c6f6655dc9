"""Reads a table from an xlsx workbook."""

import io
import re
from typing import Any

from tourwright.model.errors import InputError
from tourwright.model.limits import MOST_DOCUMENT_CELLS
from tourwright.model.table import Table, cell_text
from tourwright.readers.archive import Archive
from tourwright.readers.source import Source
from tourwright.readers.tables.rows import HEAD_ROWS, HeaderTest, table_of_rows

# A cell with content. Its reference is optional, and so is a row's.
CELL = re.compile(rb"""<(?:\w++:)?c(?=[^<>]*+(?<!/)>)\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})""")
ROW = re.compile(rb"""<(?:\w++:)?row\b(?:[^<>]*?\sr\s*=\s*["'](\d{1,12}))?""")
UNPLACED_CELL = re.compile(rb"<(?:\w++:)?c\b(?![^<>]*?\sr\s*=)")


def is_workbook(archive: Archive) -> bool:
    return "xl/workbook.xml" in archive.names


def read_workbook(archive: Archive, is_header: HeaderTest, sheet: str | int | None) -> Table:
    """The named sheet, or else the first visible one with a known header or, failing that, any cells."""
    source = archive.source
    for name in archive.names:
        _check_extent(source, archive.read(name))
    try:
        sheets = _sheets(source, sheet)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        raise source.error(f"the workbook cannot be read: {error}") from None
    filled = [name for name, rows in sheets.items() if rows]
    if not filled:
        raise source.error("is empty, so there are no stops")
    headed = [
        name
        for name in filled
        if any(is_header(list(map(cell_text, row))) for row in sheets[name][:HEAD_ROWS])
    ]
    chosen, *others = headed or filled
    if others:
        source.warn(f"read the sheet {chosen!r}; --sheet chooses another, such as {others[0]!r}")
    return table_of_rows(sheets[chosen], is_header, source.name)


def _sheets(source: Source, wanted: str | int | None) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    elif found := [name for name in names if name.strip().casefold() == str(wanted).strip().casefold()]:
        names = found[:1]
    elif str(wanted) in map(str, range(1, len(names) + 1)):
        names = [names[int(wanted) - 1]]
    else:
        raise source.error(f"there is no sheet {wanted!r}; the sheets are {', '.join(map(repr, names))}")
    contents, cells = {}, 0
    for name in names:
        rows = contents[name] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        cells += sum(map(len, rows))
        if cells > MOST_DOCUMENT_CELLS:
            raise source.error(
                f"its sheets span more than {MOST_DOCUMENT_CELLS:,} cells; choose one with --sheet"
            )
    return contents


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
    if rows * columns > MOST_DOCUMENT_CELLS:
        raise source.error(
            f"a sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{MOST_DOCUMENT_CELLS:,} cells; clear any stray far cell, or save it as CSV"
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))
