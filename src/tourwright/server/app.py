"""Puts the routes, the page and the checks together."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TextIO

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from fastapi.security import HTTPBearer

import tourwright
from tourwright.model.errors import InfeasibleError, TourwrightError, import_extra
from tourwright.server import responses
from tourwright.server.access import Access, Gate, problem
from tourwright.server.refusals import ConflictError, FullError, NotFoundError, UnavailableError
from tourwright.server.request_log import RequestLog
from tourwright.server.routes import backdrop, events, jobs, links, maps, plans, traffic, trips, upkeep
from tourwright.server.service import Service

PAGE = Path(__file__).parent / "page"
STATUSES = {
    NotFoundError: 404,
    ConflictError: 409,
    InfeasibleError: 409,
    FullError: 429,
    UnavailableError: 503,
}
REFUSALS = {
    400: "The body is not JSON.",
    401: "The token is missing or wrong.",
    403: "The Host or the Origin is not this server's, or a trip's link does not reach so far.",
    404: "There is no such thing.",
    409: "It does not fit the present state, or no answer exists.",
    413: "The body is too large.",
    422: "The input is wrong, or past a limit.",
    429: "A limit is reached for now.",
    503: "It could not be stored, and may be sent again.",
}
LATER = {"Retry-After": "1", "Connection": "close"}  # An idle connection would hold one of the open files.
# Pydantic names the branch of a union in an error's place, which means nothing to a client.
BRANCHES = ("body", "constrained-str", "constrained-int", "constrained-float")
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app(service: Service, access: Access, log: TextIO | None = None) -> FastAPI:
    app = FastAPI(
        title="Tourwright",
        version=tourwright.__version__,
        description="Tours, trade-offs and live dispatch. Send any token as `Authorization: Bearer TOKEN`.",
        docs_url=None,  # Those pages load their scripts from other sites.
        redoc_url=None,
        redirect_slashes=False,
        # This only describes the token. The gate checks it.
        dependencies=[] if access.token is None else [Depends(HTTPBearer(auto_error=False))],
        generate_unique_id_function=lambda route: route.name,
        responses={
            status: {"model": responses.Problem, "description": text} for status, text in REFUSALS.items()
        },
    )
    app.state.service, app.state.access = service, access
    for module in (jobs, plans, trips, links, events, traffic, maps, backdrop, upkeep):
        app.include_router(module.router)
    _add_page(app)
    app.add_middleware(Gate, access=access, trip_of=service.dispatcher.links.trip_of)
    if log is not None:
        app.add_middleware(RequestLog, file=log)

    @app.exception_handler(TourwrightError)
    async def refuse(_: Request, error: TourwrightError) -> Response:
        status = STATUSES.get(type(error), 422)
        return problem(status, str(error), LATER if status in (429, 503) else None)

    @app.exception_handler(RequestValidationError)
    async def refuse_shape(_: Request, error: RequestValidationError) -> Response:
        return problem(422, _in_words(error.errors()))

    return app


def _add_page(app: FastAPI) -> None:
    """Every file is read at the start, so no request's path ever reaches the file system."""
    leaflet = Path(import_extra("xstatic.pkg.leaflet", "web").BASE_DIR)
    paths = {f"page/{path.name}": path for path in PAGE.iterdir() if path.suffix in MEDIA_TYPES}
    paths |= {f"leaflet/{name}": leaflet / name for name in ("leaflet.js", "leaflet.css")}
    files = {name: (path.read_bytes(), MEDIA_TYPES[path.suffix]) for name, path in paths.items()}
    html = (PAGE / "index.html").read_bytes()

    @app.get("/", response_class=HTMLResponse, tags=["page"])
    async def page() -> Response:
        return HTMLResponse(html)

    @app.get("/page/{name}", include_in_schema=False)
    @app.get("/leaflet/{name}", include_in_schema=False)
    async def asset(request: Request) -> Response:
        if (file := files.get(request.scope["path"][1:])) is None:
            raise NotFoundError("there is no such file")
        # The script that keeps the page for a phone without signal lies below the page.
        return Response(file[0], media_type=file[1], headers={"Service-Worker-Allowed": "/"})


def _in_words(errors: Sequence[Any]) -> str:
    causes = []
    for error in errors[:3]:
        if error["type"] == "json_invalid":
            return f"the body is not valid JSON: {error['ctx']['error']} (at character {error['loc'][-1]})"
        if isinstance(error.get("input"), bytes):
            return "send the body as JSON, with `Content-Type: application/json`"
        place = ".".join(str(part)[:50] for part in error["loc"] if part not in BRANCHES)
        causes.append(f"{place or 'the body'}: {error['msg']}")
    return "; ".join(causes)
