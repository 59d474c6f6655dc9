"""`--router`, against a real OSRM and against made-up replies."""

import itertools
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import numpy as np
import pytest

import tourwright as tw
from support import enumerated_optimum
from support.roads import METERS_PER_DEGREE, STREET, stop_at, write_osm
from support.services import valhalla
from support.shell import shell
from support.waiting import wait_until
from support.web import serving
from tourwright.remote import web

OSRM = Path(sys.prefix, "osrm")
SIDE = 6
STOPS = [stop_at(f"s{at}", 100 + 200 * (at * 3 % 5), 200 * (at * 5 % 6) + 8) for at in range(8)]


@pytest.fixture(scope="module")
def osrm(tmp_path_factory):
    """A grid of streets, behind limits so low that every request must be made in parts."""
    if not (programs := OSRM / "osrm" / "bin").is_dir():
        pytest.skip("OSRM's programs could not be installed here")
    folder, grid = tmp_path_factory.mktemp("osrm"), np.arange(SIDE * SIDE).reshape(SIDE, SIDE) + 1
    nodes = {int(grid[y, x]): (200 * x, 200 * y) for y in range(SIDE) for x in range(SIDE)}
    ways = [
        (line, STREET | {"name": f"Street {at}"})
        for at, line in enumerate([*grid.tolist(), *grid.T.tolist()])
    ]
    write_osm(folder / "grid.osm", nodes | {98: (0, 9000), 99: (300, 9000)}, [*ways, ([98, 99], STREET)])
    steps = (
        ["osrm-extract", "-p", next(OSRM.rglob("car.lua")), "grid.osm", "--small-component-size", "0"],
        ["osrm-contract", "grid"],
    )
    for program, *arguments in steps:
        subprocess.run([programs / program, *arguments], cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    flags = f"--ip 127.0.0.1 --port {port} --threads 1 --max-table-size 3 --max-viaroute-size 3 grid"
    with subprocess.Popen(
        [programs / "osrm-routed", *flags.split()], cwd=folder, stdout=subprocess.DEVNULL
    ) as server:
        try:
            wait_until(lambda: listens(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.xdist_group("osrm")
def test_the_round_is_the_best_on_osrms_own_times_and_follows_its_streets(osrm, tmp_path):
    matrix = np.zeros((6, 6))
    with httpx.Client(trust_env=False) as client:
        for a, b in itertools.permutations(range(6), 2):
            ends = ";".join(f"{STOPS[at]['lon']:.6f},{STOPS[at]['lat']:.6f}" for at in (a, b))
            matrix[a, b] = client.get(f"{osrm}/route/v1/driving/{ends}").json()["routes"][0]["duration"]
    route = tw.route(STOPS[:6], router=osrm)
    assert route.cost == pytest.approx(enumerated_optimum(matrix.tolist(), 0, None, closed=True), abs=0.5)
    assert tw.route(STOPS[:6], router=osrm, time_factor=2).cost == pytest.approx(2 * route.cost)
    assert list(route.moved.values()) == pytest.approx([8] * 6, abs=0.2)
    for leg, line, steps in zip(route.legs, route.lines(), route.directions(), strict=True):
        assert np.abs(np.diff(line, axis=0)).sum() * METERS_PER_DEGREE == pytest.approx(leg.meters, rel=0.01)
        assert (sum(step.meters for step in steps), steps[0].street[:6]) == (
            pytest.approx(leg.meters, abs=1),
            "Street",
        )


@pytest.mark.xdist_group("osrm")
@pytest.mark.parametrize("command", [["route"], ["solve"], ["profits", "--budget", 400]])
def test_the_commands_take_a_router_and_write_their_files(osrm, tmp_path, command):
    rows = "".join(f"{stop['id']},{stop['lat']},{stop['lon']},5,08:00-18:00\n" for stop in STOPS)
    (stops := tmp_path / "stops.csv").write_text(f"id,lat,lon,prize,hours\n{rows}")
    outputs = [tmp_path / f"out.{suffix}" for suffix in ("csv", "geojson", "gpx", "html", "svg")]
    ran = shell(*command, stops, "--router", osrm, "--json", *(f"-o{path}" for path in outputs))
    assert (ran.status, ran.json["unit"]) == (0, "s"), ran.stderr
    assert all(path.stat().st_size for path in outputs)


@pytest.mark.xdist_group("osrm")
@pytest.mark.parametrize(
    ("stray", "fault", "cause"),
    [
        (stop_at("stray", 100, 9000), tw.InfeasibleError, "stop 'stray'"),
        (stop_at("stray", 100, -2000), tw.InputError, r"'stray'.* within 500 m; the nearest is 2\.0 km"),
    ],
)
def test_a_stop_on_an_island_or_far_from_any_road(osrm, stray, fault, cause):
    with pytest.raises(fault, match=cause):
        tw.route([*STOPS, stray], router=osrm)
    assert list(tw.route([*STOPS, stray], router=osrm, skip_unreachable=True).skipped) == ["stray"]


def test_valhalla_is_asked_in_blocks_for_the_profile():
    with serving(valhalla) as url:
        route = tw.route(STOPS, router=url, profile="bicycle")
    assert (route.cost, route.meters) == pytest.approx((route.meters / 10, tw.solve(STOPS).cost), rel=1e-3)
    assert route.directions()[0][0].text == "Head east on bicycle"


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((400, {"code": "InvalidUrl", "message": "URL string malformed"}), "400: 'URL string malformed'"),
        ((502, b"<html>Bad gateway"), "502, which is neither OSRM's nor Valhalla's"),
        ((200, {"code": "Ok", "destinations": []}), "something other than"),
        ((200, b"[" * 100_000), "neither OSRM's nor Valhalla's"),
        ((200, b"{}" * 50, 10), "broke off"),
        ((400, {"code": "TooBig", "message": "Too many"}), "400: 'Too many'"),
    ],
)
def test_error_replies_are_explained_without_the_password(reply, cause):
    seen = []

    def answer(request):
        seen.append((request.headers["Authorization"], request.path.endswith("key=secret")))
        request.reply(*reply)

    with (
        serving(answer) as url,
        pytest.raises(tw.InputError, match=f"the router at {url} .*{cause}") as fault,
    ):
        tw.route(STOPS, router=url.replace("//", "//me:secret@") + "?key=secret")
    assert ("secret" in str(fault.value), set(seen)) == (False, {("Basic bWU6c2VjcmV0", True)})


def test_a_silent_router_and_one_that_is_gone(monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT", 0.05)
    with (
        serving(lambda _: time.sleep(0.5)) as url,
        pytest.raises(tw.InputError, match="did not answer within"),
    ):
        tw.route(STOPS, router=url)
    monkeypatch.undo()
    with pytest.raises(tw.InputError, match="cannot be reached: Connection refused"):
        tw.route(STOPS, router=url)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"router": "localhost:5000"}, "must be an address such as"),
        ({"router": "file:///map.osm"}, "must be an address such as"),
        ({"map": "map.osm"}, "one or the other"),
        ({"height": 3}, "a router's own profile"),
        ({"shortest": True}, "--shortest needs --map"),
        ({"traffic": []}, "--traffic needs --map"),
    ],
)
def test_what_a_router_cannot_heed_is_refused(options, cause):
    with serving(valhalla) as url, pytest.raises(tw.InputError, match=cause):
        tw.route(STOPS, **{"router": url} | options)
