"""Stores one file of each format with the installed Tourwright: at a release, from tests/,
python -m support.release FOLDER."""

import csv
import dataclasses
import gzip
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx
import numpy as np

import tourwright as tw
from support.roads import STREET, stop_at, write_osm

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
        for flags in re.findall(r"^│ [ *]{0,3}((?:--[\w-]+[ ,]+)+)", shown, re.MULTILINE):
            lines |= {f"{command} {flag}" for flag in flags.replace(",", " ").split()}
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


def store_streets():
    """A map whose network depends on how its tags are read."""
    nodes = {1 + x + 3 * y: (400 * x, 400 * y) for x in range(3) for y in range(2)} | {
        7: (800, 1500),
        8: (-300, 0),
    }
    ways = [(ends, STREET) for ends in ([1, 2], [2, 3], [3, 6], [4, 5, 6], [1, 4])]
    ways += [([2, 5], STREET | {"access": "destination"}), ([6, 7], STREET | {"access": "friends"})]
    ways += [([8, 1], {"highway": "track"})]
    rule = (1, 2, 6, {"restriction": "no_left_turn"})
    write_osm(Path("streets.osm"), nodes, ways, [rule], {5: {"highway": "traffic_signals"}})


def store_with_hours():
    """The second versions of a trip's state and of the server's store, and a plan as the page saves it."""
    from playwright.sync_api import sync_playwright

    from support.browser import launch
    from support.page import choose_file, expect, names, press, timed

    stops = [
        stop_at("yard", 20, -5),
        stop_at("shop", 600, -5) | {"hours": "09:00-10:00", "service": 600},
        stop_at("mill", 200, 405) | {"after": "shop", "service": 300},
        stop_at("farm", 700, 405) | {"hours": "11:00-12:00"},
    ]
    with Path("hours.csv").open("w", newline="") as file:
        table = csv.DictWriter(file, ["id", "lat", "lon", "hours", "service", "after"], lineterminator="\n")
        file.write("id,lat,lon,hours,service (s),after\n")
        table.writerows(stops)
    day = {"depart": "08:30", "break": "20min@10:00-10:45"}
    run("route", "hours.csv", "--map=streets.osm", *(f"--{k}={v}" for k, v in day.items()), "-ohours.json")
    trip = tw.Trip(stops, "streets.osm", depart=day["depart"], break_=day["break"])
    trip.arrive("shop", time="09:05")
    Path("hours-trip.json").write_text(json.dumps({"state": trip.to_state(), "route": trip.route.to_dict()}))
    with tempfile.TemporaryDirectory() as folder:
        with Server(folder, "--map", "streets.osm") as server, sync_playwright() as driver:
            server.post("/api/trips", json={"id": "van", "stops": stops} | day).raise_for_status()
            report = {"stop": "shop", "outcome": "done", "time": "09:15"}
            server.post("/api/trips/van/reports", json=report).raise_for_status()
            token = server.post("/api/trips/van/link", json={}).json()["token"]
            page = launch(driver).new_page()
            page.goto(str(server.base_url))
            choose_file(page, "hours.csv")
            press(page, "Use 4 stops")
            press(page, "Find the best order")
            timed(page)
            press(page, "Save or open a plan")
            page.get_by_label("Name of this plan").fill("Monday")
            press(page, "Save")
            expect(page.locator("#draft-title")).to_contain_text("Monday")
            plan = {"names": names(page), "cost": page.locator("#plan-cost").inner_text()}
            known = {"trip": server.get("/api/trips/van").json(), "token": token, "plan": plan}
        Path("hours.sqlite.gz").write_bytes(gzip.compress(Path(folder, "tourwright.sqlite").read_bytes()))
    Path("hours-server.json").write_text(json.dumps(known))


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    store()
    store_streets()
    store_with_hours()
