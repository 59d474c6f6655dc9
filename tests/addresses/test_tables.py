"""Tables of addresses, through the commands and the functions."""

import csv
import json
from pathlib import Path

import pytest

import tourwright as tw
from support.addresses import at
from support.files import workbook
from support.shell import shell
from tourwright.api.locate import Locator
from tourwright.api.lookup import Lookup
from tourwright.readers.files import table_of
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import Source
from tourwright.readers.tables.addresses import address_roles
from tourwright.readers.tables.located import AddressTable
from tourwright.readers.tables.stops import read_stops

PLACES = [pytest.approx(at(*place), abs=1e-6) for place in ((0.2, 3), (0.2, 97))]
MIXED = """id,address,lat,lon,note
a,"Hauptstrasse 5, Oberdorf",,,=1+1
b,Hauptstrasse 77,,,007
c,Nirgendwo 1,,,
d,wherever,10.0001,20.01,
"""


def rows_of(name, delimiter=","):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines(), delimiter=delimiter))


def table(content, **options):
    return table_of(Source.of("stops.csv", content.encode()), ReadOptions(**options))


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("Hauptstrasse 5, 1111 Oberdorf\n\nHauptstrasse 5, Unterdorf\n", ""),
        ("Hauptstrasse 5 1111 Oberdorf\nHauptstrasse 5 2222 Unterdorf", ""),
        ("Hauptstrasse 5, 1111\nHauptstrasse 5, 2222", "--columns address=1"),
        ('Address\nHauptstrasse 5, Oberdorf\n"Hauptstrasse 5, Unterdorf"\n', ""),
        ('name,adresse\nA,"Hauptstrasse 5\nOberdorf"\nB,"Hauptstrasse 5\nUnterdorf"\n', ""),
        ("Montag\n\nNr;Straße;Nr.;PLZ;Ort\n1;Hauptstr.;5;1111;Oberdorf\n2;Hauptstr.;5;;Unterdorf\n", ""),
        ("street,housenumber,zip\nHauptstrasse,5.0,1111.0\nHauptstrasse,5.0,2.222\n", ""),
        ("No,Street,City\n1,Hauptstrasse 5,Oberdorf\n2,Hauptstrasse 5,Unterdorf\n", ""),
        ("Улица,Дом,Город\nHauptstrasse,5,Oberdorf\nHauptstrasse 5,5,Unterdorf\n", ""),
        (
            "Wer,Wo,Dorf\nA,Hauptstrasse 5,Oberdorf\nB,Hauptstrasse 5,Unterdorf\n",
            "--columns street=Wo,town=Dorf",
        ),
        ("Hauptstrasse 5\tOberdorf\nHauptstrasse 5\tUnterdorf\n", "--columns street=1,town=2"),
        ("A,Hauptstrasse,5,1111\nB,Hauptstrasse,5,2222\n", "--columns street=2,number=3,postcode=4"),
        ("address,town\nHauptstr. 5 Oberdorf,Rome\nHauptstr. 5 Unterdorf,Rome\n", "--columns town="),
        (lambda: workbook(S=[["Hauptstrasse 5, Oberdorf"], ["Hauptstrasse 5, Unterdorf"]]), ""),
        (
            lambda: workbook(
                N=[["Notes"]], S=[["Rua", "Nº", "CEP"], ["Hauptstr", 5, 1111], ["Hauptstr", 5, 2222]]
            ),
            "",
        ),
    ],
)
def test_layouts(valley_file, written, content, flags):
    file = written(content(), "stops.xlsx") if callable(content) else written(content)
    rows = shell("locate", file, "--map", valley_file, "--json", *flags.split()).json["rows"]
    assert [(row["lat"], row["lon"]) for row in rows] == PLACES
    assert [row["match"] for row in rows] == ["exact"] * 2
    routed = shell("route", file, "--map", valley_file, "--json", *flags.split())
    assert routed.stderr == "" and routed.json["legs"][0]["meters"] == pytest.approx(9400, abs=5)


@pytest.mark.parametrize("command", ["locate", "route"])
def test_columns_without_a_header_are_guessed_aloud(valley_file, written, command):
    rows = "Shop 1\tHauptstrasse\t5\t1111\tOberdorf\tring\nShop 2\tHauptstrasse\t5\t2222\tUnterdorf\t\n"
    ran = shell(command, written(rows), "--map", valley_file)
    assert ran.status == 0 and ran.stderr.endswith("read as --columns street=2,number=3,postcode=4,town=5\n")


