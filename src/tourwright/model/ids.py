"""Stop ids."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import overload

import numpy as np

from tourwright.model.arrays import Integers, Nodes
from tourwright.model.table import Cells


class RowNumbers(Sequence[str]):
    """The ids "1", "2", ... without the memory of a million strings."""

    def __init__(self, count: int) -> None:
        self._numbers = range(1, count + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[str]:
        return map(str, self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [str(number) for number in self._numbers[index]]
        return str(self._numbers[index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"RowNumbers({len(self)})"


class Texts(Sequence[str]):
    """Strings kept in a NumPy array, at a quarter of the memory of a list."""

    def __init__(self, array: Cells) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[str]:
        return iter(self.array)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        return list(self.array[index]) if isinstance(index, slice) else str(self.array[index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"Texts({self.array})"

    @cached_property
    def repeats(self) -> dict[int, int]:
        """From each position that repeats an earlier string, to the position of the first."""
        hashes = np.fromiter(map(hash, self.array), np.int64, len(self))
        ranked = np.sort(hashes)
        suspects = np.flatnonzero(np.isin(hashes, ranked[1:][ranked[1:] == ranked[:-1]]))
        first: dict[str, int] = {}
        texts = zip(suspects.tolist(), self.array[suspects], strict=True)
        return {at: first[text] for at, text in texts if first.setdefault(text, at) != at}


def pick(texts: Sequence[str], positions: Nodes | Integers) -> Sequence[str]:
    if isinstance(texts, Texts):
        return Texts(texts.array[positions])
    return [texts[position] for position in positions.tolist()]


def made_distinct(texts: Iterable[str]) -> list[str]:
    """Numbers the repeats: "BP", "BP (2)", "BP (3)"."""
    texts = list(texts)
    taken = set(texts)
    counts: dict[str, int] = {}
    for position, text in enumerate(texts):
        if text not in counts:
            counts[text] = 1
            continue
        while texts[position] in taken:
            counts[text] += 1
            texts[position] = f"{text} ({counts[text]})"
        taken.add(texts[position])
    return texts


def node_numbers(ids: Sequence[str]) -> Integers:
    """A tour file holds only numbers: the ids where they all are, and otherwise the 1-based row numbers."""
    if not isinstance(ids, RowNumbers) and all(re.fullmatch(r"0|[1-9][0-9]{0,14}", id) for id in ids):
        return np.array(ids, dtype=np.int64)
    return np.arange(1, len(ids) + 1)
