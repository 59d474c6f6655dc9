import csv
import gzip
import io
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support import DATA, needs_data
from support.files import PORTO, PORTO_NAMES, PORTO_POINTS, parse, parse_quietly, refusal
from tourwright.readers.tables import delimited

HEADER, _, BODY = PORTO.partition("\n")
SEMICOLONS = PORTO.replace(",", ";").replace(".", ",")
SAVED_AS = {
    **{name: PORTO.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: PORTO.encode(name) for name in ("cp1252", "mac-roman", "cp850")},
    "mixed encodings": PORTO.encode().replace("â".encode(), b"\xe2"),
    "separate accents": PORTO.replace("ã", "a\u0303"),
    "gzip": gzip.compress(PORTO.encode()),
    "windows": PORTO.replace("\n", "\r\n") + "\x1a",
    "old mac": PORTO.replace("\n", "\r"),
    "no last newline": PORTO.strip(),
    "tabs": PORTO.replace(",", "\t"),
    "bars": PORTO.replace(",", " | "),
    "spaces": PORTO.replace("São Bento", '"São Bento"').replace(",", "   "),
    "semicolons": SEMICOLONS,
    "hint": "sep=;\n" + SEMICOLONS,
    "quoted decimal commas": "".join(f'"{line}"\n'.replace(";", '","') for line in SEMICOLONS.splitlines()),
    "title": "Deliveries, March 2024\nExported by Ana,,,\n\n" + PORTO,
    "title and semicolons": "Entregas, março, 2024\n" + SEMICOLONS,
    "title with a column's word": "Location,Porto\n" + PORTO,
    "comments": f"# by hand\n{HEADER}\n# north first\n{BODY}",
    "empty rows": "\n" + PORTO.replace("\n", "\n\n,,,\n  \n"),
    "stray spaces": PORTO.replace(",", " ,\xa0").replace("\n", " \n"),
    "margins": "".join(f",{line},,\n" for line in PORTO.splitlines()),
    "header again": PORTO.replace("13,", f"{HEADER}\n13,"),
    "no header": BODY,
    "no header, semicolons": SEMICOLONS.partition("\n")[2],
    "no header, title": "Deliveries\n" + BODY,
    "portuguese": "Código,NOME,Latitude,Longitude\n" + BODY,
    "spanish": "ID,Nombre,Latitud (°),Longitud (°)\n" + BODY,
    "gtfs": "stop_id,stop_name,stop_lat,stop_lon\n" + BODY,
    "reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in PORTO.splitlines()),
    "letters": PORTO.replace(",-", " N,").replace("\n", "° W\n").replace("lon° W", "lon"),
    "typographic minus": PORTO.replace("-", "−"),
    "one cell": "id;name;coordinates\n" + BODY.replace(",", ";").replace(";-", ", -"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(way):
    problem = parse_quietly(SAVED_AS[way])
    assert list(problem.ids) == ["007", "012", "13"]
    assert list(problem.names) == PORTO_NAMES
    assert (problem.points.tolist(), problem.metric, problem.unit) == (PORTO_POINTS, "great-circle", "m")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Москва", "Нижний Новгород", "Екатеринбург", "Ростов-на-Дону", "Санкт-Петербург"]),
        ("shift_jis", ["東京タワー", "大阪のお城", "さっぽろ時計台", "名古屋えき", "きょうと駅"]),
    ],
)
def test_other_code_pages_are_guessed_aloud(encoding, names):
    content = "name,x,y\n" + "".join(f"{name},{row},1\n" for row, name in enumerate(names))
    with pytest.warns(UserWarning, match="--encoding"):
        assert list(parse(content.encode(encoding)).ids) == names


@pytest.mark.filterwarnings("error")
def test_a_named_encoding_is_obeyed():
    content = "name,x,y\nŁódź,1,2\n".encode("cp1250")
    assert list(parse(content, encoding="cp1250").ids) == ["Łódź"]
    assert refusal(content, encoding="utf-8").line == 2
    assert "not a known encoding" in refusal(content, encoding="klingon").cause


