"""One table of four stops, as people and programs write it."""

import datetime
import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support.files import parse_quietly, refusal, warned, workbook

COSTS = [[0, 3, 5, 4], [3, 0, 4, 6], [5, 4, 0, 7], [4, 6, 7, 0]]
PLACES = [[25.19, 60.28], [24.84, 60.29], [25.05, 60.14], [25.02, 60.3]]
SECONDS = (60 * np.array(COSTS)).tolist()


@pytest.mark.parametrize(
    ("content", "message", "ids", "unit"),
    [
        (",A,B,C,D/A,0,3,5,4/B,,0,4,6/C,,,0,7/D,,,,0", "mirrored", "ABCD", None),
        ("km,A,B,C,D/A/B,3/C,5,4/D,4,6,7", "mirrored", "ABCD", "km"),
        ("A, 1 a, 0, , , /B, 2 b, 3, 0, , /C, 3 c, 5, 4, 0, /D, 4 d, 4, 6, 7, 0", "mirrored", "ABCD", None),
        ("km,from,to/3,A,B/5,A,C/4,A,D/4,B,C/6,B,D/7,C,D", "both ways", "ABCD", "km"),
        ("A,0/B,3,0/C,5,4,0/D,4,6,7,0", "mirrored", "ABCD", None),
        ("0 3 5 4/0 4 6/0 7/0", "mirrored", "1234", None),
        ("A,1 High St,0,,,/B,2 Low St,3,0,,/C,3 New St,5,4,0,/D,4 Old St,4,6,7,0", "mirrored", "ABCD", None),
        (",,1,2,3,4/no,miles,A,B,C,D/1,A,0,3,5,4/2,B,3,0,4,6/3,C,5,4,0,7/4,D,4,6,7,0", None, "ABCD", None),
        (",A,B,C,D,Total/A,0,3,5,4,12/B,3,0,4,6,13/C,5,4,0,7,16/D,4,6,7,0,17", None, "ABCD", None),
        ('"","V1","V2","V3","V4"/"1",0,3,5,4/"2",3,0,4,6/"3",5,4,0,7/"4",4,6,7,0', None, "1234", None),
        (
            '"A" "B" "C" "D"/"1" NA NA NA NA/"2" 3 NA NA NA/"3" 5 4 NA NA/"4" 4 6 7 NA',
            "mirrored",
            "ABCD",
            None,
        ),
        (
            ",A,B,C,D/A,0,3 mi,5 mi,4 mi/B,3 mi,0,4 mi,6 mi/C,5 mi,4 mi,0,7 mi/D,4 mi,6 mi,7 mi,0",
            None,
            "ABCD",
            "mi",
        ),
        ("from,to,km/A,B,3/A,C,5/A,D,4/B,C,4/B,D,6/C,D,7", "both ways", "ABCD", "km"),
        ("von;nach;Meter/A;B;3/A;C;5/A;D;4/B;C;4/B;D;6/C;D;7", "both ways", "ABCD", "m"),
        ("A,B,3/A,C,5/A,D,4/B,C,4/B,D,6/C,D,7", "both ways", "ABCD", None),
        ("3/5/4/4/6/7", "condensed", "1234", None),
        ("[3, 5, 4, 4, 6, 7]", "condensed", "1234", None),
    ],
)
def test_layouts(content, message, ids, unit):
    problem = warned(content.replace("/", "\n"), message, "costs.json" if content[0] == "[" else "costs.csv")
    assert (problem.matrix.tolist(), "".join(problem.ids), problem.unit) == (COSTS, ids, unit)


@given(st.integers(0, 1000), st.integers(3, 70), st.booleans(), st.booleans(), st.integers(1, 3))
def test_any_half_with_any_labels_is_the_whole(seed, size, lower, trimmed, labels):
    half = np.tril(np.random.default_rng(seed).integers(1, 999, (size, size)), -1)
    rows = [
        [f"{'abc'[at]}{row}x" for at in range(labels)]
        + [str(cost) if row == column or (row > column) == lower else "" for column, cost in enumerate(costs)]
        for row, costs in enumerate((half + half.T).tolist())
    ]
    problem = parse_quietly("\n".join(",".join(row).rstrip("," * trimmed) for row in rows))
    assert (problem.matrix.tolist(), problem.ids[2]) == ((half + half.T).tolist(), "a2x")


def test_the_flags_that_say_otherwise():
    zeros, blank = ",A,B,C\nA,0,0,0\nB,3,0,0\nC,5,4,0", ",A,B,C\nA,0,,\nB,3,0,\nC,5,4,0"
    assert warned(zeros, "--mirror").matrix[0].tolist() == [0, 0, 0]
    assert warned(zeros, None, mirror=True).matrix[0].tolist() == [0, 3, 5]
    assert warned(blank, None, mirror=False).matrix[0].tolist() == [0, np.inf, np.inf]
    assert warned(blank.replace(",,", ",NA,1"), "1 of the costs are missing").matrix[0, 1] == np.inf
    pairs = "\n".join(f"{a + 1},{b + 1},{COSTS[a][b] + 0.5}" for a in range(4) for b in range(4) if a != b)
    assert len(warned(pairs, "--format pairs")) == 12
    assert warned(pairs, None, format="pairs").matrix[1].tolist() == [3.5, 0, 4.5, 6.5]
    assert warned("[[0,3,5],[3,0,4],[5,4,0]]", "--format matrix").matrix is None


