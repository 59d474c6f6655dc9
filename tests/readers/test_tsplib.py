"""TSPLIB problems and tours, the plain format and prize-collecting files."""

import gzip
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support import DATA, needs_data, published_optima
from support.files import parse, parse_quietly, read_order, refusal, tour_of

SQUARE = (
    "NAME : sq\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    "NODE_COORD_SECTION\n1 0 0\n2 0 10\n3 10 10\n4 10 0\nEOF\n"
)
LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}


def explicit(layout, weights, kind="TSP", size=4):
    header = f"TYPE: {kind}\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}"
    return f"{header}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF\n"


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("space", [" ", "\n"])
def test_every_layout(layout, space):
    problem = parse(explicit(layout, LAYOUTS[layout].replace(" ", space)), "a.tsp")
    assert problem.matrix.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_asymmetric_costs_keep_their_direction():
    problem = parse(explicit("FULL_MATRIX", "9999 1\n2 9999", "ATSP", 2), "a.atsp")
    assert problem.matrix.tolist() == [[0, 1], [2, 0]] and not problem.symmetric


@pytest.mark.parametrize(
    ("kind", "far", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_2D", "1.2 -2.3", 4),
        ("MAN_3D", "1 2 3", 6),
        ("MAX_2D", "1.2 -2.6", 3),
        ("MAX_3D", "1 5 3", 5),
        ("ATT", "30 40", 16),
        ("GEO", "0 1.30", 167),
    ],
)
def test_every_weight_type(kind, far, distance):
    origin = " 0" * len(far.split())
    problem = parse(f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1{origin}\n2 {far}\n")
    assert problem.costs(0, 1) == distance


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(SQUARE.encode()),
        SQUARE.encode("utf-16"),
        ("COMMENT : Grötschel\n" + SQUARE).encode("latin-1"),
        SQUARE.replace("\n", " \r\n\r\n"),
        SQUARE.replace(" : ", " ").lower(),
        SQUARE.replace(" 10", "\t1.0e+01").removesuffix("EOF\n"),
    ],
    ids=range(6),
)
def test_spellings(content):
    problem = parse_quietly(content, "standard input")
    assert (problem.name, problem.cost(range(4))) == ("sq", 40)


def test_a_fixed_edge_is_kept():
    tour = tw.solve(parse(SQUARE.replace("EOF", "FIXED_EDGES_SECTION\n1 3\n-1\nEOF")))
    assert tour.cost == 48 and "3" in (tour.ids[1], tour.ids[-1])


def test_scores_limits_and_depots():
    scores = "NODE_SCORE_SECTION\n4 8\n1 5\n2 6\n3 7\nDEPOT_SECTION\n2\n-1\nEOF"
    problem = parse("COST_LIMIT : 25\n" + SQUARE.replace("EOF", scores))
    assert (problem.prizes.tolist(), problem.budget, problem.depot) == ([5, 6, 7, 8], 25, 1)


def test_plain_and_prize_collecting_files():
    assert parse("3\n0 0\n3 0\n3 4\n", "a.txt").cost(range(3)) == 12
    problem = parse("0 5\n100 2\n0 7\n8 0\n", "a.pctsp")
    assert (problem.prizes.tolist(), problem.penalties.tolist(), problem.cost([0, 1])) == (
        [0, 5],
        [100, 2],
        15,
    )


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("a.tsp", SQUARE[:-11], 8, "cut short"),
        ("a.tsp", SQUARE[:-7], 9, "expected 3 numbers"),
        ("a.tsp", SQUARE.partition("NODE")[0], 4, "cut short"),
        ("a.tsp", SQUARE.replace(": 4", ": 3"), 9, "has 4 rows"),
        ("a.tsp", SQUARE.replace(": 4", ": 99999999999"), 3, "DIMENSION must be"),
        ("a.tsp", SQUARE.replace(": 4", ": -4"), 3, "DIMENSION must be"),
        ("a.tsp", SQUARE.replace(": 4", ": 19000000"), 9, "cut short"),
        ("a.tsp", SQUARE.replace("3 10 10", "2 10 10"), 8, "repeats line 7"),
        ("a.tsp", SQUARE.replace("3 10 10", "3 nan 10"), 8, "not a finite number"),
        ("a.tsp", SQUARE.replace("3 10 10", "3 1O 10"), 8, "not a number"),
        ("a.tsp", SQUARE.replace("EUC_2D", "XRAY1"), 4, "XRAY1"),
        ("a.tsp", SQUARE.replace(": TSP", ": CVRP"), 2, "CVRP"),
        ("a.tsp", SQUARE.replace("EOF", "FIXED_EDGES_SECTION\n1 9\n-1"), 11, "no node 9"),
        ("a.tsp", explicit("UPPER_ROW", "1 2 3\n4 5"), 7, "cut short"),
        ("a.tsp", explicit("UPPER_ROW", "1 2 3\nnan 5 6"), 7, "not a finite number"),
        ("a.tsp", explicit("UPPER_ROW", "1", size=1_000_000), 2, "limit"),
        ("a.txt", "3\n0 0\n1 1\n", 3, "counts 3 stops, but 2 follow"),
        ("a.txt", "9" * 30 + "\n0 0\n", 1, "count of stops"),
        ("a.pctsp", "0 5\n100 2\n0 7\n8\n", 4, "cut short"),
    ],
    ids=range(19),
)
def test_faults_name_their_line(name, content, line, cause):
    error = refusal(content, name)
    assert (error.file, error.line) == (name, line) and cause in error.cause


