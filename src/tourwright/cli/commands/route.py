"""`tourwright route`."""

from typing import Annotated, Any

from tourwright.cli.flags import argument
from tourwright.cli.output import Output
from tourwright.cli.reading import Reading
from tourwright.cli.terminal import progress_bar, since_start, warn
from tourwright.model.errors import InputError
from tourwright.model.options import Day, Effort, EndsChoice, Search

RANK = 40


def command(
    *,
    stops: Annotated[
        str | None,
        argument(
            "Stops with lat and lon, or with node; or an .atf.json file, which needs no map. "
            "Default: an example town."
        ),
    ] = None,
    day: Day,
    effort: Effort,
    search: Search,
    ends: EndsChoice,
    reading: Reading,
    output: Output,
) -> None:
    """The fastest round on real roads."""
    from tourwright.api.route import route_within
    from tourwright.api.timed_matrix import TimedMatrix
    from tourwright.readers.benchmarks.mamut import SUFFIX
    from tourwright.writers.outputs import EARTH_FORMATS

    budget = since_start(effort)
    output.check("route", [stops, reading.roads.map, day.traffic, search.initial])
    source: Any
    if stops is not None and SUFFIX.search(stops) and reading.roads.map is None:
        source, road_map = TimedMatrix.read(stops), None
    else:
        source, road_map = reading.on_roads(stops)
    for path in output.output:
        if path.lower().endswith(tuple(EARTH_FORMATS)) and (road_map is None or road_map.bounds is None):
            raise InputError("needs a map with latitudes and longitudes; try .csv, .png or .html", file=path)
    with progress_bar(search, budget, "s") as search:
        found = route_within(source, road_map, ends, reading.snapping, day, search, budget)
    for reason in found.skipped.values():
        warn(f"skipped: {reason}")
    output.deliver(found)
