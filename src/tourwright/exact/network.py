"""The links among which branch and cut chooses a cycle."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers, Nodes

LinkIds = Nodes


@dataclass(frozen=True, eq=False, kw_only=True)
class Network:
    """Links are numbered in order of tail, then head. An undirected link's tail is its lesser end.

    A loop, from a node to itself, stands for skipping that node. The root has none.
    """

    size: int
    directed: bool
    root: int
    tails: Nodes
    heads: Nodes

    @classmethod
    def of(cls, allowed: Flags, *, directed: bool, root: int) -> Self:
        nodes = np.arange(len(allowed), dtype=np.int32)
        if not directed:
            allowed = allowed & (nodes[:, None] <= nodes)
        tails, heads = np.repeat(nodes, allowed.sum(axis=1)), np.broadcast_to(nodes, allowed.shape)[allowed]
        return cls(size=len(allowed), directed=directed, root=root, tails=tails, heads=heads)

    def __len__(self) -> int:
        return len(self.tails)

    @cached_property
    def is_loop(self) -> Flags:
        return np.asarray(self.tails == self.heads)

    @cached_property
    def has_loops(self) -> bool:
        return bool(self.is_loop.any())

    @cached_property
    def _keys(self) -> Nodes:
        # The last key is past every link, so that each search lands on some key.
        return np.append(self.tails * np.int32(self.size) + self.heads, np.int32(self.size**2))

    def find(self, tails: Nodes, heads: Nodes) -> LinkIds:
        """The numbers of those of these links that exist."""
        if not self.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        keys = (tails * self.size + heads).astype(np.int32)
        links = np.searchsorted(self._keys, keys).astype(np.int32)
        return np.asarray(links[self._keys[links] == keys])

    def links_of(self, route: Nodes) -> LinkIds | None:
        """The links of a closed route and the loops of all that it skips, or None if one does not exist."""
        nodes = np.arange(self.size, dtype=np.int32)
        successors = nodes.copy()
        successors[route] = np.roll(route, -1)
        links = self.find(nodes, successors)
        return links if len(links) == self.size else None

    def route_of(self, links: LinkIds) -> Nodes | None:
        """The cycle from the root that these links form, or None if they form more than that and loops."""
        travelled = links[~self.is_loop[links]]
        onward: list[list[int]] = [[] for _ in range(self.size)]
        for tail, head in zip(self.tails[travelled].tolist(), self.heads[travelled].tolist(), strict=True):
            onward[tail].append(head)
            if not self.directed:
                onward[head].append(tail)
        route = [self.root]
        while onward[route[-1]]:
            node = onward[route[-1]].pop()
            if not self.directed:
                onward[node].remove(route[-1])
            route.append(node)
        one_cycle = route[-1] == self.root and len(set(route)) == len(route) - 1 == len(travelled)
        if len(links) != self.size or not one_cycle:
            return None
        return np.array(route[:-1], dtype=np.int32)

    def degrees_fit(self, open: LinkIds, forced: LinkIds) -> bool:
        """Whether no node has too many forced links, or too few open ones."""

        def degrees(links: LinkIds) -> Integers:
            ends = np.concatenate([self.tails[links], self.heads[links] + self.size * self.directed])
            return np.bincount(ends, minlength=self.size * (1 + self.directed))

        return bool(degrees(forced).max() <= 2 - self.directed <= degrees(open).min())

    def cheapest(self, costs: Floats, count: int) -> LinkIds:
        """The `count` cheapest links out of each node and into it, by a table of costs."""
        nodes = np.arange(self.size, dtype=np.int32)
        count = min(count + 1, self.size)  # One may be the node itself.
        links = []
        for table in (costs, costs.T) if self.directed else (costs,):
            others = np.argpartition(table, count - 1)[:, :count].astype(np.int32).ravel()
            ends = (nodes.repeat(count), others)
            links.append(self.find(*(ends if table is costs else ends[::-1])))
        return np.concatenate(links)
