"""`tourwright locate`."""

from typing import Annotated, Any

from tourwright.cli.flags import argument, flag
from tourwright.cli.output import Output
from tourwright.cli.terminal import warn
from tourwright.model.errors import InputError
from tourwright.model.options import Geocoding
from tourwright.readers.options import ReadOptions

RANK = 45


def command(
    *,
    stops: Annotated[
        str | None,
        argument("A table or a list of addresses, as CSV or xlsx. Default: some in an example town."),
    ] = None,
    map: Annotated[
        str | None, flag("Addresses", "An OpenStreetMap extract, or `example`.", "--map", metavar="MAP")
    ] = None,
    geocoding: Geocoding,
    options: ReadOptions,
    output: Output,
) -> None:
    """Coordinates for a table of addresses, and how sure each match is."""
    from tourwright.api.locate import locate_with
    from tourwright.api.road_map import RoadMap

    output.check("locations", [stops, map])
    if output.miles:
        warn("there are no distances here, so --miles changes nothing")
    source: Any = stops
    road_map: Any = map
    if stops is None:
        from tourwright.examples import table

        if map is not None:
            raise InputError("give the file of addresses to look up on this map")
        source, road_map = table("addresses"), RoadMap.example()
    output.deliver(locate_with(source, road_map, options, geocoding.geocoder))
