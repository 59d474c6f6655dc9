"""The numbered record of what has happened, from which a client that reconnects catches up."""

import zlib

from tourwright.server.store import Store

KEPT_EVENTS = 200_000
PAGE = 200

Event = tuple[int, bytes]  # Its number, and its JSON.


class Events:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.fresh: set[str | None] = set()  # The trips with events in the open transaction. None is traffic.

    def add(self, trip: str | None, packed: bytes) -> None:
        self._store.write("INSERT INTO events (trip, data) VALUES (?, ?)", trip, packed)
        self.fresh.add(trip)

    def latest(self) -> int:
        return int(self._store.value("SELECT seq FROM sqlite_sequence WHERE name = 'events'") or 0)

    def can_resume(self, after: int) -> bool:
        return (self._store.setting("dropped events") or 0) <= after <= self.latest()

    def since(self, after: int, trip: str | None = None) -> list[Event]:
        """The next page, of one trip or of everything."""
        if trip is None:
            rows = self._store.rows(
                "SELECT id, data FROM events WHERE id > ? ORDER BY id LIMIT ?", after, PAGE
            )
        else:
            query = "SELECT id, data FROM events WHERE trip = ? AND id > ? ORDER BY id LIMIT ?"
            rows = self._store.rows(query, trip, after, PAGE)
        return [(number, zlib.decompress(data)) for number, data in rows]

    def prune(self) -> None:
        newest_dropped = self.latest() - KEPT_EVENTS
        if self._store.write("DELETE FROM events WHERE id <= ?", newest_dropped):
            self._store.set("dropped events", newest_dropped)
