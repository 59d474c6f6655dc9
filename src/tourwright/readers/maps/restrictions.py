"""OpenStreetMap's turn restrictions, as runs of segments that may not be driven."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tourwright.model.arrays import Integers, Nodes
from tourwright.roads.network.ragged import Groups

MOST_VIA_WAYS = 20
Run = tuple[int, ...]


@dataclass(frozen=True)
class Restriction:
    rule: str  # Such as "no_left_turn".
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]

    @property
    def is_whole(self) -> bool:
        via = len(self.via_nodes) == 1 or (not self.via_nodes and 0 < len(self.via_ways) <= MOST_VIA_WAYS)
        return via and bool(self.from_ways and self.to_ways)


class Junctions:
    """`way` is the id of each segment's way. `ends` has the two end nodes of each way that is a via."""

    def __init__(
        self, ids: Integers, tail: Nodes, head: Nodes, way: Integers, ends: Mapping[int, Sequence[int]]
    ) -> None:
        self._ids, self._tail, self._head, self._way, self._ends = ids, tail, head, way, ends
        self._entering, self._leaving = Groups.of(head, len(ids)), Groups.of(tail, len(ids))

    def through(self, node_id: int) -> list[Run]:
        """Every way past a node."""
        return [
            (into, out)
            for into in self._into(node_id)
            for out in self._onward(into)
            if not self._turns_round(into, out)
        ]

    def banned(self, restriction: Restriction) -> Iterator[Run]:
        rule, via = restriction.rule, [] if restriction.via_nodes else restriction.via_ways
        nodes = restriction.via_nodes or sorted(set(self._ends.get(via[0], ())))
        begun = [
            (into,) for node in nodes for into in self._into(node) if self._way[into] in restriction.from_ways
        ]
        runs = [longer for run in begun for longer in self._over(run, via)]
        named: list[Run] = [
            (*run, out)
            for run in runs
            for out in self._onward(run[-1])
            if self._way[out] in restriction.to_ways
        ]
        if len(named) > 1 and restriction.from_ways == restriction.to_ways and not via:
            # A way that runs through the junction leads into itself twice: straight on, and turning round.
            named = [run for run in named if self._turns_round(*run) == rule.endswith("_u_turn")]
        if rule.startswith("no_"):
            yield from named
        elif named:  # An "only" into a road that the map lacks would leave no way on.
            allowed = {run[:length] for run in named for length in range(1, len(run) + 1)}
            for run in allowed.difference(named).union(() if via else runs):
                yield from ((*run, out) for out in self._onward(run[-1]) if (*run, out) not in allowed)

    def _over(self, run: Run, ways: Sequence[int]) -> Iterator[Run]:
        """The run, continued along each of the ways to its end, in whatever order they join."""
        if not ways:
            yield run
        for out in self._onward(run[-1]) if ways else ():
            if (way := int(self._way[out])) in ways:
                longer = [*run, out]
                while self._ids[self._head[longer[-1]]] not in self._ends[way]:
                    onward = [
                        on
                        for on in self._onward(longer[-1])
                        if self._way[on] == way and on not in longer and not self._turns_round(longer[-1], on)
                    ]
                    if not onward:
                        break
                    longer.append(onward[0])
                yield from self._over(tuple(longer), [other for other in ways if other != way])

    def _into(self, node_id: int) -> list[int]:
        node = int(np.searchsorted(self._ids, node_id))
        return (
            list(self._entering[node].tolist())
            if node < len(self._ids) and self._ids[node] == node_id
            else []
        )

    def _onward(self, segment: int) -> list[int]:
        return list(self._leaving[int(self._head[segment])].tolist())

    def _turns_round(self, into: int, out: int) -> bool:
        return bool(self._head[out] == self._tail[into])
