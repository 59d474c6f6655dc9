"""`tw.generate`: seeded random instances."""

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.limits import MOST_MATRIX_STOPS, MOST_STOPS
from tourwright.model.problem import Problem
from tourwright.model.values import whole_number

SIDE = 1_000_000
KINDS = ("uniform", "clustered", "asymmetric")
STOPS_PER_CLUSTER = 100


def generate(stops: int, *, kind: str = "uniform", seed: int = 0) -> Problem:
    """Stops at whole coordinates in a square of side 1,000,000.

    "uniform" spreads them evenly, and "clustered" in normal clouds of about 100. "asymmetric" is a matrix
    that lengthens each direction of each distance by its own random 0 to 50%.
    """
    if kind not in KINDS:
        raise InputError(f"the kind must be one of {', '.join(KINDS)}, not {kind!r}")
    stops = whole_number(
        stops, "the number of stops", 1, MOST_MATRIX_STOPS if kind == "asymmetric" else MOST_STOPS
    )
    random = np.random.default_rng(whole_number(seed, "the seed", 0, 2**63 - 1))
    name = f"{kind}{stops}-{seed}"
    if kind == "clustered":
        return Problem.from_points(_clustered(stops, random), name=name)
    points = random.integers(SIDE, size=(stops, 2)).astype(np.float64)
    if kind == "uniform":
        return Problem.from_points(points, name=name)
    costs = np.hypot(points[:, None, 0] - points[:, 0], points[:, None, 1] - points[:, 1])
    return Problem.from_matrix(np.rint(costs * random.uniform(1, 1.5, costs.shape)), points=points, name=name)


def _clustered(stops: int, random: np.random.Generator) -> Floats:
    centres = random.uniform(0, SIDE, (max(3, stops // STOPS_PER_CLUSTER), 2))
    spread = SIDE / np.sqrt(max(stops, 3 * STOPS_PER_CLUSTER))
    points = centres[random.integers(len(centres), size=stops)] + random.normal(0, spread, (stops, 2))
    # Reflecting at the sides keeps the stops inside without piling them on the border.
    return np.asarray(np.floor(SIDE - np.abs(SIDE - np.abs(points))))
