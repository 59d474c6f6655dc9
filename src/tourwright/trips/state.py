"""A trip as plain JSON values."""

import contextlib
import json
import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict, astuple, dataclass, field, replace
from typing import Any

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.options import Hours, Rules, Snapping
from tourwright.model.results.timetable import Rest
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path, no_path
from tourwright.roads.network.places import Place, Spot
from tourwright.roads.network.renumbering import GONE, Renumbering
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.route import Leg
from tourwright.roads.planning.snapping import Snapper
from tourwright.roads.stops import Stop
from tourwright.trips.course import Course, Step
from tourwright.trips.logbook import Logbook
from tourwright.trips.timekeeper import Terms, Timekeeper

VERSION, RULED_VERSION = 1, 2  # The second adds `day`, and the hours and precedence of stops.
FARTHEST = 20_000.0  # Metres.
SAME_SPOT = 0.01  # Of a segment.
NO_RULES: dict[str, Any] = {"terms": astuple(Terms()), "starts": {}, "rest": None, "skipped": {}}
Earlier = Callable[[str], Renumbering | None]  # From a fingerprint.


class DamagedStateError(InputError):
    """As against a sound state that does not fit the map."""


@dataclass(frozen=True)
class TripParts:
    stops: dict[str, Stop]
    places: dict[str, Place]
    end: str | None
    course: Course
    log: Logbook
    snap_distance: float
    skipped: Mapping[str, str] = field(default_factory=dict)  # At the outset, for being late.


def to_json(parts: TripParts) -> dict[str, Any]:
    course, log, network = parts.course, parts.log, parts.course.weights.network
    assert course.keeper is not None
    terms = course.keeper.terms
    day = {"terms": astuple(terms), "starts": log.starts, "rest": log.rest, "skipped": parts.skipped}
    day = json.loads(json.dumps(day))
    ruled = (
        terms != Terms() or parts.skipped or any(stop.hours or stop.after for stop in parts.stops.values())
    )
    return {
        "version": RULED_VERSION if ruled else VERSION,
        **({"day": day} if ruled else {}),
        "stops": [stop.record() for stop in parts.stops.values()],
        "start": log.start,
        "end": parts.end,
        "rules": asdict(course.rules),
        "seed": course.seed,
        "snap_distance": parts.snap_distance,
        "times": [log.depart, log.left, log.clock, log.reported],
        "done": [list(leg) for leg in log.legs],
        "ahead": [step.stop for step in course.steps],
        "position": _whereabouts(network, course.here),
        # The rest is in the numbers of one network's segments.
        "network": network.fingerprint,
        "here": [[list(spot) for spot in spots] for spots in (course.here.arrive, course.here.leave)],
        "loose": sorted(course.loose),
        "paths": [
            path.ravel().tolist() for path in (*log.paths, log.driven, *(step.path for step in course.steps))
        ],
    }


def from_json(state: Mapping[str, Any], weights: Weights, earlier: Earlier) -> TripParts:
    if not isinstance(state, Mapping) or state.get("version") not in (VERSION, RULED_VERSION):
        raise DamagedStateError(f"this is not the state of a trip in version {VERSION} or {RULED_VERSION}")
    try:
        return _restored(state, weights, earlier)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise DamagedStateError(f"the trip's state is damaged: {error!r}") from None


