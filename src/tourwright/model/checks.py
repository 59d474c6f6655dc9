"""Checks of the arrays that make up a problem. Each returns a read-only copy."""

import math
from collections.abc import Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tourwright.model.arrays import Floats, Nodes, no_links
from tourwright.model.errors import InputError
from tourwright.model.ids import RowNumbers, Texts
from tourwright.model.limits import LARGEST_NUMBER, MOST_MATRIX_STOPS, MOST_STOPS
from tourwright.model.metrics import METRICS


def numbers(values: ArrayLike, what: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if isinstance(values, np.ndarray) and hasattr(values, "mask"):
            return np.where(values.mask, np.nan, np.asarray(values, dtype=np.float64))
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers, in rows of one length: {error}") from None


def latitude_first(values: object) -> None:
    titles = [str(title).lower() for title in getattr(values, "columns", ())]
    if titles and titles[0].startswith(("lon", "lng")):
        raise InputError(f"the columns are {', '.join(titles)}, but great-circle points have latitude first")


def condensed_size(length: int) -> int:
    """The stops that have so many pairs, or 0."""
    size = math.isqrt(2 * length) + 1
    return size * (size * (size - 1) == 2 * length and 1 < size <= MOST_MATRIX_STOPS)


def aligned(values: Any) -> tuple[Floats, Sequence[Any]]:
    """A matrix, and its labels if it is a frame that has the same ones on both sides, in any order."""
    array = numbers(values, "the matrix")
    if array.ndim == 1 and (size := condensed_size(len(array))):
        matrix, above = np.zeros((size, size)), ~np.tri(size, dtype=bool)
        matrix[above] = matrix.T[above] = array
        return matrix, ()
    if not hasattr(values, "columns") or not hasattr(values, "index"):
        return array, ()
    rows, columns = list(values.index), {label: at for at, label in enumerate(values.columns)}
    if len(columns) != len(rows) or columns.keys() != set(rows):
        return array, ()
    return array[:, [columns[label] for label in rows]], () if rows == list(range(len(rows))) else rows


def points(values: ArrayLike, metric: str) -> Floats:
    if metric not in METRICS:
        raise InputError(f"unknown metric {metric!r}; choose from {', '.join(METRICS)}")
    array = numbers(values, "the points")
    _count(array, MOST_STOPS, "stops")
    axes = METRICS[metric].axes
    if array.ndim != 2 or array.shape[1] not in axes:
        square = array.shape[1:] == array.shape[:1] or (array.ndim == 1 and condensed_size(len(array)) > 2)
        advice = "; if these are costs, use tw.Problem.from_matrix" if square else ""
        wanted = " or ".join(f"(n, {count})" for count in axes)
        raise InputError(f"{metric} points must have the shape {wanted}, not {array.shape}{advice}")
    if not np.abs(array).max() <= LARGEST_NUMBER:
        row = int(np.argmin((np.abs(array) <= LARGEST_NUMBER).all(axis=1)))
        raise InputError(
            f"the point at position {row} is {array[row].tolist()}; "
            f"coordinates must be finite and within ±{LARGEST_NUMBER:g}"
        )
    if metric == "great-circle" and (outside := np.abs(array) > (90, 360)).any():
        row = int(np.argmax(outside.any(axis=1)))
        raise InputError(
            f"the point at position {row} is {array[row].tolist()}, which is not a latitude and a longitude "
            "in degrees; are the two swapped?"
        )
    return _frozen(array.copy())


def matrix(values: ArrayLike) -> Floats:
    array = numbers(values, "the matrix")
    _count(array, MOST_MATRIX_STOPS, "stops in a matrix")
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"a matrix must be square, not of shape {array.shape}")
    array = array.copy()
    np.fill_diagonal(array, 0)
    if not array.min() >= -LARGEST_NUMBER:
        row, col = np.argwhere(~(array >= -LARGEST_NUMBER))[0]
        raise InputError(
            f"the cost from position {row} to {col} is {array[row, col]}; use inf to forbid a link"
        )
    if array.max() > LARGEST_NUMBER:
        # Such values, the largest float above all, are stand-ins for infinity.
        array[array > LARGEST_NUMBER] = np.inf
    return _frozen(array)


def ids(values: Sequence[object], size: int) -> Sequence[str]:
    one_per_stop(values, "ids", size)
    if isinstance(values, RowNumbers) or (isinstance(values, Texts) and not values.repeats):
        return values
    texts = list(map(str, values))
    if len(set(texts)) < size:
        first: dict[str, int] = {}
        for position, text in enumerate(texts):
            if first.setdefault(text, position) != position:
                raise InputError(f"the id {text!r} is repeated, at positions {first[text]} and {position}")
    return texts


def links(values: ArrayLike, size: int) -> Nodes:
    array = numbers(values, "the fixed edges")
    if array.size == 0:
        return no_links()
    if array.ndim != 2 or array.shape[1] != 2 or not np.isin(array, np.arange(size)).all():
        raise InputError(f"fixed edges must be pairs of positions from 0 to {size - 1}")
    if (array[:, 0] == array[:, 1]).any():
        raise InputError("a fixed edge joins a stop to itself")
    return _frozen(array.astype(np.int32))


def column(values: ArrayLike, what: str, size: int, kind: type) -> NDArray[Any]:
    array = numbers(values, what)
    if array.shape != (size,):
        raise InputError(f"{what} must hold one number for each of the {size} stops, not {array.shape}")
    return _frozen(array.astype(kind))


def one_per_stop(values: Sized | None, what: str, size: int) -> None:
    if values is not None and len(values) != size:
        raise InputError(f"there are {size} stops but {len(values)} {what}")


def _count(array: Floats, most: int, what: str) -> None:
    if array.ndim and len(array) == 0:
        raise InputError("there are no stops")
    if array.ndim and len(array) > most:
        raise InputError(f"{len(array):,} {what} is past the limit of {most:,}")


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
