import pytest
from matplotlib.figure import Figure

import tourwright as tw


@pytest.fixture(scope="module")
def comparison():
    problems = {"$a_$": tw.generate(12), "b": tw.generate(200)}
    methods = {"_swarm": "swarm", "genetic": "genetic", "broken": lambda problem: None}
    return tw.compare(problems, methods, runs=2, iterations=3, optima={"$a_$": 1e6, "b": 1e7})


def test_convergence_has_a_line_a_run_that_ends_at_its_gap(comparison):
    ax = comparison.plot("b", Figure().subplots())
    runs = [run for run in comparison.runs if run.problem == "b" and run.status == "ok"]
    for line, run in zip(ax.lines, runs, strict=True):
        assert line.get_xydata()[-1] == pytest.approx([run.seconds, 100 * (run.cost / 1e7 - 1)])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["_swarm", "genetic"]


def test_time_has_a_line_a_method(comparison):
    ax = comparison.plot_time(Figure().subplots())
    expected = [
        [[r.stops, r.mean_seconds] for r in comparison.rows if r.method == m] for m in ("_swarm", "genetic")
    ]
    assert [line.get_xydata().tolist() for line in ax.lines] == expected


def test_a_picture_shows_every_problem_and_names_stay_text(comparison, tmp_path):
    comparison.save(tmp_path / "a.svg")
    svg = (tmp_path / "a.svg").read_text()
    assert all(f">{title}<" in svg for title in ("$a_$", "b", "Time against size", "_swarm"))


@pytest.mark.filterwarnings("error")
def test_a_comparison_without_answers_can_be_drawn(tmp_path):
    tw.compare(tw.generate(5), lambda problem: None).save(tmp_path / "a.svg")
    assert "no answers" in (tmp_path / "a.svg").read_text()


def test_an_unknown_problem_is_refused(comparison):
    with pytest.raises(tw.InputError, match="no problem is called 'c'"):
        comparison.plot("c")
