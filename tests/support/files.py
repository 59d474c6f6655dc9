"""Files and answers for the tests of readers, writers and pictures."""

import io
import re
import warnings

import numpy as np
import pytest

from tourwright import InputError, Tour
from tourwright.readers.answers import initial_orders
from tourwright.readers.files import read_source
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import Source

PORTO = (
    "id,name,lat,lon\n007,São Bento,41.1456,-8.6105\n012,Alfândega,41.1437,-8.6218\n13,Foz,41.151,-8.674\n"
)
PORTO_NAMES = ["São Bento", "Alfândega", "Foz"]
PORTO_POINTS = [[41.1456, -8.6105], [41.1437, -8.6218], [41.151, -8.674]]


def parse(content, name="stops.csv", **options):
    source = Source.of(name, content.encode() if isinstance(content, str) else content)
    return read_source(source, ReadOptions(**options))


def parse_quietly(content, name="stops.csv", **options):
    with warnings.catch_warnings(action="ignore"):
        return parse(content, name, **options)


def warned(content, message, name="stops.csv", **options):
    """The problem, which must come with that warning; or with none, if the message is None."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        problem = parse(content, name, **options)
    said = [str(each.message) for each in caught]
    assert any(re.search(message, text) for text in said) if message else not said, said
    return problem


def refusal(content, name="stops.csv", **options):
    with pytest.raises(InputError) as caught:
        parse_quietly(content, name, **options)
    return caught.value


def tour_of(problem, order=None, closed=True, **fields):
    positions = np.array(range(len(problem)) if order is None else order, dtype=np.int32)
    cost = problem.cost(positions, closed=closed)
    return Tour(problem=problem, positions=positions, closed=closed, cost=cost, **fields)


def workbook(**sheets):
    """From each sheet's name to its rows."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def read_order(path, problem):
    return initial_orders(problem, path)[0].tolist()
