"""Stops on a NetworkX graph, read without importing it. A leg is a shortest path, through any nodes."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from tourwright.model import checks
from tourwright.model.arrays import Floats, Integers
from tourwright.model.errors import InputError
from tourwright.model.ids import made_distinct
from tourwright.model.legs import Leg
from tourwright.model.limits import MOST_MATRIX_STOPS
from tourwright.model.problem import Problem

# An edge attribute's name, or a function of the edge's two nodes and its attributes.
Weight = str | Callable[[Any, Any, dict[str, Any]], float]
BATCH_CELLS = 1 << 23  # Of the distances held at once.


def is_graph(stops: Any) -> bool:
    return all(hasattr(stops, name) for name in ("is_directed", "nodes", "edges"))


def read_graph(graph: Any, weight: Weight | None, nodes: Iterable[Hashable] | None) -> Problem:
    from scipy.sparse.csgraph import dijkstra

    everyone = list(graph.nodes)
    numbers = {node: number for number, node in enumerate(everyone)}
    keys = everyone if nodes is None else list(nodes)
    for key in keys:
        if key not in graph:
            raise InputError(f"nodes= has {key!r}, which is not in the graph")
    keys = list(dict.fromkeys(keys))
    if not keys:
        raise InputError("there are no stops")
    if len(keys) > MOST_MATRIX_STOPS:
        raise InputError(
            f"{len(keys):,} stops are past the limit of {MOST_MATRIX_STOPS:,}; choose some with nodes="
        )
    stops = np.array([numbers[key] for key in keys])
    links = _links(graph, "weight" if weight is None else weight, numbers)
    batches = np.array_split(stops, min(len(stops), math.ceil(len(stops) * len(everyone) / BATCH_CELLS)))
    costs = np.concatenate([dijkstra(links, indices=batch)[:, stops] for batch in batches])
    if not graph.is_directed():
        # Sums taken in opposite orders differ in their last digit.
        costs = np.minimum(costs, costs.T)
    points, metric = _points(graph)
    return Problem.from_matrix(
        costs,
        points=None if points is None else points[stops],
        metric=metric,
        ids=made_distinct(map(str, keys)),
        keys=keys,
        name=str(graph.graph.get("name", "")),
        trace=_Paths(links, everyone, stops, costs, points),
    )


def _links(graph: Any, weight: Weight, numbers: dict[Hashable, int]) -> Any:
    from scipy.sparse import csr_matrix

    cheapest: dict[tuple[int, int], float] = {}
    for tail, head, attributes in graph.edges(data=True):
        if not callable(weight) and weight not in attributes:
            there = f"it has {', '.join(map(repr, attributes))}" if attributes else "it has none"
            raise InputError(
                f"the edge {tail!r}–{head!r} has no {weight!r} ({there}); name its cost with weight="
            )
        cost = weight(tail, head, attributes) if callable(weight) else attributes[weight]
        if not isinstance(cost, Real) or not float(cost) >= 0:
            raise InputError(f"the edge {tail!r}–{head!r} costs {cost!r}, not a number of 0 or more")
        link = (numbers[tail], numbers[head])
        for way in (link,) if graph.is_directed() else (link, link[::-1]):
            cheapest[way] = min(float(cost), cheapest.get(way, math.inf))
    ends = np.array(list(cheapest), dtype=np.int32).reshape(-1, 2)
    costs = np.array(list(cheapest.values()), dtype=np.float64)
    return csr_matrix((costs, (ends[:, 0], ends[:, 1])), shape=(len(numbers), len(numbers)))


def _points(graph: Any) -> tuple[Floats | None, str]:
    """Where to draw every node, if they all say. OSMnx keeps degrees in x and y, and names their system."""
    in_degrees = str(graph.graph.get("crs")).lower() == "epsg:4326"
    layouts = [
        (("lat", "lon"), True),
        (("y", "x") if in_degrees else ("x", "y"), in_degrees),
        (("pos",), False),
    ]
    for names, on_earth in layouts:
        try:
            rows = [[attributes[name] for name in names] for _, attributes in graph.nodes(data=True)]
            metric = "great-circle" if on_earth else "euclidean"
            return checks.points(np.array(rows, dtype=np.float64).reshape(len(rows), -1), metric), metric
        except (KeyError, TypeError, ValueError):
            continue
    return None, "euclidean"


@dataclass(frozen=True, eq=False)
class _Paths:
    """Finds a leg's nodes when asked, since keeping every path would take far more memory than the costs."""

    links: Any
    nodes: list[Hashable]
    stops: Integers
    costs: Floats
    points: Floats | None

    def __call__(self, origin: int, destination: int) -> Leg:
        from scipy.sparse.csgraph import dijkstra

        reach = self.costs[origin, destination] * (1 + 1e-9)
        _, previous = dijkstra(self.links, indices=self.stops[origin], return_predecessors=True, limit=reach)
        path = [int(self.stops[destination])]
        while previous[path[-1]] >= 0:
            path.append(int(previous[path[-1]]))
        path.reverse()
        return Leg(None if self.points is None else self.points[path], [self.nodes[at] for at in path])