def test_times_become_seconds():
    text = "\n".join(
        ",".join([name, *(f"0:{cost:02}" for cost in row)]) for name, row in zip("ABCD", COSTS, strict=True)
    )
    book = workbook(
        A=[
            ["", *"ABCD"],
            *(
                [name, *(datetime.time(0, cost) for cost in row)]
                for name, row in zip("ABCD", COSTS, strict=True)
            ),
        ]
    )
    titled = "minutes,A,B,C,D\n" + text.replace("0:0", "")
    for problem in (warned(text, "hours and minutes"), warned(book, None), warned(titled, None)):
        assert (problem.matrix.tolist(), problem.unit) == (SECONDS, "s")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (",A,B,C/A,0,3 km,5/B,3 km,0,4/C,5 km,4 km,0", "mix km and no unit"),
        ("A,a st,0,,,/B,b st,3,0,,/C,c st,#DIV,4,0,/D,d st,4,6,7,0", "square"),
        ("from,to,km/A,B,3/A,B,4/B,C,1", "another cost"),
        ("from,to,km/A,B,3/A,,4/B,C,1", "not two stops"),
        (
            ",2.5,3.5/2,1.5,0,1.5,2.5,3.5/3,1.5,1.5,0,2.5,3.5/4,1.5,1.5,2.5,0,3.5/5,1.5,1.5,2.5,3.5,0",
            "square",
        ),
    ],
)
def test_faults(content, cause):
    assert cause in str(refusal(content.replace("/", "\n")))


def test_a_list_with_gaps_and_two_costs():
    content = "from,to,km,minutes\nA,B,3,9\nB,A,4,8\nB,C,5,7"
    assert warned(content, "3 links are not in the list.*--map").matrix[1].tolist() == [4, 0, 5]
    assert warned(content, "--costs chooses another").matrix[2, 1] == np.inf
    assert parse_quietly(content, costs="duration").matrix[1].tolist() == [480, 0, 420]


def test_a_condensed_vector_from_python():
    from scipy.spatial.distance import pdist, squareform

    vector = pdist(np.random.default_rng(0).random((7, 2)))
    assert tw.Problem.from_matrix(vector).matrix.tolist() == squareform(vector).tolist()
    with pytest.raises(tw.InputError, match="from_matrix"):
        tw.solve(vector)


def cells(cell):
    return [[cell(a, b) for b in range(4)] for a in range(4)]


WAYPOINTS = [{"name": name, "location": place} for name, place in zip("ABCD", PLACES, strict=True)]
OSRM = {
    "code": "Ok",
    "durations": SECONDS,
    "distances": COSTS,
    "sources": WAYPOINTS,
    "destinations": WAYPOINTS,
}
POINTS = [{"lon": lon, "lat": lat} for lon, lat in PLACES]
GOOGLE = cells(lambda a, b: {"distance": {"value": COSTS[a][b]}, "duration": {"value": SECONDS[a][b]}})
ROUTES = cells(
    lambda a, b: (
        {
            key: value
            for key, value in {"originIndex": a, "destinationIndex": b, "distanceMeters": COSTS[a][b]}.items()
            if value
        }
        | {"duration": f"{SECONDS[a][b]}s", "condition": "ROUTE_EXISTS"}
    )
)


@pytest.mark.parametrize(
    ("reply", "ids", "unit"),
    [
        (OSRM, "ABCD", "m"),
        (OSRM | {"metadata": {"query": {"units": "km"}}}, "ABCD", "km"),
        (
            {
                "sources_to_targets": cells(lambda a, b: {"distance": COSTS[a][b], "time": SECONDS[a][b]}),
                "sources": [POINTS],
                "targets": [POINTS],
                "units": "miles",
            },
            "1234",
            "mi",
        ),
        (
            {"sources_to_targets": {"distances": COSTS, "durations": SECONDS}, "units": "kilometers"},
            "1234",
            "km",
        ),
        (
            {
                "origin_addresses": list("ABCD"),
                "destination_addresses": list("ABCD"),
                "rows": [{"elements": row} for row in GOOGLE],
            },
            "ABCD",
            "m",
        ),
        ([cell for row in ROUTES for cell in row][::-1], "1234", "m"),
    ],
)
def test_routers_replies(reply, ids, unit):
    problem = warned(json.dumps(reply), "--costs duration")
    assert (problem.matrix.tolist(), "".join(problem.ids), problem.unit) == (COSTS, ids, unit)
    times = warned(json.dumps(reply), None, costs="duration")
    assert (times.matrix.tolist(), times.unit) == (SECONDS, "s")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"destinations": WAYPOINTS[::-1]}, "not its destinations"),
        ({"distances": COSTS[:3]}, "not its destinations"),
        ({"distances": [["far"]]}, "damaged"),
        ({"sources": 7}, "damaged"),
    ],
)
def test_replies_that_hold_no_round(change, cause):
    assert cause in refusal(json.dumps(OSRM | change)).cause


def test_the_depot_of_an_or_tools_model():
    model = {"distance_matrix": COSTS, "num_vehicles": 1, "depot": 2}
    assert tw.solve(io.StringIO(json.dumps(model))).order[0] == tw.solve(model).order[0] == 2
    warned(
        json.dumps(model | {"num_vehicles": 4, "demands": [0, 1, 1, 1]}),
        "'num_vehicles', 'demands' went unused",
    )
    assert "the depot" in refusal(json.dumps(model | {"depot": 9})).cause
