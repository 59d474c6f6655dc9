import base64
import csv
import gzip
import re

import numpy as np
import pytest

from support import distances, enumerated_optimum
from support.server import RING_STOPS, served
from support.waiting import wait_until
from tourwright.examples.town import town_stops
from tourwright.server import limits

POINTS = np.random.default_rng(0).integers(0, 100, (7, 2)).tolist()
LINE = [
    {"id": id, "x": x, "y": 0, "prize": prize} for id, x, prize in [("o", 0, 0), ("a", 1, 5), ("b", 10, 7)]
]
ENDLESS = {
    "stops": [{"x": x, "y": y} for x, y in np.random.default_rng(0).random((3000, 2)).tolist()],
    "time_limit": 600,
}


def upload(name, content, **options):
    data = content.encode() if isinstance(content, str) else content
    return {"name": name, "base64": base64.b64encode(data).decode(), **options}


def begin(api, kind, body):
    return "/jobs/" + api.call(f"/jobs/{kind}", body)["id"]


def ended(api, job):
    wait_until(lambda: api.call(job)["status"] in ("done", "cancelled", "failed"))
    return api.call(job)


def test_solve_finds_the_optimum_and_takes_a_number_for_an_id(town):
    stops = [{"id": 10 + at, "x": x, "y": y} for at, (x, y) in enumerate(POINTS)]
    result = ended(town, begin(town, "solve", {"stops": stops, "start": 12, "end": "15"}))["result"]
    assert result["cost"] == pytest.approx(enumerated_optimum(distances(POINTS), 2, 5, closed=False))


def test_a_matrix_with_no_tour_fails_with_the_reason(town):
    job = ended(town, begin(town, "solve", {"matrix": [[0, 1, None], [1, 0, None], [1, 1, 0]]}))
    assert (job["status"], "fault" in job["error"]) == ("failed", False)
    assert town.get(f"/api/jobs/{job['id']}/download").status_code == 409


def test_profits_and_front(town):
    job = begin(town, "profits", {"stops": LINE, "budget": 5})
    result = ended(town, job)["result"]
    assert (result["prize"], result["skipped"]) == (5, ["b"])
    assert town.call(f"{job}/download?format=json") == result
    job = begin(town, "front", {"stops": LINE})
    assert [(p["cost"], p["prize"]) for p in ended(town, job)["result"]["points"]] == [
        (0, 0),
        (2, 5),
        (20, 12),
    ]
    assert town.call(f"{job}/download?format=json&point=1")["order"] == ["o", "a"]
    assert "below 3" in town.refusal(f"{job}/download?point=3", None)
    assert "latitudes" in town.refusal(f"{job}/download?point=1&format=gpx", None)


def test_a_job_on_the_roads_keeps_the_traffic_that_it_was_asked_in(ring):
    ring.call("/traffic", {"updates": [{"from": "B", "to": "C", "speed": 0}]})
    job = begin(ring, "solve", {"stops": RING_STOPS, "roads": True})
    ring.call("/traffic/reset", {})
    assert ended(ring, job)["result"]["cost"] == ring.call(f"{job}/download?format=json")["cost"] == 60


def test_a_file_keeps_its_columns_and_its_warnings(town):
    file = upload(
        "stops.csv", "name;lat;lon;note\n=1+1;0,002;-19,998;x\nB;?;?;y\nC;0,02;-19,97;z\n", skip_bad_rows=True
    )
    preview = town.call("/stops", file)
    assert (len(preview["stops"]), preview["on_map"]) == (2, True)
    job = begin(town, "solve", {"file": file, "roads": True})
    assert any("line 3" in warning for warning in ended(town, job)["warnings"])
    lines = town.get(f"/api{job}/download").content.decode("utf-8-sig").splitlines()
    rows = list(csv.DictReader(lines, delimiter=";"))
    assert [(row["name"], row["note"]) for row in rows[:2]] == [("'=1+1", "x"), ("C", "z")]
    assert len(town.call(f"{job}/lines")["lines"]) == 2


def test_jobs_queue_up_to_a_limit_block_nothing_and_can_be_cancelled(town, monkeypatch):
    monkeypatch.setattr(limits, "MOST_JOBS", 3)
    jobs = [begin(town, "solve", ENDLESS) for _ in range(3)]
    assert "limit of 3 queued jobs" in town.refusal("/jobs/solve", ENDLESS, 429)
    progress = wait_until(lambda: (found := town.call(jobs[0]).get("progress")) and found["order"] and found)
    town.call("/trips", {"stops": town_stops()})
    wait_until(lambda: [town.call(job)["status"] for job in jobs] == ["running", "running", "queued"])
    for job in jobs[::-1]:
        town.call(f"{job}/cancel", {})
    first, last = ended(town, jobs[0]), ended(town, jobs[2])
    assert (first["status"], last["status"], "result" in last) == ("cancelled", "cancelled", False)
    assert first["result"]["cost"] <= progress["cost"] + 1e-6


def test_jobs_outlive_a_shutdown(tmp_path):
    with served(tmp_path) as api:
        done, running = begin(api, "front", {"stops": LINE}), begin(api, "solve", ENDLESS)
        before = ended(api, done)
    with served(tmp_path) as api:
        assert api.call(done) == before
        assert api.get(f"/api{done}/download").text.count("\n") == 4
        wait_until(lambda: api.call(running)["status"] == "running")


def test_what_can_be_refused_is_refused_at_once(town):
    stop, bomb = {"x": 0, "y": 0, "prize": 1}, gzip.compress(bytes(limits.LARGEST_UNPACKED + 1), 1)
    for kind, body, cause in [
        ("solve", {"stops": LINE, "time_limit": 601}, "time_limit.*600"),
        ("solve", {"stops": [stop] * 20_001}, "at most 20000"),
        ("front", {"stops": [stop] * 501}, "limit of 500"),
        ("solve", {"file": upload("a.csv.gz", bomb)}, "limit of 64 MB"),
        ("solve", {"stops": LINE, "start": "z"}, "no stop's id"),
        ("solve", {"stops": LINE, "method": "magic"}, "magic"),
        ("solve", {"stops": LINE, "roads": True}, "needs `lat` and `lon`"),
        ("solve", {}, "exactly one"),
        ("profits", {"stops": town_stops(), "net": True}, "no prizes"),
    ]:
        assert re.search(cause, town.refusal(f"/jobs/{kind}", body))
    assert town.call("/jobs") == {"jobs": []}


def test_no_request_can_name_a_file_on_the_server(town, tmp_path):
    (secret := tmp_path / "secret.csv").write_text("x,y\n0,0\n1,1\n")
    for path in ("/jobs/solve", "/trips"):
        for field in ("stops", "file", "map", "initial"):
            town.refusal(path, {"stops": town_stops()} | {field: str(secret)})
    assert "is empty" in town.refusal("/stops", upload(str(secret)[-200:], ""))
    assert town.get("/page/..%2Fapp.py").status_code == 404
