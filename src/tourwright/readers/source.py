"""The one place where input is opened, unpacked and decoded."""

import gzip
import io
import os
import sys
import warnings
import zlib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO, Self

from tourwright.model.errors import InputError
from tourwright.model.limits import LARGEST_FILE, MOST_STOPS
from tourwright.readers.decoding import decode

SHAPEFILE_MARK = b"\0\0\x27\x0a"


@dataclass(frozen=True)
class Source:
    """The unpacked bytes of one input, and its name for messages."""

    name: str
    data: bytes
    encoding: str | None = None  # By default, detected.
    most_rows: int = MOST_STOPS
    most_cells: int | None = None  # If fewer than a format's own limit.
    path: Path | None = (
        None  # Only if the user named a file on this machine, so that its neighbours may be read.
    )

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Self:
        """A file, or standard input for "-"."""
        name = os.fspath(path)
        if name == "-":
            return cls.of("standard input", read_limited(sys.stdin.buffer))
        if "\0" in name:
            raise InputError(f"{name!r} is not a file's name")
        try:
            if Path(name).stat().st_size > LARGEST_FILE:
                raise _too_large(name)
            with Path(name).open("rb") as file:
                return replace(cls.of(name, read_limited(file)), path=Path(name))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=name) from None

    @classmethod
    def of(cls, name: str, data: bytes) -> Self:
        if data.startswith(b"\x1f\x8b"):
            try:
                data = read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)))
            except (OSError, EOFError, zlib.error) as error:
                raise InputError(f"the gzip data is damaged: {error}", file=name) from None
        if len(data) > LARGEST_FILE:
            raise _too_large(name)
        return cls(name, data)

    @property
    def suffix(self) -> str:
        return PurePath(self.name.lower().removesuffix(".gz")).suffix

    @property
    def stem(self) -> str:
        return PurePath(self.name.removesuffix(".gz")).stem

    @cached_property
    def text(self) -> str:
        """With every kind of line end as a newline."""
        text = decode(self.data, self.name, self.encoding)
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def cell_limit(self, usual: int) -> int:
        return min(usual, self.most_cells or usual)

    def warn(self, message: str) -> None:
        warn(self.name, message)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, file=self.name, line=line)


def warn(file: str | None, message: str, line: int | None = None) -> None:
    """Announces a guess, with its place in the form that errors have."""
    warnings.warn(str(InputError(message, file=file, line=line)), stacklevel=2)


def read_limited(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    """The whole stream, or a little more than the largest file allowed."""
    content = io.BytesIO()
    while content.tell() <= LARGEST_FILE and (chunk := stream.read(1 << 22)):
        content.write(chunk)
    return content.getvalue()


def _too_large(name: str) -> InputError:
    return InputError(f"holds more than the limit of {LARGEST_FILE >> 20:,} MB", file=name)


def chosen_part(source: Source, names: list[str], wanted: str | int, kind: str) -> str:
    """A sheet or a layer, by its name or its number."""
    if found := [name for name in names if name.strip().casefold() == str(wanted).strip().casefold()]:
        return found[0]
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise source.error(f"there is no {kind} {wanted!r}; the {kind}s are {', '.join(map(repr, names))}")