@pytest.mark.parametrize(
    ("lat", "lon", "expected"),
    [
        ("41°30'36\"N", "8°15′W", [41.51, -8.25]),
        ("S 33 52.5", "E151.2", [-33.875, 151.2]),
        ("23,5 S", "46,6 O", [-23.5, -46.6]),
        ("-0°30'", "43º L", [-0.5, 43]),
        ("-12.5S", "1e-3", [-12.5, 0.001]),
    ],
)
def test_degrees_as_typed(lat, lon, expected):
    assert parse(f"lat;lon\n{lat};{lon}\n").points[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ends", "degrees"),
    [("0,179.5\n0,-179.5", 1), ("89,0\n89,180", 2), ("90,10\n90,-77", 0), ("0,359\n0,1", 2)],
)
def test_great_circles_cross_the_date_line_and_the_poles(ends, degrees):
    tour = tw.solve(parse(f"lat,lon\n{ends}\n"), open=True)
    assert tour.cost == pytest.approx(math.radians(degrees) * 6_371_008.8, abs=1e-6)


def test_the_engine_goes_around_a_ring_that_spans_the_date_line():
    longitudes = np.random.default_rng(0).permutation(np.arange(-180, 180, 3))
    tour = tw.solve(
        parse("lat,lon\n" + "".join(f"0,{lon}\n" for lon in longitudes)), threads=1, iterations=20
    )
    assert tour.cost == pytest.approx(2 * math.pi * 6_371_008.8)


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("x,y\n0,0\n\n1,1\n", ["1", "2"]),
        ("name,id,x,y\nA,1.10,0,0\nB,1e3,1,1\n", ["1.10", "1e3"]),
        ("node,name,x,y\n5,A,0,0\n6,,1,1\n", ["A", "6"]),
        ("name,x,y\nBP,0,0\nBP,1,1\nBP (2),2,2\n,3,3\n", ["BP", "BP (3)", "BP (2)", "4"]),
        ("id,x,y\n,0,0\n1,1,1\n", ["1 (2)", "1"]),
        ("city,x,y\nPorto,0,0\nFaro,1,1\n", ["Porto", "Faro"]),
        ("city,x,y\nPorto,0,0\nPorto,1,1\n", ["1", "2"]),
        ("id,x,y\n#1,0,0\n#2,1,1\n", ["#1", "#2"]),
    ],
)
def test_ids(content, ids):
    assert list(parse(content).ids) == ids


def test_optional_columns():
    problem = parse(
        "x;y;z;Prémio;penalty;Obrigatório;service;note\n0;0;1;1.250,5;;Sim;00:01:30;a\n1;2;3;€ 7;2;não;45;b\n"
    )
    assert problem.points.tolist() == [[0, 0, 1], [1, 2, 3]]
    assert (problem.prizes.tolist(), problem.penalties.tolist()) == ([1250.5, 7], [0, 2])
    assert (problem.required.tolist(), problem.service.tolist()) == ([True, False], [90, 45])
    assert parse("x,y,Service (min)\n0,0,2\n").service.tolist() == [120]


def test_a_column_that_only_shares_a_roles_name_is_carried():
    with pytest.warns(UserWarning, match="'service' holds text"):
        assert parse("x,y,service\n0,0,delivery\n1,1,pickup\n").service is None


def test_stops_with_only_nodes_need_a_map():
    problem = parse("node\n0042\n7\n")
    assert list(problem.nodes) == list(problem.ids) == ["0042", "7"]
    with pytest.raises(tw.InputError, match="--map"):
        tw.solve(problem)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("9,B,41.16-8.67", "has 3 cells, not 4"),
        ("9,B, Lda,41.1,-8.6", "has 5 cells, not 4"),
        ("9,B,,-8.6", "latitude is missing"),
        ("9,B,NaN,-8.6", "not a number of degrees"),
        ("9,B,4_1,-8.6", "not a number of degrees"),
        ("9,B,41°75',-8.6", "not a number of degrees"),
        ("9,B,-41 N,-8.6", "not a number of degrees"),
        ("9,B,151.2,-33.8", "swapped"),
        ("9,B,8.6 W,41.1 N", "swapped"),
        ("9,B,41,4000", "within ±180"),
        ("007,B,41,-8", "repeats line 2"),
    ],
)
def test_a_bad_row_is_named_or_listed(row, cause):
    content = PORTO.replace("13,", f"\n{row}\n13,")
    error = refusal(content)
    assert (error.file, error.line) == ("stops.csv", 5)
    assert cause in error.cause and "--skip-bad-rows" in error.cause
    problem = parse(content, skip_bad_rows=True)
    assert problem.points.tolist() == PORTO_POINTS and problem.table.lines.tolist() == [2, 3, 6]
    assert [(bad.line, cause in bad.cause) for bad in problem.left_out] == [(5, True)]


