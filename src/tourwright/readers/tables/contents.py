"""Decides whether a table holds stops or costs, and reads it so."""

from dataclasses import replace

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.table import Table
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import is_stop_header
from tourwright.readers.tables.cost_block import find_block
from tourwright.readers.tables.doubts import without_comments
from tourwright.readers.tables.matrices import looks_like_matrix, read_matrix
from tourwright.readers.tables.pairs import is_condensed, looks_like_pairs, read_condensed, read_pairs
from tourwright.readers.tables.stops import read_stops

FEWEST_IN_A_STOP_TABLE = 5  # Stops, from which a square with an empty diagonal is no chance.


def read_contents(table: Table, options: ReadOptions, name: str) -> Problem:
    table = without_comments(table, options)
    if options.by_address and options.format in (None, "stops"):
        if found := options.by_address(table, options):
            return found
        options = replace(options, by_address=None)
    undecided = options.format is None and not options.columns
    if not (undecided or options.format in ("matrix", "pairs")):
        return read_stops(table, options, name)
    if options.format != "pairs" and is_condensed(table):
        return read_condensed(table, options, name)
    square, fault = options.format == "matrix" or (undecided and looks_like_matrix(table)), None
    if square:
        try:
            return read_matrix(table, options, name)
        except InputError as error:
            fault = error
    elif options.format == "pairs" or looks_like_pairs(table):
        return read_pairs(table, options, name)
    placed = is_stop_header(table.header or ())
    if (square or not placed or len(table) >= FEWEST_IN_A_STOP_TABLE) and (block := find_block(table)):
        if placed and not square:
            warn(
                table.file,
                "the costs are those of the square in it; for the coordinates' own, give --format stops",
            )
        return read_matrix(block[0], options, name, block[1])
    if fault is not None:
        raise fault
    return read_stops(table, options, name)
