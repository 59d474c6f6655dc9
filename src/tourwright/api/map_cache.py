"""Keeps prepared networks on disk, as NumPy archives of plain arrays."""

import contextlib
import hashlib
import io
import os
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import tourwright
from tourwright.model.errors import InputError, import_extra
from tourwright.roads.network.graph import Network
from tourwright.writers.atomic import write_atomically

VERSION = 2  # Raise it whenever a reader, a profile or the preparation would give another network.
MOST_ENTRIES = 24


def default_folder() -> Path:
    chosen = os.environ.get("TOURWRIGHT_CACHE")
    return Path(chosen or import_extra("platformdirs", "roads").user_cache_dir("tourwright", appauthor=False))


def cached(source: Path, profile: str, folder: Path, build: Callable[[], Network]) -> Network:
    """The network of a map file. An entry is used only if it is whole, and was made from the same bytes."""
    with source.open("rb") as file:
        content = hashlib.file_digest(file, "sha256").hexdigest()
    stamp = f"{VERSION} {tourwright.__version__} {profile} {content}"
    entry = folder / f"roads-{hashlib.sha256(bytes(source.resolve())).hexdigest()[:24]}-{profile}.npz"
    network = _load(entry, stamp)
    if network is None:
        network = build()
        try:
            _store(entry, stamp, network)
        except (OSError, InputError) as error:
            warnings.warn(f"the map is not cached, so it will load slowly again: {error}", stacklevel=2)
    return network


def _load(entry: Path, stamp: str) -> Network | None:
    # Damage shows as any of a dozen errors, the archive's checksums among them. Each means "build it again".
    with contextlib.suppress(Exception), entry.open("rb") as file, np.load(file, allow_pickle=False) as data:
        if data["stamp"].item() == stamp and data.zip.testzip() is None:
            parts = {name: data[name] for name in data.files if name != "stamp"}
            parts |= {name: part.item() for name, part in parts.items() if part.ndim == 0}
            with contextlib.suppress(OSError):
                entry.touch()
            return Network(lat_lon=parts.pop("lat_lon", None), **parts)
    return None


def _store(entry: Path, stamp: str, network: Network) -> None:
    values = network.__getstate__()
    archive = io.BytesIO()
    np.savez(archive, stamp=stamp, **{name: value for name, value in values.items() if value is not None})
    entry.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(entry, archive.getvalue())
    # Another process may be clearing out at the same time.
    with contextlib.suppress(OSError):
        entries = sorted(entry.parent.glob("roads-*.npz"), key=lambda path: path.stat().st_mtime)
        for unused in entries[:-MOST_ENTRIES]:
            unused.unlink()
