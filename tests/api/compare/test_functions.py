import sys

import numpy as np
import pytest

import tourwright as tw

POINTS = [(0, 0), (3, 4), (3, 0), (0, 4)]
SQUARE = tw.Problem.from_points(POINTS, ids=list("abcd"))


def row_of(function, problem=SQUARE, **settings):
    return tw.compare(problem, function, runs=1, **settings).rows[0]


@pytest.mark.parametrize(
    "answer", [[0, 2, 1, 3], [1, 3, 0, 2, 1], np.array([0, 2, 1, 3]), list("acbd"), iter([0, 2, 1, 3])]
)
def test_an_order_may_come_in_many_forms(answer):
    assert row_of(lambda problem: answer).best == 14


def test_a_tour_is_an_answer():
    assert (
        row_of(lambda problem, **settings: tw.solve(problem, method="blocks", **settings), end="b").best == 11
    )


def test_a_function_gets_the_settings_that_it_names():
    seen = []
    row_of(
        lambda problem, seed, time_limit, end: seen.append((seed, time_limit, end)),
        seed=4,
        time_limit=2,
        end="c",
    )
    assert seen == [(4, 2, 2)]


@pytest.mark.parametrize(
    ("answer", "settings", "message"),
    [
        (None, {}, "returned NoneType"),
        ([], {}, "visits stop 'a' 0 times"),
        ([0, 1, 1, 3], {}, "visits stop 'b' 2 times"),
        ([1, 2, 3, 4], {}, "returned 4, which is neither"),
        ([0, 1, 2, -1], {}, "returned -1"),
        ([0, 1, 2, 2.5], {}, "returned 2.5"),
        (([0, 1, 2, 3], 18), {}, "returned [0, 1, 2, 3]"),
        (list("abcz"), {}, "returned 'z'"),
        ([1, 0, 2, 3], {"end": "d"}, "does not start at stop 'a'"),
        ([0, 1, 2, 3], {"end": "b"}, "does not end at stop 'b'"),
    ],
)
def test_a_wrong_answer_is_a_failure(answer, settings, message):
    row = row_of(lambda problem: answer, **settings)
    assert row.status == "failed"
    assert message in row.message


def test_an_answer_must_keep_to_the_links():
    fixed = tw.Problem.from_points(POINTS, fixed_edges=[(2, 0)])
    assert "lacks the fixed edge from '3' to '1'" in row_of(lambda problem: range(4), fixed).message
    assert row_of(lambda problem: [0, 2, 1, 3], fixed).status == "ok"
    matrix = np.ones((4, 4))
    matrix[3, 0] = np.inf
    assert "forbidden link" in row_of(lambda problem: range(4), tw.Problem.from_matrix(matrix)).message


def test_a_function_that_exits_ends_only_its_run():
    assert row_of(lambda problem: sys.exit("bye")).message == "SystemExit: bye"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "FileNotFoundError"),
        ("def (", "SyntaxError"),
        ("exit(3)", "SystemExit"),
        ("f = 1", "no function 'f'"),
    ],
)
def test_a_file_that_cannot_be_loaded_is_bad_input(tmp_path, source, message):
    if source is not None:
        (tmp_path / "mine.py").write_text(source)
    with pytest.raises(tw.InputError, match=message):
        row_of(f"{tmp_path / 'mine.py'}:f")
