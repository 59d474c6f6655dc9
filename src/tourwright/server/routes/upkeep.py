"""For whoever runs the server."""

import asyncio
import sqlite3
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import StreamingResponse

from tourwright.server import responses
from tourwright.server.refusals import UnavailableError
from tourwright.server.service import Served, reply
from tourwright.server.store import FILE

router = APIRouter(prefix="/api", tags=["upkeep"])
SQLITE = "application/vnd.sqlite3"
PATIENCE = 5.0  # Seconds.


@router.get("/health", response_model=responses.Health)
async def health(service: Served) -> Response:
    """200 if changes are being stored, and otherwise 503. It needs no token."""
    try:
        full = await asyncio.wait_for(service.ask(lambda: service.store.full), PATIENCE)
    except TimeoutError:
        raise UnavailableError(f"the store did not answer within {PATIENCE:g} s") from None
    if full:
        raise UnavailableError("the store cannot be written; is the disk full?")
    return reply({"status": "ok"})


@router.get("/backup", response_class=StreamingResponse, responses={200: {"content": {SQLITE: {}}}})
async def backup(service: Served) -> Response:
    """The whole store at one moment. To restore it, put it alone in a folder, and serve that as --data."""
    # It is deleted when the last reference to it goes, even if the client does.
    folder = tempfile.TemporaryDirectory()
    path = Path(folder.name, FILE)
    try:
        await asyncio.to_thread(service.store.back_up, path)
    except sqlite3.Error as error:
        folder.cleanup()
        raise UnavailableError(f"no backup could be made: {error}") from None

    def content() -> Iterator[bytes]:
        with folder, path.open("rb") as file:
            yield from iter(lambda: file.read(1 << 20), b"")

    headers = {
        "Content-Length": str(path.stat().st_size),
        "Content-Disposition": f'attachment; filename="{FILE}"',
    }
    return StreamingResponse(content(), media_type=SQLITE, headers=headers)
