"""The table of addresses in a file or a Python object."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from tourwright.model.errors import InputError
from tourwright.model.table import Table
from tourwright.readers.files import table_of
from tourwright.readers.frames import frame_table, is_frame
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import Source
from tourwright.readers.tables.columns import listed
from tourwright.readers.tables.doubts import without_comments
from tourwright.readers.tables.located import AddressTable
from tourwright.readers.tables.rows import table_of_records


def address_table(stops: Any, options: ReadOptions) -> AddressTable:
    table = _table(stops, options)
    if not len(table):
        raise InputError("there are no addresses", file=table.file)
    if (rows := AddressTable.of(table, options, insist=True)) is None:
        among = f"among the columns {listed(table.header)}" if table.header else "and there is no header"
        raise InputError(
            f"no addresses were found {among}; give their column by name or number, "
            "as in --columns address=2, or --columns street=2,number=3,postcode=4,town=5",
            file=table.file,
        )
    rows.warn_of_guess()
    return rows


def _table(stops: Any, options: ReadOptions) -> Table:
    if isinstance(stops, str | os.PathLike | Source):
        source = stops if isinstance(stops, Source) else Source.open(stops)
        if (table := table_of(source, options)) is None:
            raise source.error("is not a table; addresses are read from CSV or xlsx")
        return without_comments(table, options)
    if is_frame(stops) and hasattr(stops, "columns"):
        return frame_table(stops)
    if isinstance(stops, Iterable) and not isinstance(stops, Mapping | bytes) and not hasattr(stops, "read"):
        records = [{"address": stop} if isinstance(stop, str) else stop for stop in stops]
        if all(isinstance(record, Mapping) for record in records):
            return table_of_records(records)
    raise InputError("addresses are a file's path, a DataFrame, a list of records, or a list of texts")