def test_a_sheet_of_coordinates_comes_before_one_of_addresses(valley_file, written):
    book = workbook(
        A=[["address"], ["Bergweg 9"]], B=[["id", "lat", "lon"], ["a", *at(0, 1)], ["b", *at(0, 2)]]
    )
    assert shell("route", written(book, "stops.xlsx"), "--map", valley_file, "--json").json["order"] == [
        "a",
        "b",
    ]


def test_the_table_comes_back_and_can_be_corrected(valley_file, written):
    assert shell("locate", written(MIXED), "--map", valley_file, "-o", "1.csv", "-o", "1.xlsx").status == 0
    rows = rows_of("1.csv")
    assert list(rows[0]) == [
        "id",
        "address",
        "lat",
        "lon",
        "note",
        "match",
        "matched",
        "doubt",
        "alternatives",
    ]
    assert [row["match"] for row in rows] == ["exact", "near", "none", "exact"]
    assert [row["note"] for row in rows] == ["'=1+1", "007", "", ""]
    assert (rows[2]["lat"], rows[3]["lat"]) == ("", "10.0001")
    assert rows[1]["alternatives"].startswith("Hauptstrasse, Oberdorf (10.")
    sheet = pytest.importorskip("openpyxl").load_workbook("1.xlsx").active
    assert (sheet["C2"].value, sheet["D2"].value) == PLACES[0] and sheet["E2"].data_type == "s"

    shell("locate", "1.xlsx", "--map", valley_file, "-o", "2.csv")
    assert rows_of("2.csv") == rows
    corrected = written(Path("1.csv").read_text("utf-8-sig").replace("Nirgendwo 1", "Bergweg 9"))
    shell("locate", corrected, "--map", valley_file, "-o", "3.csv")
    again = rows_of("3.csv")
    assert (again[2]["match"], again[2]["doubt"], again[:2]) == ("exact", "", rows[:2])
    assert shell("route", "3.csv", "--map", valley_file).status == 0


def test_the_users_dialect_and_columns_are_kept(valley_file, written):
    shell("locate", written("Adresse;match;kg\nBergweg 9;3:1;1,5\n"), "--map", valley_file, "-o", "out.csv")
    (row,) = rows_of("out.csv", ";")
    assert (row["match"], row["match_2"], row["lat"][:6]) == ("3:1", "exact", "10,008")


@pytest.mark.parametrize("command", [["route"], ["solve"], ["simulate", "--traffic", "traffic.csv"]])
def test_a_command_warns_of_doubts_and_refuses_what_is_not_found(valley_file, written, command):
    written("from,to,speed\n" + "15,16,30\n", "traffic.csv")
    arguments = [*command, written(MIXED), "--map", valley_file, "--json"]
    refused = shell(*arguments)
    assert refused.status == 2 and "stops.csv, line 4: 'Nirgendwo 1' was not found" in refused.stderr
    for flag in ("--skip-unreachable", "--skip-bad-rows"):
        ran = shell(*arguments, flag)
        assert ran.status == 0 and "left out line 4" in ran.stderr, ran.stderr
        assert "line 3: 'Hauptstrasse 77' is placed at" in ran.stderr


def test_a_delivery_is_skipped_with_a_pickup_that_is_not_found(valley_file, written):
    content = "name,address,after\nd,Bergweg 9,\na,Nirgendwo 1,\nb,Bergweg 1,a\nc,Bergweg 3,\n"
    ran = shell("route", written(content), "--map", valley_file, "--skip-unreachable", "--json")
    assert ran.json["order"] == ["d", "c"]
    assert "line 4: it comes after a stop whose row cannot be used" in ran.stderr


def test_skipping_addresses_skips_no_other_fault(valley_file, written):
    ran = shell("route", written(MIXED + "e,,north,20,\n"), "--map", valley_file, "--skip-unreachable")
    assert ran.status == 2


