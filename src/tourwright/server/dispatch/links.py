"""The secret of each trip's own link."""

import hashlib
import secrets

from tourwright.server.store import Store

PREFIX = "trip-"


class Links:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._trips: dict[bytes, str] = {}  # By digest, so that a look-up's time tells nothing of a secret.

    def load(self) -> None:
        self._trips = {
            _digest(token): trip for trip, token in self._store.rows("SELECT trip, token FROM links")
        }

    def trip_of(self, token: str) -> str | None:
        """For any thread."""
        return self._trips.get(_digest(token))

    def grant(self, trip: str) -> str:
        """The same token, until it is revoked."""
        if (token := self._store.value("SELECT token FROM links WHERE trip = ?", trip)) is None:
            self._store.write(
                "INSERT INTO links VALUES (?, ?)", trip, token := f"{PREFIX}{secrets.token_urlsafe(18)}"
            )
            self._trips[_digest(token)] = trip
        return str(token)

    def revoke(self, trip: str) -> bool:
        self._trips = {digest: other for digest, other in self._trips.items() if other != trip}
        return self._store.write("DELETE FROM links WHERE trip = ?", trip) > 0

    def prune(self) -> None:
        """A later trip may be given the same id."""
        if self._store.write("DELETE FROM links WHERE trip NOT IN (SELECT id FROM trips)"):
            self.load()


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()
