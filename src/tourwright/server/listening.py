"""Runs the service until it is interrupted."""

import asyncio
import logging
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn

from tourwright.api.road_map import RoadMap
from tourwright.model.errors import InputError
from tourwright.server import client_warnings
from tourwright.server.access import Access
from tourwright.server.app import create_app
from tourwright.server.service import Service

KEEP_ALIVE = 75  # Seconds. Longer than the time between a vehicle's fixes.
GRACE = 5  # Seconds for requests to end at a shutdown.


class Server(uvicorn.Server):
    def __init__(self, service: Service, access: Access, ready: Callable[[], object]) -> None:
        config = uvicorn.Config(
            create_app(service, access),
            lifespan="off",
            ws="none",
            log_config=None,
            log_level=logging.ERROR,
            access_log=False,
            server_header=False,
            timeout_keep_alive=KEEP_ALIVE,
            timeout_graceful_shutdown=GRACE,
        )
        super().__init__(config)
        self._service, self._ready = service, ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        loop, service = asyncio.get_running_loop(), self._service
        service.dispatcher.on_events = lambda trips: loop.call_soon_threadsafe(service.wake, trips)
        await super().startup(sockets)
        self._ready()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.end_streams()
        await super().shutdown(sockets)
        await asyncio.to_thread(self._service.close)


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except (OSError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot listen on {host}, port {port}: {cause.partition(' (')[0]}") from None
    # Connections inherit this. Without it, each response waits 40 ms between its headers and its body.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}"


def serve(
    road_map: RoadMap,
    folder: Path,
    listener: socket.socket,
    access: Access,
    ready: Callable[[], object],
    **timing: float,
) -> None:
    with client_warnings.routed():
        Server(Service(road_map, folder, **timing), access, ready).run([listener])
