"""Units on the command line, and what comes back out."""

import csv
import datetime
import os
import re
import signal

import pytest

import tourwright as tw
from support import tourwright
from support.files import workbook
from support.shell import shell
from tourwright.writers import outputs

openpyxl = pytest.importorskip("openpyxl")
# Along a meridian, 11.1 km apart.
STOPS = """id,name,lat,lon,prize,phone,zip,ref,seen
007,=1+1,41.0,-8.5,0,+351 22 123,4000,912345678,9:30
012,<r>B</r>,41.1,-8.5,5,0221234,4050,351912345678,10:45
13,C,41.2,-8.5,7,912,4100,1,
"""


@pytest.fixture(autouse=True)
def stops(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stops.csv").write_text(STOPS)


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


@pytest.mark.parametrize(
    ("flags", "meters"),
    [
        (["30km"], 30_000),
        (["20 mi"], 32_186.88),
        (["25000m"], 25_000),
        (["25000"], 25_000),
        (["1h30min", "--speed", "10mph"], 24_140.16),
    ],
)
def test_a_budget_with_a_unit(flags, meters):
    answer = shell("profits", "stops.csv", "--json", "--budget", *flags).json
    assert (answer["limit"], answer["prize"]) == (pytest.approx(meters), 5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["profits", "stops.csv", "--budget", "4h"], "these costs are distances"),
        (["profits", "stops.csv", "--budget", "1,500km"], "the like of 4h"),
        (["front", "stops.csv", "--budget", "4h"], "these costs are distances"),
        (["solve", "--time-limit", "2km"], "the like of 2min"),
    ],
)
def test_a_unit_that_does_not_fit(arguments, cause):
    ran = shell(*arguments)
    assert (ran.status, cause in ran.stderr) == (2, True)


def test_a_budget_that_fits_no_stop_says_what_the_nearest_needs():
    assert (
        "fits no stop: the nearest, '<r>B</r>', needs 22.24 km"
        in shell("profits", "stops.csv", "--budget", 50).stderr
    )


def test_profits_on_a_map_takes_a_time_and_has_a_schedule():
    stops = [{"node": node, "prize": 1, "service": 300} for node in (23, 52, 138, 292, 217)]
    tour = tw.profits(tw.RoadMap.example().problem(stops), budget="0.5h")
    assert (tour.limit, [visit.id for visit in tour.schedule]) == (1800, tour.ids)
    assert tour.schedule[2].arrival == pytest.approx(sum(tour.legs[:2]) + 300)


def test_miles_and_rounding():
    ran = shell("solve", "stops.csv", "--miles", "--time-limit", "0.01min", "-omiles.csv")
    assert "27.64 mi" in ran.stdout
    assert re.search(r"read +3 stops; degrees from 'lat' and 'lon'; .* in metres\n", ran.stdout)
    shell("solve", "stops.csv", "-ometres.csv")
    for name, title, totals in (
        ("miles", "mi", ["6.91", "13.82", "27.64"]),
        ("metres", "m", ["11120", "22239", "44478"]),
    ):
        with open(f"{name}.csv", encoding="utf-8-sig") as file:  # noqa: PTH123
            assert [row[f"running_total_{title}"] for row in csv.DictReader(file)] == totals


def test_a_workbook_has_real_numbers_and_times_and_text_as_typed():
    assert shell("solve", "stops.csv", "--speed", 60, "--depart", "08:00", "-oround.xlsx").status == 0
    header, *rows = sheets("round.xlsx")["Round"]
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert (columns["visit"], columns["lat"], columns["prize"]) == ((1, 2, 3), (41, 41.1, 41.2), (0, 5, 7))
    for title, *cells in zip(*csv.reader(STOPS.splitlines()), strict=True):
        if title in ("id", "name", "phone", "zip", "ref"):
            assert [cell.strip() for cell in columns[title]] == cells
    assert columns["arrival"][1] == datetime.timedelta(hours=8, minutes=11, seconds=7)
    assert columns["seen"][0] == datetime.timedelta(hours=9, minutes=30)
    assert openpyxl.load_workbook("round.xlsx")["Round"]["C2"].data_type == "s"
    assert list(tw.read("round.xlsx").ids) == ["007", "012", "13"]


