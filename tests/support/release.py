"""Stores one file of each format with the installed Tourwright: python release.py FOLDER, at a release."""

import dataclasses
import gzip
import inspect
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx
import numpy as np

import tourwright as tw

PROGRAM = [sys.executable, "-m", "tourwright"]
COMMANDS = ("solve", "profits", "front", "route", "simulate", "serve", "compare", "generate", "methods")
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


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    store()
