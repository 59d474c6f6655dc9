"""`tw.Trip`: a route under way, which is planned again as traffic and stops change."""

import math
import threading
import warnings
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, Self

from tourwright.api.road_map import RoadMap, Rows, as_road_map, points_of
from tourwright.model import values
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.errors import InputError
from tourwright.model.options import Effort, EndsChoice, Hours, Rules, Snapping
from tourwright.roads.network import paths
from tourwright.roads.network.places import Place
from tourwright.roads.planning.arrangement import Arrangement
from tourwright.roads.planning.route import Route
from tourwright.roads.planning.snapping import SNAP_DISTANCE, Snapper
from tourwright.roads.stops import MOST_STOPS, Stop
from tourwright.trips import positions
from tourwright.trips.course import Revision, joined
from tourwright.trips.setting_out import Outset
from tourwright.trips.state import TripParts, from_json, to_json


@documented(Hours, EndsChoice, Rules, Snapping, Effort)
class Trip:
    """A route under way.

    Report what happens with `move` and `arrive`, and call `replan` after a move or a change of traffic.

    A trip holds only its stops and streets, so many can share one `RoadMap`. Every method is thread-safe.
    Times are seconds since midnight or "HH:MM[:SS]"; where one is left out, the plan's own time is assumed.

    Args:
        stops: As for `tw.route`. The trip leaves from `start`, or else from the first stop.
        map: As for `tw.route`.
        depart: As for `tw.route`.
        end: Where the trip ends. By default it returns to the start, unless it is `open`.
        open: End at whichever stop suits.
        late: What to do if no order keeps every window at the outset. Under way, a late stop is still served.

    Raises:
        InputError: The input is wrong, or a stop is off the map.
        InfeasibleError: A stop cannot be reached or left.
    """

    _late: list[str]  # As last reported.
    _arranged: Arrangement | None = None  # The server's, for a trip that was put in order by hand.
    _unreported: Revision | None = None  # A change that `route` had to make, for `replan` to report.

    def __init__(
        self,
        stops: Any,
        map: Any,
        *,
        depart: float | str = 0,
        minimize: str | None = None,
        late: str = "allow",
        break_: str | tuple[float, float, float] | None = None,
        ignore_hours: bool = False,
        start: Hashable | None = None,
        end: Hashable | None = None,
        open: bool = False,
        threshold: float = 0.0,
        min_gain: float = 0.0,
        max_detour: float | None = None,
        snap_distance: float = SNAP_DISTANCE,
        seed: int = 0,
    ) -> None:
        given = locals() | {"depart": None if depart == 0 else depart}
        road_map, rules, hours = as_road_map(map, stops=points_of(stops)), Rules.of(given), Hours.of(given)
        seed, snap_distance = Effort.of(given).seed, Snapping.of(given).snap_distance
        trip = road_map._round(
            stops, EndsChoice.of(given), Snapping(snap_distance), offer=False
        ).from_a_start()
        trip.connected(road_map.weights.matrix(*[list(trip.places.values())] * 2))
        outset = Outset.of(trip, road_map.weights, hours, Budget.of(seed=seed), self._arranged)
        course, keeper = outset.begin(road_map.weights, rules, seed)
        sites = {trip.stops[position].id: trip.places[position] for position in outset.trip.kept}
        parts = TripParts(keeper.stops, sites, keeper.end, course, keeper.log, snap_distance, outset.skipped)
        self._keep(road_map, parts)
        course.revise()

    @classmethod
    def from_state(cls, state: Mapping[str, Any], map: Any) -> Self:
        """The trip that `to_state` described. If the map has changed since, its stops are snapped again."""
        trip, road_map = cls.__new__(cls), as_road_map(map)
        trip._keep(road_map, from_json(state, road_map.weights, road_map._earlier))
        return trip

    def to_state(self) -> dict[str, Any]:
        """Plain JSON values. The traffic is not among them: it belongs to the map."""
        with self._lock:
            return to_json(self._parts)

    @property
    def done(self) -> list[str]:
        """The ids of the stops reached so far, without the start."""
        with self._lock:
            return [leg.destination for leg in self._log.legs]

    @property
    def remaining(self) -> list[str]:
        """The ids of the stops ahead in their planned order, with the end last."""
        with self._lock:
            return [step.stop for step in self._course.steps]

    @property
    def blocked(self) -> list[str]:
        """The ids of the stops that closures cut off. `replan` takes them in again when a way opens."""
        with self._lock:
            return self._course.blocked

    @property
    def late(self) -> list[str]:
        """The ids of the stops ahead that the plan reaches after they close."""
        with self._lock:
            return list(times.late) if (times := self._course.times()) else []

    @property
    def next_stop(self) -> str | None:
        """The id of the stop that the vehicle is heading for."""
        return next(iter(self.remaining), None)

    @property
    def finished(self) -> bool:
        """Whether the vehicle has reached the end."""
        with self._lock:
            return not self._course.goals

    @property
    def position(self) -> tuple[float, float] | None:
        """The vehicle's latitude and longitude on its road, or None if the map has no coordinates."""
        if self.map.bounds is None:
            return None
        lat, lon = self._course.here.lat_lon(self.map.network).tolist()
        return lat, lon

    @property
    def route(self) -> Route:
        """The part driven and the plan ahead, at the map's present weights."""
        course, network = self._course, self.map.network
        with self._lock, course.weights.lock:
            if course.loose or self._is_closed():
                self._unreported = course.revise(force=True)
            log, stops = self._log.copy(), self._parts.stops
            seconds = course.legs_ahead()[1]
            keeper, ahead = course.ruled and replace(course.ruled, log=log), self.remaining
            stays = keeper.stays_ahead(ahead, seconds) if keeper else list(map(self._service, ahead))
            log.follow(course.steps, seconds, stays, network)
            return log.route(
                list(stops.values()),
                self._parts.places,
                network,
                seed=course.seed,
                skipped=dict(self._parts.skipped),
                _timetable=keeper and keeper.as_logged(),
                _notes={"done": self.done, "blocked": course.blocked},
            )

    def replan(self, *, force: bool = False) -> Revision:
        """Plans again from where the vehicle is, starting from the present plan.

        It returns at once if no change can matter, unless `force` is set. Its reason names any stop that
        has become late since the last call.
        """
        with self._lock:
            revision, earlier, self._unreported = self._course.revise(force=force), self._unreported, None
            revision = earlier if earlier and earlier.changed and not revision.changed else revision
            known, self._late = self._late, self.late
            if new := [values.shown(id) for id in self._late if id not in known]:
                news = f"{', '.join(new[:5])}{', …' * (len(new) > 5)} will now be late"
                return revision._replace(reason=f"{revision.reason}; {news}" if revision.changed else news)
            return revision

    def update(self, rows: Rows) -> Revision:
        """`RoadMap.update`, which every trip on that map shares, and then `replan`."""
        _warn_of(self.map.update(rows).unmatched)
        return self.replan()

    def reset(self, rows: Rows | None = None) -> Revision:
        """`RoadMap.reset`, and then `replan`."""
        _warn_of(self.map.reset(rows).unmatched)
        return self.replan()

    def move(
        self,
        *,
        lat: float | None = None,
        lon: float | None = None,
        node: int | str | None = None,
        time: float | str | None = None,
        place: Place | None = None,
    ) -> None:
        """Reports the vehicle's position. A report older than the last one is ignored. `place` is private."""
        when = None if time is None else values.time_of_day(time, "the time")
        candidates = None
        if place is None:
            vehicle = Stop.of({"id": "the vehicle", "lat": lat, "lon": lon, "node": node}, "")
            place = self._snapper.locate(vehicle, moving=True)
            if vehicle.node is None and vehicle.lat is not None and vehicle.lon is not None:
                candidates = positions.spots_near(
                    self.map.network, vehicle.lat, vehicle.lon, self._snapper.distance
                )
        with self._lock:
            course, log = self._course, self._log
            if when is not None and when < log.reported:
                return
            on_plan = course.steps and course.steps[0].stop not in course.loose
            candidates = candidates or [[*place.arrive, *place.leave]]
            if on_plan and (found := positions.find_on(course.steps[0].path, candidates)):
                driven = course.advance(*found)
            else:
                driven = paths.no_path()
                if place != course.here and (
                    node is not None or positions.apart(self.map.network, place, course.here)
                ):
                    course.jump(place)
            log.drive(driven, self._seconds(driven), when)

    def arrive(self, stop: int | str | None = None, *, time: float | str | None = None) -> None:
        """Reports that the vehicle has reached the next stop, or the one with this id. Its service starts."""
        when = None if time is None else values.time_of_day(time, "the time")
        with self._lock:
            course, log = self._course, self._log
            id = self.next_stop if stop is None else values.identifier(stop, "the stop")
            if id is None:
                raise InputError("the trip is finished" if self.finished else "every stop left is cut off")
            if id not in course.pending and (course.pending or id not in course.goals):
                raise self._not_pending(id)
            if when is not None and when < log.arrived:
                raise InputError(f"the time is before {values.clock_text(log.arrived)}, when the leg began")
            if id == self.next_stop and id not in course.loose:
                path = course.steps[0].path
            else:
                found = course.weights.paths([(course.here, course.goals[id])])[0]
                path = paths.no_path() if found is None else found
            if when is None and course.ruled:
                course.ruled.rest_if_due(*course.legs_ahead())
            log.drive(path, self._seconds(path), when)
            stay = course.stay(id, self._service(id), log.clock if when is None else when)
            log.arrive(id, stay, self.map.network, when)
            course.serve(id)

    def add(self, stop: Mapping[str, Any]) -> Revision:
        """Adds a stop, given as the stops of `tw.route` are, and plans again."""
        with self._lock:
            stops = self._parts.stops
            new = Stop.of(
                stop,
                next(str(row) for row in range(len(stops) + 1, 2 * len(stops) + 2) if str(row) not in stops),
            )
            if new.id in stops:
                raise InputError(f"the trip already has {stops[new.id]}")
            if self.finished and self._parts.end is not None:
                raise InputError("the trip is finished")
            if len(stops) >= MOST_STOPS:
                raise InputError(f"the trip is at the limit of {MOST_STOPS:,} stops")
            if unknown := [
                id for id in new.after or () if id not in stops or id == self._parts.end != self._log.start
            ]:
                raise InputError(
                    f"{new} cannot come after {values.shown(unknown[0])}: no such stop is on the way"
                )
            self._parts.places[new.id] = self._course.pending[new.id] = self._snapper.place(new)
            stops[new.id] = new
            return self.replan(force=True)._replace(
                changed=True, reason="a stop was added", seconds_saved=None
            )

    def remove(self, stop: int | str) -> Revision:
        """Removes a stop that is not yet done, and plans again."""
        with self._lock:
            id = values.identifier(stop, "the stop")
            if id not in self._course.pending:
                raise self._not_pending(id)
            if needs := [
                other for other in self._course.pending if id in (self._parts.stops[other].after or ())
            ]:
                raise InputError(
                    f"{self._parts.stops[needs[0]]} must come after it, so remove that one first"
                )
            self._drop(id)
            return self.replan()._replace(changed=True, reason="a stop was removed", seconds_saved=None)

    def __repr__(self) -> str:
        return (
            f"<Trip: {len(self.done)} stops done, {len(self.remaining)} ahead, {len(self.blocked)} blocked>"
        )

    def _keep(self, road_map: RoadMap, parts: TripParts) -> None:
        self.map, self._parts, self._course, self._log = road_map, parts, parts.course, parts.log
        self._snapper = Snapper(road_map.network, list(parts.stops.values()), parts.snap_distance)
        self._lock = threading.RLock()
        self._late = self.late

    def _drop(self, id: str) -> None:
        self._course.unplan(id)
        del self._course.pending[id], self._parts.stops[id], self._parts.places[id]

    def _is_closed(self) -> bool:
        return self.map.network.total(self.map.weights.seconds, joined(self._course.steps)) == math.inf

    def _service(self, id: str) -> float:
        return 0.0 if id == self._parts.end else self._parts.stops[id].service

    def _seconds(self, path: paths.Path) -> float:
        """A vehicle that reports having driven a closed road is taken to have done so at its usual pace."""
        seconds = self.map.network.duration(self.map.weights.seconds, path)
        return seconds if seconds < math.inf else self.map.network.duration(self.map.network.seconds, path)

    def _not_pending(self, id: str) -> InputError:
        if id not in self._parts.stops:
            return InputError(f"the trip has no stop {values.shown(id)}")
        state = "the end, which comes after every other stop" if id in self._course.goals else "already done"
        return InputError(f"{self._parts.stops[id]} is {state}")


def _warn_of(unmatched: list[int]) -> None:
    if unmatched:
        warnings.warn(
            f"ignored {len(unmatched):,} rows that name no road; the first is row {unmatched[0] + 1}",
            stacklevel=3,
        )
