"""Which trips a change of the roads can affect, and how closely each is to be looked at."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers
from tourwright.model.metrics import great_circle
from tourwright.roads.network.graph import Network
from tourwright.server.dispatch.live_trip import LiveTrip
from tourwright.server.dispatch.operations import MEASURED, NEARBY, ON_ITS_WAY, RETIMING, Look

# Measured speeds never stand still, so a driver hears only of what matters. In seconds.
MEASURED_GAIN, MEASURED_SHIFT, GIVEN_SHIFT = 10.0, 60.0, 0.5
HORIZON = 900.0  # Seconds ahead. For later legs, measured speeds and faster roads can wait for the next stop.
STOPS_AT_ONCE = 450  # Whose order one planner finds in a third of a second.
DETOUR = 1.2  # A road is near a leg if the way by it, as the crow flies, is at most so much longer.
MOST_SPOTS = 20
MARGIN = 120.0  # Seconds by which a vehicle may be ahead of its plan.


class Span(NamedTuple):
    """What is known of a change's life, in Unix seconds."""

    measured: bool = False
    ends: float = np.inf
    began: float = 0.0  # Of the change that this one undoes.
    again: Sequence[int] | Integers = ()  # Segments that count as changed, though their time is the same.


LASTING = Span()


class Change:
    def __init__(self, network: Network, before: Floats, after: Floats, since: float, span: Span) -> None:
        self._network, self._after, self._since, self._span = network, after, since, span
        self._measured, self._changed, faster = span.measured, before != after, np.flatnonzero(after < before)
        self._changed[np.array(span.again, dtype=np.int64)] = True
        self._saved = np.zeros(len(after))
        self._saved[faster] = before[faster] - after[faster]
        self._any_faster = len(faster) > 0
        links = np.unique(network.link[faster], return_index=True)[1]
        few = network.lat_lon is not None and len(links) <= MOST_SPOTS
        self._spots = (
            network.lat_lon[network.tail[faster[links]]] if few and network.lat_lon is not None else None
        )

    def looks(self, trips: Mapping[str, LiveTrip], planners: int) -> dict[str, Look]:
        """A slower road off a plan cannot matter. If too many trips are left for each to get a new order at
        once, they get new streets now, and a new order at their next stop."""
        hits = {id: self._changed[trip.plan.segments] for id, trip in trips.items()}
        ids = [id for id in trips if self._any_faster or hits[id].any()]
        thorough = sum(len(trips[id].plan.stops) + 5 for id in ids) <= STOPS_AT_ONCE * max(1, planners)
        return {id: look for id in ids if (look := self.look(trips[id], hits[id], thorough))}

    def look(self, trip: LiveTrip, hit: Flags | None = None, thorough: bool = False) -> Look | None:
        plan, trip.stale = trip.plan, True
        hit = self._changed[plan.segments] if hit is None else hit
        if hit.any():
            # A vehicle's own probes change the streets behind it, which tells nothing of its plan.
            hit[: trip.driven()] = False
        touched, saved = bool(hit.any()), self._saved[plan.known].sum() if self._any_faster else 0.0
        # An update elsewhere must not let in the petty gains that measured speeds were refused.
        gain = MEASURED_GAIN if self._measured or (trip.rough and not (touched or saved)) else 0.0
        notable = (MEASURED_SHIFT if self._measured else GIVEN_SHIFT) if touched else None
        rank = MEASURED if self._measured else ON_ITS_WAY if touched or saved else NEARBY
        if not (touched or self._any_faster):
            return None
        if trip.passes_over():
            return Look(rank, self._since, frozenset(), gain, notable) if touched else None
        if thorough or (self._any_faster and not self._measured and trip.blocked):
            return Look(rank, self._since, None, gain, notable)
        return self._streets_only(trip, hit, Look(rank, self._since, frozenset(), gain, notable))

    def _streets_only(self, trip: LiveTrip, hit: Flags, look: Look) -> Look | None:
        """A change that ends before the vehicle can get there is none to it."""
        plan, touched = trip.plan, bool(hit.any())
        # Only a plan that was made while the road was slow can have gone round it.
        tempted = self._any_faster and not self._measured and trip.planned_at >= self._span.began
        near = self._near(trip) if tempted else np.zeros(len(plan.stops), dtype=bool)
        trip.rough |= self._measured
        if not (touched or near.any()):
            return None
        driven = trip.driven() if touched else 0
        now, own = self._after[plan.segments], self._network.seconds[plan.segments]
        with np.errstate(invalid="ignore"):  # A road may have been closed both then and now.
            delays = np.nan_to_num(now - plan.seconds, posinf=1e18, neginf=0)
        delays[:driven], free = 0, np.minimum(now, own)
        reach = np.cumsum(free) - free - free[:driven].sum()  # At the soonest, and with no stop on the way.
        # A closure that was passed over must not come in with another change.
        passable = np.bincount(plan.legs, np.isinf(now), len(plan.stops)) == 0
        if self._measured:
            delays[np.isinf(now)] = 0
            lost = passable * np.bincount(plan.legs, delays * (reach < HORIZON), len(plan.stops))
            if not (legs := lost >= look.gain).any():
                return look._replace(rank=RETIMING) if abs(delays.sum()) > MEASURED_SHIFT else None
            turn = -lost.max()  # The longest delay is the likeliest to have a way round.
        else:
            hit = hit & (self._since + reach < self._span.ends + MARGIN)
            # An expiry leaves no more than measured speeds on the road, and those have rules of their own.
            slow = hit & ((delays > 0) | (now > own)) & (self._span.began == 0)
            legs, shifted = np.bincount(plan.legs, slow, len(plan.stops)) > 0, abs(delays[hit].sum())
            if trip.rough and not legs.any() and self._saved[plan.segments].any():
                # It has kept to the road that is now faster, so only petty gains are left to find.
                look = look._replace(rank=NEARBY, gain=MEASURED_GAIN)
            if not legs.any() and shifted <= GIVEN_SHIFT:
                look = look._replace(notable=None)
            legs |= near & passable & (np.bincount(plan.legs, reach < HORIZON, len(plan.stops)) > 0)
            if not legs.any():
                return look._replace(rank=NEARBY, turn=np.inf) if look.notable else None
            turn = reach[hit.argmax()] if hit.any() else 0.0
        stops = frozenset(plan.stops[leg] for leg in np.flatnonzero(legs).tolist())
        return look._replace(legs=stops, turn=float(turn))

    def _near(self, trip: LiveTrip) -> Flags:
        if self._spots is None or trip.plan.ends is None:
            return np.ones(len(trip.plan.stops), dtype=bool)
        away = great_circle(trip.plan.ends[:, None], self._spots)
        return np.asarray((away[:-1] + away[1:]).min(axis=1) <= DETOUR * trip.plan.meters)
