"""The default folder for a map's trips and traffic."""

import contextlib
import hashlib
import json
import os
import sqlite3
from pathlib import Path

from tourwright.api.road_map import RoadMap, is_word
from tourwright.model.errors import InputError, import_extra
from tourwright.server.store import FILE

OWNER = "map.txt"


def default_folder(map: str | None, profile: str | None, road_map: RoadMap) -> Path:
    """The plain name belongs to one map's path. Another map of that name gets a folder of its own."""
    root: Path = import_extra("platformdirs", "web").user_data_path("tourwright", appauthor=False)
    if map is None or is_word(map, "example"):
        return root / "town"
    path, plain = os.fsencode(Path(map).resolve()), root / f"{Path(map).name}-{profile or 'car'}"
    own = plain.with_name(f"{plain.name}-{hashlib.sha256(path).hexdigest()[:8]}")
    try:
        owner = (plain / OWNER).read_bytes() if (plain / OWNER).exists() else None
        # A folder of the first release names no owner, and an owner may have been moved.
        orphan = owner is None or not Path(os.fsdecode(owner)).exists()
        if own.exists() or not (owner == path or (orphan and _fits(plain / FILE, road_map))):
            return own
        plain.mkdir(parents=True, exist_ok=True, mode=0o700)
        if owner != path:
            (plain / OWNER).write_bytes(path)
    except OSError as error:
        raise InputError(
            f"cannot hold the server's data: {error.strerror}; give --data", file=str(plain)
        ) from None
    return plain


def _fits(store: Path, road_map: RoadMap) -> bool:
    """Unless the store's roads show that it is another map's."""
    with (
        contextlib.suppress(sqlite3.Error),
        contextlib.closing(sqlite3.connect(f"{store.absolute().as_uri()}?mode=rw", uri=True)) as db,
    ):
        roads = db.execute("SELECT tail, head FROM roads LIMIT 1000").fetchall()
        for (stored,) in db.execute("SELECT value FROM settings WHERE name = 'network'").fetchall():
            if json.loads(stored) == road_map.network.fingerprint:
                return True
        found = road_map.resolve(({"from": tail, "to": head} for tail, head in roads), values=False)
        return 2 * len(found.unmatched) <= len(roads)
    return True
