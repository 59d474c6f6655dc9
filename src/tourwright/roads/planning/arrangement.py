"""An order that a person gave, and the stops that are to keep their places in it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.values import shown
from tourwright.roads.planning.request import Request
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.snapping import named


class Arrangement(NamedTuple):
    order: Sequence[str] = ()  # Ids.
    pinned: Sequence[str] = ()

    def asked(self, trip: Round, request: Request) -> Request:
        """The request, starting from this order and keeping to its pins."""
        if not self.order and not self.pinned:
            return request
        positions = {stop.id: at for at, stop in enumerate(trip.stops)}
        if unknown := [id for id in (*self.order, *self.pinned) if id not in positions]:
            raise InputError(f"there is no stop {shown(unknown[0])} to put in order")
        places = {id: place for place, id in enumerate(self.order)}
        if missing := [stop for stop in trip.stops if stop.id not in places]:
            raise InputError(f"`order` lacks {named(missing)}")
        if len(places) < len(self.order):
            raise InputError("`order` names a stop twice")
        first, last = trip.sequence[0], None if trip.ends.closed else trip.ends.end
        for end, place, word in ((first, 0, "begin"), (last, -1, "end")):
            if end is not None and trip.stops[end].id != self.order[place]:
                raise InputError(f"`order` must {word} with {trip.stops[end]}")
        for stop in trip.stops if self.pinned else ():
            if late := [id for id in stop.after or () if places[id] > places[stop.id]]:
                raise InputError(f"{stop} must come after {trip.stops[positions[late[0]]]}")
        return replace(
            request,
            starts=[np.array([positions[id] for id in self.order], dtype=np.int32)],
            pinned=frozenset(positions[id] for id in self.pinned),
            # With these, even a day without hours has an agenda.
            hours=replace(request.hours, depart=request.depart, minimize=request.hours.minimize or "finish"),
        )

    def whole(self) -> "Arrangement":
        """With nothing left to choose."""
        return self._replace(pinned=self.order)
