"""Traffic tables: OSRM's headerless `from_node,to_node,km/h`, or one with a header and perhaps times."""

import os
import re
import warnings
from typing import Any

import numpy as np

from tourwright.model import values
from tourwright.model.arrays import Floats
from tourwright.model.cells import parse_number
from tourwright.model.errors import InputError
from tourwright.model.words import column_key
from tourwright.readers.source import Source, warn
from tourwright.readers.tables.delimited import read_table
from tourwright.readers.tables.road_rows import RoadTable, is_road_header
from tourwright.roads.network.graph import Network
from tourwright.roads.traffic.rows import ALWAYS, FASTEST, TrafficRows, resolve
from tourwright.roads.traffic.timeline import Timeline

# Any row may go on with a rate, and then with a comment in which quotes mean nothing.
OSRM_ROW = re.compile(r"^(\d+,\d+),([\d.]+)(?:,([\d.]*)(?:,[^\r\n]*)?)?(?=\r?$)", re.MULTILINE)


def read_traffic(path: str | os.PathLike[str]) -> TrafficRows:
    source = Source.open(path)
    if not source.text.strip():
        return TrafficRows.of([])
    if OSRM_ROW.match(source.text):
        source = Source(source.name, OSRM_ROW.sub(_speed_alone, source.text).encode(), "utf-8")
    table = read_table(source, is_road_header)
    headed = table.header is not None and is_road_header(table.header)
    if not headed and (table.header is not None or len(table.columns) < 3):
        raise source.error(
            "is not traffic: give rows of from_node,to_node,km/h, or a header with `from` and `to`"
        )
    roads = RoadTable(table, () if headed else ("from", "to", "speed"))
    if not {"speed", "seconds"} & roads.columns.keys():
        raise source.error("needs a column `speed` (km/h) or `seconds`")
    if headed:
        _warn_of_unused_times(roads)
    speeds, seconds = roads.amounts("speed", FASTEST), roads.amounts("seconds", np.inf)
    if (unclear := np.isnan(speeds) == np.isnan(seconds)).any():
        raise table.error(int(unclear.argmax()), "the row needs exactly one of `speed` and `seconds`")
    return TrafficRows(
        tails=roads.nodes("from"),
        heads=roads.nodes("to"),
        speeds=speeds,
        seconds=seconds,
        times=_times(roads),
        error=table.error,
    )


def _speed_alone(row: re.Match[str]) -> str:
    """A rate says nothing of the time taken, except that 0 closes the road."""
    return f"{row[1]},{0 if parse_number(row[3] or '', '.') == 0 else row[2]}"


def _warn_of_unused_times(roads: RoadTable) -> None:
    """Under another title, a closure's start or end would be passed over, and it would hold all day."""
    table = roads.table
    for at, cells in enumerate(table.columns):
        timed = any(values.CLOCK.search(str(cell)[:80]) for cell in cells[:100])
        if at not in roads.columns.values() and (timed or "time" in column_key(table.title(at)).split()):
            advice = "a row holds from its `time` until the road's next row"
            warn(table.file, f"the column {table.title(at)[:40]!r} is not used: {advice}")


def _times(roads: RoadTable) -> Floats:
    if "time" not in roads.columns:
        return np.full(len(roads.table), ALWAYS)
    texts = roads.table.texts(roads.columns["time"]).tolist()
    times = {"": ALWAYS}
    for text in set(texts) - times.keys():
        number = parse_number(text, roads.mark)
        try:
            times[text] = values.time_of_day(text if np.isnan(number) else number, "`time`")
        except InputError:
            times[text] = np.nan
    parsed = np.array([times[text] for text in texts], dtype=np.float64)
    if (wrong := np.isnan(parsed)).any():
        row = int(wrong.argmax())
        raise roads.table.error(
            row, f"`time` must be seconds since midnight or HH:MM[:SS], not {texts[row][:40]!r}"
        )
    dotted = [text for text in times if re.fullmatch(r"[0-2]?\d[.,][0-5]\d", text)]
    if dotted and parsed.max() <= 24:
        message = (
            f"the time {min(dotted)} was read as seconds after midnight; a clock's time is written as 17:30"
        )
        warn(roads.table.file, message, int(roads.table.lines[texts.index(min(dotted))]))
    return parsed


def load_traffic(traffic: Any, network: Network) -> Timeline:
    """From a file's path, or from rows. Rows that name no road are counted, with a warning."""
    if traffic is None or isinstance(traffic, Timeline):
        return traffic or Timeline.empty()
    rows = read_traffic(traffic) if isinstance(traffic, str | os.PathLike) else TrafficRows.of(traffic)
    found = resolve(network, rows)
    if found.unmatched:
        first = found.unmatched[0]
        tail, head = (values.shown(str(nodes[first])) for nodes in (rows.tails, rows.heads))
        cause = f"{tail} and {head} are not neighbours in that direction"
        example = rows.error(first, "no road is near that point" if first in rows.points else cause)
        count = f"{len(found.unmatched):,} of {len(rows.times):,}"
        warnings.warn(f"ignored {count} traffic rows that name no road; the first is {example}", stacklevel=3)
    return Timeline.of(rows.times[found.rows], found.segments, found.seconds, len(found.unmatched))
