"""Earlier answers: objects, TSPLIB tour files, Tourwright's JSON, and tables in visiting order."""

import os
import re
from collections.abc import Hashable, Iterable
from typing import Any, cast

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.errors import InputError
from tourwright.model.ids import node_numbers
from tourwright.model.problem import Problem
from tourwright.model.results.base import JSON_VERSION, Answer
from tourwright.model.results.tour import Tour
from tourwright.readers.benchmarks.tsplib_file import TsplibFile, looks_like_tsplib
from tourwright.readers.safe_json import parse_json
from tourwright.readers.source import Source

Initial = Answer | Iterable[Hashable] | str | os.PathLike[str]


def initial_orders(problem: Problem, initial: Any, *, every_point: bool = False) -> list[Nodes]:
    """The positions of an earlier answer's stops, none twice; or those of `every_point` of a front."""
    if initial is None:
        return []
    if isinstance(initial, str | os.PathLike):
        return [
            np.array(order, dtype=np.int32) for order in _read(Source.open(initial), problem, every_point)
        ]
    answers = initial.points if every_point and hasattr(initial, "points") else [initial]
    return [np.array(_positions(answer, problem), dtype=np.int32) for answer in answers]


def _positions(answer: Any, problem: Problem) -> list[int]:
    if isinstance(answer, Tour) and answer.problem is problem:
        return answer.order
    if not isinstance(answer, Answer | Iterable):
        raise InputError(f"initial must be a Tour, a list of stops or a file, not {answer!r}")
    stops = list(answer.ids if hasattr(answer, "ids") else cast(Iterable[Any], answer))
    by_id = any(isinstance(stop, str) for stop in stops)
    positions = {text: position for position, text in enumerate(problem.ids)} if by_id else {}
    order = [
        positions[stop]
        if isinstance(stop, str) and stop in positions
        else problem.position(stop, "the initial stop")
        for stop in stops
    ]
    if len(order) > 1 and order[0] == order[-1]:
        order.pop()
    if (index := _first_repeat(order)) is not None:
        stop = order[index]
        raise InputError(
            f"the initial tour visits stop {problem.ids[stop]!r} {order.count(stop)} times, not once"
        )
    return order


def _read(source: Source, problem: Problem, every_point: bool) -> list[list[int]]:
    if source.text.lstrip().startswith("{"):
        return _from_json(source, problem, every_point)
    return [(_from_tour if looks_like_tsplib(source) else _from_table)(source, problem)]


def _from_tour(source: Source, problem: Problem) -> list[int]:
    file = TsplibFile(source)
    order = file.node_list("TOUR_SECTION", node_numbers(problem.ids).astype(np.float64))
    block = file.section("TOUR_SECTION")
    if "DIMENSION" in file.headers and file.dimension() != len(order):
        raise source.error(
            f"DIMENSION is {file.dimension():,}, but the tour has {len(order):,} stops", block.last_line
        )
    if (index := _first_repeat(order.tolist())) is not None:
        raise source.error(f"stop {problem.ids[order[index]]} is visited twice", block.line_of_value(index))
    return list(order.tolist())


def _from_json(source: Source, problem: Problem, every_point: bool) -> list[list[int]]:
    answer = parse_json(source)
    if not isinstance(answer, dict):
        raise source.error("this is not one answer in JSON")
    if answer.get("format") == "tourwright-checkpoint":
        raise source.error("this is a checkpoint, not an answer; give it to --checkpoint")
    if answer.get("version", JSON_VERSION) != JSON_VERSION:
        raise source.error(f"its format version is {answer['version']!r}; this release reads {JSON_VERSION}")
    points = answer.get("points", [answer]) if every_point else [answer]
    if not isinstance(points, list):
        raise source.error('"points" is not a list')
    positions, orders = {id: position for position, id in enumerate(problem.ids)}, []
    for number, point in enumerate(points, start=1):
        if not isinstance(point, dict) or not isinstance(point.get("order"), list):
            raise source.error(
                ("there is" if point is answer else f"point {number} has") + ' no "order" list'
            )
        stops = list(map(str, point["order"]))
        if unknown := [stop for stop in stops if stop not in positions]:
            raise source.error(f'"order" has {unknown[0][:40]!r}, which is no stop\'s id')
        orders.append([positions[stop] for stop in stops])
        if every_point and len(stops) > 1 and stops[0] == stops[-1]:
            orders[-1].pop()
        if (index := _first_repeat(orders[-1])) is not None:
            raise source.error(f"stop {stops[index]!r} is visited twice")
    return orders


def _from_table(source: Source, problem: Problem) -> list[int]:
    """The rows are in visiting order, and one column holds the stops' ids."""
    from tourwright.model.words import WORDS, column_key
    from tourwright.readers.tables.columns import is_stop_header
    from tourwright.readers.tables.delimited import read_table

    def is_header(cells: list[str]) -> bool:
        return is_stop_header(cells) or any(column_key(cell) in ("visit", "id", "name") for cell in cells)

    table = read_table(source, is_header)
    # The apostrophe is the one that keeps a spreadsheet from running the text.
    positions = {prefix + id: position for prefix in ("'", "") for position, id in enumerate(problem.ids)}
    keys = [re.sub(r" \d+$", "", column_key(title)) for title in table.header or ()]
    fitting = [
        at
        for at, key in enumerate(keys if len(table) else ())
        if key != "visit" and positions.keys() >= set(table.texts(at).tolist())
    ]
    named = [at for role in ("id", "name", "node") for at in fitting if keys[at] in WORDS[role]]
    if not named and len(fitting) != 1:
        raise source.error(
            "this is not a TSPLIB tour, an answer in JSON, or a table with a column of these stops' ids"
        )
    order = [positions[text] for text in table.texts((named or fitting)[0]).tolist()]
    if len(order) > 1 and order[0] == order[-1]:
        order.pop()
    if (row := _first_repeat(order)) is not None:
        raise table.error(row, f"stop {problem.ids[order[row]]!r} is visited twice")
    return order


def _first_repeat(order: list[int]) -> int | None:
    seen: dict[int, int] = {}
    return next((index for index, stop in enumerate(order) if seen.setdefault(stop, index) != index), None)
