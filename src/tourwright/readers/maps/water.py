"""The lakes, rivers and sea of an OpenStreetMap extract, mended where its edge cuts them.

osmium can assemble areas, but drops each one that is cut, and knows nothing of coastlines.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import import_extra
from tourwright.readers.maps.detection import osm_kind
from tourwright.readers.maps.osm import node_places, reading

KINDS = ("area", "river", "canal", "stream")
AREA_TAGS = (("natural", "water"), ("waterway", "riverbank"), ("waterway", "dock"), ("landuse", "reservoir"))
COAST = ("natural", "coastline")
MOST_FLOODED = 0.1  # The share of the nearby roads that mended water may cover: bridges, tunnels, ferries.
LAND_SAMPLE = 500
GAP = 0.1  # Of the map's diagonal. A coast that breaks off for less only left the extract and came back.
LEAD = 0.02

Way = list[int]  # Its nodes.
Shape = tuple[str, list[Floats]]  # A kind, with an area's rings or a waterway's one line.


def read_water(path: Path, land: Floats) -> dict[str, Any]:
    """`land` holds points that are dry, such as the roads' nodes. They show where mending would go wrong.

    Part i has the `points` from `first[i]` to `first[i + 1]`, and belongs to `shape[i]`, which is of
    `KINDS[kind[i]]`. A point is in an area if it is within an odd number of the area's rings.
    """
    kind = osm_kind(str(path))
    shapes = [shape for shape in _shapes(str(path), kind, land) if shape[1]] if kind else []
    parts = [(at, KINDS.index(name), part) for at, (name, parts) in enumerate(shapes) for part in parts]
    return {
        "points": np.concatenate([np.empty((0, 2)), *(part for _, _, part in parts)]),
        "first": np.cumsum([0, *(len(part) for _, _, part in parts)]),
        "shape": np.array([at for at, _, _ in parts], dtype=np.int32),
        "kind": np.array([kind for _, kind, _ in parts], dtype=np.int8),
    }


def _shapes(path: str, kind: str, land: Floats) -> Iterator[Shape]:
    with reading(path) as osmium:
        found, store = _scan(osmium, osmium.io.File(path, kind))
        ids = np.unique(np.array([node for _, ways in found for way in ways for node in way], dtype=np.int64))
        lat_lon = node_places(osmium, path, kind, store, ids)
    for name, ways in found:
        chains = [lat_lon[np.searchsorted(ids, chain)] for chain in _chains(ways, turning=name == "area")]
        if name == "coast":
            yield "area", _sea([piece for chain in chains for piece in _pieces(chain)], land)
        elif name == "area":
            yield "area", _area(chains, land)
        else:
            yield from ((name, [piece]) for chain in chains for piece in _pieces(chain))


def _scan(osmium: Any, file: Any) -> tuple[list[tuple[str, list[Way]]], Any]:
    """The ways of each area, of each waterway and of the coast, and osmium's store of locations."""
    wanted = osmium.filter.TagFilter(*AREA_TAGS, COAST, *(("waterway", kind) for kind in KINDS[1:]))
    objects = osmium.FileProcessor(file).with_locations().with_filter(wanted)
    tagged: dict[int, tuple[str, Way]] = {}
    relations: list[list[int]] = []
    for item in objects:
        tags = item.tags
        if item.deleted or tags.get("tunnel", "no") != "no" or tags.get("covered") == "yes":
            continue
        is_area = any(tags.get(key) == value for key, value in AREA_TAGS)
        if item.is_way() and len(way := [node.ref for node in item.nodes]) > 1:
            if tags.get(COAST[0]) == COAST[1]:
                tagged[item.id] = "coast", way
            elif is_area and way[0] == way[-1]:
                tagged[item.id] = "area", way
            elif tags.get("waterway") in KINDS[1:]:
                tagged[item.id] = tags["waterway"], way
        elif item.is_relation() and is_area and tags.get("type") == "multipolygon":
            relations.append(list(dict.fromkeys(member.ref for member in item.members if member.type == "w")))
    members = _ways(osmium, file, {way for relation in relations for way in relation})
    found = [("coast", [way for name, way in tagged.values() if name == "coast"])]
    found += [("area", [members[way] for way in relation if way in members]) for relation in relations]
    # An outer way that repeats its relation's tags would flood the islands.
    found += [
        (name, [way])
        for number, (name, way) in tagged.items()
        if name != "coast" and not (name == "area" and number in members)
    ]
    return found, objects.node_location_storage


def _ways(osmium: Any, file: Any, ids: set[int]) -> dict[int, Way]:
    if not ids:
        return {}
    ways = osmium.FileProcessor(file, osmium.osm.WAY)
    if min(ids) > 0:  # The filter refuses the negative ids that editors give.
        ways.with_filter(osmium.filter.IdFilter(ids))
    return {way.id: [node.ref for node in way.nodes] for way in ways if way.id in ids and len(way.nodes) > 1}


def _chains(ways: list[Way], *, turning: bool) -> Iterator[Way]:
    """Ways joined end to end. With `turning`, their directions mean nothing."""
    unused, ending_at = dict(enumerate(ways)), defaultdict(list)
    for at, way in unused.items():
        ending_at[way[0]].append((at, 1))
        ending_at[way[-1]].append((at, -1))
    while unused:
        chain = list(unused.popitem()[1])
        for forward in (1, -1):
            while chain[0] != chain[-1] and (
                onward := [
                    (at, step)
                    for at, step in ending_at[chain[-1]]
                    if at in unused and (turning or step == forward)
                ]
            ):
                at, step = onward[0]
                chain += unused.pop(at)[::step][1:]
            chain.reverse()
        yield chain


