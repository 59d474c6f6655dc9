"""The embedded tables and town. Each wheel is tested with this file, so it needs no public data."""

import pytest

import tourwright as tw
from support import tourwright
from support.shell import shell

pytest.importorskip("routingkit_cch")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_demos_day_is_on_time_and_writes_its_files(tmp_path):
    assert tourwright("example", "day", "-o", "day.csv").returncode == 0
    outputs = [f"-oplan.{suffix}" for suffix in ("html", "png", "xlsx")]
    ran = tourwright("route", "day.csv", "--map", "example", "--break", "30min@12:00-13:00", *outputs)
    assert (ran.returncode, "warning" in ran.stderr) == (0, False)
    assert len(list(tmp_path.glob("plan.*"))) == 3
    route = tw.route("day.csv", "example")
    starts = {visit.id: visit.start / 3600 for visit in route.schedule}
    assert len(starts) == 12 and starts["Bakery"] <= 9 and 11 <= starts["School"] <= 11.75


def test_each_listed_table_is_printed_as_it_is_written(tmp_path):
    names = [line.split()[0] for line in shell("example").stdout.splitlines()]
    assert names == ["capitals", "addresses", "day"]
    for name in names:
        assert shell("example", name, "-o", f"{name}.csv").status == 0
        assert (tmp_path / f"{name}.csv").read_bytes().decode() == shell("example", name).stdout
    assert shell("solve", "capitals.csv", "--json").json["cost"] == shell("solve", "--json").json["cost"]


def test_a_users_own_file_is_never_replaced(tmp_path):
    assert [shell("example", "day", "-o", "day.csv").status for _ in range(2)] == [0, 0]
    (tmp_path / "day.csv").write_text("mine")
    ran = shell("example", "day", "-o", "day.csv")
    assert (ran.status, (tmp_path / "day.csv").read_text()) == (2, "mine")
    assert "day.csv: exists already" in ran.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("example ../town", "one of capitals, addresses, day"),
        ("example -o day.csv", "name the example"),
        ("example day -o day.xlsx", "must be one of .csv"),
        ("route --map example --profile foot", "--profile needs the tags"),
        ("route --map example --height 3", "--height needs the tags"),
    ],
)
def test_what_the_examples_cannot_do_is_refused(arguments, cause):
    ran = shell(*arguments.split())
    assert (ran.status, cause in ran.stderr) == (2, True)


def test_the_town_takes_a_time_factor():
    stops = [{"node": 23}, {"node": 292}]
    usual = tw.route(stops, tw.RoadMap.example()).cost
    assert tw.route(stops, "example", time_factor=2).cost == pytest.approx(2 * usual)


@pytest.mark.parametrize("word", ["example", "download"])
def test_a_file_of_that_name_is_still_a_map(tmp_path, word):
    (tmp_path / word).write_text("from,to,seconds\na,b,3\nb,a,4\n")
    assert tw.route([{"node": "a"}, {"node": "b"}], word).cost == 7
