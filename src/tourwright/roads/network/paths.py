"""A drive along the network.

A point on the roads is a number: its segment, plus the fraction of that segment behind it. The segments of
a link are consecutive, so any stretch of a link is a span of two such numbers. A path is an array of spans.
One that sets out with a turn begins with a span of no length, which shows the way that the vehicle faces.
"""

import math

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network.ragged import ranges

Path = Floats  # Of shape (spans, 2).
HAIR = 2.0**-22  # Of a segment. Its very end is also the start of the next, which may lie anywhere.


def no_path() -> Path:
    return np.empty((0, 2))


def facing(segment: int, fraction: float) -> Path:
    return np.full((1, 2), segment + min(fraction, 1 - HAIR))


def end_segments(spans: Path) -> tuple[Integers, Integers]:
    """The first and the last segment of each span."""
    first = np.floor(spans[:, 0]).astype(np.int64)
    return first, np.maximum(first, np.ceil(spans[:, 1]).astype(np.int64) - 1)


def split(spans: Path) -> tuple[Integers, Floats, Floats, Integers]:
    """For each segment driven: itself, the points where the drive enters and leaves it, and its span."""
    starts, ends = spans.T
    first = np.floor(starts).astype(np.int64)
    segments, owners = ranges(first, np.where(ends > starts, np.ceil(ends).astype(np.int64), first))
    return segments, np.maximum(starts[owners], segments), np.minimum(ends[owners], segments + 1), owners


def pieces(path: Path) -> tuple[Integers, Floats]:
    """The segments driven, and the share of each."""
    segments, enters, leaves, _ = split(path)
    return segments, leaves - enters


def span_totals(values: Floats, spans: Path) -> Floats:
    """A quantity given for each segment, such as seconds, summed over each span."""
    segments, enters, leaves, owners = split(spans)
    return np.bincount(owners, values[segments] * (leaves - enters), len(spans)).astype(np.float64)


def cut(path: Path, span: int, point: float) -> tuple[Path, Path]:
    """The parts before and after a point of the given span."""
    before, after = path[: span + 1].copy(), path[span:].copy()
    before[-1, 1] = after[0, 0] = point
    if not len(without_stills(before)):
        return no_path(), path
    driven = np.vstack([before[:-1], without_stills(before[-1:])])
    if len(without_stills(after[:1])) == 0 < len(after) - 1:  # The next turn is still to come.
        return driven, np.vstack([facing(*end_of(driven)), after[1:]])
    return driven, without_stills(after)


def without_stills(path: Path) -> Path:
    return path[path[:, 1] > path[:, 0]]


def end_of(path: Path) -> tuple[int, float]:
    """The last segment driven, and the fraction of it at which the path ends."""
    segment = math.ceil(path[-1, 1]) - 1
    return segment, float(path[-1, 1] - segment)
