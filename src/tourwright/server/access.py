"""Who may use the server. Every request passes here first."""

import hmac
import ipaddress
import re
import socket
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tourwright.model.errors import InputError
from tourwright.server.dispatch.links import PREFIX
from tourwright.server.limits import LARGEST_BODY

TOKEN = re.compile(r"[!-~]{12,}")
HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
TILES = "https://tile.openstreetmap.org"
SAFETY = {
    "Content-Security-Policy": f"default-src 'self'; img-src 'self' data: {TILES}; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "strict-origin",
    "Cache-Control": "no-cache",
}
FOR_A_DRIVER = (
    *(
        ("GET", f"/api/{route}")
        for route in ("map", "map/streets", "trips/{}", "trips/{}/lines", "trips/{}/events")
    ),
    *(("POST", f"/api/trips/{{}}/{route}") for route in ("position", "arrive", "reports", "finish")),
)

TripOf = Callable[[str], str | None]  # From the token of a link.


@dataclass(frozen=True)
class Access:
    token: str | None
    names: frozenset[str]  # By which the server may be called.
    local: bool  # Whether it listens on loopback only.

    @classmethod
    def of(cls, host: str, token: str | None = None, names: Iterable[str] = ()) -> Self:
        allowed, local = {name.lower() for name in names}, is_loopback(host)
        if token is None and (allowed or not local):
            exposure = "--allow-host lets" if local else f"listening on {host or 'every address'} lets"
            advice = "set TOURWRIGHT_TOKEN, or give --token"
            raise InputError(f"{exposure} other machines in, which requires a token: {advice}")
        if token is not None and not TOKEN.fullmatch(token):
            raise InputError("the token must be 12 or more letters, digits or signs of ASCII, with no spaces")
        own = () if local else (host.lower(), socket.gethostname().lower())
        return cls(token, frozenset({*allowed, *own}), local)

    def refusal(self, scope: Scope, headers: Headers, trip_of: TripOf) -> Response | None:
        """Notes a trip's token in the scope, as "link"."""
        path = scope["path"]
        host = headers.get("host", "").lower()
        if not self._is_own(host):
            return problem(403, "this server does not answer to that Host; see --allow-host")
        # The page holds no data, and must load in order to ask for the token.
        is_page = path == "/" or path.startswith(("/page/", "/leaflet/"))
        foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_page
        if foreign or headers.get("origin", f"http://{host}").lower() not in (
            f"http://{host}",
            f"https://{host}",
        ):
            return problem(403, "requests from another Origin are refused")
        scheme, _, offered = headers.get("authorization", "").partition(" ")
        offered = offered if scheme.lower() == "bearer" else ""
        if (
            is_page
            or path == "/api/health"
            or (self.token and hmac.compare_digest(offered.encode(), self.token.encode()))
        ):
            return None
        if offered.startswith(PREFIX):
            if (trip := trip_of(offered)) is None:
                return problem(
                    401, "this link has been revoked, or its trip is gone", {"WWW-Authenticate": "Bearer"}
                )
            scope["link"] = offered
            allowed = {(method, route.format(trip)) for method, route in FOR_A_DRIVER}
            return (
                None
                if (scope["method"], path) in allowed
                else problem(403, "this link serves its own trip only")
            )
        if self.token is None:
            return None
        return problem(
            401, "send the server's token, as `Authorization: Bearer TOKEN`", {"WWW-Authenticate": "Bearer"}
        )

    def _is_own(self, host: str) -> bool:
        """Another site can point a name of its own at this server, but never a bare address."""
        if not (found := HOST.fullmatch(host)):
            return False
        name = found[1] or found[2]
        return name in self.names or is_loopback(name) or (not self.local and _address(name) is not None)


class Gate:
    """Middleware that checks access and the size of the body, and adds the headers that browsers heed."""

    def __init__(self, app: ASGIApp, access: Access, trip_of: TripOf) -> None:
        self._app, self._access, self._trip_of = app, access, trip_of

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(SAFETY)
            await send(message)

        headers = Headers(scope=scope)
        if refusal := self._access.refusal(scope, headers, self._trip_of):
            return await refusal(scope, receive, send_safely)
        body, size, more = [], int(headers.get("content-length", 0)), True
        received = 0
        while more and max(size, received) <= LARGEST_BODY:
            message = await receive()
            if message["type"] != "http.request":
                return None
            body.append(message)
            received, more = received + len(message.get("body", b"")), message.get("more_body", False)
        if max(size, received) > LARGEST_BODY:
            refusal = problem(413, f"the request is past the limit of {LARGEST_BODY // 10**6} MB")
            return await refusal(scope, receive, send_safely)
        body.reverse()

        async def replay() -> Message:
            return body.pop() if body else await receive()

        return await self._app(scope, replay, send_safely)


def problem(status: int, cause: str, headers: dict[str, str] | None = None) -> Response:
    # JSON can hold half of a surrogate pair, which UTF-8 cannot.
    return JSONResponse({"detail": cause.encode(errors="replace").decode()}, status, headers)


def is_loopback(host: str) -> bool:
    address = _address(host)
    return host.lower() == "localhost" if address is None else address.is_loopback


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
