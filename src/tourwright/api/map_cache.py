"""Keeps what is prepared from map files on disk, as NumPy archives of plain arrays."""

import contextlib
import datetime
import hashlib
import io
import os
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

import tourwright
from tourwright.model.errors import InputError, import_extra
from tourwright.model.options import Vehicle
from tourwright.roads.network.graph import Network, Shortcuts
from tourwright.roads.network.ragged import Groups
from tourwright.roads.network.spatial import Grid
from tourwright.roads.network.turns import Turns
from tourwright.writers.atomic import write_atomically

VERSION = 3  # Raise it whenever a reader, a profile or the preparation would give another network.
MOST_ENTRIES = 48
READERS = 4
LOCAL_HEADER = struct.Struct("<26x2H")  # Of a ZIP member: the lengths of the two fields before its content.
NESTED = {"turns": Turns, "shortcuts": Shortcuts, "leaving": Groups, "entering": Groups, "grid": Grid}
Arrays = dict[str, Any]
Kept = TypeVar("Kept")


def default_folder() -> Path:
    chosen = os.environ.get("TOURWRIGHT_CACHE")
    return Path(chosen or import_extra("platformdirs", "roads").user_cache_dir("tourwright", appauthor=False))


def cached(source: Path, vehicle: Vehicle, folder: Path, build: Callable[[], Network]) -> Network:
    """The network of a map file. An entry is used only if it is whole, and was made from the same bytes."""
    limits = repr((vehicle.height, vehicle.width, vehicle.weight, vehicle.avoid or None)).encode()
    plain = limits == repr((None,) * 4).encode()
    entry = _entry(source, folder, vehicle.profile or "car", limits * (not plain))
    return _kept(entry, _stamp(source), build, _flattened, _network)


def cached_arrays(source: Path, subject: str, folder: Path, build: Callable[[], Arrays]) -> Arrays:
    """Something else of the same file, such as its addresses."""
    return _kept(_entry(source, folder, subject), _stamp(source), build, dict, dict)


def _entry(source: Path, folder: Path, subject: str, variant: bytes = b"") -> Path:
    key = hashlib.sha256(bytes(source.resolve()) + variant).hexdigest()[:24]
    return folder / f"roads-{key}-{subject}.npz"


def _stamp(source: Path) -> str:
    with source.open("rb") as file:
        content = hashlib.file_digest(file, "sha256").hexdigest()
    # Closures of past years are passed over.
    return f"{VERSION} {tourwright.__version__} {datetime.date.today().year} {content}"


def _kept(
    entry: Path,
    stamp: str,
    build: Callable[[], Kept],
    flatten: Callable[[Kept], Arrays],
    restore: Callable[[Arrays], Kept],
) -> Kept:
    # Damage shows as any of a dozen errors, the archive's checksums among them. Each means "build it again".
    with contextlib.suppress(Exception), zipfile.ZipFile(entry) as archive:
        if _array(entry, archive.getinfo("stamp.npy")).item() == stamp:
            members = {member.filename[:-4]: member for member in archive.infolist()}
            del members["stamp"]
            with ThreadPoolExecutor(READERS) as pool:
                arrays = list(pool.map(partial(_array, entry), members.values()))
            with contextlib.suppress(OSError):
                entry.touch()
            return restore(dict(zip(members, arrays, strict=True)))
    built = build()
    try:
        _store(entry, {"stamp": stamp} | flatten(built))
    except (OSError, InputError) as error:
        warnings.warn(f"the map is not cached, so it will load slowly again: {error}", stacklevel=3)
    return built


def _network(arrays: Arrays) -> Network:
    parts: dict[str, Any] = {}
    for name, part in arrays.items():
        owner, _, field = name.rpartition(".")
        (parts.setdefault(owner, {}) if owner else parts)[field] = part.item() if part.ndim == 0 else part
    return Network(**{name: NESTED[name](**part) if name in NESTED else part for name, part in parts.items()})


def _flattened(network: Network) -> Arrays:
    arrays: Arrays = {}
    for name, value in network.__getstate__().items():
        if name in NESTED and value is not None:
            arrays |= {f"{name}.{field}": part for field, part in vars(value).items()}
        elif value is not None:
            arrays[name] = value
    return arrays


def _array(entry: Path, member: zipfile.ZipInfo) -> Any:
    """Straight into its memory, which takes a third of `np.load`'s time."""
    content = np.empty(min(member.file_size, entry.stat().st_size), dtype=np.uint8)
    with entry.open("rb") as file:
        file.seek(member.header_offset)
        file.seek(sum(LOCAL_HEADER.unpack(file.read(LOCAL_HEADER.size))), os.SEEK_CUR)
        if file.readinto(content.data) != member.file_size or zlib.crc32(content.data) != member.CRC:
            raise ValueError("the array is damaged")
    np.lib.format.read_magic(header := io.BytesIO(content[:4096].tobytes()))
    shape, by_column, kind = np.lib.format.read_array_header_1_0(header)
    return content[header.tell() :].view(kind).reshape(shape, order="F" if by_column else "C")


def _store(entry: Path, arrays: Arrays) -> None:
    np.savez(archive := io.BytesIO(), **arrays)
    entry.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(entry, archive.getvalue())
    # Another process may be clearing out at the same time.
    with contextlib.suppress(OSError):
        entries = sorted(entry.parent.glob("roads-*.npz"), key=lambda path: path.stat().st_mtime)
        for unused in entries[:-MOST_ENTRIES]:
            unused.unlink()
