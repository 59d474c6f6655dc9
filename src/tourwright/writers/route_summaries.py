"""The lines that the terminal shows of a route or a simulation."""

from tourwright.model.errors import InputError
from tourwright.model.spoken import amount
from tourwright.model.values import clock_text
from tourwright.roads.planning.route import Route
from tourwright.trips.outcomes import Simulation
from tourwright.writers import schedules
from tourwright.writers.route_tour import as_tour
from tourwright.writers.wording import cost_in_words, headline, method_in_words, reading_in_words, shortened

MOST_LEGS_SHOWN = 70


def clock_times(route: Route) -> list[str]:
    """Of the departure, and of each arrival."""
    return [
        schedules.on_the_clock(time, route.cost)
        for time in (route.depart, *(leg.arrival for leg in route.legs))
    ]


def describe_route(route: Route) -> str:
    tour = as_tour(route)
    names = [shortened(tour.problem.label(stop), 32) for stop in route.order]
    width = max(map(len, names))
    digits, times = len(str(len(names))), clock_times(route)
    legs = [f"  {1:{digits}}  {times[0]}  {names[0]}"]
    for at, leg in enumerate(route.legs, 1):
        length = "" if leg.meters is None else f"  {amount(leg.meters, 'm'):>9}"
        stop = at % len(names)
        legs.append(
            f"  {stop + 1:{digits}}  {times[at]}  {names[stop]:{width}} "
            f" {amount(leg.seconds, 's'):>11}{length}"
        )
    if len(legs) > MOST_LEGS_SHOWN:
        legs[10:-5] = [f"  … {len(legs) - 15:,} more; -o FILE.csv lists them all"]
    if route._timetable is not None:
        legs = schedules.listing(tour)
    shortest = ", the shortest found" * ("shortest" in route._notes)
    farthest, moved = max(route.moved.items(), key=lambda entry: entry[1], default=("", 0.0))
    facts = {
        "duration": cost_in_words(tour),
        **schedules.facts(tour),
        "distance": route.meters is not None
        and amount(route.meters, "m") + (", proven shortest" if shortest and route.optimal else shortest),
        "moved": moved >= 1
        and f"each stop at most {amount(round(moved), 'm')} to its road ({shortened(farthest, 32)})",
        "skipped": shortened(", ".join(route.skipped), 200),
        "read": reading_in_words(tour.problem),
        "method": method_in_words(tour),
        **route._notes.get("details", {}),
    }
    return "\n".join(
        [headline(tour), *(f"  {name:10}{text}" for name, text in facts.items() if text), "", *legs]
    )


def format_directions(route: Route) -> str:
    """A driver's sheet: each leg, turn by turn."""
    if (directions := route.directions()) is None:
        raise InputError("directions need a map with latitudes and longitudes")
    tour = as_tour(route)
    names = [
        " ".join(f"{visit}. {tour.problem.label(stop)}".split()) for visit, stop in enumerate(route.order, 1)
    ]
    lines, times = [headline(tour)], clock_times(route)
    for at, steps in enumerate(directions):
        lines += ["", f"{names[at]} to {names[(at + 1) % len(names)]}, arriving at {times[at + 1]}"]
        lines += [f"  {amount(round(step.meters), 'm'):>9}  {step.text}" for step in steps]
    return "\n".join(lines) + "\n"


def describe_simulation(simulation: Simulation) -> str:
    lines = [f"A trip of {len(simulation.best.order):,} stops, leaving at {clock_text(simulation.depart)}"]
    lines += ["  {:24}{:>12}{:>9}{:>11}".format(*row).rstrip() for row in policy_rows(simulation)]
    return "\n".join([*lines, f"  read  {reading_in_words(as_tour(simulation.best.route).problem)}"])


def policy_rows(simulation: Simulation) -> list[tuple[str, str, str, str]]:
    """Each policy's name, its duration, how far that is behind the best, and its distance, in words."""
    best, rows = simulation.best.seconds, []
    for name, run in simulation.policies.items():
        duration = (
            f"stranded after {len(run.route.legs)} legs" if run.seconds is None else amount(run.seconds, "s")
        )
        behind = f"+{max(0.0, run.seconds / best - 1):.1%}" if run.seconds and best else ""
        distance = "" if run.route.meters is None else amount(run.route.meters, "m")
        distance += f", {len(run.route.late):,} late" * bool(run.route.late)
        rows.append((simulation.label(name), duration, behind, distance))
    return rows