def test_a_short_row_is_announced_or_refused():
    content = "name,x,y,prize\nA,0,0,1\nB,1,1\n"
    with pytest.warns(UserWarning, match="line 3: cells are missing"):
        assert np.isnan(parse(content).prizes).tolist() == [False, True]
    assert "where the name should be" in refusal(content + "2.5,2,9\n").cause


def test_data_above_the_header_is_announced():
    with pytest.warns(UserWarning, match="line 1: '5 6' was taken for a title"):
        parse("5,6\nx,y\n1,2\n")


def test_skipping_a_row_keeps_the_numbers_of_the_others():
    assert list(parse("x,y\n0,0\n?,1\n2,2\n", skip_bad_rows=True).ids) == ["1", "3"]


@pytest.mark.parametrize(
    ("content", "advice", "options", "first"),
    [
        ('x,y\n"1,200",5\n', "--decimal", {"decimal": "."}, [1200, 5]),
        ('x,y\n"1,200",5\n', "--decimal", {"decimal": ","}, [1.2, 5]),
        ("x;y\n1.250;5\n950;7\n", "--decimal", {"decimal": ","}, [1250, 5]),
        ("Breite,Länge\n48,11\n", "--columns", {"columns": {"lat": "breite", "lon": 2}}, [48, 11]),
        ("a_lat,b_lat,lon\n1,2,3\n", "--columns lat=2", {"columns": {"lat": "b_lat"}}, [2, 3]),
        (
            "-3.53,2.21\n4.12,-1.77\n1.1,0.3\n",
            "--columns x=1,y=2",
            {"columns": {"x": 1, "y": 2}},
            [-3.53, 2.21],
        ),
        ("5,3,8\n2,9,4\n", "--columns", {"columns": {"id": 1, "x": 2, "y": 3}}, [3, 8]),
        ("id,x,y\n1,0,0\n1,2,2\n", "--columns id=", {"columns": {"id": None}}, [0, 0]),
        ("x~y\n1~2\n", "--", {"delimiter": "~"}, [1, 2]),
        ("n,x,y\nA,1,2\nB,3,4\nTotal,4,6\n", "a total", {"skip_bad_rows": True}, [1, 2]),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(content, advice, options, first):
    assert advice in refusal(content).cause
    assert parse(content, **options).points[0].tolist() == first


@pytest.mark.parametrize(
    ("content", "read_as", "first"),
    [
        ("0,0\n3,4\n10,2\n", "x=1,y=2", [0, 0]),
        ("0.12 0.93\n0.55 0.41\n0.7 0.2\n", "x=1,y=2", [0.12, 0.93]),
        ("1 565 575\n2 25 185\n3 345 750\n4 1 1\n", "x=2,y=3", [565, 575]),
        ("S1,120.5,300\nS2,15,95\n", "x=2,y=3", [120.5, 300]),
        ("151.2093,-33.8688\n144.9631,-37.8136\n153.02,-27.47\n", "lat=2,lon=1", [-33.8688, 151.2093]),
    ],
)
def test_without_a_header_the_guess_is_announced(content, read_as, first):
    with pytest.warns(UserWarning, match=f"--columns {read_as}"):
        assert parse(content).points[0].tolist() == first


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "empty"),
        ("lat,lon\n", None, "no stops"),
        (",,\n,,\n", None, "no stops"),
        ('x,y,note\n0,0,a\n1,1,"open\n2,2,c\n', 3, "never closes"),
        ('name,x,y\n"A,0,0\nB,1,1\nC",2,2\nD,3,3\n', 2, "takes in the rows below"),
        ('x,y,note\n0,0,"a\nb"\n?,1,c\n', 4, "not a finite number"),
        ("x,y\n0,0\n1e999,1\n", 3, "not a finite number"),
        (b"\x89XYZ\r\n\x1a\n\0\0\0\rIHDR", 3, "not text"),
        ("x,y\n" + "1," * 3_000_000, 2, "limit"),
        ("x,y" + ",c" * 30_000 + "\n1,2\n", 1, "limit"),
    ],
    ids=range(10),
)
def test_broken_files(content, line, cause):
    error = refusal(content)
    assert error.line == line and cause in error.cause


