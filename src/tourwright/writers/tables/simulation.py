"""A simulation's legs as CSV."""

from tourwright.trips.outcomes import Simulation
from tourwright.writers.tables.csv_text import format_csv


def format_legs(simulation: Simulation) -> str:
    rows = (
        [name, *leg.to_dict().values()] for name, run in simulation.policies.items() for leg in run.route.legs
    )
    return format_csv(["policy", "from", "to", "seconds", "meters", "arrival"], rows)
