"""Whether routes are legal, and whether their times hold: against a checker, real taxis and OSRM."""

import argparse
import csv
import itertools
import json
import warnings
from collections import Counter
from dataclasses import replace

import numpy as np
from common import RESULTS, data, print_table
from highway_code import HighwayCode
from roads import porto, random_stops, timed

import tourwright as tw
from tourwright.model.metrics import great_circle
from tourwright.model.options import Vehicle
from tourwright.readers.maps.detection import read_map
from tourwright.remote.routers import connect
from tourwright.roads.network.delays import CAR
from tourwright.roads.network.preparation import prepare
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.drawing import passed_nodes
from tourwright.roads.planning.snapping import Snapper
from tourwright.roads.stops import Stop

MAPS = ("porto", "andorra", "liechtenstein", "monaco")
LONG = 10_000  # Metres, as the crow flies.


def load(name: str, profile: str = "car") -> tw.RoadMap:
    return tw.RoadMap.read(data("maps", f"{name}.osm.pbf"), profile=profile, cache=RESULTS / "cache")


def places_of(roads: tw.RoadMap, points: np.ndarray, distance: float = 500) -> list:
    snapper = Snapper(roads.network, [], distance)
    found, _ = snapper.place_all([Stop("", lat=lat, lon=lon) for lat, lon in points.tolist()])
    return [found.get(at) for at in range(len(points))]


def legal(options: argparse.Namespace) -> None:
    """The 9,900 legs between 100 stops, and then a round of them as one drive, stops included."""
    rows = []
    for name, profile in itertools.product(MAPS, ("car", "bicycle", "foot")):
        roads, code = load(name, profile), HighwayCode(data("maps", f"{name}.osm.pbf"), profile)
        stops = random_stops(roads, 100, 0)
        paths = roads.weights.paths(list(itertools.permutations(places_of(roads, stops), 2)))
        legs = [passed_nodes(roads.network, path) for path in paths if path is not None]
        faults = Counter(fault for leg in legs for fault in code.faults(leg))
        turned = sum(any(a == c for a, c in zip(leg, leg[2:], strict=False)) for leg in legs)
        across = code.faults_across_stops(tw.route(stops, roads).nodes())
        rows.append((name, profile, len(legs), sum(faults.values()), len(across), turned, dict(faults) or ""))
    print_table(
        ["Map", "Profile", "Legs", "Illegal moves", "In a round", "Legs that turn round", "Kinds"], rows
    )


def turning(options: argparse.Namespace) -> None:
    """At how many stops a round turns back, and what it gains by choosing its order with that in mind."""
    roads, rows = porto(), []
    for count, seed in itertools.product((12, 100), range(3)):
        stops = random_stops(roads, 40 * count, seed)
        stops = stops[np.argsort(great_circle(stops, np.array([41.15, -8.61])))[:count]]
        route, seconds = timed(lambda stops=stops: tw.route(stops, roads))
        blind = tw.solve(roads.problem(stops))
        same_order = tw.route(stops, roads, method="its-tsp", initial=blind.order)
        turned = sum(bool(steps) and steps[0].text.startswith("Turn round") for steps in route.directions())
        free = roads.weights.paths(list(itertools.pairwise(places_of(roads, stops[[*blind.order, 0]]))))
        ends = [roads.network.line(path)[[0, 1, -2, -1]] for path in free if len(path)]
        before = sum((a[3] - a[2]) @ (b[1] - b[0]) < 0 for a, b in itertools.pairwise(ends))
        rows.append((count, seed, turned, before, route.cost, same_order.cost, route.optimal, seconds))
    print_table(
        [
            "Stops",
            "Seed",
            "Turns round",
            "If that were free",
            "Round (s)",
            "A matrix's order (s)",
            "Proven",
            "Seconds",
        ],
        rows,
    )


