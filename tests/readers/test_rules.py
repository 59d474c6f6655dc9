"""Hours and precedence in tables, JSON, benchmarks' files and VROOM requests."""

import datetime
import json

import pytest

import tourwright as tw
from support import DATA, needs_data

NINE_TO_FIVE = ((32400, 61200),)


def read(tmp_path, text, name="stops.csv", **options):
    (tmp_path / name).write_text(text if isinstance(text, str) else json.dumps(text), encoding="utf-8")
    return tw.read(tmp_path / name, **options)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("opens,closes", "9:00,17:00"),
        ("From,Until", "9am,5pm"),
        ("time_window_start,time_window_end", "32400,61200"),
        ("Opening hours", "9h-17h"),
        ("hours,closes", "09:00-18:00,17:00"),
        ("opens,closes", "2026-03-02 09:00,2026-03-02T17:00:00"),
    ],
)
def test_the_columns_of_hours(tmp_path, titles, cells):
    problem = read(tmp_path, f"lat,lon,{titles}\n1,1,{',' * titles.count(',')}\n1,2,{cells}\n")
    assert problem.hours == [(), NINE_TO_FIVE]


@pytest.mark.parametrize(
    ("cells", "reading"), [("9,17", "hours of the day"), ("0.375,0.708333333", "as Excel")]
)
def test_small_numbers_on_the_earth_are_times_of_day_with_a_warning(tmp_path, cells, reading):
    with pytest.warns(UserWarning, match=reading):
        assert read(tmp_path, f"lat,lon,opens,closes\n1,2,{cells}\n").hours == [NINE_TO_FIVE]


def test_cells_as_a_workbook_gives_them():
    stops = [{"lat": 1, "lon": 1, "opens": datetime.time(9), "closes": datetime.timedelta(hours=17)}]
    assert tw.solve(stops, speed=30).problem.hours == [NINE_TO_FIVE]


def test_columns_about_something_else_are_only_carried_along(tmp_path):
    assert read(tmp_path, "x,y,from,to\n0,0,Ana,Rui\n").hours is None
    with pytest.warns(UserWarning, match="'hours' holds no times"):
        assert read(tmp_path, "x,y,hours\n0,0,8\n1,1,7.5\n").hours is None


@pytest.mark.parametrize(
    ("title", "cell", "cause"),
    [
        ("opening_hours", "Mo-Fr 08:00-18:00", "are not one day's"),
        ("opens", "soon", "'soon' under 'opens' is not"),
    ],
)
def test_hours_that_cannot_be_read_fail_only_a_plan_that_needs_them(tmp_path, title, cell, cause):
    problem = read(tmp_path, f"lat,lon,{title}\n1,1,\n1,2,{cell}\n")
    with pytest.warns(UserWarning, match="unused: the stops' hours"):
        assert tw.solve(problem).cost == tw.solve(problem, speed=30, ignore_hours=True).cost
    with pytest.raises(tw.InputError, match=f"stops.csv, line 3: .*{cause}.*--ignore-hours"):
        tw.solve(problem, speed=30)


def test_after_names_the_column_of_ids(tmp_path):
    problem = read(tmp_path, "Order,Customer,x,y,After\nP1,Ana,0,0,\nP2,Rui,1,0,\nP3,Eva,2,0,P1; P2\n")
    assert (list(problem.ids), problem.label(2), problem.after) == (
        ["P1", "P2", "P3"],
        "Eva",
        [(), (), (0, 1)],
    )


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("b,1,0,c,,\nc,2,0,b,,", r"line 3: .*cycle.*'b' \(line 3\) before 'c' \(line 4\) before 'b'"),
        ("b,1,0,b,,", "line 3: .*after itself"),
        ("b,1,0,z,,", "line 3: .*'z' is no stop's id"),
        ("b,1,0,,14:00,09:00", "line 3: the window closes at 09:00, before it opens at 14:00"),
        ("b,1,0,,20,10", "line 3: the window closes at 10, before it opens at 20"),
    ],
)
def test_wrong_rules_name_their_rows(tmp_path, rows, cause):
    with pytest.raises(tw.InputError, match=cause):
        read(tmp_path, f"id,x,y,after,opens,closes\na,0,0,,,\n{rows}\n")


def test_a_delivery_goes_with_its_bad_pickup(tmp_path):
    problem = read(tmp_path, "id,x,y,after\na,0,0,\nb,?,0,\nc,2,0,b\nd,3,0,a\n", skip_bad_rows=True)
    assert (list(problem.ids), problem.after, len(problem.left_out)) == (["a", "d"], [(), (0,)], 2)