def _pieces(chain: Floats) -> list[Floats]:
    """The stretches between the nodes that the extract lacks."""
    breaks = np.flatnonzero(np.diff(np.isnan(chain[:, 0]))) + 1
    return [piece for piece in np.split(chain, breaks) if len(piece) > 1 and not np.isnan(piece[0, 0])]


def _is_ring(line: Floats) -> bool:
    return bool((line[0] == line[-1]).all())


def _area(chains: list[Floats], land: Floats) -> list[Floats]:
    """What is missing of a shore is crossed in a straight line, which is about the extract's edge."""
    whole = all(_is_ring(chain) and not np.isnan(chain).any() for chain in chains)
    known = [(_is_ring(chain), chain[~np.isnan(chain[:, 0])]) for chain in chains]
    rings = [line for closed, line in known if closed and len(line)]
    loose = [line for closed, line in known if not closed and len(line)]
    while loose:
        line = loose.pop()
        others = [(at, other[::step]) for at, other in enumerate(loose) for step in (1, -1)]
        gaps = [np.hypot(*(other[0] - line[-1])) for _, other in others]
        if gaps and min(gaps) < np.hypot(*(line[0] - line[-1])):
            at, other = others[int(np.argmin(gaps))]
            loose[at] = np.concatenate([line, other])
        else:
            rings.append(line)
    rings = _closed(rings)
    return rings if whole or not _floods(rings, land) else []


def _sea(pieces: list[Floats], land: Floats) -> list[Floats]:
    """Land is on a coastline's left. So the sea's outline goes on clockwise round the map's edge."""
    if not pieces:
        return []
    everything = np.concatenate([land, *pieces])
    low, high = everything.min(axis=0), everything.max(axis=0)
    diagonal = float(np.hypot(*(high - low)))
    rings, loose = _bridged(pieces, GAP * diagonal)
    # The sea goes well past the map, or it would seem to end at a shore.
    south, west = np.maximum(low - 2 * diagonal, (-85, -180))
    north, east = np.minimum(high + 2 * diagonal, (85, 180))
    corners = np.array([(north, west), (north, east), (south, east), (south, west)])

    def on_frame(line: Floats, end: int) -> tuple[float, Floats]:
        """Straight out through the nearest side: how many sides round the frame that is, and where."""
        # In a corner, the way that the coast was heading decides.
        ahead = line[end] + LEAD * (line[end] - line.mean(axis=0))
        side, (lat, lon) = int(np.argmin([*(high - ahead), *(ahead - low)])), line[end]
        place = np.array([(north, lon), (lat, east), (south, lon), (lat, west)][side])
        along = np.hypot(*(place - corners[side])) / np.hypot(*(corners[(side + 1) % 4] - corners[side]))
        return side + float(along), place

    if not loose and rings and _signed_area(max(rings, key=lambda ring: abs(_signed_area(ring)))) > 0:
        rings.append(corners)  # There are only islands.
    starts, unused = [on_frame(line, 0) for line in loose], set(range(len(loose)))
    while unused:
        outline, at = [], min(unused)
        while at in unused:
            unused.remove(at)
            leaves, place = on_frame(loose[at], -1)
            outline += [starts[at][1], *loose[at], place]
            way_round, at = min(((enters - leaves) % 4, other) for other, (enters, _) in enumerate(starts))
            outline += [corners[side % 4] for side in range(int(leaves) + 1, int(leaves + way_round) + 1)]
        rings.append(np.array(outline))
    rings = _closed(rings)
    return [] if _floods(rings, land) else rings


def _bridged(pieces: list[Floats], longest: float) -> tuple[list[Floats], list[Floats]]:
    """The rings and the other lines of a coast, once its short gaps are closed, the shortest first."""
    rings, loose = (
        [line for line in pieces if _is_ring(line)],
        [line for line in pieces if not _is_ring(line)],
    )
    while loose:
        starts, ends = (np.array([line[end] for line in loose]) for end in (0, -1))
        gaps = np.linalg.norm(ends[:, None] - starts, axis=2)
        # A line whose ends are its furthest points is no island, but cuts off a corner of the map.
        straight = gaps.diagonal() > [0.9 * np.hypot(*np.ptp(line, axis=0)) for line in loose]
        gaps[np.diag(straight)] = np.inf
        if gaps.min() > longest:
            break
        before, after = divmod(int(gaps.argmin()), len(loose))
        if before == after:
            rings.append(loose[before])
        else:
            loose[before] = np.concatenate([loose[before], loose[after]])
        del loose[after]
    return rings, loose


def _closed(lines: Iterable[Floats]) -> list[Floats]:
    rings = (line if _is_ring(line) else np.concatenate([line, line[:1]]) for line in lines)
    return [ring for ring in rings if len(ring) > 3]


def _signed_area(ring: Floats) -> float:
    """Above 0 if it runs anticlockwise."""
    lat, lon = (ring - ring[0]).T
    return float(lon[:-1] @ lat[1:] - lon[1:] @ lat[:-1]) / 2


def _floods(rings: list[Floats], land: Floats) -> bool:
    if not rings:
        return False
    outline, shore = import_extra("matplotlib.path", "plots").Path, np.concatenate(rings)
    near = land[((land >= shore.min(axis=0)) & (land <= shore.max(axis=0))).all(axis=1)]
    near = near[:: len(near) // LAND_SAMPLE + 1]
    wet = np.logical_xor.reduce([outline(ring).contains_points(near) for ring in rings])
    return bool(wet.sum() > MOST_FLOODED * len(near))
