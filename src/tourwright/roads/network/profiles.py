"""What OpenStreetMap's tags mean for a car, a bicycle and a walker."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from tourwright.model.errors import InputError

Tags = Mapping[str, str]

MINOR = 4
RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 2, "tertiary": 3}
WALKING = 5.0
KMH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
SPEED = re.compile(r"(\d{1,3}(?:\.\d+)?)\s*(km/h|kmh|kph|mph|knots|)")

# A delivery is a reason to enter, so "destination", "delivery" and "customers" allow it.
ALLOWED = frozenset({"yes", "designated", "permissive", "destination", "delivery", "customers", "official"})
FORBIDDEN = frozenset(
    {"no", "private", "agricultural", "forestry", "emergency", "military", "permit", "use_sidepath"}
    | {"bus", "psv"}
)
FORWARD, BACKWARD = frozenset({"yes", "true", "1"}), frozenset({"-1", "reverse"})
WALLS = frozenset({"wall", "fence"})


@dataclass(frozen=True)
class Profile:
    name: str
    modes: tuple[str, ...]  # The access keys that apply, the most specific first.
    speeds: Mapping[str, float]  # km/h on the classes of road that are open unless tagged otherwise.
    guest_speeds: Mapping[str, float]  # On those that are closed unless tagged for this mode.
    barriers: frozenset[str]  # Those that block unless tagged otherwise.

    def way_speeds(self, tags: Tags) -> tuple[float, float]:
        """km/h along a way and against it; 0 where that direction is not allowed."""
        highway = road_class(tags)
        speed = self.speeds.get(highway, 0.0)
        if tags.get("motorroad") == "yes" and self.name != "car":
            speed = 0.0
        if not speed and _access(tags, self.modes[:-1]):
            speed = self.speeds.get(highway) or self.guest_speeds.get(highway, 0.0)
        if not speed or (tags.get("area") == "yes" and self.name == "car"):
            return 0.0, 0.0
        if self.name == "bicycle" and tags.get("bicycle") == "dismount":
            speed = WALKING
        forward, backward = (
            self.limited(speed, tags, side) if allowed and self._may_enter(tags, side) else 0.0
            for side, allowed in zip(("forward", "backward"), self._directions(tags), strict=True)
        )
        return forward, backward

    def limited(self, speed: float, tags: Tags, side: str = "forward") -> float:
        """A car drives at the limit where there is one. Others only slow down for it."""
        limit = parse_speed(tags.get(f"maxspeed:{side}")) or parse_speed(tags.get("maxspeed"))
        if limit is None:
            return speed
        return limit if self.name == "car" else min(speed, limit)

    def blocks(self, tags: Tags) -> bool:
        """Whether a node with a `barrier` tag cannot be passed."""
        # A bollard implies foot=yes and bicycle=yes, which are more specific than its access=no.
        implied = {"foot": "yes", "bicycle": "yes"} if tags.get("barrier") == "bollard" else {}
        allowed = _access({**implied, **tags}, self.modes)
        if allowed is None:
            return tags.get("barrier") in self.barriers or tags.get("locked") == "yes"
        return not allowed

    def restriction(self, tags: Tags) -> str | None:
        """The rule, such as "no_left_turn", if a relation restricts this mode's turns."""
        vehicles = self.modes[:-1]
        if set(vehicles) & {mode.strip() for mode in tags.get("except", "").split(";")}:
            return None
        kind, _, scope = tags.get("type", "").partition(":")
        keys = [f"restriction:{mode}" for mode in vehicles]
        if scope in vehicles or (not scope and self.name != "foot"):
            keys.append("restriction")
        rule = next((tags[key] for key in keys if key in tags), "")
        return rule if kind == "restriction" and rule.startswith(("no_", "only_")) else None

    def _may_enter(self, tags: Tags, side: str) -> bool:
        return _access(tags, [key for mode in self.modes for key in (f"{mode}:{side}", mode)]) is not False

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        oneway = next((tags[key] for mode in self.modes if (key := f"oneway:{mode}") in tags), None)
        if oneway is None and self.name != "foot":
            circle = tags.get("junction") in ("roundabout", "circular")
            oneway = tags.get("oneway", "yes" if circle or tags.get("highway") == "motorway" else "no")
            lanes = (tags.get(key, "") for key in ("cycleway", "cycleway:left", "cycleway:right"))
            if self.name == "bicycle" and any(lane.startswith("opposite") for lane in lanes):
                oneway = "no"
        if oneway == "reversible":  # Its direction changes over the day, so neither can be relied on.
            return False, False
        return oneway not in BACKWARD, oneway not in FORWARD


