"""`tourwright generate`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from tourwright.cli.flags import argument, flag
from tourwright.cli.reading import check_vehicle, open_map
from tourwright.model.errors import InputError
from tourwright.model.options import HOW_TO_GET_A_MAP, MapChoice

if TYPE_CHECKING:
    from tourwright.model.problem import Problem
    from tourwright.roads.network.graph import Network

RANK = 80


def command(
    *,
    stops: Annotated[
        int | None,
        argument("The number of stops. Leave it out for a day of traffic on --map.", "N"),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help=".tsp, .atsp, .txt, or .csv, which has prizes. Default: printed.",
        ),
    ] = None,
    kind: Annotated[str, typer.Option(help="uniform, clustered or asymmetric.")] = "uniform",
    seed: Annotated[int, typer.Option(metavar="N")] = 0,
    roads: MapChoice,
    incidents: Annotated[
        int | None,
        flag("Roads", "Default: 40. With 0, the same seed gives the day's forecast.", metavar="N"),
    ] = None,
    around: Annotated[str | None, flag("Roads", "Centre the traffic on these stops.", metavar="FILE")] = None,
) -> None:
    """Seeded random instances, and stops or days of traffic on a map."""
    from tourwright.api.generate import generate
    from tourwright.writers.atomic import check_writable, write_atomically
    from tourwright.writers.benchmarks import format_plain, format_tsplib
    from tourwright.writers.outputs import suffix_among

    map = roads.map
    check_vehicle(roads)
    if stops is None and map is None:
        raise InputError(f"give the number of stops, or --map for a day of traffic. {HOW_TO_GET_A_MAP}")
    if stops is not None and (incidents is not None or around is not None):
        raise InputError(
            "--incidents and --around shape a day of traffic; give --map, and no number of stops. "
            + HOW_TO_GET_A_MAP
        )
    if map is not None and kind != "uniform":
        raise InputError("--kind is for stops in the plane, not on a map")
    writers = {".tsp": format_tsplib, ".atsp": format_tsplib, ".txt": format_plain} if map is None else {}
    writers[".csv"] = lambda problem: _format_table(problem, seed)
    writer = next(iter(writers.values())) if output is None else writers[suffix_among(output, writers)]
    if kind == "asymmetric" and writer is not format_tsplib:
        raise InputError("this format holds points only; write an asymmetric instance as .atsp", file=output)
    if output is not None:
        check_writable(output, [map, around])
    if map is None:
        assert stops is not None
        text = writer(generate(stops, kind=kind, seed=seed))
    else:
        from tourwright.examples.random_stops import random_stops

        network = open_map(roads).network
        text = (
            _day(network, seed, incidents, around)
            if stops is None
            else writer(random_stops(network, stops, seed=seed))
        )
    if output is None:
        sys.stdout.write(str(text))
    else:
        write_atomically(output, text)


def _format_table(problem: "Problem", seed: int) -> str:
    """The first stop is the depot, with no prize. The others have one from 1 to 100."""
    from dataclasses import replace

    import numpy as np

    from tourwright.writers.tables.csv_text import format_csv
    from tourwright.writers.tables.itinerary import stop_columns

    if problem.prizes is None:
        prizes = np.random.default_rng([seed, 1]).integers(1, 101, len(problem) - 1)
        problem = replace(problem, prizes=np.append(0.0, prizes))
    columns = stop_columns(problem, np.arange(len(problem), dtype=np.int32))
    return format_csv(list(columns), zip(*columns.values(), strict=True))


def _day(network: "Network", seed: int, incidents: int | None, around: str | None) -> str:
    from tourwright.readers.files import read
    from tourwright.roads.traffic.generated import INCIDENTS, generate_day
    from tourwright.writers.tables.traffic import format_timeline

    points = None if around is None else read(around, skip_bad_rows=True).lat_lon
    if around is not None and (points is None or network.lat_lon is None):
        raise InputError("--around needs latitudes and longitudes, both here and in the map", file=around)
    day = generate_day(
        network, seed=seed, incidents=INCIDENTS if incidents is None else incidents, around=points
    )
    return format_timeline(network, day)
