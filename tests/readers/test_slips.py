"""Ordinary files that could be misread without a word."""

import io
import warnings

import pandas as pd
import pytest

import tourwright as tw
from support.files import parse, parse_quietly

TOWN = "name,lat,lon\na,41.1,-8.6\nb,41.2,-8.5\nc,41.15,-8.7\nd,41.3,-8.6\n"


def parse_without_warning(content):
    with warnings.catch_warnings(action="error"):
        return parse(content)


def test_numbered_lines_after_a_count_are_not_three_coordinates():
    with pytest.warns(UserWarning, match="read as ids"):
        problem = parse("4\n0 0 0\n1 3 0\n2 3 4\n3 0 4\n")
    assert (list(problem.ids), tw.solve(problem).cost) == (["0", "1", "2", "3"], 14)
    assert parse_without_warning("3\n1 0 0\n5 3 1\n2 3 4\n").points.shape == (3, 3)


@pytest.mark.parametrize(
    ("text", "cost"), [("3\n0 1 9\n9 0 2\n4 9 0\n", 7), ("4\n0 1 9 9\n9 0 2 9\n9 9 0 3\n4 9 9 0\n", 10)]
)
def test_a_square_after_a_count_is_a_matrix(text, cost):
    assert tw.solve(parse_quietly(text)).cost == cost


@pytest.mark.parametrize("index", [True, False])
def test_the_header_of_an_unnamed_frame_is_not_a_stop(index):
    points = [[100.5, 200.0], [300.0, 400.0], [500.0, 900.5], [7.0, 8.0]]
    assert parse_quietly(pd.DataFrame(points).to_csv(index=index)).points.tolist() == points


def test_a_first_stop_at_zero_one_is_kept():
    assert parse_quietly("0,1\n2,3\n4.5,5\n").points.tolist() == [[0, 1], [2, 3], [4.5, 5]]


@pytest.mark.parametrize(
    ("place", "slip"), [("0,0", "at 0, 0"), ("-8.6,41.1", "swapped"), ("41.1,8.6", "wrong sign")]
)
def test_a_stop_thrown_far_by_a_slip_is_kept_and_named(place, slip):
    with pytest.warns(UserWarning, match=f"line 6: .*{slip}"):
        assert len(parse(f"{TOWN}e,{place}\n")) == 5


def test_a_stop_that_is_merely_far_passes():
    assert len(parse_without_warning(f"{TOWN}Paris,48.85,2.35\n")) == 5


@pytest.mark.parametrize("text", ["x,y\n1410.5,2\n1.600,3\n", "x;y\n1410,5;2\n1,600;3\n"])
def test_thousands_among_decimals_of_the_same_mark(text):
    with pytest.warns(UserWarning, match=r"line 3: '1.600' was read as 1\.6,.* 1600"):
        assert parse(text).points[1, 0] == 1.6


@pytest.mark.parametrize("other", ["1410.500", "2.5", "0.25"])
def test_three_decimals_that_fit_their_column_pass(other):
    assert parse_without_warning(f"x,y\n{other},2\n1.600,3\n").points[1, 0] == 1.6


@pytest.mark.parametrize(
    ("title", "cell", "seconds"),
    [
        ("service", "5 min", 300),
        ("service", "1h 30m 5s", 5405),
        ("service_min", "90 s", 90),
        ("Service (mins)", "2", 120),
        ("Service time (hours)", "0.5", 1800),
        ("Tempo de serviço (min)", "3", 180),
    ],
)
def test_service_times_with_units(title, cell, seconds):
    assert parse_without_warning(f"x,y,{title}\n1,2,\n3,4,{cell}\n").service.tolist() == [0, seconds]


def test_service_times_as_timedeltas():
    frame = pd.DataFrame({"x": [1, 3], "y": [2, 4], "service": pd.to_timedelta([0, 5], unit="m")})
    assert tw.solve(frame).problem.service.tolist() == [0, 300]


def test_a_service_time_of_hours_or_minutes_is_not_guessed():
    with pytest.raises(tw.InputError, match=r"line 3.*H:MM:SS"):
        tw.solve(parse("x,y,service\n1,2,60\n3,4,1:30\n"), speed=5)


def test_what_is_no_file_is_refused():
    for call in (
        lambda: tw.read([(1, 2)]),
        lambda: tw.read(b"a.csv"),
        lambda: tw.solve(tw.RoadMap.example()),
    ):
        with pytest.raises(tw.InputError):
            call()
    assert len(tw.solve(io.StringIO(TOWN)).order) == 4


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n0,0\n5,5\n1,0\n5,0\n",
        "name;x;y\nBP;0;0\nBP;5;5\n=a;1;0\né;5;0\n",
        "rank,id,x,y\n2,1,0,0\n1,2,5,5\n4,3,1,0\n3,4,5,0\n",
    ],
)
def test_a_written_table_is_an_initial_tour(tmp_path, text):
    from support.files import read_order

    tour = tw.solve(parse(text))
    tour.save(tmp_path / "round.csv")
    assert read_order(tmp_path / "round.csv", tour.problem) == tour.order != [0, 1, 2, 3]
    with pytest.raises(tw.InputError, match="these stops' ids"):
        tw.solve(parse(TOWN), initial=tmp_path / "round.csv")
