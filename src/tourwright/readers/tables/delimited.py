"""Reads CSV, TSV and their kin as people save them, in batches, so that a million rows stay small."""

import csv
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Integers
from tourwright.model.cells import is_number
from tourwright.model.limits import MOST_CELLS, MOST_COLUMNS
from tourwright.model.table import TEXT, Cells, Table
from tourwright.model.words import column_key
from tourwright.readers.source import Source
from tourwright.readers.tables.degrees import is_angle
from tourwright.readers.tables.rows import (
    HEAD_ROWS,
    MOST_ABSENT_CELLS,
    HeaderTest,
    RowsTest,
    find_header,
    is_comment,
    used_width,
)

DELIMITERS = ("\t", ";", "|", ",", " ")  # Of two that fit equally, the earlier is rarer inside a cell.
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
EXCEL_HINT = re.compile(r'"?sep=([^\n"])"?[^\n\w]*\n', re.I)
# A spreadsheet that expected semicolons pads each line with them when it saves.
STRAY_SEMICOLONS = re.compile(r"(?:[^\n]*;\n){2}")
SPARE_COLUMNS = 20  # Kept beyond the last that the first rows use.
BATCH_CHARACTERS = 1 << 17
SNIFFED_CHARACTERS = 1 << 15
LONGEST_LINE = 1 << 22

# The line where each row starts, the cells that it came with, and the cells as a rectangle.
Batch = tuple[Integers, Integers, Cells]


def read_table(
    source: Source,
    is_header: HeaderTest,
    *,
    delimiter: str | None = None,
    doubtful: bool = False,
    is_data: RowsTest | None = None,
) -> Table:
    """Every row that is not blank, a comment, a title above the header, or the header again.

    With `doubtful`, a comment stays if it fills every column.
    """
    hint = EXCEL_HINT.match(source.text)
    start = hint.end() if hint else 0
    delimiter = DELIMITER_NAMES.get(delimiter or "", delimiter) or (hint[1] if hint else None)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise source.error(f"the delimiter must be one character, tab or space, not {delimiter!r}")
    delimiter = delimiter or _sniff(source.text[start : start + SNIFFED_CHARACTERS], is_header, is_data)

    if delimiter == "," and STRAY_SEMICOLONS.match(source.text):
        source = replace(source, data=re.sub(r";+$", "", source.text, flags=re.M).encode(), encoding="utf-8")
    head = list(itertools.islice(_Rows(source, delimiter, start).filled(), HEAD_ROWS))
    header, first = find_header(head, is_header, source.name, is_data)
    rows = [row for _, row in head[first:]]
    header = header and [""] * _lacks_corner(header, rows) + header
    width = len(header) if header else _width(rows, source.text)
    if header:  # A spreadsheet may have saved thousands of empty columns.
        width = min(width, max(map(used_width, [header, *rows])) + SPARE_COLUMNS)
    if width > MOST_COLUMNS:
        raise source.error(f"{width:,} columns are past the limit of {MOST_COLUMNS:,}", head[0][0])
    if (count := width * min(source.text.count("\n"), source.most_rows)) > source.cell_limit(MOST_CELLS):
        raise source.error(f"has more than the limit of {source.cell_limit(MOST_CELLS):,} cells")
    if count > 4 * len(source.text) + MOST_ABSENT_CELLS:
        raise source.error(f"has {width:,} columns, but most of its rows have far fewer cells", head[0][0])
    header = header and (header + [""] * width)[:width]

    reader = _Rows(source, delimiter, start)
    for _ in itertools.islice(reader.filled(), first):
        pass
    lines, widths, cells = _gather(source, reader.batches(width), width, header, doubtful)
    kept = [at for at in range(width) if (header and header[at]) or (cells[:, at] != "").any()]
    # A margin of empty columns is no part of the table.
    if len(kept) < width:
        widths = np.where(widths > width, widths - width + len(kept), np.searchsorted(kept, widths))
    return Table(
        header=None if header is None else tuple(header[at] for at in kept),
        columns=tuple(cells[:, at] for at in kept),
        lines=lines,
        widths=widths,
        file=source.name,
        delimiter=delimiter,
    )


