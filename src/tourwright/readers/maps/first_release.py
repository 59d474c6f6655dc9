"""How release 0.1.0 read OpenStreetMap's tags. It must never change: what that release stored names roads
only by their place in the network that these rules give."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.options import Vehicle
from tourwright.readers.maps.detection import read_map
from tourwright.roads.network.access import Tags
from tourwright.roads.network.chains import Numbering, chains
from tourwright.roads.network.profiles import STREETS, Passage, Profile, Side, road_class
from tourwright.roads.network.ragged import Groups
from tourwright.roads.network.streets import CLOSED

ALLOWED = {"yes", "designated", "permissive", "destination", "delivery", "customers", "official"}
FORBIDDEN = {
    "no",
    "private",
    "agricultural",
    "forestry",
    "emergency",
    "military",
    "permit",
    "use_sidepath",
    "bus",
    "psv",
}
UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
# Under each profile: km/h on the open classes, on those that a tag must open, and the barriers that block.
WALLS = "wall fence"
STILES = f"{WALLS} stile turnstile full-height_turnstile kissing_gate horse_stile"
RULES: dict[str, tuple[dict[float, str], dict[float, str], str]] = {
    "car": (
        {100: "motorway", 80: "trunk", 55: "primary", 50: "motorway_link", 45: "secondary trunk_link"}
        | {40: "tertiary", 35: "primary_link", 30: "secondary_link unclassified", 15: "service"}
        | {25: "tertiary_link residential road", 10: "living_street"},
        {10: "track pedestrian busway"},
        f"{STILES} bollard block cycle_barrier bus_trap chain jersey_barrier "
        "motorcycle_barrier sump_buster debris",
    ),
    "bicycle": (
        {16: f"{STREETS} cycleway", 10: "living_street track path"},
        {8: "footway pedestrian bridleway", 16: "busway motorway motorway_link"},
        STILES,
    ),
    "foot": (
        {
            5: f"{STREETS} living_street track path footway pedestrian platform corridor",
            2.5: "steps elevator",
        },
        {5: "cycleway bridleway busway"},
        WALLS,
    ),
}


def first_network(path: Path, profile: str) -> tuple[str, Numbering, Floats, Floats | None]:
    """Its fingerprint, its numbering, the seconds of its segments, and where the reader's nodes are."""
    streets = read_map(str(path), Vehicle(), _Rules.of(Vehicle(profile)))
    segments, link_first = chains(streets)
    numbering, count = Numbering.of(streets, segments, link_first), len(link_first) - 1
    link = np.repeat(np.arange(count), np.diff(link_first))[np.argsort(segments)]
    banned, ends = link[np.array(streets.banned, dtype=np.int64).reshape(-1, 2)], numbering.link_ends()
    # A junction that banned a turn had a vertex for each link's end, and an arc for each other turn.
    restricted = np.isin(ends, ends[count + banned[:, 0]])
    vertices = np.unique(
        np.where(restricted, len(streets.junctions) + np.arange(2 * count), ends), return_inverse=True
    )[1]
    arriving = np.flatnonzero(restricted[count:])
    outs, owners = Groups.of(ends[:count], len(streets.junctions)).gather(ends[count + arriving])
    allowed = ~np.isin(arriving[owners] * count + outs, banned[:, 0] * count + banned[:, 1])
    arcs = (
        vertices[:count],
        vertices[count + arriving[owners][allowed]],
        vertices[count:],
        vertices[outs[allowed]],
    )
    return numbering.fingerprint(arcs), numbering, streets.seconds[segments], streets.lat_lon


class _Rules(Profile):
    def sides(self, tags: Tags) -> tuple[Side, Side]:
        (usual, guests, _), modes, highway = RULES[self.name], self.access.modes, road_class(tags)
        speed = 0.0 if tags.get("motorroad") == "yes" and self.name != "car" else _among(usual, highway)
        if not speed and _access(tags, modes[:-1]):
            speed = _among(usual, highway) or _among(guests, highway)
        if not speed or (tags.get("area") == "yes" and self.name == "car"):
            return Side(), Side()
        speed = 5.0 if self.name == "bicycle" and tags.get("bicycle") == "dismount" else speed
        along, against = (
            Side(self._limited(speed, tags, side))
            if allowed
            and _access(tags, [key for mode in modes for key in (f"{mode}:{side}", mode)]) is not False
            else Side()
            for side, allowed in zip(("forward", "backward"), self._directions(tags), strict=True)
        )
        return along, against

    def speed(self, tags: Tags, side: str = "forward") -> tuple[float, bool]:
        usual = RULES[self.name][0]
        return self._limited(_among(usual, road_class(tags)) or _among(usual, "road"), tags, side), True

    def passage(self, tags: Tags) -> Passage:
        implied = {"foot": "yes", "bicycle": "yes"} if tags.get("barrier") == "bollard" else {}
        allowed = "barrier" not in tags or _access({**implied, **tags}, self.access.modes)
        if allowed is None:
            allowed = tags["barrier"] not in RULES[self.name][2].split() and tags.get("locked") != "yes"
        return Passage() if allowed else Passage(CLOSED)

    def turn_rules(self, tags: Tags, *, via_ways: bool = False) -> list[str]:
        vehicles, (kind, _, scope) = self.access.modes[:-1], tags["type"].partition(":")
        keys = [f"restriction:{mode}" for mode in vehicles]
        keys += ["restriction"] * (scope in vehicles or (not scope and self.name != "foot"))
        rule = next((tags[key] for key in keys if key in tags), "")
        exempt = set(vehicles) & {mode.strip() for mode in tags.get("except", "").split(";")}
        return [rule] * (
            kind == "restriction" and rule.startswith(("no_", "only_")) and not (exempt or via_ways)
        )

    def _limited(self, speed: float, tags: Tags, side: str) -> float:
        limit = _limit(tags.get(f"maxspeed:{side}", "")) or _limit(tags.get("maxspeed", ""))
        return speed if not limit else limit if self.name == "car" else min(speed, limit)

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        oneway = next((tags[key] for mode in self.access.modes if (key := f"oneway:{mode}") in tags), None)
        if oneway is None and self.name != "foot":
            circle = tags.get("junction") in ("roundabout", "circular")
            oneway = tags.get("oneway", "yes" if circle or tags.get("highway") == "motorway" else "no")
            lanes = (tags.get(key, "") for key in ("cycleway", "cycleway:left", "cycleway:right"))
            if self.name == "bicycle" and any(lane.startswith("opposite") for lane in lanes):
                oneway = "no"
        return oneway not in ("-1", "reverse", "reversible"), oneway not in ("yes", "true", "1", "reversible")


def _among(speeds: dict[float, str], highway: str) -> float:
    return next((speed for speed, classes in speeds.items() if highway in classes.split()), 0.0)


def _access(tags: Tags, keys: Iterable[str]) -> bool | None:
    for values in ({value.strip() for value in tags[key].split(";")} for key in keys if key in tags):
        if (allowed := bool(values & ALLOWED) or values == {"dismount"}) or values & FORBIDDEN:
            return allowed
    return None


def _limit(text: str) -> float:
    parts = (part.strip() for part in re.split(r"[;|]", text.lower()))
    matches = (
        re.fullmatch(r"(\d{1,3}(?:\.\d+)?)\s*([a-z/]*)", "5" if part == "walk" else part) for part in parts
    )
    speeds = [float(match[1]) * UNITS.get(match[2], 0) for match in matches if match]
    return min((speed for speed in speeds if speed >= 1), default=0.0)
