"""`tw.simulate`: drives a trip through a traffic timeline under each policy."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from tourwright.api.road_map import RoadMap, as_road_map, points_of
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.errors import InputError
from tourwright.model.options import POLICIES, Day, Effort, EndsChoice, Policies, Rules, Snapping, Vehicle
from tourwright.readers.traffic.speeds import load_traffic
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.snapping import SNAP_DISTANCE
from tourwright.roads.traffic.timed_roads import TimedNetwork
from tourwright.schedule.agenda import departure
from tourwright.trips.clique import roads_within
from tourwright.trips.outcomes import Simulation
from tourwright.trips.setting_out import Outset
from tourwright.trips.simulation import Scenario, drive_each

OUTSET_SHARE = 0.1  # Of the time limit, for the first plan of a day with rules.


@documented(Vehicle, Day, EndsChoice, Snapping, Policies, Rules, Effort)
def simulate(
    stops: Any,
    map: Any,
    *,
    traffic: Any,
    forecast: Any = None,
    profile: str | None = None,
    height: float | None = None,
    width: float | None = None,
    weight: float | None = None,
    avoid: str | Iterable[str] | None = None,
    time_factor: float | None = None,
    depart: float | str = 0,
    minimize: str | None = None,
    late: str = "allow",
    break_: str | tuple[float, float, float] | None = None,
    ignore_hours: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    open: bool = False,
    policies: Iterable[str] = POLICIES,
    radius: float | None = None,
    threshold: float = 0.0,
    min_gain: float = 0.0,
    max_detour: float | None = None,
    skip_unreachable: bool = False,
    snap_distance: float = SNAP_DISTANCE,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Simulation:
    """The true duration of the trip under each policy.

    Args:
        traffic: What happens, as for `tw.route`. Only "hindsight" sees it before its time.
        depart: As for `tw.route`.
        forecast: What was expected. Without one, "forecast" expects no change, and drives as "replan".
        time_limit: When it passes, or on Ctrl-C, the policies not yet driven are left out.
    """
    given = locals() | {"depart": None if depart == 0 else depart}
    budget, rules = Effort.of(given).budget(), Rules.of(given)
    options = EndsChoice.of(given), Snapping.of(given), Day.of(given), Policies.of(given)
    return simulate_within(
        stops, as_road_map(map, Vehicle.of(given), points_of(stops)), *options, rules, budget
    )


def simulate_within(
    stops: Any,
    road_map: RoadMap,
    ends: EndsChoice,
    snapping: Snapping,
    day: Day,
    chosen: Policies,
    rules: Rules,
    budget: Budget,
) -> Simulation:
    """`simulate` for callers whose clock is already running."""
    network = road_map.network
    trip = road_map._round(stops, ends, snapping)
    timeline = load_traffic(day.traffic, network)
    expected = None if chosen.forecast is None else load_traffic(chosen.forecast, network)
    trip, base = trip.from_a_start(), road_map.weights.seconds
    roads = TimedNetwork(network, base, timeline, departure(trip.problem, trip.ends, day))
    trip, _ = trip.connected(roads.best_case([trip.places[position] for position in trip.kept]))
    if chosen.radius is not None and "its-tsp" not in chosen.policies:
        raise InputError("--radius is a rule of its-tsp, which is not among the policies")
    places = [trip.places[position] for position in trip.kept]
    near = None if chosen.radius is None else roads_within(network, places, chosen.radius)
    # A road that is closed at the outset may open later, so it does not rule a stop out.
    known = Weights(network, np.where(np.isinf(roads.seconds), base, roads.seconds))
    outset = Outset.of(trip, known, day, budget.share(OUTSET_SHARE))
    return drive_each(
        Scenario(network, base, timeline, expected, outset, rules, budget, near), roads, chosen.policies
    )
