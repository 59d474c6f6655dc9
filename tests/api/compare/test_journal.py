import gzip
import json

import pytest

import tourwright as tw

PROBLEM = tw.generate(20)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.jsonl"


class Counter:
    def __init__(self):
        self.seeds = []

    def __call__(self, problem, seed):
        self.seeds.append(seed)
        return range(len(problem))


def test_finished_runs_are_not_repeated(path):
    counter = Counter()
    first = tw.compare(PROBLEM, [counter, "swarm"], runs=2, threads=1, resume=path)
    second = tw.compare(PROBLEM, [counter, "swarm"], runs=3, threads=1, resume=path)
    assert counter.seeds == [0, 1, 2]
    assert second.runs[:4] == first.runs


@pytest.mark.parametrize(
    "change",
    [
        {"problems": {PROBLEM.name: tw.generate(20, seed=1)}},
        {"particles": 3},
        {"iterations": 3},
        {"time_limit": 50},
        {"open": True},
        {"seed": 1},
        {"optima": 1, "stop_at_optimum": True},
    ],
)
def test_a_run_with_other_settings_is_not_reused(path, change):
    settings = {"problems": PROBLEM, "methods": "swarm", "runs": 1, "resume": path}
    for extra, lines in (({}, 2), ({}, 2), (change, 3)):
        tw.compare(**settings | extra)
        assert len(path.read_text().splitlines()) == lines


def test_an_edited_function_runs_again(path, tmp_path):
    script, costs = tmp_path / "mine.py", []
    for order in ("range(20)", "[1, 0, *range(2, 20)]"):
        script.write_text(f"def helper():\n    return {order}\n\ndef f(problem):\n    return helper()\n")
        costs.append(tw.compare(PROBLEM, f"{script}:f", runs=1, resume=path).rows[0].best)
    assert costs == [PROBLEM.cost(range(20)), PROBLEM.cost([1, 0, *range(2, 20)])]


def test_a_failure_is_tried_again(path):
    answers = iter([None, range(20)])
    methods = {"flaky": lambda problem: next(answers)}
    assert [tw.compare(PROBLEM, methods, runs=1, resume=path).rows[0].status for _ in "123"] == [
        "failed",
        "ok",
        "ok",
    ]


def test_a_torn_line_loses_only_its_run(path):
    counter = Counter()
    tw.compare(PROBLEM, counter, threads=1, resume=path)
    path.write_bytes(path.read_bytes()[:-20])
    for _ in range(2):
        with pytest.warns(UserWarning, match="line 4: skipped a damaged run"):
            assert tw.compare(PROBLEM, counter, resume=path).rows[0].runs == 3
    assert counter.seeds == [0, 1, 2, 2]


@pytest.mark.parametrize(
    "damage",
    [{"cost": None}, {"cost": "7"}, {"seconds": float("nan")}, {"history": [1]}, {"status": 3}, {"key": []}],
)
def test_a_damaged_run_is_repeated(path, damage):
    counter = Counter()
    tw.compare(PROBLEM, counter, runs=1, resume=path)
    header, line = path.read_text().splitlines()
    path.write_text(f"{header}\n{json.dumps(json.loads(line) | damage)}\n")
    with pytest.warns(UserWarning, match="damaged"):
        tw.compare(PROBLEM, counter, runs=1, resume=path)
    assert counter.seeds == [0, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n1,2\n", "is not the resume file"),
        ("[" * 100_000, "is not the resume file"),
        ('{"format": "tourwright-comparison-runs", "version": 2}\n', "has version 2"),
    ],
    ids=["table", "nested", "newer"],
)
def test_another_file_is_refused_and_left_alone(path, content, message):
    path.write_text(content)
    with pytest.raises(tw.InputError, match=message):
        tw.compare(PROBLEM, "blocks", resume=path)
    assert path.read_text() == content


@pytest.mark.parametrize("recode", [gzip.compress, lambda data: data.decode().encode("utf-16")])
def test_a_file_that_lines_cannot_be_added_to_is_refused(path, recode):
    tw.compare(PROBLEM, "blocks", resume=path)
    path.write_bytes(recode(path.read_bytes()))
    with pytest.raises(tw.InputError, match="is not the resume file"):
        tw.compare(PROBLEM, "blocks", resume=path)


@pytest.mark.parametrize("content", ["", '{"format": "tourw'])
def test_a_torn_header_is_completed(path, content):
    path.write_text(content)
    first, second = (tw.compare(PROBLEM, "blocks", resume=path) for _ in range(2))
    assert second.runs == first.runs