def _restored(state: Mapping[str, Any], weights: Weights, earlier: Earlier) -> TripParts:
    network = weights.network
    stops = {stop.id: stop for stop in (Stop.of(record, "") for record in state["stops"])}
    snapper = Snapper(network, list(stops.values()), Snapping.of(state).snap_distance)
    same = state["network"] == network.fingerprint
    renumbering = None if same else earlier(state["network"])
    if renumbering:
        stops = {id: _still_on_a_road(stop, snapper, renumbering) for id, stop in stops.items()}
    places = {id: snapper.locate(stop) for id, stop in stops.items()}
    legs = [
        Leg(a, b, float(seconds), meters, float(arrival)) for a, b, seconds, meters, arrival in state["done"]
    ]
    start, end, ahead = state["start"], state["end"], list(state["ahead"])
    done = [leg.destination for leg in legs]
    here, loose, paths = None, set(ahead), [no_path()] * (len(legs) + 1 + len(ahead))
    if same or renumbering:
        here, paths = _on_the_roads(state, network, renumbering)
        # The turns that a map allows may have changed, and so may the road that is nearest to a stop.
        planned = zip(ahead, paths[len(legs) + 1 :], strict=True)
        broken = [id for id, path in planned if not (network.allows(path) and _ends_at(path, places[id]))]
        loose = set(ahead if broken or here is None else state["loose"])
    if here is None:
        try:
            here = snapper.locate(Stop.of(state["position"], "the vehicle"), moving=True)
        except InputError:
            here = places[(done or [start])[-1]]
    pending = {id: place for id, place in places.items() if id not in (start, end, *done)}
    goal = None if end is None or end in done else (end, places[end])
    course = Course(weights, here, pending, goal, Rules(**state["rules"]), int(state["seed"]))
    course.steps = [Step(*step) for step in zip(ahead, paths[len(legs) + 1 :], strict=True)]
    course.loose = loose
    if not (
        {start, *done} <= stops.keys()
        and loose <= set(ahead) <= course.goals.keys()
        and len(set(ahead)) == len(ahead)
    ):
        raise ValueError("its stops do not agree")
    depart, left, clock, reported = map(float, state["times"])
    log = Logbook(start, depart, left, clock, reported, legs, paths[: len(legs)], paths[len(legs)])
    day = state["day"] if state["version"] == RULED_VERSION else NO_RULES
    minimize, rest, ignore_hours, pinned = day["terms"]
    terms = Terms(
        Hours(minimize=minimize).minimize or "finish",
        Hours(break_=rest).break_,
        bool(ignore_hours),
        tuple(pinned),
    )
    log.starts = {id: float(time) for id, time in dict(day["starts"]).items()}
    log.rest = day["rest"] and Rest(str(day["rest"][0]), *map(float, day["rest"][1:]))
    course.keeper = Timekeeper(stops, end, terms, log)
    return TripParts(stops, places, end, course, log, snapper.distance, dict(day["skipped"]))


def _still_on_a_road(stop: Stop, snapper: Snapper, renumbering: Renumbering) -> Stop:
    """Today's rules may close the road that an earlier release put it on. The snapper then looks further."""
    with contextlib.suppress(InputError):
        snapper.locate(stop)
        return stop
    if stop.node is not None and (point := renumbering.whereabouts(stop.node)) is not None:
        stop = replace(stop, node=None, lat=float(point[0]), lon=float(point[1]))
    while stop.node is None and snapper.distance < FARTHEST:
        with contextlib.suppress(InputError):
            snapper.locate(stop)
            warnings.warn(
                f"the road of {stop} now counts as closed, so the nearest open one is used", stacklevel=6
            )
            break
        snapper.distance = min(2 * snapper.distance + 100, FARTHEST)
    return stop


def _whereabouts(network: Network, place: Place) -> dict[str, Any]:
    if network.lat_lon is not None:
        return dict(zip(("lat", "lon"), place.lat_lon(network).tolist(), strict=True))
    segment, fraction = (place.leave + place.arrive)[0]
    return {"node": network.node_id(int((network.head if fraction else network.tail)[segment]))}


def _on_the_roads(
    state: Mapping[str, Any], network: Network, renumbering: Renumbering | None
) -> tuple[Place | None, list[Path]]:
    """Where the vehicle is, unless that road is gone, and the paths."""
    count = len(network.tail if renumbering is None else renumbering.segments)
    arrive, leave = (tuple(_spot(count, *spot) for spot in spots) for spots in state["here"])
    if not arrive + leave:
        raise ValueError("the vehicle is nowhere")
    paths = [_path(count, numbers) for numbers in state["paths"]]
    if renumbering is None:
        return Place(arrive, leave), paths
    arrive, leave = (
        tuple((int(renumbering.segments[at]), part) for at, part in spots) for spots in (arrive, leave)
    )
    gone = any(segment == GONE for segment, _ in arrive + leave)
    return None if gone else Place(arrive, leave), list(map(renumbering.path, paths))


def _ends_at(path: Path, place: Place) -> bool:
    return len(path) == 0 or any(abs(path[-1, 1] - sum(spot)) < SAME_SPOT for spot in place.arrive)


def _spot(count: int, segment: int, fraction: float) -> Spot:
    if not (0 <= segment < count and 0 <= fraction <= 1):
        raise ValueError("the vehicle is not on the map")
    return int(segment), float(fraction)


def _path(count: int, numbers: list[float]) -> Path:
    path = np.array(numbers, dtype=np.float64).reshape(-1, 2)
    if not (
        (path[:, 0] >= 0) & (path[:, 0] <= path[:, 1]) & (path[:, 0] < count) & (path[:, 1] <= count)
    ).all():
        raise ValueError("a path is not on the map")
    return path
