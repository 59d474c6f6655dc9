"""From a file's traces to a typical day of traffic."""

import datetime
from collections.abc import Iterable, Sequence

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.probes.fixes import Fix, visits_of
from tourwright.probes.matching import Drive, Matcher
from tourwright.probes.paces import Sightings, blend, fading
from tourwright.roads.network.graph import Network
from tourwright.roads.network.ragged import ranges
from tourwright.roads.traffic.timeline import Timeline

DAY = 86_400.0
STEP = 3600.0
ALL_DAY_PRIOR = 1.0  # Passes for which the pace of a link's class counts.
HOURLY_PRIOR = 3.0  # Passes for which its own all-day pace counts, at one time of day.
HOURLY_PRIOR_SECONDS = 3600.0  # Of driving, for which an ordinary hour counts against the whole fleet's.
LEAST_CHANGE = 0.05


def match_traces(network: Network, traces: Iterable[Sequence[Fix]]) -> list[list[Drive]]:
    matcher = Matcher(network)
    return [matcher.match(visits_of(trace)) for trace in traces]


def typical_day(
    network: Network, drives: Sequence[Drive], *, step: float = STEP, zone: datetime.tzinfo = datetime.UTC
) -> Timeline:
    """The pace of every link that was driven, at each step of the day. All dates are folded into one.

    A link's pace at a step blends three things: the passes near that time of day, which fade by half with
    each step away; its passes at any time; and the pace of all roads of its class.
    """
    seen = Sightings.of(network, drives)
    if len(seen.links) == 0:
        return Timeline.empty()
    links, rows = np.unique(seen.links, return_inverse=True)
    first, end = network.link_first[links], network.link_first[links + 1]
    usual = seen.passes * np.add.reduceat(network.usual, network.link_first[:-1])[seen.links]
    ranks = np.unique(network.rank[first], return_inverse=True)[1]
    of_class = np.bincount(ranks[rows], usual * seen.paces) / np.bincount(ranks[rows], usual)

    def pace(weights: Floats, prior: Floats, prior_passes: float) -> Floats:
        passes, sums = (np.bincount(rows, each).astype(float) for each in (weights, weights * seen.paces))
        return blend(passes, sums, prior, prior_passes)

    all_day = pace(seen.passes, of_class[ranks], ALL_DAY_PRIOR)
    clock, written, parts = _times_of_day(seen.times, zone), np.ones(len(links)), []
    for begins in np.arange(0, DAY, step).tolist():
        nearness = fading(np.abs((clock - begins - step / 2 + DAY / 2) % DAY - DAY / 2), step)
        taken, expected = (np.sum(nearness * usual * paces) for paces in (seen.paces, all_day[rows]))
        rush = (taken + HOURLY_PRIOR_SECONDS) / (expected + HOURLY_PRIOR_SECONDS)
        paces = pace(seen.passes * nearness, all_day * rush, HOURLY_PRIOR)
        changed = np.flatnonzero(np.abs(paces / written - 1) > LEAST_CHANGE)
        written[changed] = paces[changed]
        segments, owners = ranges(first[changed], end[changed])
        seconds = np.minimum(network.usual[segments] * paces[changed][owners], LONGEST_SECONDS)
        parts.append((np.full(len(segments), begins), segments, seconds))
    return Timeline.joining(parts)


def _times_of_day(times: Floats, zone: datetime.tzinfo) -> Floats:
    # Clocks change on the quarter of an hour, so one look-up serves each.
    quarters, which = np.unique(times // 900 * 900, return_inverse=True)
    offsets = [datetime.datetime.fromtimestamp(time, zone).utcoffset() for time in quarters.tolist()]
    shifts = np.array([offset.total_seconds() if offset else 0.0 for offset in offsets])
    return np.asarray((times + shifts[which]) % DAY)


def time_factor(network: Network, drives: Sequence[Drive]) -> float:
    """How many times as long the drives took as the map says."""
    taken = np.array([drive.end - drive.start for drive in drives])
    # A turn may fall between one drive and the next, which goes on from there.
    spans = np.concatenate([drive.path for drive in drives])
    return float(taken.sum() / max(network.duration(network.seconds, spans), 1e-9))