def _lacks_corner(header: list[str], rows: list[list[str]]) -> bool:
    """R leaves out the title of its row labels."""
    labels = [row[0] for row in rows]
    known = list(map(column_key, labels)) == [
        column_key(title).removeprefix("x" * title[1:2].isdecimal()) for title in header[: len(rows)]
    ]
    counted = labels == [str(number) for number in range(1, len(rows) + 1)]
    return (
        len(rows) > 1 and (known or counted) and all(used_width(row) == len(header) + 1 for row in rows[:-1])
    )


def _width(rows: list[list[str]], text: str) -> int:
    """A row with more cells than this is broken."""
    widths = list(map(len, rows))
    if len(rows) > 2 and (steps := set(np.diff(widths).tolist())) in ({1}, {-1}):  # Half a table of costs.
        return widths[0] if steps == {-1} else widths[0] + text.strip().count("\n")
    return sorted(widths)[len(widths) // 2] if widths else 0


def _gather(
    source: Source, batches: Iterator[Batch], width: int, header: list[str] | None, doubtful: bool
) -> Batch:
    most = min(source.text.count("\n") + 1, source.most_rows)
    # Untouched pages cost nothing, so room for every line is cheaper than joining the batches.
    lines, widths, cells = np.zeros(most, np.int64), np.zeros(most, np.int64), np.zeros((most, width), TEXT)
    count = 0
    for batch in batches if width else ():
        block = batch[2]
        leading = block[:, 0]
        odd = (leading == "") | np.strings.startswith(leading, "#") | (leading == (header or [""])[0])
        dropped = [
            row
            for row in np.flatnonzero(odd)
            if batch[1][row] <= width
            and (
                not any(texts := block[row].tolist())
                or texts == header
                or (is_comment(texts) and not (doubtful and width > 1 and all(texts)))
            )
        ]
        if dropped:
            batch = tuple(np.delete(part, dropped, axis=0) for part in batch)  # type: ignore[assignment]
        end = count + len(batch[0])
        if end > most:
            raise source.error(f"has more than the limit of {source.most_rows:,} rows")
        lines[count:end], widths[count:end], cells[count:end] = batch
        count = end
    return lines[:count], widths[:count], cells[:count]


class _Rows:
    """A cursor over the text, which yields one row at a time or many at once."""

    def __init__(self, source: Source, delimiter: str, start: int) -> None:
        self.source, self.delimiter = source, delimiter
        self.offset, self.line = start, source.text.count("\n", 0, start)
        self.ran_out = False
        self.reader = csv.reader(self._lines(), delimiter=delimiter, skipinitialspace=True)

    def filled(self) -> Iterator[tuple[int, list[str]]]:
        for line, cells in self._rows(len(self.source.text)):
            if any(cells):
                yield line, cells

    def batches(self, width: int) -> Iterator[Batch]:
        text = self.source.text
        while self.offset < len(text):
            # Short rows are filled out, so those of a wide table come fewer at a time.
            reach = BATCH_CHARACTERS * SPARE_COLUMNS // max(width, SPARE_COLUMNS)
            end = text.find("\n", self.offset + reach) + 1 or len(text)
            yield self._regular(end, width) or self._irregular(end, width)

    def _regular(self, end: int, width: int) -> Batch | None:
        """The fast path, for a stretch where each line is one row of the right width."""
        text = self.source.text[self.offset : end].removesuffix("\n")
        if self.delimiter == " " or len(text) > LONGEST_LINE:
            return None
        lines = text.split("\n")
        if '"' in text:
            try:
                rows = list(csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True))
            except csv.Error:
                return None
            if len(rows) != len(lines) or set(map(len, rows)) != {width}:
                return None
            cells = list(itertools.chain.from_iterable(rows))
        elif set(map(str.count, lines, itertools.repeat(self.delimiter))) == {width - 1}:
            cells = text.replace("\n", self.delimiter).split(self.delimiter)
        else:
            return None
        numbers = np.arange(self.line + 1, self.line + 1 + len(lines))
        self.offset, self.line = end, self.line + len(lines)
        block = np.array(list(map(str.strip, cells)), dtype=TEXT).reshape(-1, width)
        return numbers, np.full(len(lines), width), block

    def _irregular(self, end: int, width: int) -> Batch:
        rows = [(line, cells) for line, cells in self._rows(end) if any(cells)]
        widths = [len(cells) if len(cells) <= width else max(width, used_width(cells)) for _, cells in rows]
        block = np.array([(cells + [""] * (width - len(cells)))[:width] for _, cells in rows], dtype=TEXT)
        lines = np.array([line for line, _ in rows], dtype=np.int64)
        return lines, np.array(widths, dtype=np.int64), block.reshape(-1, width)

    def _rows(self, end: int) -> Iterator[tuple[int, list[str]]]:
        while self.offset < end:
            line = self.line + 1
            try:
                cells = next(self.reader)
            except csv.Error:
                cause = f"a cell is past the limit of {csv.field_size_limit():,} characters"
                raise self.source.error(f"{cause}; is a quotation mark left open?", line) from None
            if self.ran_out:
                raise self.source.error("a quotation mark opens here and never closes", line)
            if self.line > line and _swallows_rows(cells, self.delimiter):
                raise self.source.error("a quotation mark opens here and takes in the rows below", line)
            yield line, [cell.strip() for cell in cells]

    def _lines(self) -> Iterator[str]:
        text = self.source.text
        while self.offset < len(text):
            start, self.offset = self.offset, text.find("\n", self.offset) + 1 or len(text)
            self.line += 1
            if self.offset - start > LONGEST_LINE:
                raise self.source.error(
                    f"this line is past the limit of {LONGEST_LINE:,} characters", self.line
                )
            line = text[start : self.offset]
            yield line.replace("\t", " ").strip() + "\n" if self.delimiter == " " else line
        self.ran_out = True


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is really the end of one row and the start of another."""
    for at, cell in enumerate(cells):
        first, newline, rest = cell.partition("\n")
        before, after = first.split(delimiter), rest.rpartition("\n")[2].split(delimiter)
        whole_rows = len(before) == len(cells) - at and len(after) == at + 1
        if newline and whole_rows and sum(map(is_number, before[1:] + after[:-1])) >= 2:
            return True
    return False


def _sniff(sample: str, is_header: HeaderTest, is_data: RowsTest | None) -> str:
    """The delimiter that reveals a header, or else the one that leaves the most text as numbers."""
    lines = [line for line in sample.split("\n") if line.strip()][:HEAD_ROWS]

    def merit(delimiter: str) -> tuple[int, float]:
        spaced = delimiter == " "
        texts = [line.replace("\t", " ") for line in lines] if spaced else lines
        reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True)
        rows = [[cell.strip() for cell in row] for row in reader]
        header = next((row for row in rows if is_header(row)), [])
        cells = [cell for row in rows for cell in row[:50] if not cell.endswith(",")]
        numeric = sum(len(cell) for cell in cells if is_number(cell) or is_angle(cell))
        # Spaces also part the words of a title or a name, so they need a clear lead.
        titled = (
            len(rows) > 1 and len({*map(len, rows)}) == 1 < len(rows[0]) and not re.search(r"\d", lines[0])
        )
        return (0, 0.7 * numeric) if spaced else (2 if len(header) > 1 else titled, numeric)

    present = [delimiter for delimiter in DELIMITERS if delimiter in sample]
    # The spaces of an address set its numbers apart, but part no cells.
    if present[0:1] != [" "] and is_data and is_data([re.split(r"[\t;|,] *", line) for line in lines]):
        present = [delimiter for delimiter in present if delimiter != " "]
    best = max(present, key=merit, default=",")
    return "," if best == " " and any(is_header([line]) for line in lines[:5] if " " not in line) else best