def taxi_trips(roads: tw.RoadMap) -> tuple[np.ndarray, np.ndarray]:
    """The ends and the seconds of trips of at least 9 fixes, with no jump over 750 m, whose ends are over
    500 m apart and within 100 m of a road. Those at even positions are for fitting."""
    with data("traffic", "porto_taxi_traces.csv").open() as file:
        lines = [np.array(json.loads(row[-1])).reshape(-1, 2)[:, ::-1] for row in list(csv.reader(file))[1:]]
    kept = [
        line
        for line in lines
        if len(line) >= 9
        and great_circle(line[:-1], line[1:]).max() <= 750
        and great_circle(line[0], line[-1]) > 500
        and all(roads.network.index.clearance(*end) <= 100 for end in line[[0, -1]])
    ]
    return np.array([line[[0, -1]] for line in kept]), np.array([15.0 * (len(line) - 1) for line in kept])


def paths_of(roads: tw.RoadMap, ends: np.ndarray) -> list:
    return roads.weights.paths(
        list(zip(places_of(roads, ends[:, 0]), places_of(roads, ends[:, 1]), strict=True))
    )


def taxis(options: argparse.Namespace) -> None:
    roads, rows = porto(), []
    ends, actual = taxi_trips(roads)
    estimates = {
        "Tourwright": np.array(roads.network.durations(roads.network.seconds, paths_of(roads, ends)))
    }
    if options.osrm:
        router = connect(options.osrm.format(0), Vehicle())
        estimates["OSRM"] = np.array([router.matrix(trip[:1], trip[1:])[0, 0] for trip in ends])
    for (name, seconds), (half, first) in itertools.product(
        estimates.items(), (("fitted", 0), ("the rest", 1))
    ):
        error, real = (seconds - actual)[first::2], actual[first::2]
        rows.append(
            (
                name,
                half,
                len(real),
                np.abs(error).mean(),
                100 * error.sum() / real.sum(),
                100 * np.median(error / real),
            )
        )
    print_table(["Router", "Half", "Trips", "Mean absolute error (s)", "Bias (%)", "Median error (%)"], rows)


def fit(options: argparse.Namespace) -> None:
    """The error on half of the trips for each delay at a city's junctions. Absolute errors give little weight
    to the few taxis that parked or went far round."""
    streets, rows = read_map(str(data("maps", "porto.osm.pbf")), Vehicle()), []
    ends, actual = (each[::2] for each in taxi_trips(porto()))
    for junction in np.arange(0, 6, 0.5).tolist():
        network = prepare(replace(streets, delays=replace(CAR, junction=junction)), "Porto")
        paths = paths_of(tw.RoadMap(Weights(network), "Porto"), ends)
        rows.append((junction, np.abs(network.durations(network.seconds, paths) - actual).mean()))
    print_table(["Junction (s)", "Mean absolute error (s)"], rows)


def rural(options: argparse.Namespace) -> None:
    """Legs of over 10 km between 60 random points of the classified roads."""
    rows = []
    for at, name in list(enumerate(MAPS))[1:3]:
        roads, router = load(name), connect(options.osrm.format(at), Vehicle())
        network, parts = roads.network, roads.network.component[roads.network.link]
        nodes = np.unique(network.tail[(network.rank <= 3) & (parts == np.median(parts))])
        points = network.lat_lon[np.random.default_rng(0).choice(nodes, 60, replace=False)]
        ratios = (roads.problem(points).matrix / np.maximum(router.matrix(points, points), 1))[
            great_circle(points[:, None], points) > LONG
        ]
        ratios = ratios[ratios > 0]
        rows.append(
            (
                name,
                len(ratios),
                *np.quantile(ratios, [0.05, 0.5, 0.95]),
                100 * np.mean(np.abs(ratios - 1) <= 0.2),
            )
        )
    print_table(["Map", "Legs", "Ours over OSRM's: 5%", "Median", "95%", "Within 20% (%)"], rows)


PARTS = {part.__name__: part for part in (legal, turning, taxis, fit, rural)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument(
        "--osrm", help=f"such as http://127.0.0.1:510{{}}, where 0 to 2 stand for {', '.join(MAPS[:3])}"
    )
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "the road nearest|moved|only a motorway")
    for name in options.parts:
        PARTS[name](options)
