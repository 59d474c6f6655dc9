import pytest

import tourwright as tw
from tourwright.api.compare.optima import read_optima

PROBLEMS = {"eil51": tw.generate(12), "ft53.4": tw.generate(13)}


@pytest.mark.parametrize(
    "content",
    [
        b"file,optimum\ndata/eil51.tsp.gz,426.5\nft53.4.atsp,6905\nunknown.tsp,\n",
        b"EIL51,426.5\nft53.4,6905\n",
        "Stops;Best known;Instance\r\n51;426,5;eil51\r\n53;6905;ft53.4\r\n".encode("utf-16"),
    ],
)
def test_optima_are_matched_by_name(tmp_path, content):
    (tmp_path / "optima.csv").write_bytes(content)
    comparison = tw.compare(PROBLEMS, "blocks", runs=1, optima=tmp_path / "optima.csv")
    assert [row.optimum for row in comparison.rows] == [426.5, 6905]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs a column"),
        ("a,1,2\nb,3,4\n", "needs a column"),
        ("name,optimum\na,1\nb,soon\n", "line 3: the optimum of b must be a number"),
        ("name,optimum\na,1\na,2\n", "line 3: a already has another"),
        ("name,optimum\na,1\nb,21,282\n", "line 3: this row has more cells"),
    ],
)
def test_a_bad_table_names_its_fault(tmp_path, text, message):
    (tmp_path / "optima.csv").write_text(text)
    with pytest.raises(tw.InputError, match=message):
        read_optima(tmp_path / "optima.csv")


@pytest.mark.parametrize(
    ("optima", "message"), [(5, "needs its problem's name"), ({"eil51": "x"}, "finite number")]
)
def test_bad_optima_are_refused(optima, message):
    with pytest.raises(tw.InputError, match=message):
        tw.compare(PROBLEMS, "blocks", optima=optima)


def test_files_of_one_stem_keep_their_own_optima(tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "a.tsv"]
    for file in files:
        file.write_text("x,y\n0,0\n1,1\n")
    optima = {"a.csv": 1, "a.tsv": 2}
    assert tw.compare(files, "blocks", optima=optima).optima == {"a": 1, "a (2)": 2}
    with pytest.raises(tw.InputError, match="several optima fit a"):
        tw.compare({"a": tw.generate(3)}, "blocks", optima=optima)


def test_a_missing_optimum_is_reported():
    with pytest.warns(UserWarning, match=r"no optimum is given for ft53\.4"):
        assert tw.compare(PROBLEMS, "blocks", runs=1, optima={"eil51": 1}).rows[1].mean_gap_percent is None


@pytest.mark.parametrize(("cost", "optimum", "gap"), [(0, 0, 0), (1, 0, None), (-1, -4, 25)])
def test_gaps_to_optima_of_zero_or_less(cost, optimum, gap):
    problem = tw.Problem.from_matrix([[cost] * 3] * 3)
    assert tw.compare(problem, "swarm", runs=1, optima=optimum).rows[0].mean_gap_percent == gap
