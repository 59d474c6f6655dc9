"""A simulation's legs as CSV."""

from dataclasses import replace

from tourwright.trips.outcomes import Simulation
from tourwright.writers import schedules
from tourwright.writers.tables.csv_text import format_csv


def format_legs(simulation: Simulation) -> str:
    """A day with rules has the times at each leg's end too."""
    ruled, rows = simulation.best.route._timetable is not None, []
    times = ["wait", "service_start", "departure", "late_by"] * ruled
    for name, run in simulation.policies.items():
        table = run.route._timetable
        columns = schedules.columns(replace(table, closed=False)) if table else {}
        for at, leg in enumerate(run.route.legs, 1):
            numbers = (value and round(value) for value in (leg.seconds, leg.meters, leg.arrival))
            rows.append(
                [name, leg.origin, leg.destination, *numbers, *(columns[title][at] for title in times)]
            )
    return format_csv(["policy", "from", "to", "seconds", "meters", "arrival", *times], rows)
