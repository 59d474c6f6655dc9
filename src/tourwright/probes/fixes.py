"""GPS fixes, and the visits that they come to once repeats, spikes and standing still are taken out."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from tourwright.model.metrics import EARTH_RADIUS

SAME_PLACE = 25.0  # Metres. A standing vehicle's fixes wander about this far.
PARKED = 120.0  # Seconds. A longer wait is not the traffic's doing.
LONGEST_GAP = 120.0  # Seconds. After a longer silence, the way taken is unknown.
TOP_SPEED = 55.0  # Metres a second.


class Fix(NamedTuple):
    time: float  # Unix seconds.
    lat: float
    lon: float


class Visit(NamedTuple):
    """A run of fixes at one place, which is that of the first."""

    arrived: float
    left: float
    lat: float
    lon: float
    stopped: bool = False  # Whether the vehicle is known to have had business here.

    @property
    def parked(self) -> bool:
        return self.stopped or self.left - self.arrived > PARKED


def meters_between(a: Fix | Visit, b: Fix | Visit) -> float:
    """On a plane, which is exact enough for points that are a short drive apart."""
    east = ((b.lon - a.lon + 180) % 360 - 180) * math.cos(math.radians(a.lat))
    return math.radians(math.hypot(east, b.lat - a.lat)) * EARTH_RADIUS


def visits_of(fixes: Iterable[Fix], earlier: Iterable[Visit] = ()) -> list[Visit]:
    """The `earlier` visits, continued by fixes in any order. Of fixes with one time, one counts."""
    visits = list(earlier)
    for fix in sorted(fixes):
        if visits and fix.time <= visits[-1].left:
            continue
        new = Visit(fix.time, fix.time, fix.lat, fix.lon)
        if len(visits) > 1 and _is_spike(visits[-2], visits[-1], new):
            visits.pop()
        if visits and meters_between(visits[-1], fix) < SAME_PLACE:
            visits[-1] = visits[-1]._replace(left=fix.time)
        else:
            visits.append(new)
    return visits


def _is_spike(before: Visit, visit: Visit, after: Visit) -> bool:
    """A lone fix far to one side of its neighbours, or one that ends a wait and is at once taken back."""
    if visit.left > visit.arrived or visit.stopped or after.arrived - before.left > LONGEST_GAP:
        return False
    direct = meters_between(before, after)
    detour = meters_between(before, visit) + meters_between(visit, after)
    return direct < SAME_PLACE or detour > 2 * direct + 4 * SAME_PLACE
