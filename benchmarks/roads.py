"""Loading, routing, re-planning and simulating on Porto's streets, and the Lyon instances."""

import argparse
import gzip
import itertools
import json
import os
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar
from unittest import mock

import numpy as np
from common import RESULTS, Log, data, gap, measure, print_table
from peerbench.instances import Instance, write
from peerbench.solvers import Trial, lkh

import tourwright as tw
from tourwright.model.metrics import great_circle
from tourwright.model.options import POLICIES
from tourwright.roads.traffic.generated import generate_day
from tourwright.roads.traffic.timeline import Timeline
from tourwright.trips.policies import ItsTsp

Value = TypeVar("Value")
CACHE = RESULTS / "cache"
HOUR = 3600
RULES = {  # Threshold and radius. The first of each has neither.
    "rush": [(0.0, None), (0.3, None), (1.0, None), (0.0, 1.25), (0.0, 1.02)],
    "calm": [(0.0, None), (0.3, None)],
}
APART = 10**11  # Between the ids of two copies of a map.


def timed(work: Callable[[], Value]) -> tuple[Value, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def porto() -> tw.RoadMap:
    return tw.RoadMap.read(data("maps", "porto.osm.pbf"), cache=CACHE)


def random_stops(roads: tw.RoadMap, count: int, seed: int) -> np.ndarray:
    """Latitudes and longitudes within some 20 m of random nodes, anywhere in the connected streets."""
    network, random = roads.network, np.random.default_rng(seed)
    parts = network.component[network.link]
    nodes = random.choice(np.unique(network.tail[parts == np.median(parts)]), count, replace=False)
    return network.lat_lon[nodes] + random.uniform(-1.5e-4, 1.5e-4, (count, 2))


def load(options: argparse.Namespace) -> None:
    """Whole processes, so starting Python and importing are included."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        script = "import sys, tourwright; tourwright.RoadMap.read(sys.argv[1], cache=sys.argv[2])"
        for name in ("first", "cached", "cached", "cached"):
            ran = measure([sys.executable, "-c", script, data("maps", "porto.osm.pbf"), folder])
            if ran.status != 0:
                sys.exit(ran.stderr)
            rows.append((name, ran.seconds, ran.megabytes))
    print_table(["Load", "Seconds", "Peak MB"], rows)


def tiled(path: Path) -> None:
    """Nine copies of Porto's roads in a row, each joined to the next by five trunk roads."""
    import osmium

    network, mutable = porto().network, osmium.osm.mutable
    used, (_, west, _, east) = set(network.ids.tolist()), network.bounds
    nodes, ways = [], []
    for item in osmium.FileProcessor(str(data("maps", "porto.osm.pbf")), osmium.osm.NODE | osmium.osm.WAY):
        if item.is_node() and item.id in used:
            nodes.append((item.id, item.lon, item.lat, dict(item.tags)))
        elif item.is_way() and "highway" in item.tags:
            ways.append((item.id, [node.ref for node in item.nodes], dict(item.tags)))
    parts = network.component[network.link]
    main = np.unique(network.tail[(network.rank <= 2) & (parts == np.median(parts))])
    main = network.ids[main[np.argsort(network.lat_lon[main, 1])]].tolist()
    with osmium.SimpleWriter(str(path)) as writer:
        for copy, (id, lon, lat, tags) in itertools.product(range(9), nodes):
            writer.add_node(
                mutable.Node(id=id + copy * APART, location=(lon + copy * (east - west), lat), tags=tags)
            )
        for copy in range(9):
            joints = [
                (at, [main[-1 - 200 * at], main[200 * at] + APART], {"highway": "trunk"}) for at in range(5)
            ]
            for id, refs, tags in joints * (copy < 8) + ways:
                writer.add_way(
                    mutable.Way(id=id + copy * APART, nodes=[ref + copy * APART for ref in refs], tags=tags)
                )


def large(options: argparse.Namespace) -> None:
    """The whole command, for 100 stops in one city of a map nine times Porto's size."""
    if not (path := RESULTS / "nine-portos.osm.pbf").exists():
        tiled(path)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TOURWRIGHT_CACHE"], stops = folder, Path(folder, "stops.csv")
        np.savetxt(stops, random_stops(porto(), 100, 0), "%.6f", ",", header="lat,lon", comments="")
        for name in ("first", "cached", "cached", "cached"):
            ran = measure([sys.executable, "-m", "tourwright", "route", stops, "--map", path])
            if ran.status != 0:
                sys.exit(ran.stderr)
            rows.append((name, ran.seconds, ran.megabytes))
        print(tw.RoadMap.read(path))
    print_table(["Load and round", "Seconds", "Peak MB"], rows)


def hundred(options: argparse.Namespace) -> None:
    """Snapping, the matrix, the order and the streets, with default settings."""
    roads, rows = porto(), []
    for seed in range(5):
        stops = random_stops(roads, 100, seed)
        route, seconds = timed(lambda stops=stops: tw.route(stops, roads))
        rows.append((seed, seconds, route.cost))
    print_table(["Seed", "Seconds", "Round (s)"], rows)


def thousand(options: argparse.Namespace) -> None:
    """LKH gets our matrix for nothing, and then as long as our whole call took. Its order is then driven with
    the best headings."""
    roads, rows = porto(), []
    for seed in range(options.seeds):
        stops = random_stops(roads, 1000, seed)
        route, seconds = timed(lambda stops=stops: tw.route(stops, roads, threads=options.threads))
        # In tenths of a second: LKH's 32-bit arithmetic cannot hold finer units at this size.
        matrix, theirs = np.rint(10 * roads.problem(stops).matrix).astype(np.int64), None
        if options.lkh is not None:
            with tempfile.TemporaryDirectory() as folder:
                write(path := Path(folder, "roads.atsp"), matrix, "ATSP")
                instance = Instance("roads", path, "EXPLICIT", matrix)
                trial = Trial(instance, seconds, seed, None, False, str(options.lkh.resolve()), Path(folder))
                lkh(trial, "ALPHA")
                last = max(Path(folder).glob("*.tour"), key=lambda file: file.stat().st_mtime)
                theirs = tw.route(stops, roads, initial=last, method="genetic", iterations=0).cost
        rows.append((seed, seconds, route.cost, theirs, theirs and gap(route.cost, theirs)))
    print_table(["Seed", "Seconds", "Round (s)", "LKH's round (s)", "Against LKH (%)"], rows)


def update(options: argparse.Namespace) -> None:
    """From the rows of an update to the new route, on a trip of 100 stops."""
    roads, random, rows = porto(), np.random.default_rng(0), []
    trip = tw.Trip(random_stops(roads, 100, 0), roads)
    for _ in range(20):
        ends = zip(*roads.network.road_ends(random.integers(len(roads.network.tail), size=1000)), strict=True)
        changes = [{"from": str(a), "to": str(b), "speed": random.uniform(3, 60)} for a, b in ends]
        (revision, _), seconds = timed(lambda changes=changes: (trip.update(changes), trip.route))
        rows.append((1000 * seconds, revision.changed))
    times, changed = zip(*rows, strict=True)
    above = gap(trip.route.cost, tw.route(random_stops(roads, 100, 0), roads).cost)
    print_table(
        ["Updates", "New plans", "Median (ms)", "Slowest (ms)", "Last plan above a full search (%)"],
        [(len(rows), sum(changed), statistics.median(times), max(times), above)],
    )


def a_day(roads: tw.RoadMap, day: int) -> tuple[tw.Problem, dict]:
    """12 taxi stands, with no service time, leaving between 06:30 and 09:30 or 16:00 and 19:00."""
    stands = tw.read(data("stops", "porto_taxi_stands.csv"), skip_bad_rows=True)
    random = np.random.default_rng(day)
    stops = stands.subset(random.choice(len(stands), 12, replace=False))
    return stops, {
        "depart": round(HOUR * (random.choice([6.5, 16]) + random.uniform(0, 3))),
        "traffic": generate_day(roads.network, seed=day, around=stands.points),
        "forecast": generate_day(roads.network, seed=day, around=stands.points, incidents=0),
    }


def calm_traffic(roads: tw.RoadMap, day: int, depart: float) -> Timeline:
    """Small changes, as the paper expects: each minute, 2,000 segments get 90 to 110% of their time."""
    random, usual = np.random.default_rng(day), roads.network.seconds
    times = np.repeat(depart + 60.0 * np.arange(180), 2000)
    segments = random.integers(len(usual), size=len(times))
    return Timeline.of(times, segments, usual[segments] * random.uniform(0.9, 1.1, len(times)))


def under_rules(roads: tw.RoadMap, day: int, traffic: str, threshold: float, radius: float | None) -> dict:
    """`radius` is a multiple of the farthest stop's distance from the middle."""
    stops, given = a_day(roads, day)
    given |= {"traffic": calm_traffic(roads, day, given["depart"])} if traffic == "calm" else {}
    reach = great_circle(stops.points, (stops.points.min(axis=0) + stops.points.max(axis=0)) / 2).max() + 50
    given |= {"forecast": None, "threshold": threshold, "radius": radius and radius * reach}
    steer, spent = ItsTsp.steer, []
    # Only the planning is timed: reading the traffic and driving are the simulation's own work.
    with mock.patch.object(ItsTsp, "steer", lambda *asked: spent.append(timed(lambda: steer(*asked))[1])):
        ran = tw.simulate(stops, roads, policies=["its-tsp"], **given)
    return {"trip": ran.policies["its-tsp"].seconds, "spent": sum(spent)}


def rules(options: argparse.Namespace) -> None:
    """Section V of ITS-TSP: what its threshold and its radius save, and what they cost."""
    roads, log, rows = porto(), Log(f"{options.log}-rules"), []
    for traffic, variants in RULES.items():
        keys = [
            {"traffic": traffic, "threshold": threshold, "radius": radius} for threshold, radius in variants
        ]
        runs = [
            [
                log.find(day=day, **key) or log.add(day=day, **key, **under_rules(roads, day, **key))
                for key in keys
            ]
            for day in range(options.first_day, options.first_day + 30)
        ]
        for at, key in enumerate(keys):
            gaps = [gap(day[at]["trip"], day[0]["trip"]) for day in runs]
            planning = statistics.mean(day[at]["spent"] for day in runs)
            rows.append(
                (*key.values(), f"{planning:.2f}", f"{statistics.mean(gaps):.2f}", f"{max(gaps):.1f}")
            )
    print_table(["Traffic", "Threshold", "Radius", "Planning (s)", "Longer, mean (%)", "Worst day (%)"], rows)


def days(options: argparse.Namespace) -> None:
    roads, log = porto(), Log(options.log)
    results = []
    for day in range(options.first_day, options.first_day + 30):
        if log.find(day=day) is None:
            stops, given = a_day(roads, day)
            ran = tw.simulate(stops, roads, **given)
            seconds = {name: outcome.seconds for name, outcome in ran.policies.items()}
            log.add(day=day, exact=ran.policies["hindsight"].exact, spent=ran.seconds, **seconds)
        results.append(log.find(day=day))
    rows = []
    for name in POLICIES:
        gaps = [gap(result[name], result["hindsight"]) for result in results]
        mean = statistics.mean(result[name] for result in results)
        rows.append((name, mean, statistics.mean(gaps), min(gaps), max(gaps)))
    print_table(["Policy", "Mean (s)", "Above hindsight (%)", "Best day (%)", "Worst day (%)"], rows)
    spent = statistics.mean(result["spent"] for result in results)
    print(
        f"Hindsight was exact on {sum(result['exact'] for result in results)} days; a day took {spent:.1f} s."
    )


def lyon(options: argparse.Namespace) -> None:
    rows = []
    for customers in (10, 20, 40):
        path = data("traffic", f"n{customers}_Rifki-1.atf.json.gz")
        times = tw.TimedMatrix.read(path)
        route, seconds = timed(lambda times=times: tw.route(times))
        optimum = (
            enumerated(path)
            if customers == 10
            else tw.route(times, exact=True).cost
            if customers == 20
            else None
        )
        rows.append((customers, route.cost, optimum, seconds))
    print_table(["Stops", "Round (s)", "Optimum (s)", "Seconds"], rows)


def enumerated(path: Path) -> float:
    """Drives all 3,628,800 orders, one more stop at a time, with none of Tourwright's code."""
    arcs = {(a, b): (x, y) for a, b, x, y in json.loads(gzip.decompress(path.read_bytes()))["arcs"]}
    service = json.loads(Path(str(path).replace(".atf.json.gz", ".vrp.json")).read_text())["service_times"]
    times = {(frozenset([0]), 0): np.zeros(1)}  # Of every order of a set of stops that ends at one of them.
    for _ in range(len(service) - 1):
        longer: dict[tuple[frozenset[int], int], list[np.ndarray]] = {}
        for (done, at), leaving in times.items():
            for stop in set(range(len(service))) - done:
                arrivals = np.interp(leaving - 1e-9, *arcs[at, stop])
                longer.setdefault((done | {stop}, stop), []).append(arrivals + service[stop])
        times = {state: np.concatenate(parts) for state, parts in longer.items()}
    return float(min(np.interp(leaving - 1e-9, *arcs[at, 0]).min() for (_, at), leaving in times.items()))


PARTS = {part.__name__: part for part in (load, large, hundred, thousand, update, days, rules, lyon)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--lkh", type=Path, help="an LKH-3 program, for `thousand`")
    parser.add_argument("--seeds", type=int, default=3, help="for `thousand`")
    parser.add_argument("--threads", type=int, default=1, help="for `thousand`; LKH has one")
    parser.add_argument("--first-day", type=int, default=0, help="the seed of the first of the 30 `days`")
    parser.add_argument("--log", default="roads-days", help="`days` resumes from results/LOG.jsonl")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "the road nearest|moved|only a motorway")
    for name in options.parts:
        PARTS[name](options)
