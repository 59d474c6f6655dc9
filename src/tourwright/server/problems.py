"""From a request's stops to a problem."""

import base64
import gzip
import io
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.table import BadRow, Table
from tourwright.readers.files import ZIP_MARK, read_source
from tourwright.readers.objects import as_stops
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import Source as FileSource
from tourwright.readers.tables.rows import table_of_records
from tourwright.server import limits
from tourwright.server.requests.plans import Layout, Source, Upload
from tourwright.server.requests.stops import JobStop

GZIP_MARK = b"\x1f\x8b"
PAPERS = ("phone", "notes")  # The roles of columns that only a driver uses.


def problem_of(source: Source) -> Problem:
    """Its stops may have only a map's nodes, and so no costs."""
    if (source.file is None) == (source.stops is None and source.matrix is None):
        raise InputError("give exactly one of `stops`, `matrix` and `file`, or a `matrix` with its `stops`")
    if source.stops is None and (source.layout or source.left_out):
        raise InputError("`layout` and `left_out` go with `stops`")
    if source.file is not None:
        return read_upload(source.file)
    if source.stops is None:
        return Problem.from_matrix(
            [[np.inf if cost is None else cost for cost in row] for row in source.matrix or ()]
        )
    records = [stop.for_planning() for stop in source.stops]
    problem = as_stops(records if source.matrix is None else {"matrix": source.matrix, "stops": records})
    left_out = tuple(BadRow(row.row, row.cause, row.text, "row") for row in source.left_out or ())
    if not (left_out or any(stop.papers() for stop in source.stops)):
        return problem
    return replace(problem, table=_own_table(source.stops, source.layout), left_out=left_out)


def _own_table(stops: Sequence[JobStop], layout: Layout | None) -> Table:
    """What downloads repeat. A stop's `details` stand for all of its other fields."""
    rows = [stop.details or stop.given() for stop in stops]
    if layout is None:
        return table_of_records(rows)
    table = table_of_records([dict.fromkeys(layout.columns) | rows[0], *rows[1:]])
    return replace(table, delimiter=layout.delimiter, decimal=layout.decimal)


def read_upload(upload: Upload) -> Problem:
    return checked(read_source(*opened(upload)))


def opened(upload: Upload) -> tuple[FileSource, ReadOptions]:
    """The name is never opened."""
    try:
        data = base64.b64decode(upload.base64, validate=True)
    except ValueError:
        raise InputError("the content is not valid base64", file=upload.name) from None
    if _unpacked_size(data) > limits.LARGEST_UNPACKED:
        limit = f"{limits.LARGEST_UNPACKED // 10**6} MB"
        raise InputError(f"unpacks to more than the limit of {limit}", file=upload.name)
    given = upload.given(*Upload.model_fields.keys() - {"name", "base64"})
    given["columns"] = {role: at for role, at in (upload.columns or {}).items() if role not in PAPERS} or None
    source = FileSource.of(upload.name, data)
    return replace(source, most_rows=limits.MOST_FILE_STOPS, most_cells=limits.MOST_FILE_CELLS), ReadOptions(
        **given
    )


def checked(problem: Problem) -> Problem:
    """Of a file."""
    check_size(problem, limits.MOST_FILE_STOPS, "a file")
    for row in problem.left_out:
        warnings.warn(f"left out {row}", stacklevel=1)
    return problem


def check_size(problem: Problem, most: int, what: str) -> None:
    if len(problem) > most:
        raise InputError(f"{len(problem):,} stops are past the server's limit of {most:,} for {what}")


def _unpacked_size(data: bytes) -> int:
    """Found without unpacking much more than the limit. The reader reports any damage."""
    try:
        if data.startswith(GZIP_MARK):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.LARGEST_UNPACKED + 1)
        if data.startswith(ZIP_MARK) and len(data) <= limits.LARGEST_UNPACKED:
            return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile):
        pass
    return len(data)