def test_a_workbooks_own_types_come_back_and_no_row_is_lost(tmp_path):
    day = datetime.datetime(2026, 3, 1, 9, 30)
    rows = [
        ["name", "x", "y", "prize", "code", "when"],
        ["A", 0, 0, 0, "12", day],
        ["B", 1, 0, 5, 12, day.time()],
    ]
    (tmp_path / "in.xlsx").write_bytes(workbook(A=[*rows, ["C", 99, 0, 5], ["D", "?", 0, 1]]))
    shell("profits", "in.xlsx", "--budget", 5, "--skip-bad-rows", "-oout.xlsx")
    found = sheets("out.xlsx")
    assert [list(row[1:7]) for row in found["Round"]] == rows
    assert (found["Skipped"][1][0], found["Left out"][1][0]) == ("C", 5)


@pytest.mark.parametrize("command", [["route"], ["front"]])
def test_other_commands_write_workbooks(command):
    answer = shell(*command, "--json", "-oout.xlsx").json
    assert len(next(iter(sheets("out.xlsx").values()))) == 1 + len(answer.get("points") or answer["order"])


def test_a_bad_prize_does_not_cost_solve_a_stop(tmp_path):
    (tmp_path / "stops.csv").write_text(STOPS.replace(",5,", ",five,"))
    assert len(shell("solve", "stops.csv", "--skip-bad-rows", "--json").json["order"]) == 3
    assert (
        len(shell("profits", "stops.csv", "--skip-bad-rows", "--budget", "99km", "--json").json["order"]) == 2
    )


def test_the_stops_have_one_numbering(tmp_path):
    ran = shell("route", "-oa.csv", "-oa.gpx", "-oa.txt", "-oa.html")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        row = list(csv.DictReader(file))[3]
    name = re.escape(row.get("name") or row["id"])
    assert row["visit"] == "4"
    assert re.search(rf"\n +4  [\d:]+  {name} ", ran.stdout)
    for suffix, pattern in (
        ("gpx", f"{name}</name><cmt>Stop 4<"),
        ("txt", rf"\n4\. {name} to"),
        ("html", f'>4</span><span class="name">{name}'),
    ):
        assert re.search(pattern, (tmp_path / f"a.{suffix}").read_text())


@pytest.mark.parametrize("files", [["stops.csv"], ["stops.csv", "more.csv"]])
def test_ctrl_c_while_writing_leaves_every_output(tmp_path, monkeypatch, files):
    (tmp_path / "more.csv").write_text(STOPS)
    write = outputs.write_atomically
    monkeypatch.setattr(
        outputs, "write_atomically", lambda *given: (signal.raise_signal(signal.SIGINT), write(*given))
    )
    assert shell("solve", *files, "-o{name}.gpx", "-o{name}.xlsx").status == 130
    assert len([*tmp_path.glob("*.gpx"), *tmp_path.glob("*.xlsx")]) == 2 * len(files)


def test_short_help_and_completion():
    assert "--budget" in shell("profits", "-h").stdout
    asked = {
        "_TOURWRIGHT_COMPLETE": "complete_bash",
        "COMP_WORDS": "tourwright route --dir",
        "COMP_CWORD": "2",
    }
    assert tourwright(env=os.environ | asked).stdout.split() == ["--directions"]


def test_long_names_are_written_whole(tmp_path):
    """NumPy before 2.2 crashes on them."""
    names = [f"Estação de São Bento {number}" for number in range(4)]
    rows = [f"{name},{at},{at * at}" for at, name in enumerate(names)]
    (tmp_path / "stops.csv").write_text("\n".join(["name,x,y", *rows]), "utf-8")
    assert shell("solve", tmp_path / "stops.csv", "-o", tmp_path / "out.csv").status == 0
    assert all(name in (tmp_path / "out.csv").read_text("utf-8") for name in names)
