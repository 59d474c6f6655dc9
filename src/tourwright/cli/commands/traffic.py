"""`tourwright traffic`."""

import json
from typing import Annotated

from tourwright.cli.flags import argument, flag
from tourwright.cli.reading import open_map
from tourwright.cli.terminal import printable
from tourwright.model.errors import InputError
from tourwright.model.options import HOW_TO_GET_A_MAP, MapChoice

RANK = 55


def command(
    *,
    traces: Annotated[
        list[str],
        argument("GPX tracks, or tables with vehicle, time, lat and lon."),
    ],
    roads: MapChoice,
    interval: Annotated[
        float, flag("Time", "Seconds between the points of a polyline. Default: 15.", metavar="S")
    ] = 15.0,
    step: Annotated[
        float, flag("Time", "Seconds between changes of speed. Default: 3600.", metavar="S")
    ] = 3600.0,
    timezone: Annotated[
        str,
        flag("Time", "The zone of the times of day, such as Europe/Lisbon. Default: UTC.", metavar="NAME"),
    ] = "UTC",
    as_json: Annotated[bool, flag("Output", "Print one JSON object, and nothing else.", "--json")] = False,
    output: Annotated[
        str, flag("Output", "The timeline to write, as CSV.", "-o", "--output", metavar="FILE")
    ],
) -> None:
    """Learn a day of traffic from GPS traces, for route and simulate."""
    import numpy as np

    from tourwright.model.results.base import JSON_VERSION
    from tourwright.model.spoken import amount
    from tourwright.model.values import number
    from tourwright.probes.learning import DAY, match_traces, time_factor, typical_day
    from tourwright.readers.tables.timestamps import zone_named
    from tourwright.readers.traffic.traces import read_traces
    from tourwright.writers.atomic import check_writable, write_atomically
    from tourwright.writers.outputs import suffix_among
    from tourwright.writers.tables.traffic import format_timeline

    interval, step = number(interval, "--interval", 0.1, 120), number(step, "--step", 300, DAY)
    zone = zone_named(timezone)
    suffix_among(output, [".csv"])
    check_writable(output, [*traces, roads.map])
    fixes = [trace for file in traces for trace in read_traces(file, interval=interval, zone=zone)]
    network = open_map(
        roads, lambda: np.array([fix[1:] for trace in fixes for fix in trace[:1]]).reshape(-1, 2)
    ).network
    matched = match_traces(network, fixes)
    drives = [drive for trace in matched for drive in trace]
    if not drives:
        advice = (
            f"give --map. {HOW_TO_GET_A_MAP}"
            if roads.map is None
            else "check the map, and that lat and lon are not swapped"
        )
        raise InputError(f"no trace follows the map's roads; {advice}")
    day = typical_day(network, drives, step=step, zone=zone)
    text = format_timeline(network, day)
    write_atomically(output, text)
    facts = {
        "traces": len(fixes),
        "fixes": sum(len(trace) for trace in fixes),
        "matched_traces": sum(bool(trace) for trace in matched),
        "matched_seconds": round(sum(drive.end - drive.start for drive in drives)),
        "rows": text.count("\n") - 1,
        "time_factor": round(time_factor(network, drives) * (roads.time_factor or 1), 2),
        "version": JSON_VERSION,
    }
    summary = (
        f"Matched {facts['matched_traces']:,} of {len(fixes):,} traces, with "
        f"{amount(facts['matched_seconds'], 's')} of driving. Wrote {facts['rows']:,} rows to {output}\n"
        f"For routes without that file, these traces suggest --time-factor {facts['time_factor']:g}"
    )
    print(json.dumps(facts) if as_json else printable(summary))
