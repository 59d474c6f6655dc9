"""Numbers as people type them: decimal commas, grouped digits, currency signs."""

import math
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.table import Cells, Table, as_texts

BATCH = 1 << 14
SAMPLE = 200
TO_ASCII = str.maketrans("−–—‐‑－＋．，０１２３４５６７８９", "------+.,0123456789")
SMALL_WHOLE = re.compile(r"-?[1-9][0-9]{0,2}")
DRESSING = re.compile(r"""^'|^="|"$|(?:R|US)?[$€£¥]\s?|\s[€£$]$|[\u200b-\u200f\u202a-\u202e]""")
SPACED_GROUPS = re.compile(r"[+-]?\d{1,3}(?:[ \xa0\u2009\u202f'’]\d{3})+(?:[.,]\d+)?")
# The spellings that are numbers under each decimal mark.
SPELLINGS = {
    ".": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d+)?|,\d+)(?:[eE][+-]?\d+)?"),
}
PLAIN_NUMBERS = {mark: re.compile(rf"-?(0|[1-9][0-9]{{0,14}})([{mark}][0-9]+)?") for mark in ".,"}
OTHER_MARK = {".": ",", ",": "."}
INFINITIES = {"inf", "+inf", "infinity", "+infinity", "∞"}


def parse_number(value: object, mark: str = ".") -> float:
    """NaN if it is not a number. The mark only settles spellings such as 1,234, which read both ways."""
    if not isinstance(value, str):
        try:
            return math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            return math.nan
    text = _bare(value)
    for decimal in (mark, OTHER_MARK[mark]):
        if SPELLINGS[decimal].fullmatch(text):
            return float(text.replace(OTHER_MARK[decimal], "").replace(decimal, "."))
    return math.inf if text.lower() in INFINITIES else math.nan


def is_number(value: object) -> bool:
    return not math.isnan(parse_number(value))


def parse_numbers(cells: Cells, mark: str = ".") -> Floats:
    """NaN where a cell is blank or not a number."""
    if cells.dtype.kind in "fiu":
        return cells.astype(np.float64)
    values = np.empty(len(cells))
    # In batches, so that one odd cell sends only its neighbours down the slow path.
    for start in range(0, len(cells), BATCH):
        batch = cells[start : start + BATCH].tolist()
        plain = plain_numbers(batch, mark) if cells.dtype.kind == "T" else None
        values[start : start + BATCH] = plain or [parse_number(cell, mark) for cell in batch]
    return values


def plain_numbers(texts: list[str], mark: str) -> list[float] | None:
    """The fast path, for cells with nothing but digits and the decimal mark."""
    joined = "\0".join(texts)
    if "_" in joined or OTHER_MARK[mark] in joined:
        return None
    try:
        return list(map(float, texts if mark == "." else joined.replace(",", ".").split("\0")))
    except ValueError:
        return None


def typed(cells: list[Any], mark: str) -> list[Any]:
    """A column of text as numbers, with None for blanks, unless that would lose something, as from 007."""
    if not all(isinstance(cell, str) and PLAIN_NUMBERS[mark].fullmatch(cell) for cell in cells if cell != ""):
        return cells
    return [
        None if not cell else float(cell.replace(",", ".")) if mark in cell else int(cell) for cell in cells
    ]


def decimal_mark(table: Table, columns: Sequence[int]) -> str:
    """The mark that these columns show. If they leave the likes of 1,234 open, that is an error."""
    unsettled: dict[str, tuple[int, str]] = {}
    for column in columns:
        whole = any(SMALL_WHOLE.fullmatch(str(cell)) for cell in table.columns[column][:SAMPLE])
        for row, text in _marked_cells(table.columns[column]):
            fits = [mark for mark, spelling in SPELLINGS.items() if spelling.fullmatch(_bare(text))]
            if len(fits) == 1:
                _warn_of_groups(table, columns, fits[0])
                return fits[0]
            if fits and "," in text:
                unsettled.setdefault(",", (row, text))
            elif fits and whole and (table.delimiter == ";" or text.endswith("0")):
                # Beside 950, the cell 1.200 is hardly three decimals; beside 9.500, it is.
                unsettled.setdefault(".", (row, text))
    if not unsettled or (table.delimiter == ";" and "," in unsettled):
        return "," if unsettled else "."
    row, text = min(unsettled.values())
    raise table.error(
        row, f"{text!r} may have decimals or thousands; give the decimal mark with --decimal , or --decimal ."
    )


def _warn_of_groups(table: Table, columns: Sequence[int], mark: str) -> None:
    """Beside 1410.5, the cell 1.600 was probably typed by someone who groups thousands with that mark."""
    grouped = re.compile(rf"-?[1-9]\d{{0,2}}[{mark}]\d{{3}}")
    for column in columns[:SAMPLE]:
        texts = {
            row: cell for row, cell in enumerate(table.columns[column][:SAMPLE]) if isinstance(cell, str)
        }
        suspects = [row for row, text in texts.items() if grouped.fullmatch(text)]
        others = [text for row, text in texts.items() if row not in suspects] if suspects else []
        sizes = [size for text in others if 0 < (size := abs(parse_number(text, mark))) < math.inf]
        if not sizes or any(len(text.partition(mark)[2]) > 2 for text in others):
            continue
        for row in suspects:
            value = parse_number(texts[row], mark)
            if abs(value) * 10 < min(sizes) and abs(value) * 100 < max(sizes):
                cause = (
                    f"{texts[row]!r} was read as {value:g}, since other cells have {mark!r} before their "
                    f"decimals; if it is {value * 1000:.0f}, write it so"
                )
                warnings.warn(str(table.error(row, cause)), stacklevel=2)
                return


def _marked_cells(cells: Cells) -> Iterator[tuple[int, str]]:
    """The first few cells of text that have a comma, then those that have a point."""
    if cells.dtype.kind in "TO":
        texts = as_texts(cells)
        for mark in ",.":
            rows = np.flatnonzero(np.strings.find(texts, mark) >= 0)[:SAMPLE].tolist()
            yield from ((row, cells[row]) for row in rows if isinstance(cells[row], str))


def _bare(text: str) -> str:
    text = DRESSING.sub("", text.strip().translate(TO_ASCII)).strip()
    return re.sub(r"[^\d.,+-]", "", text) if SPACED_GROUPS.fullmatch(text) else text
