"""The example town's house numbers and named places. Each bank of the river is a town of its own."""

import itertools

import numpy as np

from tourwright.addresses.features import Boundary, Feature, Features, Kind, street_features
from tourwright.examples.town import COLUMN_NAMES, COLUMNS, RIVER, ROW_NAMES, ROWS, STOPS, town_network
from tourwright.model.arrays import Floats

BANKS = (("Southbank", "1001", -1.0), ("Northbank", "1002", 1.0))  # With the postcode, and the way inland.
HOUSES = 4  # On each side of a block.
SETBACK = 0.06  # Of a block's length, from the middle of the street.


def town_features() -> Features:
    network = town_network()
    assert network.lat_lon is not None
    corners, features = network.lat_lon.reshape(ROWS, COLUMNS, 2), street_features(network)
    river = corners[RIVER : RIVER + 2].mean(axis=0)
    for (town, postcode, inland), rows in zip(BANKS, (slice(RIVER + 1), slice(RIVER + 1, ROWS)), strict=True):
        shore = [river[0] - (0, 0.01), *river, river[-1] + (0, 0.01)]
        ring = np.array([*shore, shore[-1] + (inland, 0), shore[0] + (inland, 0), shore[0]])
        features.boundaries.append(Boundary((town,), 8, np.stack([ring[:-1], ring[1:]], axis=1)))
        bank = corners[rows]
        streets = zip((*ROW_NAMES[rows], *COLUMN_NAMES), (*bank, *bank.transpose(1, 0, 2)), strict=True)
        features.points += [house for name, line in streets for house in _houses(name, line, postcode)]
    features.points += [
        Feature(Kind.PLACE, name, *corners[row, column].tolist()) for name, column, row in STOPS
    ]
    return features


def _houses(street: str, corners: Floats, postcode: str) -> list[Feature]:
    """The numbers of a street's first block start at 1, and those of its second at 11."""
    houses = []
    for block, number in itertools.product(range(len(corners) - 1), range(2 * HOUSES)):
        along = corners[block + 1] - corners[block]
        aside = along[::-1] * (1, -1) * (SETBACK if number % 2 else -SETBACK)
        lat, lon = (corners[block] + along * (number // 2 + 0.5) / HOUSES + aside).tolist()
        houses.append(Feature(Kind.HOUSE, street, lat, lon, str(10 * block + number + 1), postcode))
    return houses
