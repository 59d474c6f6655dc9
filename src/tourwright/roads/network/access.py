"""Who may use a way, pass a node or make a turn, by OpenStreetMap's tags."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from tourwright.roads.network import quantities
from tourwright.roads.network.conditions import Clause, clauses
from tourwright.roads.network.streets import CLOSED, DESTINATION, PRIVATE, THROUGH

Tags = Mapping[str, str]
Verdict = tuple[int, bool]  # A level, and whether the place is closed at some times.

HEAVY = 3.5  # Tonnes, above which a vehicle is `hgv`, and no longer `goods`.
LEVELS = (
    dict.fromkeys(("yes", "designated", "permissive", "official", "public", "dismount"), THROUGH)
    | dict.fromkeys(("destination", "delivery", "customers", "discouraged"), DESTINATION)
    | {"private": PRIVATE}
    | dict.fromkeys(("no", "agricultural", "forestry", "emergency", "military", "permit"), CLOSED)
    | dict.fromkeys(("use_sidepath", "bus", "psv"), CLOSED)
)
SIZE_KEYS = {
    "height": ("maxheight", "maxheight:physical"),
    "width": ("maxwidth", "maxwidth:physical"),
    "weight": ("maxweight", "maxweightrating"),
}
# The ways in which a value of `oneway` may be driven: along the way, and against it.
DIRECTIONS = (
    dict.fromkeys(("yes", "true", "1"), (True, False))
    | dict.fromkeys(("-1", "reverse"), (False, True))
    | dict.fromkeys(("no", "false", "0", "alternating"), (True, True))
    | {"reversible": (False, False)}  # Its direction changes over the day, so neither can be relied on.
)
LANES = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")

# The modes that a barrier lets through, unless its tags say otherwise.
BARRIERS: dict[str, set[str]] = {
    barrier: set(modes.split())
    for modes, barriers in {
        "motorcar bicycle foot": "gate lift_gate swing_gate sliding_gate sliding_beam bump_gate "
        "hampshire_gate toll_booth border_control cattle_grid entrance height_restrictor sally_port "
        "arch coupure no",
        "bicycle foot": "bollard block cycle_barrier bus_trap chain jersey_barrier motorcycle_barrier kerb "
        "log sump_buster debris planter rope bar wicket_gate kent_carriage_gap tank_trap",
        "foot": "stile turnstile full-height_turnstile kissing_gate horse_stile",
        "": "yes wall fence hedge city_wall retaining_wall ditch guard_rail cable_barrier handrail",
    }.items()
    for barrier in barriers.split()
}
TURN_RULES = frozenset(
    {
        f"{verb}_{turn}"
        for verb in ("no", "only")
        for turn in ("left_turn", "right_turn", "u_turn", "straight_on")
    }
    | {"no_entry", "no_exit"}
)


@dataclass(frozen=True)
class Access:
    modes: tuple[str, ...]  # The keys that apply, the most specific first, and "access" last.
    sizes: Mapping[str, float]  # Height and width in metres, and weight in tonnes.
    year: int
    unknown: Counter[str] = field(default_factory=Counter)

    def note(self, key: str, tags: Tags) -> None:
        self.unknown[f"{key}={tags[key][:60]}"] += 1

    def invited(self, tags: Tags) -> bool:
        """Whether a tag for this very mode opens the place."""
        value = next((tags[mode] for mode in self.modes[:-1] if mode in tags), "no")
        return any(LEVELS.get(part.strip(), CLOSED) < CLOSED for part in value.split(";"))

    def to_way(self, tags: Tags, side: str) -> Verdict:
        level, part_time = self._by_mode(tags, (f":{side}", ""), THROUGH)
        return max(level, self._by_size(tags, side)), part_time

    def past_node(self, tags: Tags) -> Verdict:
        mode, barrier = self.modes[0], tags.get("barrier", "no")
        crossing = tags.get("highway") == "crossing"
        if barrier == "no" and crossing:
            return THROUGH, False  # Its tags are about crossing the road.
        if barrier not in BARRIERS:
            self.note("barrier", tags)
        passable = mode in BARRIERS.get(barrier, ()) and tags.get("locked") != "yes"
        if barrier == "kerb":
            passable |= crossing or tags.get("kerb") in ("lowered", "flush", "no")
        elif barrier == "bollard" and passable:
            tags = {mode: "yes", **tags}  # Which is more specific than the access=no that it often has.
        level, part_time = self._by_mode(tags, ("",), THROUGH if passable else CLOSED)
        return max(level, self._by_size(tags, "forward"), self._by_size(tags, "backward")), part_time

    def directions(self, tags: Tags) -> tuple[bool, bool]:
        """Whether a way may be used along its nodes, and against them."""
        walks = self.modes[0] == "foot"
        implied = tags.get("junction") in ("roundabout", "circular") or "motorway" in tags.get("highway", "")
        along = against = True
        for key in [f"oneway:{mode}" for mode in self.modes[:-1]] + ["oneway"] * (not walks):
            values = [clause.value for clause in self.clauses(tags, key)]
            if key in tags:
                values.append(tags[key])
                if tags[key] not in DIRECTIONS:
                    self.note(key, tags)
            elif key == "oneway" and implied:
                values.append("yes")
            for value in values:
                on, back = DIRECTIONS.get(value, (True, False))
                along, against = along and on, against and back
            if key in tags and key != "oneway":
                return along, against
        if self.modes[0] == "bicycle" and along != against and _has_contraflow(tags, along):
            return True, True
        return along, against

    def turn_rules(self, tags: Tags) -> list[str]:
        """Those of a relation that bind this vehicle at any time, such as "no_left_turn"."""
        kind, _, scope = tags.get("type", "").partition(":")
        exempt = {mode.strip() for mode in tags.get("except", "").split(";")}
        vehicles = [*self._van, *self.modes[:-1]]
        if kind != "restriction" or exempt.intersection(self.modes):
            return []
        general = scope in vehicles or (not scope and self.modes[0] != "foot")
        rules = []
        for key in [f"restriction:{mode}" for mode in vehicles] + ["restriction"] * general:
            rules += [clause.value for clause in self.clauses(tags, key)]
            if key in tags:
                rules.append(rule := tags[key])
                if not (
                    rule in TURN_RULES or rule in ("none", "give_way", "stop") or rule.endswith("_on_red")
                ):
                    self.note(key, tags)
                break
        return [rule for rule in rules if rule.startswith(("no_", "only_")) and not rule.endswith("_on_red")]

    def clauses(self, tags: Tags, key: str, unreadable: str | None = None) -> list[Clause]:
        if (key := f"{key}:conditional") not in tags:
            return []
        if (found := clauses(tags[key], self.sizes, self.year)) is None:
            self.note(key, tags)
            return [Clause(unreadable)] if unreadable else []
        return found

    @cached_property
    def _van(self) -> tuple[str, ...]:
        return ("hgv" if self.sizes["weight"] > HEAVY else "goods",) * (self.modes[0] == "motorcar")

    def _by_mode(self, tags: Tags, sides: tuple[str, ...], default: int) -> Verdict:
        """A car may be a van, so it heeds the signs for both."""
        as_van = (self._first_verdict(tags, [mode + side for side in sides], THROUGH) for mode in self._van)
        keys = [mode + side for mode in self.modes for side in sides]
        return max([self._first_verdict(tags, keys, default), *as_van])

    def _first_verdict(self, tags: Tags, keys: list[str], default: int) -> Verdict:
        at_times = THROUGH
        for key in keys:
            levels = [
                (self._level(key, clause.value), clause)
                for clause in self.clauses(tags, key, unreadable="no")
            ]
            at_times = max([at_times, *(level for level, clause in levels if not clause.certain)])
            always = [
                max(level, DESTINATION * clause.for_a_stop)
                for level, clause in levels
                if clause.certain or (clause.for_a_stop and level < CLOSED)
            ]
            if always or key in tags:
                default = always[0] if always else self._level(key, tags[key])
                break
        return max(default, min(at_times, PRIVATE)), at_times == CLOSED

    def _level(self, key: str, value: str) -> int:
        levels = [LEVELS.get(part.strip()) for part in value.split(";")]
        if None in levels:
            self.note(key, {key: value})
        return min((level for level in levels if level is not None), default=CLOSED)

    def _by_size(self, tags: Tags, side: str) -> int:
        level = THROUGH
        for size, keys in SIZE_KEYS.items():
            read = quantities.weight if size == "weight" else quantities.length
            for key in (key + end for key in keys for end in ("", f":{side}")) if self.sizes[size] else ():
                at_times = self.clauses(tags, key)
                if key in tags and math.isnan(read(tags[key])):
                    self.note(key, tags)
                    level = max(level, PRIVATE)
                elif key in tags and self.sizes[size] > read(tags[key]):
                    exempt = any(
                        part.for_a_stop and self.sizes[size] <= read(part.value) for part in at_times
                    )
                    level = max(level, DESTINATION if exempt else CLOSED)
                if any(self.sizes[size] > read(clause.value) for clause in at_times):
                    level = CLOSED
        return level


def _has_contraflow(tags: Tags, along: bool) -> bool:
    """Whether a one-way street has a cycle lane that runs the other way."""
    return any(
        lane.startswith("opposite")
        or (
            lane not in ("no", "separate")
            and DIRECTIONS.get(tags.get(f"{key}:oneway", ""), (False, False))[along]
        )
        for key in LANES
        if (lane := tags.get(key))
    )
