import _thread
import csv
import json
import threading

import numpy as np
import pytest

import tourwright as tw
from support import distances, enumerated_optimum

SQUARE = tw.Problem.from_points([(0, 0), (3, 4), (3, 0), (0, 4)], name="square")


def in_order(problem):
    return range(len(problem))


def test_rows_summarise_the_runs_that_solve_would_give():
    problem = tw.generate(30)
    comparison = tw.compare(problem, ["genetic", "blocks"], runs=3, seed=5, iterations=9, optima=4e6)
    costs = [tw.solve(problem, method="genetic", seed=seed, iterations=9).cost for seed in (5, 6, 7)]
    assert [run.cost for run in comparison.runs if run.method == "genetic"] == costs
    row = comparison.rows[0]
    assert (row.problem, row.stops, row.method, row.runs, row.status) == (
        problem.name,
        30,
        "genetic",
        3,
        "ok",
    )
    assert (row.best, row.mean) == pytest.approx((min(costs), np.mean(costs)))
    assert row.mean_gap_percent == pytest.approx(100 * (np.mean(costs) / 4e6 - 1))
    assert row.best_gap_percent == pytest.approx(100 * (min(costs) / 4e6 - 1))
    assert 0 < row.mean_seconds <= row.max_seconds


def test_a_proof_supplies_the_optimum():
    problem = tw.generate(7)
    rows = tw.compare(problem, [in_order, "blocks"], runs=1).rows
    best = enumerated_optimum(distances(problem.points))
    assert rows[0].mean_gap_percent == pytest.approx(100 * (problem.cost(range(7)) / best - 1))
    assert tw.compare(problem, in_order, runs=1).rows[0].mean_gap_percent is None


def test_refusals_and_failures_are_marked_and_the_rest_goes_on():
    def moody(problem, seed):
        return [0, 0] if seed == 1 else in_order(problem)

    methods = {
        "big": "genetic:population=100000",
        "broken": lambda problem: 1 / 0,
        "moody": moody,
        "b": "blocks",
    }
    comparison = tw.compare(tw.generate(300), methods, runs=2)
    assert [(row.status, row.runs) for row in comparison.rows] == [
        ("refused", 0),
        ("failed", 0),
        ("partial", 1),
        ("ok", 2),
    ]
    assert "broken on uniform300-0: ZeroDivisionError: division by zero" in str(comparison)


def test_an_impossible_problem_is_marked():
    matrix = np.ones((4, 4))
    matrix[0] = np.inf
    assert tw.compare(tw.Problem.from_matrix(matrix), "swarm", runs=1).rows[0].status == "no answer"


def test_runs_go_in_parallel():
    meeting = threading.Barrier(3, timeout=60)

    def waits(problem):
        meeting.wait()
        return in_order(problem)

    assert tw.compare(SQUARE, waits, runs=3, threads=3).rows[0].runs == 3


def test_the_time_limit_is_for_each_run():
    runs = tw.compare(tw.generate(30), "genetic", generations=10**12, time_limit=0.1, threads=1).runs
    assert [run.seconds >= 0.099 for run in runs] == [True] * 3


def test_stopping_at_the_optimum():
    comparison = tw.compare(SQUARE, "genetic:generations=1000000000000", optima=14, stop_at_optimum=True)
    assert comparison.rows[0].mean_gap_percent == 0


def test_ctrl_c_keeps_finished_runs_and_drops_those_cut_short():
    release = threading.Event()

    def presses(problem):
        _thread.interrupt_main()
        release.wait()

    methods = ["genetic:generations=1000000000000", "blocks", presses]
    comparison = tw.compare(SQUARE, methods, runs=2, threads=2)
    release.set()
    assert comparison.interrupted
    assert [(run.method, run.seed) for run in comparison.runs] == [("blocks", 0)]
    assert {row.status for row in comparison.rows} == {"unfinished"}


