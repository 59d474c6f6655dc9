"""Requests over HTTP, with faults in plain words."""

import base64
import http.client
import json
import urllib.error
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from urllib.parse import unquote, urlsplit

import tourwright
from tourwright.model.errors import InputError
from tourwright.model.values import shown

TIMEOUT = 30.0  # Seconds of silence.
MOST_BYTES = 100_000_000  # Of a reply that is held in memory.


class BrokenConnectionError(InputError):
    """Another try may get through."""


class Server:
    """A base address. Its password and its query go with each request, and into no message."""

    def __init__(self, url: object, role: str) -> None:
        try:
            parts = urlsplit(str(url))
            sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            sound = False
        if not (sound and str(url).isascii() and str(url).isprintable()) or " " in str(url):
            given = shown(str(url).rpartition("@")[2])
            raise InputError(f"{role} must be an address such as http://localhost:5000, not {given}")
        self.base = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"
        self.name, self._query = f"{role} at {self.base}", parts.query
        login = f"{unquote(parts.username or '')}:{unquote(parts.password or '')}".encode()
        self._login = parts.username and f"Basic {base64.b64encode(login).decode()}"
        # Only these handlers, so that a redirect cannot lead to a file or to FTP.
        self._opener = urllib.request.OpenerDirector()
        for handler in (
            urllib.request.ProxyHandler({} if parts.hostname in ("localhost", "127.0.0.1", "::1") else None),
            urllib.request.HTTPHandler(),
            urllib.request.HTTPSHandler(),
            urllib.request.HTTPRedirectHandler(),
            urllib.request.HTTPDefaultErrorHandler(),
            urllib.request.HTTPErrorProcessor(),
            urllib.request.UnknownHandler(),
        ):
            self._opener.add_handler(handler)

    @contextmanager
    def open(self, path: str, body: object = None, headers: Mapping[str, str] | None = None) -> Iterator[Any]:
        """The reply, whatever its status."""
        query = f"{'&' if '?' in path else '?'}{self._query}" if self._query else ""
        sent = {"User-Agent": f"tourwright/{tourwright.__version__}", **(headers or {})}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(
            f"{self.base}/{path}{query}", data, sent | ({"Content-Type": "application/json"} if data else {})
        )
        if self._login:
            request.add_unredirected_header("Authorization", self._login)
        with self.listening():
            try:
                reply = self._opener.open(request, timeout=TIMEOUT)
            except urllib.error.HTTPError as refusal:
                reply = refusal
        with reply:
            yield reply

    @contextmanager
    def listening(self) -> Iterator[None]:
        try:
            yield
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "reason", error)
            if isinstance(cause, TimeoutError):
                raise BrokenConnectionError(f"{self.name} did not answer within {TIMEOUT:g} s") from None
            if isinstance(error, urllib.error.URLError):
                raise BrokenConnectionError(
                    f"{self.name} cannot be reached: {getattr(cause, 'strerror', None) or cause}"
                ) from None
            raise BrokenConnectionError(f"{self.name} broke off its answer") from None

    def read(self, path: str, body: object = None) -> tuple[int, bytes]:
        with self.open(path, body) as reply, self.listening():
            if len(content := reply.read(MOST_BYTES + 1)) > MOST_BYTES:
                raise InputError(f"{self.name} sent more than the limit of {MOST_BYTES:,} bytes")
            if reply.length:
                raise http.client.IncompleteRead(b"")
            return reply.status, content

    def json(self, path: str, body: object = None) -> tuple[int, Any]:
        """None for a reply that is not JSON."""
        status, content = self.read(path, body)
        try:
            return status, json.loads(content)
        except (ValueError, RecursionError):
            return status, None

    @contextmanager
    def understanding(self, expected: str) -> Iterator[None]:
        """For picking a reply apart."""
        try:
            yield
        except InputError:
            raise
        except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
            raise InputError(f"{self.name} sent something other than {expected}") from None
