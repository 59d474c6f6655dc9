"""The server's SQLite file. One thread uses it, and one server at a time."""

import contextlib
import json
import sqlite3
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tourwright.model.errors import InputError

FILE = "tourwright.sqlite"
APPLICATION = 0x54575254  # "TWRT"
# Each leads from one version to the next, and the first from nothing.
MIGRATIONS = (
    f"""
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE trips (id TEXT PRIMARY KEY, request TEXT NOT NULL, ended REAL, summary BLOB, state BLOB);
CREATE INDEX trips_by_end ON trips (ended) WHERE ended IS NOT NULL;
CREATE TABLE events (id INTEGER PRIMARY KEY AUTOINCREMENT, trip TEXT, data BLOB NOT NULL);
CREATE INDEX events_of_trip ON events (trip, id);
CREATE TABLE roads (
    segment INTEGER PRIMARY KEY, tail TEXT NOT NULL, head TEXT NOT NULL, seconds REAL NOT NULL, expires REAL
);
CREATE INDEX roads_by_expiry ON roads (expires) WHERE expires IS NOT NULL;
CREATE TABLE paces (link INTEGER PRIMARY KEY, passes REAL, pace_sum REAL, time REAL, applied REAL);
CREATE TABLE trackers (vehicle TEXT PRIMARY KEY, state BLOB NOT NULL);
CREATE TABLE jobs (
    id TEXT PRIMARY KEY, kind TEXT NOT NULL, status TEXT NOT NULL, starts INTEGER NOT NULL DEFAULT 0,
    outcome BLOB, request BLOB NOT NULL
);
CREATE TABLE answers (key TEXT PRIMARY KEY, request TEXT NOT NULL, time REAL NOT NULL, answer BLOB NOT NULL);
CREATE INDEX answers_by_age ON answers (time);
PRAGMA application_id = {APPLICATION};
""",
    """
-- A link's nodes and its usual seconds a metre, by which its pace outlives the network.
ALTER TABLE paces ADD nodes TEXT;
ALTER TABLE paces ADD slowness REAL;
-- What is damaged, or belongs to another map.
CREATE TABLE shelf (kind TEXT, name TEXT, content BLOB, PRIMARY KEY (kind, name));
CREATE TABLE links (trip TEXT PRIMARY KEY, token TEXT NOT NULL);
-- The fixes since a trip's state was written.
CREATE TABLE moves (trip TEXT NOT NULL, time REAL, lat REAL, lon REAL, heard REAL);
CREATE INDEX moves_of_trip ON moves (trip);
CREATE TABLE plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, saved REAL NOT NULL, content BLOB
);
""",
)
VERSION = len(MIGRATIONS)
ROOM = 200_000  # Bytes that must be free before a full store is written to again.
DAMAGE = (
    zlib.error,
    ValueError,
    KeyError,
    TypeError,
    AttributeError,
    IndexError,
)  # What a damaged row raises.


class Store:
    """What `write` does is on the disk once `commit` returns, and otherwise is lost whole."""

    def __init__(self, folder: Path) -> None:
        self.path, self.full = folder / FILE, False  # `full` from a failed write, until one succeeds.
        name, self._behind = str(self.path), False
        try:
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            # The lock is a file of its own, so that the store stays open to backups.
            self._lock = sqlite3.connect(folder / "server.lock", timeout=2, check_same_thread=False)
            self._db = sqlite3.connect(name, timeout=2, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"cannot hold the server's data: {error}", file=str(folder)) from None
        try:
            self._prepare(name)
        except (InputError, sqlite3.Error) as error:
            self.close()
            if isinstance(error, InputError):
                raise
            busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
            cause = "is in use by another server; give another --data" if busy else f"cannot be used: {error}"
            raise InputError(cause, file=name) from None

    def _prepare(self, name: str) -> None:
        self._lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        empty = not self.value("SELECT count(*) FROM sqlite_master")
        if not empty and self.value("PRAGMA application_id") != APPLICATION:
            raise InputError("is not a store of Tourwright's", file=name)
        found = 0 if empty else self.value("PRAGMA user_version")
        if not empty and not 1 <= found <= VERSION:
            raise InputError(f"has schema version {found}, and this Tourwright reads {VERSION}", file=name)
        self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = FULL")
        self._db.execute("PRAGMA journal_size_limit = 16000000")
        if 0 < found < VERSION:
            with contextlib.closing(sqlite3.connect(f"{name}.version-{found}")) as copy:
                self._db.backup(copy)
        steps = "".join(MIGRATIONS[found:]) + f"PRAGMA user_version = {VERSION};" * (found < VERSION)
        self._db.executescript(f"BEGIN EXCLUSIVE; {steps} COMMIT;")

    def rows(self, query: str, *values: object) -> list[Any]:
        return self._db.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """The first cell, or None."""
        return next((row[0] for row in self.rows(query, *values)), None)

    def write(self, statement: str, *values: object) -> int:
        """Returns the number of rows changed."""
        return self._db.execute(statement, values).rowcount

    def write_many(self, statement: str, rows: Iterable[Sequence[object]]) -> int:
        return self._db.executemany(statement, rows).rowcount

    def setting(self, name: str) -> Any:
        return json.loads(self.value("SELECT value FROM settings WHERE name = ?", name) or "null")

    def set(self, name: str, value: object) -> None:
        self.write("REPLACE INTO settings VALUES (?, ?)", name, json.dumps(value))

    def shelve(self, kind: str, name: str, content: object) -> None:
        self.write("REPLACE INTO shelf VALUES (?, ?, ?)", kind, name, content)

    def shelved(self, kind: str) -> tuple[list[str], list[Any]]:
        rows = self.rows("SELECT name, content FROM shelf WHERE kind = ?", kind)
        return [name for name, _ in rows], [json.loads(content) for _, content in rows]

    def unshelve(self, kind: str, names: Iterable[str]) -> None:
        self.write_many("DELETE FROM shelf WHERE kind = ? AND name = ?", ((kind, name) for name in names))

    def has_room(self) -> bool:
        """Found by trying."""
        try:
            self.write("REPLACE INTO shelf VALUES ('room', '', zeroblob(?))", ROOM)
            self.commit()
            self.write("DELETE FROM shelf WHERE kind = 'room'")
            self.commit()
        except sqlite3.OperationalError:
            self.rollback()
            return False
        return True

    def checkpoint(self) -> None:
        """Has the next commit bring the main file up to date."""
        self._behind = True

    def back_up(self, target: Path) -> None:
        """As of the last commit. For any thread."""
        with contextlib.closing(sqlite3.connect(self.path)) as source:
            source.execute("VACUUM INTO ?", [str(target)])

    def commit(self) -> None:
        self._db.commit()
        if self._behind:
            self._behind = False
            with contextlib.suppress(sqlite3.OperationalError):  # What was committed is safe without it.
                self._db.execute("PRAGMA wal_checkpoint(PASSIVE)")

    def rollback(self) -> None:
        self._db.rollback()

    def close(self) -> None:
        self._db.close()
        self._lock.close()


def pack(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1)


def unpack(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))
