import math

import pytest

from support.files import parse, parse_quietly, refusal, workbook

COSTS = [[0, 176.5, math.inf, 3], [1, 0, 0, 4], [math.inf, 2, 0, 5], [6, 7, 8, 0]]
ROWS = ["0,176.5,,3", "1,0,0,4", "inf,2,0,5", "6,7,8,0"]


def labelled(labels, corner="", rows=ROWS):
    return "\n".join([",".join([corner, *labels]), *map(",".join, zip(labels, rows, strict=True))])


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("\n".join(ROWS), "1234"),
        (labelled("ABCD"), "ABCD"),
        (labelled("ABCD", "from/to"), "ABCD"),
        (labelled("wxyz"), "wxyz"),
        (labelled("9753"), "9753"),
        (labelled("0123"), "0123"),
        (labelled(["007", "S1", "N2", "10"], "id"), ["007", "S1", "N2", "10"]),
        ("Minutes between stops\n\n" + labelled("ABCD"), "ABCD"),
        (labelled("ABCD").replace(",", ";").replace(".", ","), "ABCD"),
        (labelled("ABCD").replace(",A,B", ",a,b"), "ABCD"),
        (labelled("ABCD")[1:], "ABCD"),
        ("\n".join(["A,B,C,D", *ROWS]), "ABCD"),
        ("\n".join(["0,1,2,3", *ROWS]), "0123"),
        (labelled("ABCD").partition("\n")[2], "ABCD"),
        (labelled("ABCD", rows=["-,176.5,,3", "1,x,0,4", "∞,2,,5", "6,7,8"]), "ABCD"),
        (",D,C,B,A\nA,3,,176.5,0\nB,4,0,0,1\nC,5,0,2,inf\nD,0,8,7,6", "ABCD"),
    ],
)
def test_layouts(content, ids):
    problem = parse_quietly(content)
    assert (problem.matrix.tolist(), list(problem.ids)) == (COSTS, list(ids))


def test_a_symmetric_matrix_keeps_its_first_row():
    assert parse("0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0").matrix[0].tolist() == [0, 1, 2, 3]


def test_with_a_blank_diagonal_only_numbers_that_count_up_are_labels():
    with pytest.warns(UserWarning, match="read as labels"):
        assert list(parse(",1,2,3\n1,,4,5\n2,4,,6\n3,5,6,").ids) == ["1", "2", "3"]
    with pytest.warns(UserWarning, match="read as costs"):
        assert parse(",9,2,3\n9,,4,5\n2,4,,6\n3,5,6,").matrix[0].tolist() == [0, 9, 2, 3]


def test_a_matrix_in_a_workbook():
    rows = [[None, *"ABC"], ["A", 0, 1.234, None], ["B", 2, 0, 3], ["C", 4, 5, 0]]
    assert parse(workbook(Costs=rows), "m.xlsx").matrix.tolist() == [
        [0, 1.234, math.inf],
        [2, 0, 3],
        [4, 5, 0],
    ]


def test_three_by_three_may_be_either():
    content = "0,1.5,2.5\n1,0,3.5\n2,3,0"
    with pytest.warns(UserWarning, match="--format stops"):
        assert parse(content).matrix is not None
    assert parse(content, columns={"x": 1, "y": 2, "z": 3}).points[1].tolist() == [1, 0, 3.5]
    assert parse("9,1\n2,9", format="matrix").matrix.tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (labelled("ABCD").replace("176.5", "far"), 2, "'far' in column 3 is not a cost"),
        (labelled("ABCD").replace("1,0,0,4", "1,0,4"), 3, "4 cells, not 5"),
        (labelled("ABCD").rpartition("\n")[0], 4, "must be square"),
        (labelled("ABCD").replace("\nC", "\nE").replace("\nB", "\nC"), 4, "no column of the same name"),
        (labelled("ABCA"), 5, "used twice"),
    ],
)
def test_faults(content, line, cause):
    error = refusal(content)
    assert error.line == line and cause in error.cause
