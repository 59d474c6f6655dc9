"""Runs the service until it is interrupted."""

import asyncio
import contextlib
import errno
import gc
import logging
import math
import socket
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

import uvicorn

from tourwright.api.road_map import RoadMap
from tourwright.model.errors import InputError
from tourwright.server import client_warnings
from tourwright.server.access import Access
from tourwright.server.app import create_app
from tourwright.server.limits import MOST_STREAMS
from tourwright.server.service import Service
from tourwright.server.state_thread import log

KEEP_ALIVE = 75  # Seconds. Longer than the time between a vehicle's fixes.
SPARE_FILES = 250  # For requests, the store and the planners, however many streams are open.
OWN_FILES = 50  # Of those, the ones that no connection may take.
PATIENCE = 1.0  # Seconds, after which a shutdown hangs up on clients.
GRACE = 5  # Seconds for requests to end at a shutdown.


class Server(uvicorn.Server):
    def __init__(
        self, service: Service, access: Access, ready: Callable[[], object], requests: TextIO | None = None
    ) -> None:
        config = uvicorn.Config(
            create_app(service, access, requests),
            lifespan="off",
            loop="asyncio",  # Another loop would not ask the listener to accept.
            ws="none",
            log_config=None,
            log_level=logging.ERROR,
            access_log=False,
            server_header=False,
            timeout_keep_alive=KEEP_ALIVE,
            timeout_graceful_shutdown=GRACE,
        )
        super().__init__(config)
        self._service, self._ready, self._complained = service, ready, -math.inf

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        loop, service = asyncio.get_running_loop(), self._service
        service.dispatcher.on_events = lambda trips: loop.call_soon_threadsafe(service.wake, trips)
        loop.set_exception_handler(self._complain)
        await super().startup(sockets)
        self._ready()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.end_streams()
        # A client that neither sends nor reads would hold the server for the whole grace.
        asyncio.get_running_loop().call_later(PATIENCE, self._hang_up)
        await super().shutdown(sockets)
        await asyncio.to_thread(self._service.close)

    def _hang_up(self) -> None:
        logging.getLogger("uvicorn.error").disabled = True
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        for task in self.server_state.tasks:
            task.cancel()

    def _complain(self, loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        """Once a minute at most, where asyncio would for each connection that waits."""
        if getattr(context.get("exception"), "errno", None) not in (errno.EMFILE, errno.ENFILE):
            loop.default_exception_handler(context)
        elif loop.time() > self._complained + 60:
            self._complained = loop.time()
            log.error("new connections must wait: the limit of open files is reached; raise `ulimit -n`")


class Listener(socket.socket):
    most_files, _refused = math.inf, False

    def accept(self) -> tuple[socket.socket, Any]:
        """A flood of clients waits its turn, so that an import or the store can still open a file."""
        with self.dup() as probe:  # It gets the lowest number that is free.
            if probe.fileno() >= self.most_files - OWN_FILES:
                # Each EMFILE has asyncio pause for a second, but only "would block" ends its round of tries.
                self._refused = not self._refused
                raise OSError(errno.EMFILE if self._refused else errno.EAGAIN, "too many connections")
        return super().accept()


def listen(host: str, port: int) -> Listener:
    try:
        plain = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except (OSError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot listen on {host}, port {port}: {cause.partition(' (')[0]}") from None
    listener = Listener(fileno=plain.detach())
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
    listener: Listener,
    access: Access,
    ready: Callable[[], object],
    requests: TextIO | None,
    **settings: Any,
) -> None:
    files = listener.most_files = _raise_open_files()
    sys.setswitchinterval(0.001)  # The planners' pipes must not wait long for their turn.
    with client_warnings.routed():
        service = Service(road_map, folder, **settings)
        service.most_streams = int(min(service.most_streams, max(files - SPARE_FILES, files / 2)))
        # A look through every trip for cycles stops all threads for up to half a second.
        gc.freeze()
        gc.set_threshold(20_000, 10, 1000)
        Server(service, access, ready, requests).run([listener])


def _raise_open_files() -> float:
    """As far as the system allows. Returns the limit."""
    if sys.platform == "win32":
        return math.inf
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with contextlib.suppress(ValueError, OSError):
        wanted = max(
            soft, 4 * MOST_STREAMS if hard == resource.RLIM_INFINITY else min(hard, 4 * MOST_STREAMS)
        )
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]
