"""Asks the user's Nominatim or Photon, within the rules of their public servers."""

import contextlib
import hashlib
import ipaddress
import json
import threading
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from tourwright.addresses.address import Address, Match
from tourwright.addresses.hits import Hit, judged
from tourwright.model.errors import InputError
from tourwright.readers.geocoder_replies import read_hits
from tourwright.remote.web import Server
from tourwright.writers.atomic import write_atomically

VERSION = 1
PAUSE = 1.0  # Seconds between one answer of a public server and the next request.
MOST_PUBLIC = 300  # New addresses in one go. The public servers are not for bulk work.
KEPT_SECONDS = 90 * 86_400
MOST_HITS = 5
# Nominatim's path and Photon's, with what each is asked besides the address.
SERVICES: dict[str, dict[str, object]] = {
    "search": {"format": "jsonv2", "addressdetails": 1, "limit": MOST_HITS},
    "api": {"limit": MOST_HITS},
}
PRIVATE_ENDINGS = (".localhost", ".local", ".internal", ".lan", ".home.arpa")


class Geocoder:
    _turn = threading.Lock()  # One request at a time, from all threads and geocoders together.
    _answered = -PAUSE

    def __init__(self, url: str, cache: Path) -> None:
        self._server = server = Server(url, "the geocoder")
        address = urlsplit(server.base)
        self._paths = sorted(SERVICES, reverse="photon" not in server.base)
        if (last := address.path.rpartition("/")[2]) in SERVICES:
            server.base, self._paths = server.base.removesuffix(f"/{last}"), [last]
        self._is_public = is_public(address.hostname or "")
        self._folder = cache / "geocoder"
        self.credit = f"Geocoding by {address.hostname}, data © OpenStreetMap contributors"

    def matches(self, addresses: Sequence[Address]) -> dict[Address, Match]:
        replies = {address: self._recalled(address.line) for address in addresses}
        new = {address.line for address, reply in replies.items() if reply is None}
        if self._is_public and len(new) > MOST_PUBLIC:
            raise InputError(
                f"{len(new):,} addresses are past the limit of {MOST_PUBLIC} for {self._server.name}, "
                "which is not on your own network; use a map that has them, or your own geocoder"
            )
        matches = {}
        for address, reply in replies.items():
            hits = self._recalled(address.line) if reply is None else reply
            matches[address] = judged(self._fetched(address.line) if hits is None else hits, address)
        return matches

    def _fetched(self, line: str) -> list[Hit]:
        server = self._server
        for path in self._paths:
            status, reply = self._asked(f"{path}?{urlencode({'q': line} | SERVICES[path])}")
            if status != 404:
                self._paths = [path]
                break
        if status != 200:
            advice = ", so it was not asked again; its answers so far are kept" * (status in (403, 429))
            raise InputError(f"{server.name} answered with status {status}{advice}")
        with server.understanding("the answer of Nominatim or Photon"):
            hits = read_hits(reply)[:MOST_HITS]
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # They are customers' addresses.
            write_atomically(self._entry(line), json.dumps(reply))
        except (OSError, InputError):
            warnings.warn(f"the geocoder's answers cannot be kept in {self._folder}", stacklevel=1)
        return hits

    def _asked(self, path: str) -> tuple[int, Any]:
        if not self._is_public:
            return self._server.json(path)
        with Geocoder._turn:
            time.sleep(max(0.0, Geocoder._answered + PAUSE - time.monotonic()))
            try:
                return self._server.json(path)
            finally:
                Geocoder._answered = time.monotonic()

    def _recalled(self, line: str) -> list[Hit] | None:
        # Whatever is wrong with an entry means "ask again".
        with contextlib.suppress(Exception):
            if time.time() - (entry := self._entry(line)).stat().st_mtime < KEPT_SECONDS:
                return read_hits(json.loads(entry.read_bytes()))[:MOST_HITS]
        return None

    def _entry(self, line: str) -> Path:
        key = hashlib.sha256(json.dumps([VERSION, self._server.base, line]).encode()).hexdigest()[:32]
        return self._folder / f"{key}.json"


def is_public(host: str) -> bool:
    """By its name alone."""
    try:
        return ipaddress.ip_address(host).is_global
    except ValueError:
        return "." in host and not host.endswith(PRIVATE_ENDINGS)
