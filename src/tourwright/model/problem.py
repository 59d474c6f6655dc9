"""The one model of a problem that every method takes."""

import math
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from tourwright.model import checks, stop_rules
from tourwright.model.arrays import Flags, Floats, Nodes, no_links
from tourwright.model.errors import InputError
from tourwright.model.hours import Break, mentions_clock
from tourwright.model.ids import RowNumbers, Texts, pick
from tourwright.model.legs import SubsetTrace, Trace
from tourwright.model.metrics import METRICS, tsplib_degrees
from tourwright.model.table import BadRow, Table

PER_STOP_ARRAYS = ("points", "prizes", "penalties", "required", "service")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem:
    """Stops and the cost of going between them. Build one with `from_points`, `from_matrix` or `tw.read`.

    With a matrix, `points` only say where to draw the stops. Under the "great-circle" metric, points are
    (latitude, longitude) in degrees.
    """

    points: Floats | None = None
    matrix: Floats | None = None
    metric: str = "euclidean"
    ids: Sequence[str] = ()
    names: Sequence[str] | None = None
    name: str = ""
    unit: str | None = None  # Of costs: "m", "km", "mi", "s", or unknown.
    fixed_edges: Nodes = field(default_factory=no_links)
    depot: int = 0  # The start, unless the caller names another.
    last: int | None = None  # The end of a path, unless the caller names another or leaves it open.
    prizes: Floats | None = None
    penalties: Floats | None = None
    required: Flags | None = None
    service: Floats | None = None  # Seconds at each stop.
    hours: Sequence[Any] | None = None  # Of each stop: text, a pair or a list of pairs. Kept as `Windows`.
    after: Sequence[Any] | None = None  # For each stop, those that must come earlier. Kept as positions.
    budget: float | None = None
    quota: float | None = None
    nodes: Sequence[str] | None = None  # Each stop's node on a map. Alone, they give no costs.
    keys: Sequence[Hashable] | None = None  # The user's own dictionary keys or graph nodes.
    file: str | None = None  # The absolute path that it was read from.
    table: Table | None = None  # The user's own rows, one a stop.
    left_out: tuple[BadRow, ...] = ()
    trace: Trace | None = None  # The way between two stops, if not a straight line.
    _break: Break | None = None  # The file's own.
    _unread: Mapping[str, InputError] = field(
        default_factory=dict
    )  # By role. Only a plan that uses one fails.
    _read: str = ""  # What of its file was used, in words.
    _vroom: Mapping[str, Any] | None = None  # What of a VROOM request its solution repeats.

    def __post_init__(self) -> None:
        def keep(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        if not self.has_costs and not self.nodes:
            raise InputError("a problem needs points or a matrix")
        if self.points is not None:
            keep("points", checks.points(self.points, self.metric))
        if self.matrix is not None:
            keep("matrix", checks.matrix(self.matrix))
        elif self.unit is None:
            keep("unit", {"great-circle": "m", "GEO": "km"}.get(self.metric))
        size = len(self)
        keep("ids", checks.ids(self.ids, size) if len(self.ids) else RowNumbers(size))
        keep("fixed_edges", checks.links(self.fixed_edges, size))
        keep("depot", self._numbered(self.depot, "the depot"))
        for name in ("names", "nodes"):
            if getattr(self, name) is not None and not isinstance(getattr(self, name), Texts):
                keep(name, list(map(str, getattr(self, name))))
        for name in ("points", "names", "nodes", "keys", "table", "hours", "after"):
            checks.one_per_stop(getattr(self, name), name, size)
        for name, kind in (("prizes", float), ("penalties", float), ("service", float), ("required", bool)):
            if getattr(self, name) is not None:
                keep(name, checks.column(getattr(self, name), name, size, kind))
        if self.last is not None:
            keep("last", self._numbered(self.last, "the last stop"))
        if self.hours is not None:
            if self.unit is None and self.matrix is not None and mentions_clock(list(self.hours)):
                keep("unit", "s")
            keep("hours", stop_rules.checked_hours(self))
        if self.after is not None:
            keep("after", stop_rules.checked_after(self))

    @classmethod
    def from_points(cls, points: ArrayLike, *, metric: str = "euclidean", **details: Any) -> Self:
        """Stops at (x, y), at (x, y, z), or at (latitude, longitude) with `metric="great-circle"`."""
        if metric == "great-circle":
            checks.latitude_first(points)
        return cls(points=checks.numbers(points, "the points"), metric=metric, **details)

    @classmethod
    def from_matrix(cls, costs: ArrayLike, **details: Any) -> Self:
        """`costs[i][j]` is the cost from i to j. Infinity forbids a link, and the diagonal is ignored.

        A flat vector is SciPy's condensed form, as `pdist` gives it.
        """
        matrix, labels = checks.aligned(costs)
        details.setdefault("ids", labels)
        return cls(matrix=matrix, **details)

    def __len__(self) -> int:
        return next(len(source) for source in (self.matrix, self.points, self.nodes) if source is not None)

    def __repr__(self) -> str:
        costs = "matrix" if self.matrix is not None else self.metric if self.has_costs else "map nodes"
        return f"<Problem {self.name + ': ' if self.name else ''}{len(self)} stops, {costs}>"

    @property
    def has_costs(self) -> bool:
        return self.points is not None or self.matrix is not None

    @property
    def _has_rules(self) -> bool:
        return bool(self.hours or self.after or self._break or "hours" in self._unread)

    def _require(self, *roles: str) -> None:
        for fault in (self._unread[role] for role in roles if role in self._unread):
            raise InputError(fault.cause, file=fault.file, line=fault.line)

    def require_costs(self) -> Self:
        if not self.has_costs:
            cause = "these stops have map nodes but no coordinates, so give their own map as --map"
            raise InputError(cause, file=self.table.file if self.table else None)
        return self

    @cached_property
    def symmetric(self) -> bool:
        """Whether every cost is the same in both directions."""
        return self.matrix is None or bool(np.array_equal(self.matrix, self.matrix.T))

    @property
    def lat_lon(self) -> Floats | None:
        """Each stop's latitude and longitude in degrees, if the stops are on the Earth."""
        if self.points is None or self.metric not in ("great-circle", "GEO"):
            return None
        return tsplib_degrees(self.points) if self.metric == "GEO" else self.points

    def position(self, stop: Hashable, role: str = "the stop") -> int:
        """The 0-based position of a stop, given as one of the user's keys, an id, a name or a position.

        Where the keys include integers, an integer is always a key.
        """
        if self.keys is not None and isinstance(stop, Hashable):
            if stop in self._key_positions:
                return self._key_positions[stop]
            if not isinstance(stop, str) and (self._integer_keys or not isinstance(stop, int | np.integer)):
                examples = ", ".join(map(repr, self.keys[:3]))
                raise InputError(f"{role} {stop!r} is not one of the stops, which begin {examples}")
        return self._numbered(stop, role)

    def label(self, position: int) -> str:
        """What a person calls the stop."""
        return (self.names[position] if self.names else "") or self.ids[position]

    def error(self, position: int, cause: str) -> InputError:
        """An error about one stop, with its file and line where it has them."""
        id, label = self.ids[position], self.label(position)
        cause = f"stop {id!r}{f' ({label})' * (not id.startswith(label))}: {cause}"
        return self.table.error(position, cause) if self.table else InputError(cause)

    def notes(self) -> dict[str, Any]:
        """What every answer's JSON says of the input."""
        rows = [{row.counted_in: row.line, "cause": row.cause, "text": row.text} for row in self.left_out]
        return {"bad_rows": rows} if rows else {}

    def subset(self, positions: Iterable[int]) -> Self:
        """These stops, in this order, with all that they carry. The depot stays if it is among them."""
        chosen = np.array([self._numbered(position, "a stop") for position in positions], dtype=np.int64)
        if not len(chosen):
            raise InputError("there are no stops")
        renumbered = np.full(len(self), -1)
        renumbered[chosen] = np.arange(len(chosen))
        edges = renumbered[self.fixed_edges]
        arrays = {
            name: array[chosen] for name in PER_STOP_ARRAYS if (array := getattr(self, name)) is not None
        }
        return replace(
            self,
            **arrays,
            matrix=None if self.matrix is None else self.matrix[np.ix_(chosen, chosen)],
            ids=pick(self.ids, chosen),
            names=self.names and pick(self.names, chosen),
            nodes=self.nodes and pick(self.nodes, chosen),
            keys=self.keys and [self.keys[position] for position in chosen],
            table=self.table and self.table.take(chosen),
            trace=self.trace and SubsetTrace(self.trace, chosen),
            fixed_edges=edges[(edges >= 0).all(axis=1)],
            depot=max(0, int(renumbered[self.depot])),
            last=None if self.last is None or renumbered[self.last] < 0 else int(renumbered[self.last]),
            hours=self.hours and [self.hours[position] for position in chosen],
            after=self.after
            and [[at for at in renumbered[list(self.after[stop])].tolist() if at >= 0] for stop in chosen],
        )

    def costs(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """The cost from each origin to its destination. Positions broadcast as NumPy's indices do."""
        tails, heads = np.asarray(origins, dtype=np.intp), np.asarray(destinations, dtype=np.intp)
        if self.matrix is not None:
            return np.asarray(self.matrix[tails, heads])
        self.require_costs()
        assert self.points is not None
        distances = METRICS[self.metric].distance(self.points[tails], self.points[heads])
        return np.where(tails == heads, 0.0, distances)

    def legs(self, order: Iterable[int] | Nodes, *, closed: bool = True) -> Floats:
        """The cost of each leg of a visit in this order, with the way back last if `closed`."""
        stops = np.asarray(order if isinstance(order, np.ndarray) else list(order), dtype=np.intp)
        if closed:
            stops = np.append(stops, stops[:1])
        return self.costs(stops[:-1], stops[1:])

    def cost(self, order: Iterable[int] | Nodes, *, closed: bool = True) -> float:
        """The sum of `legs`."""
        legs = self.legs(order, closed=closed)
        # An exact sum does not depend on the start or the direction; past this size, its time would show.
        return math.fsum(legs.tolist()) if len(legs) <= 200_000 else float(legs.sum())

    @cached_property
    def _key_positions(self) -> dict[Hashable, int]:
        return {key: position for position, key in enumerate(self.keys or ())}

    @cached_property
    def _integer_keys(self) -> bool:
        return any(isinstance(key, int | np.integer) for key in self.keys or ())

    def _numbered(self, stop: object, role: str) -> int:
        if isinstance(stop, str):
            return self._called(stop, role)
        if isinstance(stop, bool) or not isinstance(stop, int | np.integer) or not 0 <= stop < len(self):
            raise InputError(f"{role} must be an id or a position from 0 to {len(self) - 1}, not {stop!r}")
        return int(stop)

    def _called(self, text: str, role: str) -> int:
        # One accented letter has two spellings in Unicode, and keyboards and files differ.
        spellings = {text, unicodedata.normalize("NFC", text), unicodedata.normalize("NFD", text)}
        for labels in (self.ids, self.names or ()):
            found = [position for position, label in enumerate(labels) if label in spellings]
            if len(found) == 1:
                return found[0]
            if exact := [position for position in found if self.ids[position] == text]:
                return exact[0]
            if found:
                ids = ", ".join(repr(self.ids[position]) for position in found[:3])
                raise InputError(f"{role} {text!r} names {len(found):,} stops; give an id, such as {ids}")
        raise InputError(f"{role} {text!r} is no stop's id; ids begin {', '.join(map(repr, self.ids[:3]))}")
