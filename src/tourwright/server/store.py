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
    # A link's nodes and its usual seconds a metre, by which its pace outlives the network.
    "ALTER TABLE paces ADD nodes TEXT; ALTER TABLE paces ADD slowness REAL;",
)
VERSION = len(MIGRATIONS)


class Store:
    """What `write` does is on the disk once `commit` returns, and otherwise is lost whole."""

    def __init__(self, folder: Path) -> None:
        name = str(folder / FILE)
        try:
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            self._db = sqlite3.connect(name, timeout=2, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"cannot hold the server's data: {error}", file=str(folder)) from None
        try:
            self._prepare(name)
        except (InputError, sqlite3.Error) as error:
            self._db.close()
            if isinstance(error, InputError):
                raise
            busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
            cause = "is in use by another server; give another --data" if busy else f"cannot be used: {error}"
            raise InputError(cause, file=name) from None

    def _prepare(self, name: str) -> None:
        self._db.execute("PRAGMA locking_mode = EXCLUSIVE")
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

    def write_many(self, statement: str, rows: Iterable[Sequence[object]]) -> None:
        self._db.executemany(statement, rows)

    def setting(self, name: str) -> Any:
        return json.loads(self.value("SELECT value FROM settings WHERE name = ?", name) or "null")

    def set(self, name: str, value: object) -> None:
        self.write("REPLACE INTO settings VALUES (?, ?)", name, json.dumps(value))

    def commit(self) -> None:
        self._db.commit()

    def rollback(self) -> None:
        self._db.rollback()

    def close(self) -> None:
        self._db.close()


def pack(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1)


def unpack(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))
