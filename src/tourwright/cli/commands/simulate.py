"""`tourwright simulate`."""

from dataclasses import replace
from typing import Annotated

from tourwright.cli.flags import argument
from tourwright.cli.output import Output
from tourwright.cli.reading import MapReading
from tourwright.cli.terminal import since_start, warn
from tourwright.model.errors import InputError
from tourwright.model.options import Day, Effort, EndsChoice, Policies, Rules

RANK = 50


def command(
    *,
    stops: Annotated[
        str | None, argument("Stops with addresses, lat and lon, or node. Default: an example town.")
    ] = None,
    day: Day,
    policies: Policies,
    rules: Rules,
    effort: Effort,
    ends: EndsChoice,
    reading: MapReading,
    output: Output,
) -> None:
    """Drive a trip under each policy, through traffic that is revealed as time passes."""
    from tourwright.api.simulate import simulate_within
    from tourwright.examples import town

    budget, reading = since_start(effort), reading.for_every_stop(day)
    output.check("simulation", [stops, reading.roads.map, day.traffic, policies.forecast])
    if day.traffic is None:
        if reading.roads.map is not None:
            raise InputError("give --traffic; `tourwright generate --map MAP -o day.csv` makes a day of it")
        example = {
            "traffic": town.town_traffic(),
            "depart": town.DEPART if day.depart is None else day.depart,
        }
        day = Day.of(vars(day) | example)
        policies = replace(policies, forecast=policies.forecast or town.town_forecast())
    result = simulate_within(*reading.on_roads(stops), ends, reading.snapping, day, policies, rules, budget)
    for reason in result.skipped.values():
        warn(f"skipped: {reason}")
    output.deliver(result)
