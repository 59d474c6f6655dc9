"""`tourwright solve` on one file."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import tourwright as tw
from support import DATA, needs_data, tourwright
from support.shell import shell, write_matrix

RECTANGLE = "4\n0 0\n1000 600\n0 600\n1000 0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("four.txt").write_text(RECTANGLE)
    shell("generate", 300, "-o", "stops.tsp")


def test_json_is_one_object_and_nothing_else():
    ran = tourwright("solve", "-", "--json", input=RECTANGLE)
    assert (ran.returncode, ran.stderr) == (0, "")
    answer = json.loads(ran.stdout)
    fixed = {
        "order": ["1", "3", "2", "4"],
        "closed": True,
        "cost": 3200,
        "optimal": True,
        "lower_bound": 3200,
    }
    assert (fixed | {"method": "auto", "seed": 0, "version": 1}).items() <= answer.items()
    assert answer["seconds"] > 0


def test_no_file_solves_brazils_capitals():
    ran = shell("solve")
    assert (ran.status, ran.stderr) == (0, "")
    assert "a loop of 27 stops" in ran.stdout and "São Paulo" in ran.stdout and " km" in ran.stdout


def test_the_summary_says_when_a_tour_is_proven():
    assert "3,200, proven optimal" in shell("solve", "four.txt").stdout
    assert "optimal" not in shell("solve", "stops.tsp", "--iterations", 1).stdout


@needs_data
def test_berlin52_with_no_flags():
    assert shell("solve", DATA / "tsplib" / "berlin52.tsp", "--json").json["cost"] == 7542


@pytest.mark.parametrize(
    ("flags", "order", "cost"),
    [
        (["--start", 2], ["2", "3", "1", "4"], 3200),
        (["--end", 4], ["1", "3", "2", "4"], 2200),
        (["--start", 3, "--end", 2], ["3", "1", "4", "2"], 2200),
        (["--open", "--start", 4], ["4", "2", "3", "1"], 2200),
        (["--open", "--end", 4], ["1", "3", "2", "4"], 2200),
    ],
)
def test_ends(flags, order, cost):
    answer = shell("solve", "four.txt", "--json", *flags).json
    assert (answer["order"], answer["cost"], answer["closed"]) == (order, cost, cost == 3200)


def test_separate_runs_repeat_and_agree_with_python():
    flags = ["--iterations", 3, "--seed", 5, "--threads", 2]
    answer = json.loads(tourwright("solve", "stops.tsp", "--json", *flags).stdout)
    assert answer["order"] == tw.solve(tw.read("stops.tsp"), iterations=3, seed=5, threads=2).ids
    assert answer["seed"] == 5


def test_a_target_stops_the_search():
    answer = shell("solve", "stops.tsp", "--json", "--target", 2e7, "--time-limit", 200).json
    assert answer["cost"] <= 2e7 and answer["seconds"] < 100


@pytest.mark.parametrize("earlier", ["stops.json", "stops.tour"])
def test_an_answer_that_was_written_starts_the_next_run(earlier):
    first = shell("solve", "stops.tsp", "--iterations", 5, "--json", "-o", "{name}.json", "-o", "stops.tour")
    assert json.loads(Path("stops.json").read_text()) == first.json
    second = shell("solve", "stops.tsp", "--initial", earlier, "--time-limit", 0, "--json")
    assert second.json["cost"] <= first.json["cost"] < tw.solve(tw.read("stops.tsp"), time_limit=0).cost


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.tsp"], "missing.tsp: cannot be read"),
        (["."], "cannot be read"),
        (["four.txt", "--start", "9"], "the start '9' is no stop's id"),
        (["four.txt", "--time-limit", "-1"], "time limit"),
        (["four.txt", "--time-limit", "soon"], "takes seconds"),
        (["four.txt", "--threads", "0"], "threads"),
        (["four.txt", "--target", "nan"], "target"),
        (["four.txt", "--method", "magic"], "unknown method 'magic'"),
        (["four.txt", "--param", "speed"], "name=value"),
        (["four.txt", "--fast"], "No such option"),
        (["four.txt", "-o", "out.doc"], "extension"),
        (["four.txt", "-o", "missing/out.json"], "cannot be written"),
        (["four.txt", "--initial", "stops.tsp"], "stops.tsp"),
        (["four.txt", "--checkpoint", "four.txt"], "not a checkpoint"),
        (["four.txt", "--checkpoint", "a.json", "-o", "a.json"], "both the checkpoint and an output"),
    ],
)
def test_bad_usage_exits_2_and_writes_nothing(arguments, message):
    ran = shell("solve", *arguments, "--json")
    assert (ran.status, ran.stdout) == (2, "")
    assert message in ran.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["four.txt", "stops.tsp"]
    assert Path("four.txt").read_text() == RECTANGLE


def test_a_bad_file_is_named_with_its_line_and_no_traceback():
    Path("bad.tsp").write_text("DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 nan 0\n")
    ran = tourwright("solve", "bad.tsp")
    assert (ran.returncode, ran.stdout) == (2, "")
    assert ran.stderr.startswith("error: bad.tsp, line 5: ") and ran.stderr.count("\n") == 1


def test_exit_3_when_no_tour_exists():
    file = write_matrix(Path("stuck.atsp"), [[0, 1, 1], [1, 0, 1], ["inf", "inf", 0]])
    ran = shell("solve", file, "-o", "out.json")
    assert (ran.status, ran.stdout) == (3, "")
    assert "no tour exists" in ran.stderr and "stop '3'" in ran.stderr
    assert not Path("out.json").exists()


def test_exit_3_says_when_a_tour_was_only_not_found():
    # A tour alternates between the two sides, so sides of 30 and 31 have none.
    side = np.arange(61) < 30
    file = write_matrix(Path("sides.atsp"), np.where(side[:, None] == side, math.inf, 1))
    ran = shell("solve", file, "--iterations", 1)
    assert ran.status == 3
    assert "no tour was found" in ran.stderr


def test_a_fault_of_ours_shows_no_traceback(monkeypatch):
    monkeypatch.delenv("TOURWRIGHT_DEBUG", raising=False)
    monkeypatch.setattr("tourwright.api.solve.solve_within", lambda *_, **__: 1 / 0)
    ran = shell("solve", "four.txt")
    assert ran.status == 1
    assert "TOURWRIGHT_DEBUG" in ran.stderr and "Traceback" not in ran.stderr


def test_a_files_text_cannot_drive_the_terminal():
    text = Path("stops.tsp").read_text().replace("uniform300", "\x1b[2Jname")
    Path("escape.tsp").write_text(text)
    ran = shell("solve", "escape.tsp", "--time-limit", 0)
    assert "[2Jname" in ran.stdout and "\x1b" not in ran.stdout


def test_help_and_version():
    assert shell("--version").stdout == f"tourwright {tw.__version__}\n"
    assert "solve" in shell("--help").stdout
    assert "checkpoint" in shell("solve", "--help").stdout
    assert shell("slove").status == 2
