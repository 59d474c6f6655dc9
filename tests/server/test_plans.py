"""Plans before they become trips: pins, given orders, shifts, downloads and saving."""

import base64
import csv
import io
import itertools
import json

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from support.days import SmallDay
from support.server import RING_STOPS, edge_map, served
from support.waiting import wait_until
from tourwright.examples.town import town_stops

SIZE = 8


def searched(api, body):
    path = "/jobs/" + api.call("/jobs/route", body)["id"]
    wait_until(lambda: api.call(path)["status"] in ("done", "failed"))
    return api.call(path)["result"]


def upload(text, name="stops.csv", **options):
    return {"name": name, "base64": base64.b64encode(text.encode()).decode(), **options}


def test_pinned_stops_keep_their_places_and_the_rest_is_the_best_by_enumeration(tmp_path):
    costs = np.random.default_rng(0).integers(2, 10, (SIZE, SIZE)) * (1 - np.eye(SIZE, dtype=int))
    roads = "".join(f"n{a},n{b},{costs[a, b]}\n" for a, b in itertools.permutations(range(SIZE), 2))
    days = (SmallDay.random(seed, SIZE) for seed in range(40))
    with served(tmp_path, edge_map(tmp_path, "from,to,seconds\n" + roads)) as api:
        for seed, day in enumerate(day for day in days if day.start is not None):
            day.costs, rng, orders = (
                floyd_warshall(costs).astype(int),
                np.random.default_rng(seed),
                [*day.orders()],
            )
            given, places = (
                orders[rng.integers(len(orders))],
                rng.permutation(range(1, SIZE - 1))[: 1 + seed % 3],
            )
            stops = [
                {"id": str(at), "node": f"n{at}", "service": day.service[at], "after": day.after[at] or None}
                | {"hours": day.hours[at] or None}
                for at in range(SIZE)
            ]
            body = {
                "stops": stops,
                "start": "0",
                "depart": day.depart,
                "open": not day.closed and not day.end,
            }
            body |= {
                "end": day.end and str(day.end),
                "break": day.rest and "{}s@0:00:{:02}-0:00:{:02}".format(*day.rest),
            }
            body |= {"order": list(map(str, given)), "pinned": [str(given[at]) for at in places]}
            found = list(map(int, searched(api, body)["order"]))
            allowed = [order for order in orders if all(order[at] == given[at] for at in places)]
            assert found in allowed
            assert day.best_of(found, "finish") == min(day.best_of(order, "finish") for order in allowed)
            timed = api.call("/timetable", body)
            late, spend = day.best_of(given, "finish")
            assert (timed["order"], sum(timed["late_by"].values())) == (body["order"], late)
            assert timed["finish"] - timed["schedule"][0]["start"] == spend


def test_an_order_is_timed_as_given_and_a_shift_makes_its_end_late(ring):
    body = {"stops": RING_STOPS, "order": list("ADCB"), "depart": "08:00"}
    day = ring.call("/timetable", body | {"shift": 45})
    assert (day["order"], day["cost"], day["late_by"]) == (list("ADCB"), 60, {"A": 15})
    assert "this order does not keep every window" in day["warnings"][0]
    assert searched(ring, body)["cost"] == 40
    trip = ring.call("/trips", body | {"shift": 45, "pinned": list("DCB")})
    assert (trip["order"], trip["late_by"]) == (list("ADCB"), {"A": 15})


def test_a_pinned_stop_is_never_the_one_left_out(ring):
    stops = [stop | {"service": 100} for stop in RING_STOPS]
    for pinned in "BCD":
        body = {"stops": stops, "order": list("ABCD"), "pinned": [pinned], "shift": 190, "late": "skip"}
        assert searched(ring, body)["order"] == ["A", pinned]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"order": list("ABC")}, "lacks stop 'D'"),
        ({"order": list("ABCDX")}, "no stop 'X'"),
        ({"order": list("ABCDB")}, "twice"),
        ({"order": list("BACD")}, "must begin with stop 'A'"),
        ({"order": list("ABCD"), "end": "C"}, "must end with stop 'C'"),
        ({"order": list("ADCB"), "pinned": ["C"]}, "stop 'D' must come after stop 'B'"),
    ],
)
def test_an_order_that_cannot_be_kept_is_refused(ring, given, cause):
    body = {"stops": [*RING_STOPS[:3], RING_STOPS[3] | {"after": "B"}], **given}
    for path in ("/timetable", "/jobs/route", "/trips"):
        assert cause in ring.refusal(path, body)


