"""Lists of addresses as people paste them: with no header, or with commas that part no cells."""

import csv
import re
from collections.abc import Callable

import numpy as np

from tourwright.model.table import TEXT, Table
from tourwright.model.words import WORDS, column_key
from tourwright.readers.options import ROLES, ReadOptions
from tourwright.readers.source import Source
from tourwright.readers.tables.delimited import EXCEL_HINT, SNIFFED_CHARACTERS
from tourwright.readers.tables.rows import HEAD_ROWS, HeaderTest

TITLES = {
    word
    for kind in (*ROLES, "likely_name", "likely_id", "tail", "head", "phone", "notes")
    for word in WORDS[kind]
    if len(word) > 1
}
# Decimals, degrees, or two whole numbers that end the row as cells of their own.
COORDINATES = re.compile(
    r"\d\.\d.*\d\.\d|\d[.,]\d{3,}\t.*\d[.,]\d{3}|\d°.*\d°|\t-?\d+\t-?\d+$|^\S+ -?\d+ -?\d+$"
)
WORD = re.compile(r"[^\W\d_]{3}|[\u3000-\u9fff]")
SHAPES = {
    "number": re.compile(r"\d{1,3} ?[A-Za-z]?$"),
    "postcode": re.compile(r"([A-Z]{1,2}-?)?\d{4,6}(-\d{3,4}| ?[A-Z]{2})?$"),
    "town": re.compile(r".*[^\W\d_]{2}"),
}
QUOTED = re.compile(r'"((?:[^"]|"")*)"')


def is_list(rows: list[list[str]]) -> bool:
    """Whether rows that have no known header are all addresses, the first among them."""
    if not rows or any(column_key(cell) in TITLES for row in rows[:3] for cell in row[:200]):
        return False
    lines = ["\t".join(filter(None, row))[:1000] for row in rows]
    return 2 * sum(bool(WORD.search(line)) and not COORDINATES.search(line) for line in lines) > len(lines)


def guessed_roles(table: Table, busy: set[int]) -> dict[str, int]:
    """Without a header: a street with its number, and then any postcode and town, in either order."""
    if len(table.columns) == 1:
        return {} if busy else {"address": 0}
    rows = [table.row(row)[:50] for row in range(min(len(table), HEAD_ROWS))]
    if not is_list(rows):
        return {}
    from tourwright.addresses.spelling import names_a_street, words_of

    def mostly(column: int, test: Callable[[str], object]) -> bool:
        cells = [row[column] for row in rows if column < len(row) and row[column] and column not in busy]
        return 2 * sum(bool(test(cell[:200])) for cell in cells) > len(cells)

    def is_numbered(column: int) -> bool:
        return mostly(column, re.compile(r"\d").search) or mostly(column + 1, SHAPES["number"].match)

    streets = [at for at in range(len(rows[0])) if mostly(at, WORD.search) and is_numbered(at)]
    if not streets:
        return {}
    street = max(streets, key=lambda at: mostly(at, lambda cell: names_a_street(words_of(cell))))
    roles = {"street": street}
    for at in range(street + 1, street + 4):
        possible = (role for role in SHAPES if role not in roles and (role != "number" or at == street + 1))
        if (role := next((role for role in possible if mostly(at, SHAPES[role].match)), None)) is None:
            break
        roles[role] = at
    return roles


def read_lines(source: Source, options: ReadOptions, is_header: HeaderTest) -> Table | None:
    """One column, if each line is one address. None if the text has cells."""
    sample = source.text[:SNIFFED_CHARACTERS]
    head = [line.strip() for line in sample.split("\n") if line.strip() and line[0] != "#"][:HEAD_ROWS]
    if not head or options.delimiter or EXCEL_HINT.match(sample):
        return None
    rows = [[cell.strip() for cell in next(csv.reader([re.sub(r"[\t;|]", ",", line)]))] for line in head]
    titled = len(rows[0]) == 1 and is_header(rows[0]) and not any(map(is_header, rows[1:]))
    if titled and column_key(head[0]) not in (*WORDS["address"], *WORDS["street"]):
        titled = head[0] == (options.columns or {}).get("address")
    if not titled:
        chosen = {str(column) for column in (options.columns or {}).values() if column not in (None, "")}
        has_cells = 2 * sum(bool(re.search(r"[\t;|]|,\"|\",", line)) for line in head) > len(head)
        if has_cells or chosen - {"1"} or any(map(is_header, rows)) or not is_list(rows):
            return None
    elif any(line.count('"') % 2 for line in head):
        return None  # A cell of several lines.
    if source.text.count("\n") > source.most_rows + 1:
        raise source.error(f"has more than the limit of {source.most_rows:,} rows")
    numbered = enumerate(map(_unquoted, source.text.split("\n")), 1)
    kept = [(line, text) for line, text in numbered if text and not text.startswith("# ")][titled:]
    return Table(
        header=(rows[0][0],) if titled else None,
        columns=(np.array([text for _, text in kept], dtype=TEXT),),
        lines=np.array([line for line, _ in kept], dtype=np.int64),
        widths=np.ones(len(kept), dtype=np.int64),
        file=source.name,
        delimiter=",",
    )


def _unquoted(line: str) -> str:
    line = line.strip(" \t,;")
    return quoted[1].replace('""', '"').strip() if (quoted := QUOTED.fullmatch(line)) else line
