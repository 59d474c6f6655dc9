"""A map as a table of directed roads."""

import numpy as np

from tourwright.model.limits import LONGEST_SECONDS
from tourwright.readers.source import Source
from tourwright.readers.tables.delimited import read_table
from tourwright.readers.tables.road_rows import RoadTable, is_road_header
from tourwright.roads.network.streets import LONGEST_ID, LONGEST_METERS, MINOR, Streets


def read_edge_list(source: Source) -> Streets:
    table = read_table(source, is_road_header)
    if table.header is None or not is_road_header(table.header) or "seconds" not in RoadTable(table).columns:
        raise source.error(
            "is not a map: give OpenStreetMap data, GraphML, or a table headed from,to,seconds"
        )
    roads = RoadTable(table)
    seconds = roads.amounts("seconds", LONGEST_SECONDS)
    if (blank := np.isnan(seconds)).any():
        raise table.error(int(blank.argmax()), "`seconds` is missing")
    ends = roads.nodes("from") + roads.nodes("to")
    if long := [row for row, node in enumerate(ends) if len(node) > LONGEST_ID]:
        raise table.error(long[0] % len(table), f"a node's id is past the limit of {LONGEST_ID} characters")
    ids, nodes = np.unique(np.array(ends, dtype=str), return_inverse=True)
    tail, head = nodes.astype(np.int32).reshape(2, -1)
    return Streets(
        ids=ids,
        junctions=np.ones(len(ids), dtype=bool),
        lat_lon=None,
        tail=tail,
        head=head,
        meters=roads.amounts("meters", LONGEST_METERS),
        seconds=seconds,
        rank=np.full(len(tail), MINOR, dtype=np.int8),
    )
