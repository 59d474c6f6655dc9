"""A line of JSON for each request. Queries, headers and bodies stay out of it, and so does every token."""

import contextlib
import datetime
import json
import re
import time
from typing import TextIO

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tourwright.server.dispatch.links import PREFIX

# A link that was mangled on its way may have its secret in the path.
SECRET = re.compile(rf"{PREFIX}[\w-]{{24}}")


class RequestLog:
    def __init__(self, app: ASGIApp, file: TextIO) -> None:
        self._app, self._file = app, file

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.monotonic()

        async def noting(message: Message) -> None:
            if message["type"] == "http.response.start":
                entry = {
                    "time": datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds"),
                    "client": (scope.get("client") or [None])[0],
                    "method": scope["method"],
                    "path": SECRET.sub("…", scope["path"])[:300],
                    "status": message["status"],
                    "ms": round(1000 * (time.monotonic() - began), 1),
                    "by_link": "link" in scope,
                }
                with contextlib.suppress(OSError):  # A full disk must not fail the request.
                    print(json.dumps(entry), file=self._file, flush=True)
            await send(message)

        await self._app(scope, receive, noting)
