"""Days with rules, through the library and the command line."""

import csv
import json
import time

import numpy as np
import pytest

import tourwright as tw
from support.days import SmallDay, check_schedule
from support.shell import shell

LINE = np.abs(np.subtract.outer(np.arange(4), np.arange(4))) * 600  # Ten minutes apart.
DAY = """id,name,lat,lon,service,hours,after,prize
d,Depot,41.00,-8.60,0,08:00-18:00,,0
a,<b>Ana</b>,41.01,-8.60,600,09:00-09:30,,5
b,Bakery,41.02,-8.60,600,"08:00-08:30, 13:00-14:00",a,9
c,Cafe,41.03,-8.60,600,,,1
"""


def on_a_line(hours, **more):
    return tw.Problem.from_matrix(LINE, ids=list("dabc"), hours=hours, **more)


@pytest.fixture
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day.csv").write_text(DAY, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(
    ("hours", "after", "why"),
    [
        ([None, None, "08:00-08:20"], None, r"'c' \(08:00-08:20\) cannot be reached before 08:30"),
        (
            ["09:00-09:05", None, "09:00-09:05"],
            None,
            r"'a' .* and 'c' .* cannot both be on time.* 15 min 00 s late",
        ),
        (["08:00-08:15", None, None], [None, "c", None, None], "since 'a' must come after 'c'"),
    ],
)
def test_a_conflict_is_named_with_its_cause(hours, after, why):
    problem = on_a_line(["08:00-18:00", *hours], after=after)
    with pytest.warns(UserWarning, match=f"no order keeps every window.*{why}"):
        tour = tw.solve(problem)
    assert len(tour.order) == 4 and len(tour.late) == len(tour.to_dict()["conflicts"]) == 1
    with pytest.raises(tw.InfeasibleError, match=why):
        tw.solve(problem, late="refuse")


def test_no_stop_is_blamed_for_one_that_is_late_by_itself():
    problem = on_a_line(["08:00-18:00", "08:00-08:05", "08:00-08:25", None], service=[0, 1200, 0, 0])
    with pytest.warns(UserWarning, match="no order keeps every window"):
        report = tw.solve(problem).to_dict()
    assert report["conflicts"] == ["'a' (08:00-08:05) cannot be reached before 08:10"]


@pytest.mark.parametrize(("typed", "hour"), [("9am", 9), ("12 AM", 0), ("12pm", 12), ("2:30pm", 14.5)])
def test_a_departure_may_be_typed_with_am_or_pm(typed, hour):
    tour = tw.solve(on_a_line([None, "00:00-23:00", None, None]), depart=typed)
    assert tour.to_dict()["depart"] == 3600 * hour


def test_a_night_round_reads_small_hours_as_tomorrows():
    tour = tw.solve(on_a_line(["23:00-05:00", "01:00-02:00", "23:00-00:30", None]), minimize="finish")
    assert tour.late == [] and tour.schedule[0].leave == 23 * 3600
    assert next(visit.start for visit in tour.schedule if visit.id == "a") == 25 * 3600


def test_nothing_ignores_the_rules_in_silence(day):
    problem = on_a_line([None, (0, 5000), None, None], prizes=[0, 1, 1, 1])
    with pytest.raises(tw.InputError, match="held-karp cannot keep to hours"):
        tw.solve(problem, method="held-karp")
    assert tw.solve(problem, method="held-karp", ignore_hours=True).schedule == []
    with pytest.raises(tw.InputError, match="checkpoint"):
        tw.solve(problem, checkpoint="kept.json")
    with pytest.warns(UserWarning, match="a front does not keep to hours"):
        tw.front(problem)
    with pytest.warns(UserWarning, match="unused: the stops' hours, the break; give --speed"):
        tour = tw.solve("day.csv", break_="1h@12:00-13:00")
    assert tour.ids.index("a") < tour.ids.index("b")
    with pytest.raises(tw.InputError, match="the start, so it cannot come after 'a'"):
        tw.solve("day.csv", start="b", speed=30)


