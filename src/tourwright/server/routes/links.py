"""A trip's own link, for its driver's phone."""

import contextlib
import socket
from typing import Any
from urllib.parse import urlsplit

from fastapi import APIRouter, Request, Response

from tourwright.model.errors import InputError, import_extra
from tourwright.server import responses
from tourwright.server.access import Access, is_loopback
from tourwright.server.requests.trips import LinkRequest
from tourwright.server.service import Served, reply

router = APIRouter(prefix="/api/trips", tags=["trips"])
ELSEWHERE = ("192.0.2.1", 9)  # Reserved for examples.


@router.post("/{id}/link", response_model=responses.Link)
async def grant_link(id: str, request: Request, service: Served, body: LinkRequest | None = None) -> Response:
    """The trip's own link, for its driver. It is the same until it is revoked."""

    def grant() -> str:
        service.dispatcher.fleet.require(id)
        return service.dispatcher.links.grant(id)

    token = await service.ask(grant, writes=True)
    link: dict[str, Any] = {"token": token, "path": f"/#driver/{id}/{token}"}
    if body and body.base:
        base, local = _for_other_machines(body.base, request.app.state.access)
        url = base + link["path"][1:]
        code = import_extra("segno", "web").make_qr(url, error="M")
        link |= {"url": url, "local": local, "qr": ["".join(map(str, row)) for row in code.matrix]}
    return reply(link)


@router.delete("/{id}/link", response_model=responses.Revoked)
async def revoke_link(id: str, service: Served) -> Response:
    """Shuts out whoever has the link, and ends their streams."""

    def revoke() -> bool:
        service.dispatcher.fleet.require(id)
        return service.dispatcher.links.revoke(id)

    revoked = await service.ask(revoke, writes=True)
    service.wake({id})
    return reply({"revoked": revoked})


def _for_other_machines(base: str, access: Access) -> tuple[str, bool]:
    """The page's address as a phone needs it, and whether it still leads only to this machine."""
    try:
        parts = urlsplit(base)
        port = "" if parts.port is None else f":{parts.port}"
    except ValueError:
        raise InputError("`base` is not the address of a page") from None
    if not is_loopback(parts.hostname or "") and parts.hostname != "0.0.0.0":
        return base, False
    if access.local or (address := own_address()) is None:
        return base, True
    return parts._replace(netloc=address + port).geturl(), False


def own_address() -> str | None:
    """On its network. Connecting a datagram socket only chooses a route, and sends nothing."""
    with contextlib.suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect(ELSEWHERE)
        return str(probe.getsockname()[0])
    return None