@given(
    st.sampled_from([SQUARE, explicit("UPPER_ROW", "1 2 3\n4 5 6")]),
    st.integers(0, 130),
    st.integers(0, 9),
    st.text("0-9. \n:eE", max_size=3),
)
def test_damage_never_crashes_the_reader(text, at, removed, added):
    try:
        assert len(parse_quietly(text[:at] + added + text[at + removed :], "a.tsp")) == 4
    except tw.InputError as error:
        assert error.file == "a.tsp"


@pytest.mark.parametrize("suffix", ["tour", "json"])
@pytest.mark.parametrize("ids", [(), list("abcd"), ["7", "0", "12", "3"]])
def test_a_written_tour_is_read_back(tmp_path, suffix, ids):
    problem = tw.Problem.from_points(np.eye(4, 2), ids=ids)
    tour_of(problem, [2, 0, 3, 1]).save(path := tmp_path / f"a.{suffix}")
    assert read_order(path, problem) == [2, 0, 3, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("TOUR_SECTION\n1\n2\n1\n-1\n", "line 4: stop 1 is visited twice"),
        ("TOUR_SECTION\n1\n9\n-1\n", "line 3: there is no node 9"),
        ("DIMENSION: 4\nTOUR_SECTION\n1\n2\n", "the tour has 2 stops"),
        (json.dumps({"order": ["1", "x"]}), "no stop's id"),
        (json.dumps({"order": [], "version": 99}), "version is 99"),
        ("hello", "not a TSPLIB tour"),
    ],
)
def test_bad_tours(tmp_path, content, message):
    (path := tmp_path / "a.tour").write_text(content)
    with pytest.raises(tw.InputError, match=message):
        read_order(path, parse(SQUARE))


@needs_data
def test_each_published_tour_scores_its_published_length():
    optima, tours = published_optima(), sorted((DATA / "tsplib").glob("*.opt.tour"))
    assert len(tours) > 30
    for path in tours:
        file = path.name.replace(".opt.tour", ".tsp")
        problem = tw.read(path.with_name(file))
        order = read_order(path, problem)
        assert (file, len(order), problem.cost(order)) == (file, len(problem), optima[file])


@needs_data
@pytest.mark.parametrize(("name", "length"), [("gr666", 423710), ("att532", 309636), ("pcb442", 221440)])
def test_lengths_in_file_order(name, length):
    assert tour_of(tw.read(DATA / "tsplib" / f"{name}.tsp")).cost == length


@needs_data
@pytest.mark.filterwarnings("error")
def test_every_public_instance_is_read():
    for file, optimum in published_optima().items():
        assert tour_of(tw.read(DATA / "tsplib" / file)).cost >= optimum
    for folder in ("oplib", "quota", "pctsp"):
        files = [path for path in sorted((DATA / folder).iterdir()) if path.suffix != ".csv"]
        assert files and all(tw.read(path).prizes.sum() > 0 for path in files[::5])