@pytest.mark.parametrize(
    ("arguments", "content", "message"),
    [
        ("locate", MIXED, "give --map"),
        ("route", MIXED, "give --map"),
        ("solve", "address\nBergweg 9\n", "give --map"),
        ("solve", "Bergweg 9, Oberdorf\nBergweg 1, Oberdorf\nBergweg 3, Oberdorf\n", "give --map"),
        ("route --map download", "address\nBergweg 9\n", "needs coordinates"),
        ("locate --map MAP", "name,phone\nA,1\n", "--columns address="),
        ("locate --map MAP", "name,address\nA,Bergweg 9, Oberdorf\n", "line 2: the row has more cells"),
        ("locate --map MAP", "address\n", "no addresses"),
        ("locate --map MAP -o stops.csv", MIXED, "is an input"),
        ("route --map MAP", "name,address\nA,Bergweg 9\nB,\n", "line 3: the address is missing"),
        ("route --map MAP", "address\n" + "Bergweg 9\n" * 100_001, "past the limit"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(valley_file, written, arguments, content, message):
    ran = shell(*(valley_file if word == "MAP" else word for word in arguments.split()), written(content))
    assert ran.status == 2 and message in ran.stderr, ran.stderr


def test_the_example_shows_every_kind_of_match():
    assert all(shell("locate", "--json").json["counts"].values())


def test_python_objects(valley_map, written):
    lines = ["Hauptstrasse 5, Oberdorf", "Hauptstrasse 5, Unterdorf"]
    frame = pytest.importorskip("pandas").DataFrame({"address": lines}, index=[7, 3])
    records = [{"id": id, "address": line} for id, line in zip("ab", lines, strict=True)]
    for stops in (lines, frame, records):
        assert tw.locate(stops, valley_map).to_frame()[["lat", "lon"]].to_numpy().tolist() == PLACES
    assert list(tw.locate(frame, valley_map).to_frame().index) == [7, 3]
    for stops in (lines, frame, records, written(json.dumps(records), "stops.json")):
        assert valley_map.problem(stops).lat_lon.tolist() == PLACES
        assert len(tw.route(stops, valley_map).to_frame()) == 2
    with pytest.raises(tw.InputError, match="item 3: 'Nirgendwo 1' was not found"):
        tw.route([*lines, "Nirgendwo 1"], valley_map)
    with pytest.warns(UserWarning, match="left out item 3"):
        assert len(tw.route([*lines, "Nirgendwo 1"], valley_map, skip_unreachable=True).order) == 2


@pytest.mark.filterwarnings("error")
def test_a_locator_fills_a_table_that_reads_as_stops(valley_map):
    rows = AddressTable.of(table('adres,gps\n"Hauptstrasse 5, Oberdorf",\nx,"10.5, 20.5"\n'), ReadOptions())
    matches = Locator(valley_map).matches(rows)
    assert matches[0].query == "Hauptstrasse 5, Oberdorf" and matches[1] is None
    assert read_stops(*rows.filled(matches)).lat_lon.tolist() == [PLACES[0], [10.5, 20.5]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        "address,lat,lon\nBergweg 9,10,20\n",
        "address,node\nBergweg 9,17\n",
        "address,x,y\nBergweg 9,3,4\n",
        "address,p,q\nBergweg 9,47.1234,9.5432\nBergweg 1,47.2345,9.4321\n",
        "city,A,B\nA,0,1\nB,1,0\n",
        "Depot,47.1234,9.5432\nBakery,47.2345,9.4321\n",
    ],
)
def test_stops_that_have_their_places_are_left_alone(content):
    rows = AddressTable.of(table(content), ReadOptions())
    assert rows is None or not rows.unplaced
    reading = Lookup(None, None).reading(ReadOptions(), skip=False)
    assert reading.by_address(table(content), ReadOptions()) is None


def test_a_workbooks_table_names_its_sheets():
    book = Source.of("stops.xlsx", workbook(Notes=[["Hello"]], Monday=[["address"], ["Bergweg 9"]]))
    assert table_of(book, ReadOptions()).sheets == ("Monday", "Notes")
    assert table_of(book, ReadOptions(sheet="Notes")).sheets == ("Notes", "Monday")


def test_roles():
    rows = table("Kunde,E-Mail Adresse,Straße,Hausnummer,PLZ,Ort,Land\nA,a@b.c,Bergweg,9,1111,Oberdorf,TL\n")
    assert address_roles(rows, {}) == {"street": 2, "number": 3, "postcode": 4, "town": 5, "country": 6}
    assert "town" not in address_roles(rows, {"town": None})
    assert table('{"type": "FeatureCollection", "features": []}') is None
