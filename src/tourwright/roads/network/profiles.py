"""What OpenStreetMap's ways and nodes are to a car, a bicycle and a walker."""

import datetime
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from tourwright.model.options import Vehicle
from tourwright.roads.network import quantities, streets
from tourwright.roads.network.access import Access, Tags
from tourwright.roads.network.delays import BICYCLE, CAR, SHARE_OF_LIMIT
from tourwright.roads.network.quantities import WALKING
from tourwright.roads.network.streets import CLOSED, DESTINATION, MINOR, THROUGH, TRACK, Delays


def _each(values: Mapping[float, str]) -> dict[str, float]:
    return {name: value for value, names in values.items() for name in names.split()}


RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 2, "tertiary": 3}
STREETS = (
    "trunk trunk_link primary primary_link secondary secondary_link tertiary tertiary_link "
    "unclassified residential road service"
)
NO_ROADS = frozenset(
    {"proposed", "planned", "construction", "abandoned", "disused", "razed", "no", "raceway", "escape"}
    | {"services", "rest_area", "bus_stop", "bus_guideway", "emergency_bay", "via_ferrata", "ladder"}
)
# Out of town, where no tag gives a car's limit.
USUAL_LIMITS = _each({120: "motorway", 100: "trunk", 80: "primary", 70: "secondary"})
SIGNED_BY = ("maxspeed", "zone:maxspeed", "zone:traffic", "maxspeed:type", "source:maxspeed")
# The most km/h of a car and, at half that, of a bicycle.
ROUGH = {
    "surface": _each(
        {
            math.inf: "asphalt paved concrete chipseal metal bricks brick tartan rubber",
            50: "paving_stones concrete:plates concrete:lanes compacted fine_gravel",
            30: "sett cobblestone cobblestone:flattened gravel unpaved wood",
            20: "unhewn_cobblestone pebblestone ground dirt earth grass_paver metal_grid",
            10: "grass mud sand rock stone clay woodchips snow ice",
        }
    ),
    "smoothness": _each(
        {
            math.inf: "excellent good intermediate",
            30: "bad",
            15: "very_bad",
            8: "horrible very_horrible impassable",
        }
    ),
    "tracktype": _each({40: "grade1", 25: "grade2", 15: "grade3", 10: "grade4 grade5"}),
}
# Seconds lost at a node.
PAUSES = {
    "highway": {"stop": 5.0, "give_way": 2.0, "mini_roundabout": 3.0},
    "barrier": _each({10: "gate lift_gate swing_gate sliding_gate", 15: "toll_booth", 60: "border_control"}),
    "traffic_calming": _each({3: "yes bump hump table cushion chicane choker"}),
    "railway": {"level_crossing": 5.0},
}
FERRY_SPEED = 15.0  # km/h, for one with no duration.
HARD_HIKES = ("mountain_hiking", "demanding_mountain_hiking")
CLIMBS = ("alpine_hiking", "demanding_alpine_hiking", "difficult_alpine_hiking")


@dataclass(frozen=True)
class Mode:
    keys: tuple[str, ...]  # Of access, the most specific first.
    speeds: Mapping[str, float]  # The most km/h on the classes of road that are open unless tagged otherwise.
    guest_speeds: Mapping[str, float]  # On those that are closed unless tagged for this mode.
    impassable: Mapping[str, tuple[str, ...]]
    delays: Delays | None
    sizes: tuple[float, float, float] = (0.0, 0.0, 0.0)  # Height, width and weight.


