"""Hours, precedence and a break in jobs and trips."""

import time

from support.server import RING_STOPS, edge_map, served
from support.waiting import wait_until
from tourwright.examples.town import town_stops


def ruled(**rules):
    return [stop | rules.get(stop["node"], {}) for stop in RING_STOPS]


def test_a_trip_keeps_its_rules_and_announces_a_late_stop(tmp_path):
    stops = ruled(D={"closes": 20}, B={"after": ["C"], "hours": [[100, None]]})
    with served(tmp_path, edge_map(tmp_path)) as api:
        trip = api.call("/trips", {"stops": stops, "id": "van", "break": "5@40-60", "depart": 0})
        assert (trip["order"], trip["late"], trip["break"]["end"] - trip["break"]["start"]) == (
            list("ADCB"),
            [],
            5,
        )
        assert trip["schedule"][-1]["start"] == 100
        api.call("/trips/van/position", {"node": "A", "time": 18})
        event = api.events("/trips/van/events")[-1]
        assert (event["change"]["kind"], event["late"]) == ("late", ["D"])
        assert "'D' will now be late" in event["change"]["reason"]
    with served(tmp_path, edge_map(tmp_path)) as api:
        assert api.call("/trips/van")["schedule"] == event["schedule"]
        assert "no order keeps" in api.refusal(
            "/trips", {"stops": ruled(C={"closes": 1}), "late": "refuse"}, 409
        )


def test_hours_of_the_day_put_the_trip_on_the_days_clock(ring):
    trip = ring.call("/trips", {"stops": ruled(A={"hours": "08:30-19:00"}, B={"opens": "09:00"})})
    assert time.localtime(trip["epoch"])[3:6] == (0, 0, 0)
    assert trip["depart"] == 8.5 * 3600
    plain = ring.call("/trips", {"stops": RING_STOPS[:3]})
    added = ring.call(f"/trips/{plain['id']}/stops", {"id": "D", "node": "D", "hours": "00:00-47:00"})
    assert time.localtime(round(added["epoch"] + added["windows"]["D"][0][0]))[3:6] == (0, 0, 0)


def test_a_job_has_a_schedule_and_so_has_its_download(town):
    stops = town_stops()
    stops[3]["hours"], stops[4]["after"] = "10:00-10:30", [stops[3]["id"]]
    job = town.call(
        "/jobs/solve", {"stops": stops, "roads": True, "depart": "09:00", "break": "20min@9:00-9:30"}
    )
    wait_until(lambda: town.call(f"/jobs/{job['id']}")["status"] == "done")
    result = town.call(f"/jobs/{job['id']}")["result"]
    assert result["schedule"][result["order"].index(stops[3]["id"])]["start"] == 36000
    table = town.get(f"/api/jobs/{job['id']}/download?format=csv").text
    assert "service_start" in table and "10:00:00" in table
