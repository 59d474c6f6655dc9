"""Stores one file of each format with the installed Tourwright: at a release, from tests/,
python -m support.release FOLDER."""

import dataclasses
import gzip
import inspect
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx
import numpy as np

import tourwright as tw
from support.roads import STREET, lat_lon, stop_at, write_osm

PROGRAM = [sys.executable, "-m", "tourwright"]
COMMANDS = ("solve", "profits", "front", "route", "simulate", "serve", "compare", "generate", "methods")
COMMANDS += ("traffic", "locate", "example")
TRIP = {"id": "van", "stops": [{"id": node, "node": node} for node in "ABCD"]}
COMPARE = ["compare", "stops.csv", "--methods", "auto,genetic", "--runs", "2", "--iterations", "3"]


def surface():
    """One line for each name, argument with its default, flag and route that users may rely on."""
    lines = set()
    for name in tw.__all__:
        thing = getattr(tw, name)
        members = [each for each in dir(thing) if not each.startswith("_")] if inspect.isclass(thing) else []
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        lines |= {f"{name}.{field.name}" for field in fields if not field.name.startswith("_")}
        for title, part in [(name, thing), *((f"{name}.{each}", getattr(thing, each)) for each in members)]:
            lines.add(title)
            if inspect.isfunction(part) or inspect.ismethod(part) or title in ("Trip", "Problem"):
                lines |= set(_arguments(title, part))
    for command in COMMANDS:
        shown = run(command, "--help", env=os.environ | {"COLUMNS": "200"})
        lines |= {f"{command} {word.rstrip(',.:')}" for word in shown.split() if word.startswith("--")}
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        paths = server.get("/openapi.json").json()["paths"]
    return lines | {f"{verb.upper()} {path}" for path, verbs in paths.items() for verb in verbs}


def _arguments(title, function):
    for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        plain = isinstance(parameter.default, str | int | float | None)
        default = f"={parameter.default!r}" if plain else ""
        position = f" at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        if not name.startswith("_"):
            yield f"{title}({name}{default}){position}"


def run(*arguments, **options):
    return subprocess.run(
        [*PROGRAM, *arguments], check=True, capture_output=True, text=True, **options
    ).stdout


class Server(httpx.Client):
    def __init__(self, folder, *flags):
        command = [*PROGRAM, "serve", "--port", "0", "--data", str(folder), *flags]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        super().__init__(base_url=self.process.stdout.readline().split()[-1], trust_env=False, timeout=120)

    def __exit__(self, *fault):
        super().__exit__(*fault)
        with self.process:
            self.process.terminate()


def store():
    Path("surface.txt").write_text("".join(f"{line}\n" for line in sorted(surface())))
    rng = np.random.default_rng(0)
    rows = [
        f"s{row},{41 + y:.4f},{x - 8:.4f},{1 + row % 5}\n" for row, (x, y) in enumerate(rng.random((18, 2)))
    ]
    Path("stops.csv").write_text("id,lat,lon,prize\n" + "".join(rows))
    Path("nodes.csv").write_text("node\nA\nC\nB\nD\n")
    ring = [f"{a},{b},10\n{b},{a},15\n" for a, b in zip("ABCD", "BCDA", strict=True)]
    Path("roads.csv").write_text("from,to,seconds\n" + "".join(ring))

    outputs = [f"-osolve.{suffix}" for suffix in ("json", "tour", "csv", "geojson")]
    run("solve", "stops.csv", "--checkpoint", "solve.checkpoint", *outputs)
    run("profits", "stops.csv", "--quota", "30", "-oprofits.json")
    run("front", "stops.csv", "--exact", "-ofront.json")
    run(*COMPARE, "--resume", "compare.jsonl", "-ocompare.json")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TOURWRIGHT_CACHE"] = folder
        run("route", "nodes.csv", "--map", "roads.csv", "-oroute.json")
        shutil.copy(next(Path(folder).glob("*.npz")), "map-cache.npz")
        trip = tw.Trip("nodes.csv", "roads.csv")
        trip.arrive(time=12)
        Path("trip.json").write_text(json.dumps(trip.to_state()))
        with Server(folder, "--map", "roads.csv") as server:
            server.post("/api/trips", json=TRIP).raise_for_status()
            server.post("/api/trips/van/arrive", json={"stop": "B"}).raise_for_status()
            server.post("/api/traffic", json={"updates": [{"from": "B", "to": "C", "seconds": 11}]})
            Path("server-trip.json").write_text(server.get("/api/trips/van").text)
        Path("server.sqlite.gz").write_bytes(gzip.compress(Path(folder, "tourwright.sqlite").read_bytes()))


def store_on_streets():
    """On a map whose network depends on how its tags are read."""
    nodes = {1 + x + 3 * y: (400 * x, 400 * y) for x in range(3) for y in range(2)} | {
        7: (800, 1500),
        8: (-300, 0),
    }
    ways = [(ends, STREET) for ends in ([1, 2], [2, 3], [3, 6], [4, 5, 6], [1, 4])]
    ways += [([2, 5], STREET | {"access": "destination"}), ([6, 7], STREET | {"access": "friends"})]
    ways += [([8, 1], {"highway": "track"})]
    rule = (1, 2, 6, {"restriction": "no_left_turn"})
    write_osm(Path("streets.osm"), nodes, ways, [rule], {5: {"highway": "traffic_signals"}})
    stops = [{"node": 1}, stop_at("shop", 600, -5), stop_at("mill", 200, 405), {"node": 7}]
    trip = tw.Trip(stops, "streets.osm")
    trip.arrive("shop", time=100)
    trip.move(**dict(zip(("lat", "lon"), lat_lon(803, 100), strict=True)), time=150)
    Path("streets-trip.json").write_text(json.dumps({"state": trip.to_state(), "nodes": trip.route.nodes()}))
    with tempfile.TemporaryDirectory() as folder:
        with Server(folder, "--map", "streets.osm") as server:
            server.post("/api/traffic", json={"updates": [{"from": 1, "to": 4, "seconds": 77}]})
            for van in range(9):
                ends = [
                    stop_at("", 60 * step, 400) | {"time": time.time() - 400 + 20 * step}
                    for step in range(14)
                ]
                fixes = [{key: fix[key] for key in ("lat", "lon", "time")} for fix in ends]
                server.post("/api/probes", json={"vehicle": str(van), "fixes": fixes}).raise_for_status()
            server.post("/api/trips", json={"id": "van", "stops": stops[:3]}).raise_for_status()
            server.post("/api/trips/van/arrive", json={"stop": "shop"}).raise_for_status()
            time.sleep(20)  # Until the measured speeds are on the roads.
        content = Path(folder, "tourwright.sqlite").read_bytes()
    Path("streets.sqlite.gz").write_bytes(gzip.compress(content))


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    store()
    store_on_streets()
