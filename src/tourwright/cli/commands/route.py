"""`tourwright route`."""

from typing import Annotated, Any

from tourwright.cli.flags import argument, flag
from tourwright.cli.output import Output
from tourwright.cli.reading import Reading, check_vehicle
from tourwright.cli.terminal import progress_bar, since_start, warn
from tourwright.model.errors import InputError
from tourwright.model.options import Day, Effort, EndsChoice, Search

RANK = 40


def command(
    *,
    stops: Annotated[
        str | None,
        argument(
            "Stops with addresses, lat and lon, or node; or an .atf.json file, which needs no map. "
            "Default: an example town."
        ),
    ] = None,
    day: Day,
    effort: Effort,
    search: Search,
    ends: EndsChoice,
    reading: Reading,
    directions: Annotated[
        bool, flag("Output", "Print each leg's turns too. -o FILE.txt saves them.", "--directions")
    ] = False,
    output: Output,
) -> None:
    """The fastest route through every stop, on real roads."""
    from tourwright.api.route import route_within
    from tourwright.api.timed_matrix import TimedMatrix
    from tourwright.readers.benchmarks.mamut import SUFFIX
    from tourwright.writers.outputs import EARTH_FORMATS
    from tourwright.writers.route_summaries import format_directions

    budget, reading = since_start(effort), reading.for_every_stop(day)
    output.check("route", [stops, reading.roads.map, day.traffic, search.initial])
    source: Any
    road_map: Any
    if reading.legs.router is not None:
        source, road_map = reading.on_router(stops)
    elif stops is not None and SUFFIX.search(stops) and reading.roads.map is None:
        check_vehicle(reading.roads)
        source, road_map = TimedMatrix.read(stops), None
    else:
        source, road_map = reading.on_roads(stops)
    drawn = reading.legs.router is not None or (road_map is not None and road_map.bounds is not None)
    if directions and not drawn:
        raise InputError("--directions needs a map with latitudes and longitudes")
    for path in output.output:
        if path.lower().endswith((*EARTH_FORMATS, ".txt")) and not drawn:
            raise InputError("needs a map with latitudes and longitudes; try .csv, .png or .html", file=path)
    with progress_bar(search, budget, "s") as search:
        found = route_within(
            source, road_map, ends, reading.snapping, day, search, budget, reading.legs.shortest
        )
    for reason in found.skipped.values():
        warn(f"skipped: {reason}")
    output.deliver(found, lambda: format_directions(found).partition("\n")[2] if directions else "")
