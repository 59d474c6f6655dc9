"""Warns of stops that a slip in their latitude and longitude has thrown far from all the others."""

import warnings

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.table import Table

FEWEST_STOPS = 4
SAMPLE = 1000
FAR = 10  # Times the distance within which most stops lie from their middle.


def warn_of_outliers(table: Table, points: Floats) -> None:
    """Only where a usual slip explains the place, since a stop may well be far away."""
    if len(points) < FEWEST_STOPS:
        return
    sample = points[:: max(1, len(points) // SAMPLE)]
    middle = np.median(sample, axis=0)
    reach = max(float(np.quantile(np.abs(sample - middle).max(axis=1), 0.75, method="lower")), 0.1)
    rows = np.flatnonzero((np.abs(points - middle) > FAR * reach).any(axis=1))
    far = points[rows]

    def near(mended: Floats) -> np.ndarray:
        return np.asarray((np.abs(mended - middle) <= 3 * reach).all(axis=1))

    slips = {
        "is at 0, 0, as when an address was not found": ~far.any(axis=1),
        "seems to have its latitude and longitude swapped": near(far[:, ::-1]),
        "seems to have a wrong sign": near(np.copysign(far, middle)),
    }
    for slip, explained in slips.items():
        if explained.any():
            first, others = rows[explained][0], int(explained.sum()) - 1
            cause = f"this stop is far from the others, and {slip}"
            cause += f" (and so for {others:,} more)" * (others > 0)
            warnings.warn(str(table.error(int(first), cause)), stacklevel=2)
