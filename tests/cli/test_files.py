import json
import subprocess
import sys

import pytest

from support import tourwright
from support.files import PORTO
from support.shell import shell
from tourwright.writers.outputs import suffixes


@pytest.fixture
def stops(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "stops.csv").write_text(PORTO, encoding="utf-8")
    return path


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr("tourwright.methods.tours.TourRun", lambda *_: pytest.fail("the search began"))


def test_the_summary_has_names_and_units_and_every_format_is_written(stops):
    ran = shell("solve", stops, "--start", "Foz", *(f"-oout{suffix}" for suffix in suffixes("tour")))
    assert ran.status == 0 and "10.77 km" in ran.stdout and "order   Foz → " in ran.stdout
    assert {path.name[3:] for path in stops.parent.glob("out.*") if path.stat().st_size} == set(
        suffixes("tour")
    )


def test_standard_input():
    ran = tourwright("solve", "-", "--json", input=PORTO.encode("utf-16"), encoding=None)
    assert sorted(json.loads(ran.stdout)["order"]) == ["007", "012", "13"]


def test_a_file_on_standard_input_is_not_overwritten(stops):
    with stops.open("rb") as file:
        ran = tourwright("solve", "-", "-o", stops, stdin=file)
    assert ran.returncode == 2 and "is an input" in ran.stderr


def test_bad_rows_stop_the_run_or_are_listed(stops):
    stops.write_text(PORTO + "14,Sé,41.14-8.61\n", encoding="utf-8")
    refused, ran = shell("solve", "stops.csv"), shell("solve", stops, "--skip-bad-rows", "--json")
    assert refused.status == 2 and "stops.csv, line 5" in refused.stderr
    assert "left out line 5" in ran.stderr and "Sé" in ran.stderr
    assert len(ran.json["order"]) == 3 and [row["line"] for row in ran.json["bad_rows"]] == [5]


def test_flags_settle_a_strange_file(stops):
    stops.write_bytes("Ort~Ost, km~Nord\nŁódź~0~0\nB~3.000~4.000\n".encode("cp1250"))
    flags = ["--columns", "x=Ost, km,y=3", "--columns", "name=Ort", "--delimiter", "~", "--decimal", ","]
    answer = shell("solve", stops, *flags, "--encoding", "cp1250", "--format", "stops", "--json").json
    assert (answer["order"], answer["cost"]) == (["Łódź", "B"], 10_000)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--columns", "lat"], "role=column"),
        (["--columns", "height=2"], "not a column's role"),
        (["--columns", "lat=Breite"], "there is no column 'Breite'"),
        (["--format", "pdf"], "format must be"),
        (["--delimiter", "ab"], "one character"),
        (["-o", "stops.csv"], "is an input"),
        (["-o", "missing/a.png"], "cannot be written"),
    ],
)
def test_bad_flags_are_refused_before_solving(stops, no_solving, flags, message):
    ran = shell("solve", stops, *flags)
    assert ran.status == 2 and message in ran.stderr
    assert stops.read_text(encoding="utf-8") == PORTO


def test_plane_points_are_refused_a_map_format_before_solving(stops, no_solving):
    stops.write_text("x,y\n0,0\n1,1\n")
    ran = shell("solve", stops, "-o", "a.gpx")
    assert ran.status == 2 and "a.gpx: GPX needs latitudes" in ran.stderr


def test_a_picture_without_matplotlib_names_the_extra(stops, no_solving, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    ran = shell("solve", stops, "-o", "a.png")
    assert ran.status == 2 and "tourwright[plots]" in ran.stderr


def test_a_table_and_its_page_import_nothing_heavy(stops):
    script = "import sys, tourwright as tw; tw.solve('stops.csv').save('a.html'); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert not {"pandas", "scipy", "matplotlib", "charset_normalizer", "python_calamine"} & set(
        modules.split()
    )
