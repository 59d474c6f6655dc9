import datetime
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from tourwright.model.hours import hours_text, merged, parse_break, parse_hours

NEVER = math.inf


def in_hours(windows):
    return [(opens / 3600, closes / 3600) for opens, closes in windows]


@pytest.mark.parametrize(
    ("typed", "windows"),
    [
        ("9:00-17:00", [(9, 17)]),
        ("9am-5pm", [(9, 17)]),
        ("9 a.m. to 5:30 p.m.", [(9, 17.5)]),
        ("9-5", [(9, 17)]),
        ("1-5pm", [(13, 17)]),
        ("9-5pm", [(9, 17)]),
        ("9-17", [(9, 17)]),
        ("9h30 – 12h", [(9.5, 12)]),
        ("das 9h às 18h", [(9, 18)]),
        ("8.30-17.15", [(8.5, 17.25)]),
        ("0900-1730", [(9, 17.5)]),
        ("９：００～１７：００", [(9, 17)]),
        ("10am-noon", [(10, 12)]),
        ("18:00-midnight", [(18, 24)]),
        ("22:00-02:00", [(22, 26)]),
        ("10pm-2am", [(22, 26)]),
        ("14:30-18:00; 09:00-12:30", [(9, 12.5), (14.5, 18)]),
        ("9-12 and 11-13", [(9, 13)]),
        ("before 12:00", [(-NEVER, 12)]),
        ("from 14:00", [(14, NEVER)]),
        ("ab 13:00", [(13, NEVER)]),
        ("a partir das 13h", [(13, NEVER)]),
        ("from 9:00 to 12:00", [(9, 12)]),
        ("24/7", []),
        (None, []),
        (["09:00", "12:00"], [(9, 12)]),
        ([datetime.time(9), None], [(9, NEVER)]),
        ([[3600, 7200], "09:00-10:00"], [(1, 2), (9, 10)]),
        ((0, 1e18), [(0, NEVER)]),
    ],
)
def test_hours_are_read_as_people_type_them(typed, windows):
    assert in_hours(parse_hours(typed)) == windows


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("17:00-09:00", "closes at 09:00, before it opens at 17:00; if it closes the next day, write 33:00"),
        ([20, 10], "closes at 10, before it opens at 20"),
        *(
            (text, "not one day's")
            for text in ("closed", "Mo-Fr 09:00-17:00", "9:00", "9:75-10:00", "13pm-2pm", 8)
        ),
        ([[[[1, 2]]]], "not one day's"),
        ("1-2," * 1000, "limit"),
    ],
)
def test_other_hours_are_refused(typed, cause):
    with pytest.raises(tw.InputError, match=cause):
        parse_hours(typed)


@given(st.lists(st.tuples(st.integers(0, 10**5), st.integers(1, 10**4)), max_size=4), st.booleans())
def test_hours_read_back_as_written(spans, on_clock):
    windows = merged((float(opens), float(opens + length)) for opens, length in spans)
    assert parse_hours(hours_text(windows, on_clock), on_clock=on_clock) == windows


def test_a_break():
    assert parse_break("30min@12:00-14:00") == parse_break("0.5 h @ 12-14") == (1800, 43200, 50400)
    assert parse_break("45min@noon") == (2700, 43200, 43200)
    assert parse_break("5@10-20") == parse_break((5, 10, 20)) == (5, 10, 20)
    with pytest.warns(UserWarning, match="30 seconds"):
        parse_break("30@12:00-14:00")
    for typed in ("30min", "@12:00-13:00", "0min@12:00-13:00", "30min@14:00-12:00", "30min@9-10,12-13", 30):
        with pytest.raises(tw.InputError, match="30min@12:00-14:00"):
            parse_break(typed)
