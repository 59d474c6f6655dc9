"""From an uploaded file to stops that the page can draw, edit and send back."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from tourwright.addresses.address import NONE, Candidate, Match
from tourwright.api.locate import Locator
from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.hours import ALWAYS, hours_text, parse_hours
from tourwright.model.problem import Problem
from tourwright.model.results.tour import Tour
from tourwright.model.table import Table, cell_text
from tourwright.readers.files import read_source, table_of
from tourwright.readers.road_stops import load_stops
from tourwright.readers.tables.columns import Choices
from tourwright.readers.tables.contents import read_contents
from tourwright.readers.tables.located import AddressTable
from tourwright.readers.tables.stops import read_stops
from tourwright.roads.network.graph import Network
from tourwright.roads.planning.snapping import Snapper
from tourwright.server import limits
from tourwright.server.problems import PAPERS, checked, opened
from tourwright.server.requests.plans import Upload
from tourwright.server.sheets import roles_of
from tourwright.writers.pictures.layout import Layout
from tourwright.writers.tables.itinerary import free_title

PLANE_DEGREES = 0.05  # The size at which stops that are not on the Earth are drawn.
ADDRESS_LINES = (("address",), ("street", "number"), ("postcode", "town"))
Record = dict[str, Any]


def preview(upload: Upload, network: Network, locator: Locator) -> dict[str, Any]:
    problem, matches, choices = _read(upload, locator, network)
    places, on_earth = _places(checked(problem), network)
    records = _records(problem, places, on_earth)
    table, unread = problem.table, dict(problem._unread)
    small = bool(
        table and len(table) <= limits.MOST_MATRIX_STOPS and len(table.columns) <= limits.MOST_DETAILS
    )
    if table and small and on_earth and "hours" in unread and _mark_bad_hours(records, table, choices):
        del unread["hours"]
    editable = on_earth and problem.matrix is None and problem.last is None and problem.metric != "GEO"
    editable = editable and not (problem._break or {"hours", "service"} & unread.keys())
    answer: dict[str, Any] = {
        "stops": records,
        "start": problem.ids[problem.depot],
        "on_earth": on_earth,
        "on_map": on_earth and _mostly_within(places, network),
        "editable": editable and len(problem) <= limits.MOST_LISTED_STOPS,
        "unread": {role: str(fault) for role, fault in unread.items()},
        "left_out": [{"row": row.line, "cause": row.cause, "text": row.text} for row in problem.left_out],
    }
    if editable and table and small:
        answer |= _with_papers(records, table, choices)
    for record, line in zip(records, table.lines.tolist() if table and matches else (), strict=False):
        if (match := matches[line]) is not None:
            _note_match(record, match, answer.get("roles", {}))
    return answer


def _mark_bad_hours(records: list[Record], table: Table, choices: Choices) -> bool:
    """So that they can be mended one by one. Returns whether it could tell which they are."""
    roles = roles_of(table, choices)
    if "hours" not in roles or roles.keys() & {"opens", "closes"}:
        return False
    for record, cell in zip(records, table.texts(roles["hours"]).tolist(), strict=True):
        try:
            parse_hours(None if cell.casefold() in ALWAYS else cell)
        except InputError:
            record["bad_hours"] = cell
    return any("bad_hours" in record for record in records)


def _note_match(record: Record, match: Match, titles: Mapping[str, str]) -> None:
    choices = [*filter(None, [match.best]), *match.alternatives]
    record["found"] = {"match": match.match, "why": match.why, "choices": list(map(place_of, choices))}
    for role in ("lat", "lon") * (match.best is None):
        del record[role]
        record.get("details", {})[titles.get(role)] = ""


def place_of(candidate: Candidate) -> dict[str, Any]:
    return {key: getattr(candidate, key) for key in ("label", "lat", "lon", "match")}


def _read(
    upload: Upload, locator: Locator, network: Network
) -> tuple[Problem, dict[int, Match | None], Choices]:
    """With the matches by line, and the choice of columns. Rows not found stand in the middle of the map."""
    source, options = opened(upload)
    choices = upload.columns or {}
    if (table := table_of(source, options)) is None:
        return read_source(source, options), {}, choices
    if (rows := AddressTable.of(table, options)) is None or not rows.unplaced:
        return read_contents(table, options, source.stem), {}, choices
    if len(table) > limits.MOST_MATRIX_STOPS:
        cause = f"{len(table):,} addresses are past the limit of {limits.MOST_MATRIX_STOPS:,} on the roads"
        raise InputError(cause, file=table.file)
    found = locator.matches(rows)
    south, west, north, east = network.bounds or (0, 0, 0, 0)
    middle = Candidate("", (south + north) / 2, (west + east) / 2, NONE)
    table, options = rows.filled([match and match._replace(best=match.best or middle) for match in found])
    matches = dict(zip(table.lines.tolist(), found, strict=True))
    return read_stops(table, options, source.stem), matches, {**choices, **(options.columns or {})}


def _places(problem: Problem, network: Network) -> tuple[Floats, bool]:
    """Where to draw the stops, and whether that is where they are."""
    if not problem.has_costs:
        stops = load_stops(problem)[1]
        if network.lat_lon is None:
            raise InputError("neither these stops nor the map have coordinates, so they cannot be drawn")
        snapper = Snapper(network, stops)
        return np.array([snapper.locate(stop).lat_lon(network) for stop in stops]), True
    if problem.lat_lon is not None:
        return problem.lat_lon, True
    layout = Layout.of(
        Tour(problem=problem, positions=np.arange(len(problem), dtype=np.int32), closed=False, cost=0)
    )
    if layout.note:
        warnings.warn(layout.note, stacklevel=1)
    return layout.fitted(PLANE_DEGREES).stops[:, ::-1] * (-1, 1), False


def _mostly_within(places: Floats, network: Network) -> bool:
    if (box := network.bounds) is None:
        return False
    return bool(
        ((places >= np.add(box[:2], -0.005)) & (places <= np.add(box[2:], 0.005))).all(axis=1).mean() > 0.5
    )


def _records(problem: Problem, places: Floats, on_earth: bool) -> list[Record]:
    records: list[Record] = [
        {"id": id, "lat": lat, "lon": lon}
        for id, (lat, lon) in zip(problem.ids, places.tolist(), strict=True)
    ]
    for record, name in zip(records, problem.names or (), strict=False):
        record |= {"name": name[: limits.LONGEST_TEXT]} if name else {}
    numbers = {
        "prize": problem.prizes,
        "service": problem.service,
        "penalty": problem.penalties,
        "required": problem.required,
    }
    for key, column in numbers.items():
        for record, value in zip(records, () if column is None else column.tolist(), strict=False):
            record |= {key: value} if np.isfinite(value) else {}
    for record, hours in zip(records, problem.hours or (), strict=False):
        record |= {"hours": hours_text(hours, True)} if hours and on_earth else {}
    for record, earlier in zip(records, problem.after or (), strict=False):
        record |= {"after": [problem.ids[first] for first in earlier]} if earlier else {}
    return records


def _with_papers(records: list[Record], table: Table, choices: Choices) -> dict[str, Any]:
    """Gives each stop its whole row. Returns what the page must know of the table."""
    titles: list[str] = []
    for at in range(len(table.columns)):
        titles.append(free_title(table.title(at)[: limits.LONGEST_TEXT - 10], titles))
    roles = roles_of(table, choices)
    for row, record in enumerate(records):
        texts = table.row(row)
        if (longest := max(texts, key=len, default="")) and len(longest) > limits.LONGEST_NOTE:
            cause = f"the cell {longest[:20]!r}… is past the limit of {limits.LONGEST_NOTE:,} characters"
            raise table.error(row, cause)
        record["row"] = int(table.lines[row])
        record["details"] = {
            title: _cell(column[row]) for title, column in zip(titles, table.columns, strict=True)
        }
        lines = (
            " ".join(texts[roles[role]] for role in line if role in roles).strip() for line in ADDRESS_LINES
        )
        papers = {"address": ", ".join(filter(None, lines))} | {
            role: texts[roles[role]] for role in PAPERS if role in roles
        }
        record |= {
            key: text[: limits.LONGEST_TEXT if key == "phone" else limits.LONGEST_NOTE]
            for key, text in papers.items()
            if text
        }
    delimiter = table.delimiter and (";" if table.delimiter == ";" else ",")
    return {
        "layout": {"columns": titles, "delimiter": delimiter, "decimal": table.decimal},
        "roles": {role: titles[at] for role, at in roles.items()},
    }


def _cell(value: object) -> object:
    """A worksheet's numbers stay numbers, as far as a browser can hold them."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, int | float) and abs(value) < 2**53 and not math.isnan(value):
        return value
    return cell_text(value)