MODES = {
    "car": Mode(
        ("motorcar", "motor_vehicle", "vehicle", "access"),
        _each({125: "motorway", 95: "trunk", 72: "primary", 60: "secondary", 45: "tertiary"})
        | _each(
            {50: "motorway_link", 45: "trunk_link", 35: "primary_link", 30: "secondary_link unclassified"}
        )
        | _each({25: "tertiary_link residential road", 15: "service track", 10: "living_street"}),
        _each({10: "pedestrian busway"}),
        {"smoothness": ("horrible", "very_horrible", "impassable"), "4wd_only": ("yes",), "area": ("yes",)},
        CAR,
        (2.0, 1.9, 2.5),
    ),
    "bicycle": Mode(
        ("bicycle", "vehicle", "access"),
        _each({16: f"{STREETS} cycleway", 10: "living_street track path"}),
        _each({8: "footway pedestrian bridleway", 16: "busway motorway motorway_link"}),
        {
            "smoothness": ("very_horrible", "impassable"),
            "sac_scale": HARD_HIKES + CLIMBS,
            "mtb:scale": tuple("23456"),
        },
        BICYCLE,
    ),
    "foot": Mode(
        ("foot", "access"),
        _each(
            {
                WALKING: f"{STREETS} living_street track path footway pedestrian platform corridor",
                2.5: "steps elevator",
            }
        ),
        _each({WALKING: "cycleway bridleway busway"}),
        {"sac_scale": CLIMBS},
        None,
    ),
}
KNOWN_CLASSES = NO_ROADS.union(*(mode.speeds.keys() | mode.guest_speeds.keys() for mode in MODES.values()))


class Side(NamedTuple):
    """One direction of a way."""

    speed: float = 0.0  # km/h, or 0 if it is closed.
    level: int = THROUGH
    kind: int = 0


class Passage(NamedTuple):
    """What a node does to those who pass it."""

    level: int = THROUGH
    seconds: float = 0.0
    kind: int = 0
    side: str = "both"  # The direction of its way to which the seconds and any signals apply.


