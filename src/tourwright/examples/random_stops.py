"""Seeded random stops on a map."""

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.values import whole_number
from tourwright.roads.network.graph import Network
from tourwright.roads.stops import MOST_STOPS


def random_stops(network: Network, count: int, *, seed: int) -> Problem:
    """At junctions that can all reach each other, each with a prize from 1 to 100 but the first."""
    count = whole_number(count, "the number of stops", 1, MOST_STOPS)
    random = np.random.default_rng(whole_number(seed, "the seed", 0, 2**63 - 1))
    largest = np.bincount(network.component + 1, minlength=2)[1:].argmax()
    links = np.flatnonzero(network.component == largest)
    junctions = np.unique(network.tail[network.link_first[links]])
    if len(junctions) < count:
        raise InputError(
            f"the map has only {len(junctions):,} junctions that reach each other, not {count:,}"
        )
    nodes = random.choice(junctions, count, replace=False)
    return Problem(
        points=None if network.lat_lon is None else network.lat_lon[nodes],
        metric="great-circle",
        nodes=network.ids[nodes].tolist(),
        prizes=np.append(0.0, random.integers(1, 101, count - 1)),
    )
