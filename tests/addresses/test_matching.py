"""Where an address is put, and how sure that is said to be."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support.addresses import Osm, meters_off, valley
from tourwright.api.locate import Locator


def found(road_map, text):
    return tw.locate([text], road_map).matches[0]


@pytest.mark.parametrize(
    ("text", "north", "east"),
    [
        ("Hauptstrasse 5, Oberdorf", 0.2, 3),
        ("Hauptstrasse 5, Unterdorf", 0.2, 97),
        ("Hauptstr. 5, 2222", 0.2, 97),
        ("TL-2222 Unterdorf Haupt Straße Nr. 5", 0.2, 97),
        ("5 Hauptstrasse, Oberdorf, Talland", 0.2, 3),
        ("Bäckerei Huber, Hauptstrasse 9, 2. Stock, 1111 Oberdorf, TL", 0.2, 4),
        ("MUELLERSTRASSE 12", 2, 2.2),
        ("Muller-Str 12 A", 4, 2.2),
        ("Müllerstr.12a\nOberdorf", 4, 2.2),
        ("Müllerstraße 20 – 24", 6, 2.2),
        ("Müllerstraße 24", 6, 2.2),
        ("St. Josefs Gasse 3", 3, 4.2),
        ("Av. Liberdade, nº 110", 5, 6.2),
        ("1600 14th St, Apt 4, Oberdorf 1111", 7, 8.2),
        ("Bergweg 9", 9, 10.2),
        ("Lindenallee 4", 8, 12.2),
        ("Am Weiher 2, Oberdorf", -1, 20),
        ("gasthof loewen", -1, 30),
    ],
)
def test_exact(valley_map, text, north, east):
    match = found(valley_map, text)
    assert (match.match, match.why, match.alternatives) == ("exact", "", [])
    assert meters_off(match.best, north, east) < 1


@pytest.mark.parametrize(
    ("text", "north", "east", "why"),
    [
        ("Hauptstrasse 77", 0.2, 92, "could be in Unterdorf or Oberdorf"),
        ("Hauptstrasse 5, 2222 Oberdorf", 0.2, 3, "postcode 1111 there, not 2222"),
        ("Hauptstrasse 5, Obredorf", 0.2, 3, "taken to be Oberdorf"),
        ("Hauptstrasse 7, Oberdorf", 0.2, 3.5, "between 5 and 9"),
        ("Obere Hauptstrasse 5, Oberdorf", 0.2, 3, "does not know 'Obere'"),
        ("Hauptstrasse 5, Oberdorf, Texas", 0.2, 3, "does not know 'Texas'"),
        ("Bad Oberdorf, Hauptstrasse 5", 0.2, 3, "does not know 'Bad'"),
        ("Hauptstrasse 5 9, Oberdorf", 0.2, 3, "does not know '9'"),
        ("2222 Unterdorf", 1, 95, "middle of the town"),
        ("Haeuptstrasse 5, Oberdorf", 0.2, 3, "spells it"),
        ("Mülerstrasse 12", 2, 2.2, "spells it 'Müllerstraße'"),
        ("Müllerstraße 12b", 2, 2.2, "has 12, but no 12b"),
        ("Müllerstraße 22", 6, 2.2, "has 20-24, but no 22"),
        ("S. Jos. G. 3", 3, 4.2, "spells it"),
        ("Liberdade, Avenida da, 110", 5, 6.2, "spells it"),
        ("Liberdade 110", 5, 6.2, "spells it"),
        ("Bergweg 7", 7, 10.2, "range of numbers"),
        ("Unterdorf", 1, 95, "middle of the town"),
    ],
)
def test_near(valley_map, text, north, east, why):
    match = found(valley_map, text)
    assert match.match == "near" and why in match.why
    assert meters_off(match.best, north, east) < 1


@pytest.mark.parametrize(("text", "places"), [("Hauptstrasse 5", [3, 97]), ("Müllerstraße 30", [1.8, 2.2])])
def test_an_address_in_two_places_comes_with_both(valley_map, text, places):
    match = found(valley_map, text)
    both = sorted([match.best, *match.alternatives], key=lambda place: place.lon)
    assert match.match == "near" and len(both) == 2
    for place, east in zip(both, places, strict=True):
        assert min(meters_off(place, north, east) for north in (0.2, 1, 8)) < 1


def test_a_number_of_the_next_town_is_not_borrowed(valley_map):
    match = found(valley_map, "Hauptstrasse 77, Oberdorf")
    assert match.match == "street" and meters_off(match.best, 0, 25) < 2500
    assert [place.label for place in match.alternatives] == ["Hauptstrasse 77, 2222 Unterdorf"]


@pytest.mark.parametrize(
    "text",
    [
        "Müllerstraße 12, Hamburg",
        "20095 Hamburg, Müllerstraße 12",
        "Müllerstraße 12, Unterdorf",
        "Müllerstraße 12, 2222",
        "Müllerweg 12, Oberdorf",
        "1600 15th Street",
        "Nirgendwo 5, Oberdorf",
        "Gasthof Löwen, Hamburg",
        "x" * 301,
    ],
)
def test_none(valley_map, text):
    match = found(valley_map, text)
    assert (match.match, match.best) == ("none", None) and match.why


def test_a_namesake_of_another_town_is_offered(valley_map):
    assert found(valley_map, "Müllerstraße 12, Hamburg").alternatives[0].label == "Müllerstraße 12, Oberdorf"


@given(st.integers(0, 17), st.sampled_from("abcdefghiklmnoprstuwz"), st.integers(0, 3))
def test_any_one_slip_finds_the_house(valley_map, at, letter, kind):
    name = "Sankt-Josefs-Gasse"
    slip = (
        name[at + 1 : at + 2],
        letter + name[at : at + 2],
        letter + name[at + 1 : at + 2],
        name[at : at + 2][::-1],
    )
    match = found(valley_map, f"{name[:at]}{slip[kind]}{name[at + 2 :]} 3, Oberdorf")
    assert meters_off(match.best, 3, 4.2) < 1


WORDS = [
    "Hauptstrasse",
    "Müllerstr.",
    "5",
    "12",
    "a",
    "1111",
    "Oberdorf",
    "Unterdorf",
    ",",
    "-",
    "d'",
    "Nr.",
    "(",
    "²",
]


@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=9).map(" ".join))
def test_whatever_is_typed_is_placed_or_explained(valley_map, text):
    match = found(valley_map, text)
    assert (match.best is None) == (match.match == "none") and bool(match.why) == (match.match != "exact")
    assert len(Locator(valley_map).search(text, 3)) <= 3


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Müll", "Müllerstraße, Oberdorf"),
        ("löw", "Gasthof Löwen, Oberdorf"),
        ("Unt", "Unterdorf"),
        ("Hauptstr 5 Unt", "Hauptstrasse 5, 2222 Unterdorf"),
    ],
)
def test_the_search_box_completes(valley_map, text, label):
    assert Locator(valley_map).search(text)[0].label == label


def test_towns_are_told_apart_without_boundaries(tmp_path):
    osm = Osm()
    osm.way((0, 0), (0, 40), highway="residential", name="High Street")
    for east, town in ((0, "Weston"), (40, "Easton")):
        osm.node(1, east, place="village", name=town)
        osm.house(0.2, east, "High Street", "1")
    (file := tmp_path / "map.osm").write_text(osm.text())
    match = found(file, "1 High St, Easton")
    assert match.match == "exact" and meters_off(match.best, 0.2, 40) < 1


def test_an_editors_negative_ids(tmp_path):
    (file := tmp_path / "edited.osm").write_text(valley(first=-1, step=-1), "utf-8")
    assert meters_off(found(file, "Avenida da Liberdade 110, Oberdorf").best, 5, 6.2) < 1


def test_the_addresses_are_read_once_and_then_cached(valley_file, tmp_path):
    from tourwright.readers.maps import addresses

    with mock.patch.object(addresses, "read_addresses", wraps=addresses.read_addresses) as read:
        for _ in range(2):
            locator = Locator(tw.RoadMap.read(valley_file, cache=tmp_path))
            with ThreadPoolExecutor(4) as pool:
                assert all(pool.map(locator.search, ["Bergweg 9"] * 8))
    assert read.call_count == 1


def test_a_map_can_still_be_pickled():
    assert found(pickle.loads(pickle.dumps(tw.RoadMap.example())), "Museum").match == "exact"


def test_a_graph_has_its_streets_names():
    graph = pytest.importorskip("networkx").MultiDiGraph()
    graph.add_nodes_from((node, {"x": 20 + node / 1000, "y": 10}) for node in range(3))
    for a, b, name in ((0, 1, "Elm Street"), (1, 2, "Oak Street")):
        graph.add_edges_from([(a, b), (b, a)], name=name, length=110, highway="residential")
    match = found(tw.RoadMap.from_graph(graph), "12 Oak St, Denver")
    assert match.match == "street" and "'Denver'" in match.why and 20.001 <= match.best.lon <= 20.002


def test_a_map_without_names_says_so(written):
    with pytest.raises(tw.InputError, match="no addresses or street names"):
        found(written("from,to,seconds\na,b,1\nb,a,1\n"), "1 High Street")
