"""`tourwright serve`."""

import contextlib
import sys
from pathlib import Path
from typing import Annotated

from tourwright.cli.flags import flag
from tourwright.cli.reading import check_vehicle, open_map
from tourwright.cli.terminal import printable
from tourwright.model.errors import InputError, import_extra
from tourwright.model.options import Geocoding, MapChoice

RANK = 60


def command(
    *,
    roads: MapChoice,
    geocoding: Geocoding,
    host: Annotated[
        str, flag("Server", "Default: 127.0.0.1. Any but loopback requires a token.", metavar="H")
    ] = "127.0.0.1",
    port: Annotated[int, flag("Server", "Default: 8000. 0 picks a free one.", metavar="P")] = 8000,
    data: Annotated[
        str | None,
        flag("Server", "The folder for trips and traffic. Default: one in your user data.", metavar="DIR"),
    ] = None,
    token: Annotated[
        str | None,
        flag("Server", "The secret that clients must send.", metavar="TEXT", envvar="TOURWRIGHT_TOKEN"),
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        flag("Server", "Another name for the server, such as a proxy's. Repeatable.", metavar="NAME"),
    ] = None,
    log: Annotated[
        str | None,
        flag(
            "Server", "Add a line for each request to this file, or to - for standard error.", metavar="FILE"
        ),
    ] = None,
    planners: Annotated[
        int | None,
        flag(
            "Server",
            "Processes that plan trips, each with a copy of the map. Default: one a core, from 2 to 8.",
            metavar="N",
        ),
    ] = None,
    half_life: Annotated[
        float,
        flag("Probes", "Seconds in which a measured speed loses half its weight. Default: 600.", metavar="S"),
    ] = 600.0,
    refresh: Annotated[
        float, flag("Probes", "Seconds between updates of the measured speeds. Default: 15.", metavar="S")
    ] = 15.0,
) -> None:
    """Serve the web page and live dispatch, by default on an example town."""
    for module in ("fastapi", "uvicorn"):
        import_extra(module, "web")
    from tourwright.model.budget import available_cores
    from tourwright.model.values import number, whole_number
    from tourwright.server.access import Access
    from tourwright.server.folders import default_folder
    from tourwright.server.listening import address_of, listen, serve

    access = Access.of(host, token, allow_host or ())
    settings = {
        "planners": min(8, max(2, available_cores()))
        if planners is None
        else whole_number(planners, "--planners", 0, 256),
        "geocoder": geocoding.geocoder,
        "half_life": number(half_life, "--half-life", 0.1, 1e7),
        "refresh": number(refresh, "--refresh", 0.1, 3600),
    }
    check_vehicle(roads)
    with listen(host, port) as listener, contextlib.ExitStack() as files:
        try:
            requests = (
                None
                if log is None
                else sys.stderr
                if log == "-"
                else files.enter_context(Path(log).open("a", encoding="utf-8"))
            )
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", file=log) from None
        if roads.map is not None:
            print(f"reading {printable(roads.map)}", file=sys.stderr)
        road_map = open_map(roads)
        folder = default_folder(roads.map, roads.profile, road_map) if data is None else Path(data)

        def ready() -> None:
            print(printable(f"Serving {road_map.name} at {address_of(listener)}"), flush=True)
            print(
                printable(f"Trips and traffic are kept in {folder}. Press Ctrl-C to stop."), file=sys.stderr
            )

        serve(road_map, folder, listener, access, ready, requests, **settings)