def _access(tags: Tags, keys: tuple[str, ...] | list[str]) -> bool | None:
    """The verdict of the first key that gives one."""
    for key in keys:
        if key in tags:
            values = {value.strip() for value in tags[key].split(";")}
            if values & ALLOWED or values == {"dismount"}:
                return True
            if values & FORBIDDEN:
                return False
    return None


def parse_speed(text: str | None) -> float | None:
    """km/h from a `maxspeed` value, the lowest of several. "none", "signals" and zone names give None."""
    speeds = []
    for part in re.split(r"[;|]", (text or "").lower()):
        if match := SPEED.fullmatch(part.strip()):
            speeds.append(float(match[1]) * KMH_PER_UNIT[match[2]])
        elif part.strip() == "walk":
            speeds.append(WALKING)
    return min((speed for speed in speeds if speed >= 1), default=None)


def road_class(tags: Tags) -> str:
    return tags.get("highway", "").partition(";")[0].strip()


def rank(tags: Tags) -> int:
    """From 0 for a motorway to `MINOR`."""
    return RANKS.get(road_class(tags).removesuffix("_link"), MINOR)


def _all_at(speed: float, classes: str) -> dict[str, float]:
    return dict.fromkeys(classes.split(), speed)


_STREETS = (
    "trunk trunk_link primary primary_link secondary secondary_link tertiary tertiary_link "
    "unclassified residential road service"
)
_CAR_SPEEDS = {
    **{"motorway": 100.0, "trunk": 80.0, "primary": 55.0, "secondary": 45.0, "tertiary": 40.0},
    **{"motorway_link": 50.0, "trunk_link": 45.0, "primary_link": 35.0, "secondary_link": 30.0},
    **{"tertiary_link": 25.0, "unclassified": 30.0, "residential": 25.0, "road": 25.0},
    **{"service": 15.0, "living_street": 10.0},
}
_PASSABLE_ON_WHEELS = frozenset(
    {"bollard", "block", "cycle_barrier", "bus_trap", "chain", "jersey_barrier"}
    | {"motorcycle_barrier", "sump_buster", "debris"}
)
_PASSABLE_ON_FOOT = frozenset({"stile", "turnstile", "full-height_turnstile", "kissing_gate", "horse_stile"})
PROFILES = {
    "car": Profile(
        "car",
        ("motorcar", "motor_vehicle", "vehicle", "access"),
        _CAR_SPEEDS,
        _all_at(10, "track pedestrian busway"),
        WALLS | _PASSABLE_ON_FOOT | _PASSABLE_ON_WHEELS,
    ),
    "bicycle": Profile(
        "bicycle",
        ("bicycle", "vehicle", "access"),
        _all_at(16, f"{_STREETS} cycleway") | _all_at(10, "living_street track path"),
        _all_at(8, "footway pedestrian bridleway") | _all_at(16, "busway motorway motorway_link"),
        WALLS | _PASSABLE_ON_FOOT,
    ),
    "foot": Profile(
        "foot",
        ("foot", "access"),
        _all_at(WALKING, f"{_STREETS} living_street track path footway pedestrian platform corridor")
        | _all_at(2.5, "steps elevator"),
        _all_at(WALKING, "cycleway bridleway busway"),
        WALLS,
    ),
}


def profile_named(name: str) -> Profile:
    if not isinstance(name, str) or name not in PROFILES:
        raise InputError(f"the profile must be one of {', '.join(PROFILES)}, not {name!r}")
    return PROFILES[name]
