"""Made-up drives in the example town, whose true streets and speeds are known."""

import numpy as np

from tourwright.examples.town import town_network
from tourwright.probes.fixes import Fix

DEGREE = 111_195.0  # Metres, on the equator.
# Along the southern avenue, and then up the eastern one over its bridge.
AVENUE = [1 + column + 4 * 21 for column in range(15)] + [15 + row * 21 for row in range(5, 12)]


def drive(nodes=AVENUE, *, speed=6.0, every=5.0, noise=0.0, start=1.7e9, seed=0):
    """The fixes of a drive through these nodes at a steady number of metres a second."""
    line = town_network().lat_lon[np.array(nodes) - 1]
    odometer = np.append(0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1) * DEGREE))
    times = np.arange(0, odometer[-1] / speed, every)
    points = np.column_stack([np.interp(times * speed, odometer, axis) for axis in line.T])
    points += np.random.default_rng(seed).normal(0, noise / DEGREE, points.shape)
    return [Fix(start + time, *point) for time, point in zip(times.tolist(), points.tolist(), strict=True)]