def test_a_matrix_with_its_stops(tmp_path):
    second = {"id": "2", "opens": 10, "closes": 20, "service": 3, "prize": 4, "after": ["1"]}
    content = {"matrix": [[0, 5], [7, 0]], "stops": [{"id": "1"}, second]}
    for tour in (tw.solve(read(tmp_path, content, "day.json")), tw.profits(content, net=False, budget=12)):
        assert (tour.cost, tour.to_dict()["schedule"][1]) == (
            12,
            {"id": "2", "arrival": 5, "start": 10, "leave": 13},
        )
    with pytest.raises(tw.InputError, match="2 rows, but there are 1 stops"):
        read(tmp_path, content | {"stops": [second]}, "day.json")


def test_the_layouts_of_windows(tmp_path):
    plain = read(tmp_path, "# made up\n3\n9 1 2\n1 9 1\n2 1 9\n0 50\n8 9\n1 2\n# no service\n", "three.tw")
    tsplib = "TYPE: TSPTW\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 0\n3 2 0\n"
    tsplib += "TIME_WINDOW_SECTION\n1 0 50\n3 1 2\n2 8 9\nEOF\n"
    for problem in (plain, read(tmp_path, tsplib, "three.tsptw")):
        assert [visit.start for visit in tw.solve(problem).schedule] == [0, 2, 8]
    with pytest.raises(tw.InputError, match="line 10: the window closes at 7, before it opens at 8"):
        read(tmp_path, tsplib.replace("2 8 9", "2 8 7").replace("TYPE: TSPTW\n", ""), "three.tsp")


@pytest.mark.parametrize(
    "head",
    [
        "",
        "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n",
    ],
)
def test_sequential_ordering_is_a_path(tmp_path, head):
    tour = tw.solve(read(tmp_path, f"{head}4\n0 1 5 99\n-1 0 -1 5\n-1 5 0 1\n-1 -1 -1 0\n", "four.sop"))
    assert (tour.order, tour.closed, tour.cost, tour.optimal) == ([0, 2, 1, 3], False, 15, True)


@needs_data
@pytest.mark.parametrize(
    ("file", "minimize", "best"),
    [
        ("precedence/TSPLIB/ESC25.sop", None, 1681),
        ("precedence/SOPLIB/R.200.100.60.sop", None, 71749),
        ("windows/AFG/rbg010a.tw", "travel", 671),
        ("windows/AFG/rbg010a.tw", "finish", 3840),
        ("windows/AFG/rbg010a.tw", "duration", 2975),
    ],
)
def test_published_optima_are_proven(file, minimize, best):
    tour = tw.solve(DATA / file, minimize=minimize, exact=True)
    times = tour.to_dict()
    assert (tour.cost if minimize in (None, "travel") else times["finish"] - times["depart"]) == best
    assert tour.optimal


def request():
    return {
        "vehicles": [
            {"id": 7, "start_index": 0, "end_index": 3, "time_window": [100, 900]}
            | {"breaks": [{"id": 5, "service": 30, "time_windows": [[150, 300]]}]}
        ],
        "jobs": [
            {"id": 1, "location_index": 1, "service": 10, "time_windows": [[200, 250]], "description": "Ana"}
        ],
        "shipments": [{"pickup": {"id": 1, "location_index": 3}, "delivery": {"id": 2, "location_index": 2}}],
        "matrices": {
            "car": {"durations": [[0, 20, 40, 60], [20, 0, 20, 40], [40, 20, 0, 20], [60, 40, 20, 0]]}
        },
    }


def test_a_vroom_request_and_its_solution(tmp_path):
    tw.solve(read(tmp_path, request(), "request.json"), minimize="finish").save(tmp_path / "out.vroom.json")
    solution = json.loads((tmp_path / "out.vroom.json").read_text())
    (route,), steps = solution["routes"], solution["routes"][0]["steps"]
    assert (solution["code"], solution["unassigned"], route["vehicle"]) == (0, [], 7)
    kinds = [(step["type"], step.get("id")) for step in steps]
    assert sorted(kinds[1:-1]) == [("break", 5), ("delivery", 2), ("job", 1), ("pickup", 1)]
    assert kinds[0][0] == "start" and kinds[-1][0] == "end"
    assert kinds.index(("pickup", 1)) < kinds.index(("delivery", 2))
    assert steps[-1]["arrival"] == 100 + route["duration"] + route["service"] + route["waiting_time"] == 280


@pytest.mark.parametrize(
    ("part", "more", "name"),
    [
        ("vehicles", {"capacity": [4]}, "vehicle 7 has `capacity`"),
        ("vehicles", {"max_tasks": 2}, "`max_tasks`"),
        ("vehicles", {"breaks": [{"id": 1}, {"id": 2}]}, "2 `breaks`"),
        ("jobs", {"skills": [1]}, "job 1 has `skills`"),
        ("jobs", {"setup": 60}, "`setup`"),
        ("shipments", {"amount": [1]}, "`amount`"),
        ("jobs", {"location_index": 4}, "index into the matrix, below 4"),
    ],
)
def test_what_vroom_models_and_we_do_not_is_refused_by_name(tmp_path, part, more, name):
    content = request()
    content[part][0] |= more
    with pytest.raises(tw.InputError, match=name):
        read(tmp_path, content, "request.json")
