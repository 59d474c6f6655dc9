import datetime
import time
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.server import RING_STOPS, start
from support.traces import AVENUE, drive
from tourwright.server.times import Calendar

LISBON, HOUR = "Europe/Lisbon", 3600


def unix(text, zone=LISBON):
    return datetime.datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(zone)).timestamp()


def departure(depart, now, zone=LISBON):
    calendar, clock = Calendar.leaving(depart, now, date=None, timezone=zone, by_the_clock=False, opens=None)
    return calendar.epoch + clock


@pytest.mark.parametrize(
    ("now", "depart", "meant"),
    [
        ("2026-06-01 23:50", "00:10", "2026-06-02 00:10"),
        ("2026-06-02 00:05", "23:45", "2026-06-01 23:45"),
        ("2026-06-01 09:00", "08:00", "2026-06-01 08:00"),
        ("2026-06-01 07:00", "22:00", "2026-06-01 22:00"),
        ("2026-03-29 00:30", "08:00", "2026-03-29 08:00"),
        ("2026-10-25 00:30", "08:00", "2026-10-25 08:00"),
    ],
)
def test_a_departure_is_the_nearest_sensible_occurrence(now, depart, meant):
    assert departure(depart, unix(now)) == unix(meant)


@given(
    st.integers(1_767_225_600, 1_798_761_600),
    st.integers(4 * 60, 23 * 60),
    st.sampled_from([LISBON, "America/New_York", "Australia/Lord_Howe", "Asia/Kolkata"]),
)
def test_the_clocks_there_show_the_departure_that_was_asked_for(now, minute, zone):
    asked = f"{minute // 60:02}:{minute % 60:02}"
    leaves = departure(asked, now, zone)
    assert datetime.datetime.fromtimestamp(leaves, ZoneInfo(zone)).strftime("%H:%M") == asked
    assert -13 * HOUR <= leaves - now <= 22 * HOUR


def test_reports_after_midnight_belong_to_the_next_day(ring):
    trip = start(ring, depart="23:45", date="2026-06-01", timezone=LISBON)
    assert ring.call(f"{trip}/position", {"node": "B", "time": "00:01"})["accepted"] == 1
    view = ring.call(f"{trip}/arrive", {"stop": "C", "time": "00:05"})
    assert view["epoch"] + view["legs"][0]["arrival"] == unix("2026-06-02 00:05")
    assert (view["date"], view["timezone"]) == ("2026-06-01", LISBON)


def test_hours_keep_their_meaning_on_the_night_that_clocks_go_forward(ring):
    stops = [RING_STOPS[0], RING_STOPS[1] | {"opens": "03:00", "closes": "04:00"}]
    view = ring.call(start(ring, stops, depart="00:30", date="2026-03-29", timezone=LISBON))
    assert view["epoch"] + view["legs"][-1]["arrival"] == unix("2026-03-29 03:00") + 15


def test_one_fix_from_a_fast_phone_does_not_freeze_the_vehicle(town):
    trip = start(town, [{"node": AVENUE[0]}, {"node": AVENUE[8]}])
    early, late = (drive()[at] for at in (3, 12))
    answer = town.call(f"{trip}/position", early._asdict() | {"time": time.time() + 2 * HOUR})
    assert "fast" in answer["warnings"][0]
    assert town.call(f"{trip}/position", late._asdict() | {"time": time.time() + 20})["accepted"] == 1
    assert town.call(trip)["position"] == pytest.approx([late.lat, late.lon], abs=1e-5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"timezone": "Europe/Atlantis"}, "Europe/Atlantis"),
        ({"date": "2026-02-30", "depart": "08:00"}, "date"),
        ({"date": "2026-06-01"}, "give `depart` too"),
        ({"date": "2026-06-01", "depart": "2026-06-03T08:00:00Z"}, "is on 2026-06-03"),
    ],
)
def test_a_wrong_date_or_zone_is_refused(ring, options, cause):
    assert cause in ring.refusal("/trips", {"stops": RING_STOPS, **options})
