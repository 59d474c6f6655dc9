"""A timeline of traffic as CSV."""

import csv
import io

import numpy as np

from tourwright.model import values
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import span_totals
from tourwright.roads.traffic.rows import ALWAYS
from tourwright.roads.traffic.timeline import Timeline


def format_timeline(network: Network, timeline: Timeline) -> str:
    """A row for each road and time. A road of several segments slows as those given do on average."""
    order = np.lexsort((timeline.segments, timeline.times))
    times, segments, seconds = timeline.times[order], timeline.segments[order], timeline.seconds[order]
    roads = network.road_span[0][segments]
    begins = np.ones(len(roads), dtype=bool)
    begins[1:] = (roads[1:] != roads[:-1]) | (times[1:] != times[:-1])
    rows, times, roads = np.cumsum(begins) - 1, times[begins], roads[begins]
    whole = span_totals(network.usual, np.column_stack([roads, network.road_span[1][roads]]).astype(float))
    covered = np.bincount(rows, network.usual[segments], len(roads))
    totals = np.bincount(rows, seconds, len(roads)) * (whole + 1e-9) / (covered + 1e-9)
    clock = {time: _time_text(time) for time in np.unique(times).tolist()}
    text = io.StringIO()
    # Node ids go out as they are, since the file is of no use unless they match the map's.
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["time", "from", "to", "seconds", "speed"])
    columns = (times, *network.road_ends(roads), totals)
    for time, tail, head, total in zip(*(column.tolist() for column in columns), strict=True):
        writer.writerow([clock[time], tail, head, *(("", 0) if total == np.inf else (round(total, 3), ""))])
    return text.getvalue()


def _time_text(time: float) -> str:
    if time == ALWAYS:
        return ""
    return values.clock_text(time) if time % 1 == 0 and time < 100 * 3600 else repr(time)
