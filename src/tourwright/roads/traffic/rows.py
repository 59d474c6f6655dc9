"""Speeds and closures: the rows that users give, and the segments that they name."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from tourwright.model import values
from tourwright.model.arrays import Floats, Integers
from tourwright.model.errors import InputError
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.roads.network.graph import Network
from tourwright.roads.network.ragged import ranges
from tourwright.roads.network.streets import KMH

ALWAYS = -np.inf  # The time of a row that has none.
FASTEST = 1000.0  # km/h.
CLICK_DISTANCE = 100.0  # Metres within which coordinates name a street.


@dataclass(frozen=True, kw_only=True)
class TrafficRows:
    """Columns. A row has one of `speeds` and `seconds`, and NaN for the other."""

    tails: Sequence[str]
    heads: Sequence[str]
    speeds: Floats
    seconds: Floats
    times: Floats
    error: Callable[[int, str], InputError]
    points: Mapping[int, tuple[float, float]] = field(default_factory=dict)  # Rows that name no nodes.

    @classmethod
    def of(cls, rows: Any, *, with_values: bool = True) -> Self:
        """From mappings, or a data frame."""
        if hasattr(rows, "to_dict") and hasattr(rows, "columns"):
            rows = rows.to_dict("records")
        if isinstance(rows, Mapping | str | bytes) or not isinstance(rows, Iterable):
            raise InputError('traffic must be a list of rows, such as {"from": 1, "to": 2, "speed": 30}')

        def error(row: int, cause: str) -> InputError:
            return InputError(f"traffic row {row + 1}: {cause}")

        parsed: list[tuple[Any, ...]] = []
        points = {}
        for position, row in enumerate(rows):
            try:
                if not isinstance(row, Mapping):
                    raise InputError(f"must be a mapping, not {values.shown(row)}")
                given = {key: value for key, value in row.items() if values.is_given(value)}
                if "from" in given or "to" in given or "lat" not in given:
                    ends = [values.identifier(given.get(key), f"`{key}`") for key in ("from", "to")]
                else:
                    lat = values.number(given["lat"], "`lat`", -90, 90)
                    points[position] = (lat, values.number(given.get("lon"), "`lon`", -180, 180))
                    ends = ["", ""]
                parsed.append((*ends, *(_amounts(given) if with_values else (np.nan, np.nan, ALWAYS))))
            except InputError as fault:
                raise error(position, fault.cause) from None
        speeds, seconds, times = np.array([row[2:] for row in parsed], dtype=np.float64).reshape(-1, 3).T
        tails, heads = [row[0] for row in parsed], [row[1] for row in parsed]
        return cls(
            tails=tails, heads=heads, speeds=speeds, seconds=seconds, times=times, error=error, points=points
        )


def _amounts(row: Mapping[str, object]) -> tuple[float, float, float]:
    if ("speed" in row) == ("seconds" in row):
        raise InputError("needs exactly one of `speed` and `seconds`")
    return (
        values.number(row["speed"], "`speed`", 0, FASTEST) if "speed" in row else np.nan,
        values.number(row["seconds"], "`seconds`") if "seconds" in row else np.nan,
        values.time_of_day(row["time"], "`time`") if "time" in row else ALWAYS,
    )


class Resolved(NamedTuple):
    segments: Integers
    seconds: Floats
    rows: Integers  # The row that each segment comes from. Ascending.
    unmatched: list[int]  # The rows that name no road.


def resolve(network: Network, rows: TrafficRows) -> Resolved:
    """The segments that the rows name, and their new seconds: the default ones for a row with no value."""
    segments, owners = network.roads_between(network.nodes_named(rows.tails), network.nodes_named(rows.heads))
    if rows.points:
        if network.lat_lon is None:
            raise rows.error(min(rows.points), "the map has no coordinates, so name the road's nodes")
        streets = {row: _street_at(network, *point) for row, point in rows.points.items()}
        segments = np.concatenate([segments, *streets.values()])
        owners = np.concatenate([owners, *(np.full(len(street), row) for row, street in streets.items())])
        order = np.argsort(owners, kind="stable")
        segments, owners = segments[order], owners[order]
    speeds, given = rows.speeds[owners], rows.seconds[owners]
    meters = network.meters[segments]
    if (unknown := (speeds > 0) & np.isnan(meters)).any():
        cause = "the map does not give this road's length, so a speed says nothing; give `seconds`"
        raise rows.error(int(owners[unknown.argmax()]), cause)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        seconds = np.select(
            [(speeds == 0) | (given == np.inf), speeds > 0, given >= 0],
            [np.inf, meters * KMH / speeds, given * _shares(network, segments, owners, list(rows.points))],
            network.seconds[segments],
        )
    if (slow := (seconds > LONGEST_SECONDS) & (speeds != 0) & (given != np.inf)).any():
        cause = f"the road would take over {LONGEST_SECONDS:,.0f} seconds; a speed of 0 closes it"
        raise rows.error(int(owners[slow.argmax()]), cause)
    unmatched = np.flatnonzero(np.bincount(owners, minlength=len(rows.times)) == 0)
    return Resolved(segments, seconds, owners, unmatched.tolist())


def _street_at(network: Network, lat: float, lon: float) -> Integers:
    nearest = network.index.near(lat, lon, CLICK_DISTANCE).segments[:1].tolist()
    links = np.unique(
        network.link[nearest + [twin for segment in nearest for twin in network.twins(segment)]]
    )
    return ranges(network.link_first[links], network.link_first[links + 1])[0]


def _shares(network: Network, segments: Integers, owners: Integers, by_point: list[int]) -> Floats:
    """Each segment's share of the seconds given for its road, or for its link if a point names it."""
    stretch = np.where(np.isin(owners, by_point), network.link[segments], network.road_span[0][segments])
    group = np.cumsum((np.diff(stretch, prepend=-1) != 0) | (np.diff(owners, prepend=-1) != 0)) - 1
    lengths = np.fmax(network.meters[segments], 1e-9)
    return np.asarray(lengths / np.bincount(group, lengths)[group])