@dataclass(frozen=True)
class Profile:
    name: str
    access: Access
    avoid: tuple[str, ...] = ()

    @classmethod
    def of(cls, vehicle: Vehicle) -> Self:
        name = vehicle.profile or "car"
        sizes = zip(("height", "width", "weight"), MODES[name].sizes, strict=True)
        given = {size: getattr(vehicle, size) or usual for size, usual in sizes}
        return cls(name, Access(MODES[name].keys, given, datetime.date.today().year), vehicle.avoid or ())

    @property
    def delays(self) -> Delays | None:
        return MODES[self.name].delays

    def sides_and_faults(self, tags: Tags) -> tuple[tuple[Side, Side], list[str]]:
        """With the tags that were not understood, each once and not yet counted."""
        fresh = replace(self, access=replace(self.access, unknown=Counter()))
        return fresh.sides(tags), list(fresh.access.unknown)

    def sides(self, tags: Tags) -> tuple[Side, Side]:
        """Along a way, and against it."""
        kind, highway = kind_of(tags), road_class(tags)
        if not self._suits(tags, kind):
            return Side(), Side()
        least = THROUGH
        if self.name == "car" and highway == "track":
            least = TRACK
        elif self.name == "car" and tags.get("service") in ("driveway", "parking_aisle", "drive-through"):
            least = DESTINATION
        sides = []
        for side, allowed in zip(("forward", "backward"), self.access.directions(tags), strict=True):
            level, part_time = self.access.to_way(tags, side) if allowed else (CLOSED, False)
            speed, signed = (0.0, True) if level == CLOSED else self.speed(tags, side)
            marks = kind | streets.PART_TIME * part_time | streets.UNSIGNED * (not signed)
            sides.append(Side(speed, max(level, least), marks))
        return sides[0], sides[1]

    def speed(self, tags: Tags, side: str = "forward") -> tuple[float, bool]:
        """km/h with nothing in the way, and whether a tag gave the limit."""
        mode, highway = MODES[self.name], road_class(tags)
        if is_ferry(tags):
            return FERRY_SPEED, True
        speed = mode.speeds.get(highway) or mode.guest_speeds.get(highway, mode.speeds["road"])
        if self.name == "foot" or (self.name == "bicycle" and tags.get("bicycle") == "dismount"):
            return min(speed, WALKING), True
        for key, most in ROUGH.items():
            for value in tags[key].lower().split(";") if key in tags else ():
                if value.strip() not in most:
                    self.access.note(key, tags)
                speed = min(speed, most.get(value.strip(), math.inf) / (1 if self.name == "car" else 2))
        limit = self._limit(tags, side)
        if self.name == "bicycle":
            return min(speed, limit or math.inf), True
        return min(speed, SHARE_OF_LIMIT * (limit or USUAL_LIMITS.get(highway, 50))), limit is not None

    def passage(self, tags: Tags) -> Passage:
        level, part_time = self.access.past_node(tags)
        if "tolls" in self.avoid and (
            tags.get("barrier") == "toll_booth" or tags.get("highway") == "toll_gantry"
        ):
            level = CLOSED
        seconds = (
            sum(pauses.get(tags.get(key, ""), 0) for key, pauses in PAUSES.items()) if self.delays else 0
        )
        signals = "traffic_signals" in tags.get("highway", "") or tags.get("crossing") == "traffic_signals"
        side = tags.get("traffic_signals:direction", tags.get("direction", "both"))
        return Passage(level, seconds, streets.SIGNALS * signals | streets.PART_TIME * part_time, side)

    def turn_rules(self, tags: Tags, *, via_ways: bool = False) -> list[str]:
        return self.access.turn_rules(tags)

    def _suits(self, tags: Tags, kind: int) -> bool:
        mode, highway = MODES[self.name], road_class(tags)
        if kind & streets.FERRY:
            carries = self.name != "car" or self.access.invited(tags) or tags.get("ferry") in mode.speeds
            usable = carries and "ferries" not in self.avoid
        else:
            if highway and highway not in KNOWN_CLASSES:
                self.access.note("highway", tags)
            reserved = (
                (kind & streets.MOTORWAY) if self.name != "car" else tags.get("service") == "emergency_access"
            )
            guest = highway in mode.guest_speeds or (highway in mode.speeds and reserved)
            usable = self.access.invited(tags) if guest else highway in mode.speeds
        if not usable or "yes" in (tags.get("impassable"), tags.get("disused")):
            return False
        toll = next(
            (tags[key] for key in (*(f"toll:{key}" for key in mode.keys), "toll") if key in tags), "no"
        )
        if ("tolls" in self.avoid and toll != "no") or ("motorways" in self.avoid and "motorway" in highway):
            return False
        return not any(tags.get(key) in values for key, values in mode.impassable.items())

    def _limit(self, tags: Tags, side: str) -> float | None:
        for clause in self.access.clauses(tags, "maxspeed"):
            if clause.certain and not math.isnan(limit := quantities.speed(clause.value)):
                return limit
        for key in (f"maxspeed:{side}", *SIGNED_BY):
            # The other keys may also cite a source, such as "sign".
            if tags.get(key) and (key.count(":") == 0 or key.endswith(side) or ":" in tags[key]):
                if not math.isnan(limit := quantities.speed(tags[key])):
                    return limit
                if key == "maxspeed" and tags[key] not in ("signals", "variable"):
                    self.access.note(key, tags)
        return None


def road_class(tags: Tags) -> str:
    return tags.get("highway", "").partition(";")[0].strip()


def is_ferry(tags: Tags) -> bool:
    return tags.get("route") in ("ferry", "shuttle_train")


def rank(tags: Tags) -> int:
    """From 0 for a motorway to `MINOR`."""
    return RANKS.get(road_class(tags).removesuffix("_link"), MINOR)


def kind_of(tags: Tags) -> int:
    highway = road_class(tags)
    marks = {
        streets.MOTORWAY: "motorway" in highway or tags.get("motorroad") == "yes",
        streets.TUNNEL: tags.get("tunnel", "no") not in ("no", "building_passage"),
        streets.FERRY: is_ferry(tags),
        streets.ROUNDABOUT: tags.get("junction") in ("roundabout", "circular"),
        streets.RAMP: highway.endswith("_link"),
        streets.SERVICE: highway.removesuffix("_link") not in RANKS
        and highway not in ("unclassified", "residential", "road", "living_street"),
    }
    return sum(bit for bit, holds in marks.items() if holds)


def street_name(tags: Tags) -> str:
    name, ref = (" ".join(tags.get(key, "").replace(";", " / ").split()) for key in ("name", "ref"))
    return f"{name} ({ref})" if name and ref else name or ref