def test_parameters_reach_the_methods_that_have_them():
    problem = tw.generate(40)
    shared = {"particles": 3, "swarm-wang.particles": 2}
    methods = ["blocks", "swarm", "swarm:particles=1:p1=0:p2=1", "swarm-wang"]
    costs = [row.best for row in tw.compare(problem, methods, runs=1, iterations=2, **shared).rows]
    settings = [{}, {"particles": 3}, {"particles": 1, "p1": 0, "p2": 1}, {"particles": 2}]
    for method, parameters, cost in zip(methods, settings, costs, strict=True):
        assert cost == tw.solve(problem, method=method.partition(":")[0], iterations=2, **parameters).cost


def test_every_problem_gets_its_own_name():
    comparison = tw.compare([SQUARE, SQUARE, SQUARE.points, SQUARE], in_order, runs=1)
    assert list(comparison.problems) == ["square", "square (2)", "problem 3", "square (3)"]


def test_the_means_leave_out_problems_that_a_method_missed():
    def picky(problem):
        return in_order(problem) if len(problem) < 9 else None

    problems = {"a": SQUARE, "b": SQUARE, "c": tw.generate(9)}
    text = str(tw.compare(problems, [in_order, picky], runs=1, optima={"a": 18, "b": 9, "c": 1}))
    means = text.split("\n\n")[1].splitlines()
    assert means[0].startswith("mean of 2 problems")
    assert [line.split()[:2] for line in means[1:]] == [["in_order", "50.00%"], ["picky", "50.00%"]]


def test_csv_and_json_hold_the_rows(tmp_path):
    comparison = tw.compare({"=1+1": SQUARE}, in_order, optima=12)
    comparison.save(tmp_path / "a.csv")
    comparison.save(tmp_path / "a.json")
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert (row["problem"], row["best"], row["mean_gap_percent"], row["runs"]) == ("'=1+1", "18", "50", "3")
    content = json.loads((tmp_path / "a.json").read_text())
    assert list(content["rows"][0]) == list(row)
    assert [(run["seed"], run["cost"]) for run in content["runs"]] == [(0, 18), (1, 18), (2, 18)]


@pytest.mark.parametrize(
    ("problems", "methods", "settings", "message"),
    [
        ([], "auto", {}, "no problems"),
        ([(0, 0), (1, 1)], "auto", {}, r"write \[points\]"),
        (SQUARE, [], {}, "no methods"),
        (SQUARE, "swam", {}, "did you mean swarm"),
        (SQUARE, "swarm,swarm", {}, "two methods are called"),
        (SQUARE, [7], {}, "a name or a function"),
        (SQUARE, "swarm:particles=0", {}, "at least 1"),
        (SQUARE, "swarm:particles", {}, "as in swarm:particles=40"),
        (SQUARE, "swarm:p1:p2=0", {}, "name=value"),
        (SQUARE, "blocks", {"particles": 2}, "no method in this comparison has the parameter 'particles'"),
        (SQUARE, "blocks", {"runs": 0}, "runs must be"),
        (SQUARE, "blocks,swarm", {"runs": 10**6}, "runs in all"),
        (SQUARE, "blocks", {"seed": 2**63 - 1}, "the last seed"),
        (SQUARE, "blocks", {"start": "9"}, "square: the start"),
        (SQUARE, "blocks", {"stop_at_optimum": True}, "give the optima"),
    ],
)
def test_bad_settings_are_refused_before_any_run(problems, methods, settings, message):
    with pytest.raises(tw.InputError, match=message):
        tw.compare(problems, methods, **settings)


def test_a_cluster_gives_the_same_costs(tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "mine.py").write_text("def back(problem):\n    return range(len(problem))[::-1]\n")
    problem, methods = tw.generate(25), ["swarm", f"{tmp_path / 'mine.py'}:back", lambda problem: 1 / 0]
    with distributed.Client(
        processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None
    ) as client:
        there = tw.compare(problem, methods, runs=2, client=client)
    here = tw.compare(problem, methods, runs=2)
    assert [(run.status, run.cost) for run in there.runs] == [(run.status, run.cost) for run in here.runs]
    assert [row.status for row in there.rows] == ["ok", "ok", "failed"]