def test_a_trip_keeps_to_its_pins_under_way_but_places_a_new_stop_well(ring):
    body = {"stops": [RING_STOPS[at] for at in (0, 1, 3)], "order": list("ADB")}
    free = ring.call("/trips", body | {"id": "free"})
    pinned = ring.call("/trips", body | {"id": "pinned", "pinned": list("DB")})
    assert (free["order"], pinned["order"]) == (list("ABD"), list("ADB"))
    assert ring.call("/trips/pinned/stops", RING_STOPS[2])["order"] in (
        list("ADCB"),
        list("ADBC"),
        list("ACDB"),
    )
    ring.call("/traffic", {"updates": [{"from": "A", "to": "D", "seconds": 500}]})
    order = ring.call("/trips/pinned")["order"]
    assert order.index("D") < order.index("B")


def test_every_column_comes_back_in_the_download_in_the_users_dialect(town):
    rows = [
        f"=1+{at};{stop['id']};{stop['lat']};{stop['lon']};07" for at, stop in enumerate(town_stops()[:3])
    ]
    read = town.call("/stops", upload("Sum;Customer;Lat;Lon;2026\n" + "\n".join(rows).replace(".", ",")))
    # A browser puts such a title first.
    stops = [stop | {"details": {"2026": "07"} | stop["details"]} for stop in read["stops"]]
    assert [stop.pop("row") for stop in stops] == [2, 3, 4]
    gone = [{"row": 4, "cause": "it was not found", "text": "Nowhere 1"}]
    body = {"stops": stops, "layout": read["layout"], "left_out": gone}
    text = town.post("/api/timetable/download", json=body).text
    table = list(csv.reader(io.StringIO(text), delimiter=";"))
    assert table[0][:6] == ["visit", "Sum", "Customer", "Lat", "Lon", "2026"]
    assert [row[1:6] for row in table[1:]] == [f"'{row}".replace(".", ",").split(";") for row in rows]
    workbook = town.post("/api/timetable/download?format=xlsx", json=body).content
    sheet = pytest.importorskip("openpyxl").load_workbook(io.BytesIO(workbook))["Left out"]
    assert list(sheet.values)[1] == (4, "it was not found", "Nowhere 1")


def test_a_sheet_is_shown_even_if_its_stops_cannot_be_read(town):
    file = upload("Who;Oben;Seitlich;Phone;Notes\nAnn;north;east;123;ring\n")
    assert "no coordinates" in town.refusal("/stops", file)
    sheet = town.call("/sheet", file)["sheet"]
    assert (sheet["rows"], sheet["roles"]) == (
        [["Ann", "north", "east", "123", "ring"]],
        {"phone": 4, "notes": 5},
    )
    chosen = town.call("/sheet", file | {"columns": {"lat": 2, "lon": 3, "notes": None, "phone": 1}})
    assert chosen["sheet"]["roles"] == {"lat": 2, "lon": 3, "phone": 1}
    assert town.call("/sheet", upload(json.dumps(town_stops()), "stops.json")) == {"sheet": None}


def test_points_off_the_map_are_told_from_swapped_ones(town):
    lat, lon = (town_stops()[0][key] for key in ("lat", "lon"))
    faults = town.call("/map/check", {"points": [[lat, lon], [lon, lat], [lat - 0.1, lon]]})["faults"]
    assert [(fault["point"], fault["swapped"]) for fault in faults] == [(1, True), (2, False)]
    assert 8000 < faults[1]["meters"] < 11_200


def test_saved_plans_outlive_a_restart_and_are_replaced_by_name(tmp_path):
    with served(tmp_path, edge_map(tmp_path)) as api:
        first, other = (api.call("/plans", {"name": name, "content": "old"}) for name in ("a/b?", "Tuesday"))
        assert api.call("/plans", {"name": "a/b?", "content": "new ✓"})["id"] == first["id"]
    with served(tmp_path, edge_map(tmp_path)) as api:
        assert [plan["name"] for plan in api.call("/plans")["plans"]] == ["a/b?", "Tuesday"]
        assert api.call(f"/plans/{first['id']}")["content"] == "new ✓"
        assert [api.delete(f"/api/plans/{other['id']}").json()["deleted"] for _ in "12"] == [True, False]
        api.refusal(f"/plans/{other['id']}", None, 404)


def test_a_search_without_a_limit_does_not_use_up_the_servers_safeguard(town):
    stops = [stop | {"service": 600} for stop in town_stops()]
    assert searched(town, {"stops": stops, "depart": "08:00", "shift": 3600, "late": "skip"})["seconds"] < 100