def test_rows_keep_their_lines_across_batches(monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_CHARACTERS", 20)
    rows = [f'{row},0,"two\nlines"' if row % 7 == 0 else f"{row},0,one" for row in range(100)]
    problem = parse("x,y,note\n" + "\n".join(rows))
    assert problem.points[:, 0].tolist() == list(range(100))
    assert problem.table.lines.tolist() == [2 + row + math.ceil(row / 7) for row in range(100)]


numbers = st.floats(-1e9, 1e9).filter(lambda value: len(repr(value).partition(".")[2]) != 3)
notes = st.text("ab é;,\t|\"'\n=1", max_size=8).map(str.strip)


@given(
    st.lists(st.tuples(notes, numbers, numbers), min_size=1, max_size=8),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_any_table_that_a_spreadsheet_writes_comes_back(rows, delimiter, commas):
    stream = io.StringIO()
    typed = [(note, *(repr(value).replace(".", ".,"[commas]) for value in point)) for note, *point in rows]
    csv.writer(stream, delimiter=delimiter).writerows([("note", "x", "y"), *typed])
    problem = parse(stream.getvalue())
    assert problem.points.tolist() == [point for _, *point in rows]
    assert problem.table.texts(0).tolist() == [note for note, *_ in rows]


@given(
    st.lists(
        st.sampled_from([*'\n\n\n,,,; \t"#.-', "x", "y", "lat", "lon", "node", "id", "0", "1", "2.5", "N"])
    )
)
def test_no_text_crashes_the_reader(pieces):
    try:
        problem = parse_quietly("".join(pieces), skip_bad_rows=True)
    except tw.InputError as error:
        assert error.file == "stops.csv"
    else:
        assert len(set(problem.ids)) == len(problem) > 0


def test_a_subset_carries_everything():
    problem = parse("id,name,x,y,prize,node,note\na,A,0,0,1,n1,p\nb,B,3,4,2,n2,q\n\nc,C,6,8,3,n3,r\n")
    part = pickle.loads(pickle.dumps(problem.subset([2, 0])))
    assert (list(part.ids), list(part.names), list(part.nodes)) == (["c", "a"], ["C", "A"], ["n3", "n1"])
    assert (part.prizes.tolist(), part.depot, part.cost([0, 1])) == ([3, 1], 1, 20)
    assert str(part.error(0, "too far")) == "stops.csv, line 5: stop 'c' (C): too far"
    assert part.table.row(0)[-1] == "r"


def test_a_stop_is_found_by_id_or_by_a_name_of_its_own():
    problem = parse("id,name,x,y\n1,Café,0,0\n2,BP,1,1\n3,BP,2,2\n")
    assert [problem.position(stop) for stop in ("2", "Cafe\u0301", 2)] == [1, 0, 2]
    with pytest.raises(tw.InputError, match="names 2 stops"):
        problem.position("BP")


def test_open_files_are_read():
    assert tw.read(io.StringIO(PORTO)).points.tolist() == PORTO_POINTS
    assert tw.read(io.BytesIO(PORTO.encode("utf-16"))).points.tolist() == PORTO_POINTS


@needs_data
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("file", "count", "name", "point"),
    [
        ("andorra-fuel.gpx", 56, "BP", [42.57958, 1.6400616]),
        ("ballparks.geojson", 504, "Arizona Diamondbacks", [33.445278, -112.066944]),
        ("missouri_libraries.kml", 88, "Information about this map", [37.970463, -92.691772]),
        ("whc-sites-2019.xlsx", 1121, "Cultural Landscape", [34.84694, 67.82525]),
    ],
)
def test_public_stop_lists(file, count, name, point):
    problem = tw.read(DATA / "stops" / file)
    assert (len(problem), problem.points[0].tolist()) == (count, point)
    assert problem.label(0).startswith(name)


@needs_data
def test_the_taxi_stands_have_one_broken_row():
    path = DATA / "stops" / "porto_taxi_stands.csv"
    with pytest.raises(tw.InputError, match="line 42: the row has 3 cells"):
        tw.read(path)
    problem = tw.read(path, skip_bad_rows=True)
    assert len(problem) == 62 and "41" not in problem.ids and problem.label(3) == "Alfândega"
