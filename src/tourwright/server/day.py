"""A simulated day, with all that the page needs in order to play it. The live traffic is not touched."""

from typing import Any

import numpy as np

from tourwright.api.road_map import RoadMap
from tourwright.api.simulate import simulate_within
from tourwright.examples import town
from tourwright.model.budget import Budget
from tourwright.model.options import Day, Policies, Rules, Snapping
from tourwright.model.problem import Problem
from tourwright.readers.traffic.speeds import load_traffic
from tourwright.roads.network.graph import Network
from tourwright.roads.network.weights import Weights
from tourwright.roads.traffic.generated import generate_day
from tourwright.roads.traffic.timeline import Timeline
from tourwright.server.dispatch.live_trip import rounded
from tourwright.server.requests.plans import DayJob
from tourwright.trips.outcomes import Simulation

POLICIES = ("static", "replan")
MOST_STREETS = 3000
MARGIN = 0.01  # Degrees around the drive within which traffic is shown.


def play_day(stops: Problem, network: Network, body: DayJob, budget: Budget) -> dict[str, Any]:
    road_map = RoadMap(Weights(network), "")
    if network.fingerprint == town.town_network().fingerprint and body.seed == 0:
        day = load_traffic(town.town_traffic(), road_map.network)
    else:
        day = generate_day(network, seed=body.seed, around=stops.lat_lon)
    options = (
        body.ends(),
        Snapping(),
        Day.of({"traffic": day, "depart": body.depart} | body.rules()),
        Policies(POLICIES),
    )
    simulation = simulate_within(stops, road_map, *options, Rules(), budget)
    result = simulation.to_dict()
    for name, outcome in simulation.policies.items():
        result["policies"][name]["lines"] = [rounded(line) for line in outcome.route.lines() or ()]
    return result | _scenery(network, day, simulation)


def _scenery(network: Network, day: Timeline, simulation: Simulation) -> dict[str, Any]:
    """The streets whose traffic changes during the drive, and their paces from each time on. 0 is closed."""
    routes = [outcome.route for outcome in simulation.policies.values()]
    lines = [line for route in routes for line in route.lines() or ()]
    if network.lat_lon is None or not lines:
        return {"streets": [], "frames": []}
    points, ends = np.concatenate(lines), simulation.depart + max(route.cost for route in routes)
    links = np.unique(network.link[day.between(-np.inf, ends).segments])
    places = network.lat_lon[network.tail[network.link_first[links]]]
    links = links[
        ((places >= points.min(axis=0) - MARGIN) & (places <= points.max(axis=0) + MARGIN)).all(axis=1)
    ]
    links = links[np.argsort(network.rank[network.link_first[links]], kind="stable")[:MOST_STREETS]]
    usual, frames = np.add.reduceat(network.seconds, network.link_first[:-1])[links], []
    for time in [simulation.depart, *np.unique(day.between(simulation.depart, ends).times).tolist()]:
        seconds = np.add.reduceat(day.at(network.seconds, time), network.link_first[:-1])[links]
        paces = np.where(np.isinf(seconds), 0, seconds / np.maximum(usual, 1e-9))
        frames.append({"time": time, "paces": paces.round(1).tolist()})
    return {
        "streets": [rounded(network.line(span[None])) for span in network.link_spans(links)],
        "frames": frames,
    }
