"""Counts illegal moves along a list of OpenStreetMap nodes, with none of Tourwright's code."""

import itertools
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import networkx as nx
import osmium

KEYS = {
    "car": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bicycle": ("bicycle", "vehicle", "access"),
    "foot": ("foot", "access"),
}
OPEN, LOCAL = (
    {"yes", "designated", "permissive", "dismount"},
    {"destination", "delivery", "customers", "private"},
)
NOT_FOR = {
    "car": {"footway", "path", "steps", "cycleway", "pedestrian", "bridleway"},
    "bicycle": {"footway", "steps", "pedestrian", "bridleway", "motorway", "motorway_link"},
    "foot": {"motorway", "motorway_link"},
}
STOPPED_BY = {
    "car": {"bollard", "block", "chain", "cycle_barrier", "kissing_gate", "stile", "wall", "fence", "yes"},
    "bicycle": {"kissing_gate", "stile", "wall", "fence", "yes"},
    "foot": {"wall", "fence", "yes"},
}
SIZES = {"maxheight": 2.0, "maxwidth": 1.9, "maxweight": 2.5}


class HighwayCode:
    def __init__(self, path: Path, profile: str) -> None:
        self.profile, self.nodes, self.ways, self.steps, self.signs = profile, {}, {}, {}, {}
        self._parts: dict[str, int] = {}
        self._verdict, self._barred = cache(self._verdict), cache(self._barred)
        self._ways = cache(lambda step: {way for way, _ in self.steps.get(step, ())})
        self._step = cache(lambda step: min(self._verdict(*way) for way in self.steps[step]))
        for item in osmium.FileProcessor(str(path)).with_filter(osmium.filter.EmptyTagFilter()):
            tags = dict(item.tags)
            if item.is_node():
                self.nodes[str(item.id)] = tags
            elif item.is_way() and ("highway" in tags or tags.get("route") == "ferry"):
                self.ways[item.id] = tags
                for a, b in itertools.pairwise(str(node.ref) for node in item.nodes):
                    self.steps.setdefault((a, b), []).append((item.id, True))
                    self.steps.setdefault((b, a), []).append((item.id, False))
            elif item.is_relation() and "restriction" in tags and profile != "foot":
                roles = {
                    role: [(member.type, member.ref) for member in item.members if member.role == role]
                    for role in ("from", "via", "to")
                }
                for _, way in roles["from"] if roles["via"] and roles["to"] else ():
                    self.signs.setdefault(way, []).append(
                        (tags["restriction"], roles["via"], {ref for _, ref in roles["to"]})
                    )

    def faults(self, nodes: list[str]) -> Iterator[str]:
        """Of one leg."""
        verdicts = list(map(self._step, itertools.pairwise(nodes)))
        yield from (verdict[2:] for verdict in verdicts if verdict[0] == "2")
        # A stop behind a restricted road has no other way in, so only a road that could be left out counts.
        free = [at for at, verdict in enumerate(verdicts) if verdict == "0"]
        for local, run in itertools.groupby(
            range(free[0], free[-1]) if free else (), lambda at: verdicts[at] == "1"
        ):
            run = list(run)
            if local and self._joined(nodes[run[0]], nodes[run[-1] + 1]):
                yield "through traffic"
        yield from ("barrier" for node in self.nodes.keys() & nodes[1:-1] if self._barred(node))
        yield from self._turns(nodes)
        for at in range(1, len(nodes) - 1) if self.profile != "foot" else ():
            # Without the spur in which it turns round, the drive would make the banned turn.
            depth = 0
            while depth < min(at, len(nodes) - 1 - at) and nodes[at - depth - 1] == nodes[at + depth + 1]:
                depth += 1
            if depth and any(self._turns(nodes[: at - depth] + nodes[at + depth :])):
                yield "undone restriction"

    def faults_across_stops(self, legs: list[list[str]]) -> list[str]:
        """A stop does not lift a restriction. A node that comes twice running is where the vehicle turned."""
        return list(self._turns([node for leg in legs for node in leg]))

    def _turns(self, nodes: list[str]) -> Iterator[str]:
        if not self.signs:
            return
        ways = list(map(self._ways, itertools.pairwise(nodes)))
        for at, here in enumerate(ways[:-1]):
            if self.signs.keys().isdisjoint(here):
                continue
            for rule, via, onto in (sign for way in here for sign in self.signs.get(way, ())):
                if via[0][0] == "n":
                    on = at + 1 if nodes[at + 1] == str(via[0][1]) else None
                else:
                    over = {ref for _, ref in via}
                    on = next((step for step in range(at + 1, len(ways)) if not ways[step] & over), None)
                    on = None if on == at + 1 else on
                if on is not None and ways[on] and onto & self.ways.keys():
                    named = bool(ways[on] & onto)
                    if here & onto and rule.endswith("u_turn"):
                        named = nodes[on + 1] == nodes[on - 1]
                    if named == rule.startswith("no_"):
                        yield rule

    def _joined(self, a: str, b: str) -> bool:
        """Whether open roads lead both ways between two nodes."""
        if not self._parts:
            graph = nx.DiGraph(
                step
                for step, ways in self.steps.items()
                if any(self._verdict(*way) == "0" for way in ways) and not self._shut(step[1])
            )
            self._parts = {
                node: at for at, part in enumerate(nx.strongly_connected_components(graph)) for node in part
            }
        return self._parts.get(a, -1) == self._parts.get(b, -2)

    def _barred(self, node: str) -> bool:
        tags = self.nodes[node]
        access = self._access(tags) if "barrier" in tags else None
        stopped = tags.get("barrier") in STOPPED_BY[self.profile]
        return (stopped and access is None) or (
            access == {"no"} and (stopped or tags["barrier"] != "bollard")
        )

    def _shut(self, node: str) -> bool:
        tags = self.nodes.get(node, {})
        access = self._access(tags)
        return not access & OPEN if access else tags.get("barrier") in STOPPED_BY[self.profile]

    def _access(self, tags: dict[str, str]) -> set[str] | None:
        return next(
            ({part.strip() for part in tags[key].split(";")} for key in KEYS[self.profile] if key in tags),
            None,
        )

    def _verdict(self, way: int, forward: bool) -> str:
        """0 if it is open, 1 if only for a stop, or 2 and a reason."""
        tags, car = self.ways[way], self.profile == "car"
        access, kind = self._access(tags), tags.get("highway")
        invited = any(tags.get(key, "no") != "no" for key in KEYS[self.profile][:-1])
        oneway = tags.get(
            "oneway", "yes" if tags.get("junction") == "roundabout" or kind == "motorway" else "no"
        )
        if self.profile == "bicycle":
            oneway = tags.get(
                "oneway:bicycle", "no" if tags.get("cycleway", "").startswith("opposite") else oneway
            )
        if self.profile != "foot" and oneway in (("-1",) if forward else ("yes", "1")):
            return "2 wrong way"
        if (access and not access & (OPEN | LOCAL)) or (kind in NOT_FOR[self.profile] and not invited):
            return "2 no access"
        if kind in ("proposed", "construction", "raceway"):
            return "2 no road"
        if car and any(float(tags[key].split()[0]) < size for key, size in SIZES.items() if key in tags):
            return "2 too large"
        return str(
            int(
                bool(access and not access & OPEN)
                or (car and (kind == "track" or tags.get("service") == "driveway"))
            )
        )
