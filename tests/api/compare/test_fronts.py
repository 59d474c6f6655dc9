from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import tourwright as tw
from tourwright.model.results.front import reference_point

# Out and back along a line: the front is (0, 0), (2, 5) and (10, 6).
LINE = tw.Problem.from_points([(0, 0), (1, 0), (5, 0)], prizes=[0, 5, 1])


def whole(problem):
    return [[0], [0, 2], [0, 1], [1, 2, 0]]


def ends_only(problem):
    return [[0], [0, 1, 2]]


def test_hypervolumes_and_gaps():
    comparison = tw.compare(LINE, [whole, ends_only], front=True, runs=1)
    assert comparison.runs[0].points == ((0, 0), (2, 5), (10, 6))
    # Up to a cost of 11: 8 × 5 + 1 × 6, and 1 × 6.
    assert [row.best for row in comparison.rows] == pytest.approx([46, 6])
    assert [row.mean_gap_percent for row in comparison.rows] == pytest.approx([0, 100 * 40 / 46])


def test_psa_implies_fronts_measured_as_a_front_measures_itself(tmp_path):
    problem = replace(tw.generate(12), prizes=range(12))
    settings = {"runs": 2, "iterations": 2, "resume": tmp_path / "runs.jsonl"}
    comparison = tw.compare(problem, ["psa", "pcs"], **settings)
    fronts = [
        tw.front(problem, method=r.method, seed=r.seed, iterations=2, threads=1) for r in comparison.runs
    ]
    expected = [front.hypervolume(reference_point(fronts)) for front in fronts]
    assert [run.hypervolume for run in comparison.runs] == pytest.approx(expected)
    assert comparison.rows[0].best == pytest.approx(max(expected[::2]))
    assert tw.compare(problem, ["psa", "pcs"], **settings).runs == comparison.runs


def test_the_plot_overlays_the_methods():
    ax = tw.compare(LINE, [whole, ends_only], front=True).plot(ax=Figure().subplots())
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[0, 0], [2, 5], [10, 6]], [[0, 0], [10, 6]]]


@pytest.mark.parametrize(
    ("problem", "answer", "message"),
    [
        (LINE, [], "a list of orders"),
        (LINE, [0, 1], "returned int"),
        (LINE, [[1, 2]], "does not start at"),
        (replace(LINE, required=[0, 0, 1]), [[0, 1]], "leaves out the required stop '3'"),
        (tw.generate(3), [[0]], "no prizes"),
    ],
)
def test_a_bad_front_is_marked(problem, answer, message):
    row = tw.compare(problem, lambda problem: answer, front=True, runs=1).rows[0]
    assert row.runs == 0
    assert message in row.message


def test_an_optimum_does_not_apply():
    with pytest.raises(tw.InputError, match="does not apply to fronts"):
        tw.compare(LINE, "psa", optima=3)
