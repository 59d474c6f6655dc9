"""Writes CSV that a spreadsheet opens as plain values."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

import numpy as np

from tourwright.model.table import cell_text

FORMULA_STARTS = tuple("=+-@＝＋－＠")
SIGNED_NUMBER = re.compile(r"[+-](?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?")


def format_csv(
    header: Sequence[str], rows: Iterable[Iterable[object]], *, delimiter: str = ",", decimal: str = "."
) -> str:
    """Text beyond ASCII gets a byte-order mark, without which Excel garbles it."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter)
    writer.writerow(safe_cell(title) for title in header)
    writer.writerows([safe_cell(cell, decimal) for cell in row] for row in rows)
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text


def safe_cell(value: object, decimal: str = ".") -> str:
    """An apostrophe keeps text from being run as a formula. Signed numbers are left as they are."""
    text = cell_text(value)
    if isinstance(value, float | np.floating):
        return text.replace(".", decimal)
    return "'" + text if text.startswith(FORMULA_STARTS) and not SIGNED_NUMBER.fullmatch(text) else text
