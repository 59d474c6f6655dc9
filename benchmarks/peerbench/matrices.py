"""Seeded matrices with no plane behind them.

The flow shop and the crane follow Cirasella, Johnson, McGeoch and Zhang 2001, "The asymmetric traveling
salesman problem: algorithms, instance generators, and tests". Costs stay small enough for LKH's integers.
"""

import numpy as np
from common import data
from scipy.spatial.distance import cdist

SIDE = 100_000
MACHINES = 50


def directed(stops: int, random: np.random.Generator) -> np.ndarray:
    return random.integers(1, SIDE, size=(stops, stops))


def undirected(stops: int, random: np.random.Generator) -> np.ndarray:
    upper = np.triu(directed(stops, random))
    return upper + upper.T


def hypercube(stops: int, random: np.random.Generator) -> np.ndarray:
    points = random.random((stops, 16)) * SIDE / 10
    return cdist(points, points)


def islands(stops: int, random: np.random.Generator) -> np.ndarray:
    """Tight, distant clusters, in which each direction of a link is up to 30% dearer."""
    centres = random.random((max(5, stops // 50), 2)) * SIDE
    points = centres[random.integers(len(centres), size=stops)] + random.normal(0, SIDE / 500, (stops, 2))
    return cdist(points, points) * random.uniform(1, 1.3, (stops, stops))


def flowshop(stops: int, random: np.random.Generator) -> np.ndarray:
    """The delay between the starts of two jobs, if neither may wait between machines."""
    tasks = random.integers(1, 1000, size=(stops, MACHINES))
    ends = tasks.cumsum(axis=1)
    return np.array([(row - (ends - tasks)).max(axis=1) for row in ends])


def crane(stops: int, random: np.random.Generator) -> np.ndarray:
    """From where one load is set down to where the next is picked up."""
    pickups = random.random((stops, 2)) * SIDE
    return cdist(pickups + random.uniform(-1, 1, (stops, 2)) * SIDE / np.sqrt(stops), pickups)


def roads(stops: int, random: np.random.Generator) -> np.ndarray:
    """Tenths of a second between random places in Porto."""
    import tourwright as tw

    road_map = tw.RoadMap.read(data("maps", "porto.osm.pbf"))
    places = tw.Problem.from_points(
        random.choice(road_map.network.lat_lon, stops, replace=False), metric="great-circle"
    )
    return 10 * road_map.problem(places, snap_distance=10_000).matrix


KINDS = {kind.__name__: kind for kind in (directed, undirected, hypercube, islands, flowshop, crane, roads)}
DIRECTED = {"asymmetric", *KINDS} - {"undirected", "hypercube"}
