import json
import subprocess

import numpy as np
import pytest

import tourwright as tw
from support import PROGRAM, tourwright
from support.waiting import wait_until
from tourwright.api import checkpoint

PROBLEM = tw.generate(300)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run.checkpoint"


def test_a_run_resumes_after_kill_9(tmp_path, file):
    stops = tmp_path / "stops.tsp"
    tourwright("generate", 5000, "-o", stops)
    costs = set()

    def saved_twice():
        # Each read, whenever it falls, must find a whole file.
        costs.update([json.loads(file.read_text())["cost"]] if file.exists() else [])
        return len(costs) >= 2

    command = [*PROGRAM, "solve", stops, "--checkpoint", file, "--time-limit", "200", "--threads", "1"]
    with subprocess.Popen(command) as process:
        try:
            wait_until(saved_twice)
        finally:
            process.kill()
    saved = json.loads(file.read_text())
    assert tw.read(stops).cost(saved["positions"]) == saved["cost"]
    resumed = tourwright("solve", stops, "--checkpoint", file, "--time-limit", 0, "--json")
    assert json.loads(resumed.stdout)["cost"] <= saved["cost"] < tw.solve(tw.read(stops), time_limit=0).cost


@pytest.mark.parametrize("ends", [{}, {"start": 3, "end": 8}, {"open": True}])
@pytest.mark.parametrize("kind", ["uniform", "asymmetric"])
def test_the_final_tour_is_saved_and_is_where_the_next_run_starts(file, ends, kind):
    problem = tw.generate(200, kind=kind)
    tour = tw.solve(problem, iterations=3, checkpoint=file, **ends)
    assert json.loads(file.read_text())["positions"] == tour.order
    assert tw.solve(problem, time_limit=0, checkpoint=file, **ends).history[0][1] == pytest.approx(tour.cost)
    assert list(file.parent.iterdir()) == [file]


def test_a_worse_warm_start_does_not_replace_it(file):
    cost = tw.solve(PROBLEM, iterations=3, checkpoint=file).cost
    tw.solve(PROBLEM, time_limit=0, initial=range(300), checkpoint=file)
    assert json.loads(file.read_text())["cost"] <= cost


def test_an_empty_file_is_a_fresh_start(file):
    file.touch()
    assert tw.solve(PROBLEM, iterations=1, checkpoint=file).order == json.loads(file.read_text())["positions"]


@pytest.mark.parametrize(
    ("problem", "ends"),
    [
        (tw.generate(300, seed=1), {}),
        (tw.Problem.from_points(PROBLEM.points, metric="MAN_2D"), {}),
        (tw.Problem.from_points(PROBLEM.points, fixed_edges=[(1, 2)]), {}),
        (PROBLEM, {"start": 1}),
        (PROBLEM, {"end": 1}),
        (PROBLEM, {"start": 0, "open": True}),
    ],
)
def test_another_problems_checkpoint_is_refused_and_kept(file, problem, ends):
    tw.solve(PROBLEM, time_limit=0, checkpoint=file)
    before = file.read_bytes()
    with pytest.raises(tw.InputError, match="other stops, costs or ends"):
        tw.solve(problem, time_limit=0, checkpoint=file, **ends)
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda saved: "my notes", "not a checkpoint"),
        (lambda saved: "[" * 100_000, "not a checkpoint"),
        (lambda saved: json.dumps(saved)[:-9], "damaged"),
        (lambda saved: json.dumps(saved | {"version": 2}), "version is 2"),
        (lambda saved: json.dumps(saved | {"positions": [0] * 300}), "each stop once"),
        (lambda saved: json.dumps(saved | {"positions": [10**30, *range(299)]}), "each stop once"),
        (lambda saved: json.dumps(saved | {"positions": [[0], "1"]}), "each stop once"),
        (lambda saved: json.dumps(saved | {"positions": None}), "each stop once"),
    ],
)
def test_any_other_file_is_refused_and_kept(file, damage, message):
    tw.solve(PROBLEM, time_limit=0, checkpoint=file)
    file.write_text(text := damage(json.loads(file.read_text())))
    with pytest.raises(tw.InputError, match=message):
        tw.solve(PROBLEM, time_limit=0, checkpoint=file)
    assert file.read_text() == text


def test_a_path_that_cannot_be_written_is_refused_before_the_search(tmp_path):
    with pytest.raises(tw.InputError, match="cannot be written"):
        tw.solve(PROBLEM, checkpoint=tmp_path / "missing" / "file")


def test_a_failed_save_warns_and_the_answer_still_comes(tmp_path):
    (folder := tmp_path / "folder").mkdir()

    def remove_folder(state):
        if folder.exists():
            folder.rename(tmp_path / "moved")
        return len(warned) > 0

    with pytest.warns(UserWarning, match="checkpoint is out of date") as warned:
        tour = tw.solve(tw.generate(5000), time_limit=100, checkpoint=folder / "file", progress=remove_folder)
    assert np.array_equal(np.sort(tour.positions), np.arange(5000))


def test_saves_are_throttled(file, monkeypatch):
    saves = []
    monkeypatch.setattr(checkpoint, "PAUSE_SECONDS", 1000)
    monkeypatch.setattr(checkpoint.Checkpoint, "save", lambda self, order: saves.append(order))
    tour = tw.solve(PROBLEM, iterations=2, initial=range(300), checkpoint=file)
    assert len(saves) <= 2 < len(tour.history)
    assert saves[-1] == tour.order