def test_many_problems_each_keep_their_rules():
    days = [SmallDay.random(seed) for seed in range(30)]
    days = [day for day in days if day.closed]
    for day in days:
        day.rest, day.depart = None, 0
    with pytest.warns(UserWarning, match="keeps every window"):
        tours = tw.solve_many([tw.Problem.from_matrix(day.costs, **day.columns()) for day in days], depart=0)
    for day, tour in zip(days, tours, strict=True):
        check_schedule(day, tour)
        assert day.best_of(tour.order, "travel") == min(
            day.best_of(order, "travel") for order in day.orders()
        )


def planted(size, width, seed=0):
    rng = np.random.default_rng(seed)
    points = rng.random((size, 2)) * 1000
    order = tw.solve(points + rng.normal(0, 30, points.shape), iterations=0).order
    costs = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    hours = np.zeros((size, 2))
    hours[order[1:]] = np.cumsum(costs[order[:-1], order[1:]])[:, None] + rng.random((size - 1, 2)) * (
        -width,
        width,
    )
    return tw.Problem.from_matrix(costs, hours=[None, *hours[1:].tolist()]), costs[
        order, np.roll(order, 1)
    ].sum()


@pytest.mark.parametrize("size", [60, 600])
def test_a_planted_order_is_matched_and_the_answer_repeats(size):
    problem, length = planted(size, 400)
    one, other = (tw.solve(problem, iterations=size, threads=threads) for threads in (1, 2))
    assert one.late == [] and one.cost <= length
    assert one.order == other.order
    assert tw.solve(problem, iterations=0, initial=one).cost <= one.cost


def test_progress_a_target_and_stopping():
    (problem, length), seen = planted(150, 2000), []
    began = time.monotonic()
    assert tw.solve(problem, time_limit=600, target=length).cost <= length
    tour = tw.solve(problem, time_limit=600, progress=lambda state: seen.append(state) or len(seen) > 2)
    assert time.monotonic() - began < 100
    assert (seen[-1].order, seen[-1].cost) == (tour.order, tour.cost)


def test_every_output_shows_the_times(day):
    pytest.importorskip("matplotlib")
    outputs = [f"-oout.{end}" for end in ("csv", "json", "geojson", "gpx", "html", "svg", "vroom.json")]
    ran = shell(
        "solve", "day.csv", "--speed", 20, "--break", "30min@12:00-12:45", "--minimize", "duration", *outputs
    )
    assert ran.status == 0 and "break 12:00-12:30" in ran.stdout and "wait" in ran.stdout
    answer = json.loads((day / "out.json").read_text())
    assert answer["schedule"][1] == {"id": "a", "arrival": 34200, "start": 34200, "leave": 34800}
    rows = {
        row["id"]: row
        for row in csv.DictReader((day / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    }
    assert (rows["a"]["arrival"], rows["b"]["service_start"], rows["b"]["departure"]) == (
        "09:30:00",
        "13:00:00",
        "13:10:00",
    )
    assert '"departure": "13:10:00"' in (day / "out.geojson").read_text()
    assert "leave 13:10" in (day / "out.gpx").read_text()
    page = (day / "out.html").read_text(encoding="utf-8")
    assert page.count('class="timeline"') == 5 and "<b>Ana" not in page
    assert "The day against its hours" in (day / "out.svg").read_text(encoding="utf-8")


def test_the_exit_statuses(day):
    assert shell("profits", "day.csv", "--speed", 20, "--json").json["prize"] == 15
    late = ("solve", "day.csv", "--speed", 20, "--depart", "10:00", "--json")
    assert shell(*late).json["late"] == ["a"]
    assert shell(*late, "--late", "skip").json["skipped"] == ["a", "b"]
    assert shell(*late, "--late", "refuse").status == 3
    assert shell(*late, "--late", "never").status == shell(*late, "--break", "30min").status == 2
