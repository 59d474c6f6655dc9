"""Hours, precedence and a break on roads: planned, simulated and under way."""

import itertools
import json

import pytest

import tourwright as tw

NODES = range(6)  # Along one street, 100 s apart.


@pytest.fixture
def street(tmp_path):
    roads = [(a, b) for a in NODES for b in NODES if abs(a - b) == 1]
    (tmp_path / "street.csv").write_text("from,to,seconds\n" + "".join(f"{a},{b},100\n" for a, b in roads))
    return tw.RoadMap.read(tmp_path / "street.csv", cache=False)


def stops(**rules):
    """From the middle of the street: west to node 0, and east to 4 and 5."""
    nodes = {"depot": 2, "west": 0, "east": 4, "far": 5}
    return [{"id": id, "node": node, "service": 10, **rules.get(id, {})} for id, node in nodes.items()]


def slower(time):
    return [{"from": 3, "to": 4, "seconds": 400, "time": time}]


@pytest.mark.parametrize("traffic", [None, slower(5000)])
@pytest.mark.parametrize("first", ["west", "east"])
def test_a_route_waits_rests_and_keeps_its_windows(street, traffic, first):
    day = stops(depot={"hours": [1000, 9000]}, **{first: {"opens": 1250, "closes": 1260}})
    day[3]["after"] = ["east"]
    route = tw.route(day, street, traffic=traffic, break_=(60, 1350, 1900))
    assert (route.ids[1], route.late, route.depart) == (first, [], 1000)
    assert route.schedule[1][1:3] == (1200, 1250)
    assert route.cost == 1000 + 30 + 50 + 60 == route.legs[-1].arrival - 1000
    assert sum(leg.seconds for leg in route.legs) == 1000 and len(route.nodes()) == 4
    assert tw.route(day, street, traffic=traffic, minimize="duration").cost == pytest.approx(1030, abs=0.1)


def test_a_route_foresees_that_traffic_would_make_it_late(street):
    day = stops(east={"closes": 700}, west={"closes": 1200})
    for route in (
        tw.route(day, street, traffic=slower(250)),
        tw.simulate(day, street, traffic=slower(250), policies="hindsight").best.route,
    ):
        assert (route.ids[-1], route.late) == ("west", [])


def test_a_delivery_is_skipped_with_its_unreachable_pickup(street):
    street.update([{"from": 1, "to": 0, "speed": 0}])
    route = tw.route(stops(far={"after": "west"}), street, skip_unreachable=True)
    assert (route.ids, list(route.skipped)) == (["depot", "east"], ["west", "far"])


def test_each_policy_keeps_the_rules(street):
    day = stops(east={"hours": [500, 900]}, west={"after": ["far"]})
    with pytest.warns(UserWarning, match="its-tsp cannot keep to hours"):
        played = tw.simulate(day, street, traffic=slower(50), forecast=slower(50), break_=(60, 600, 800))
    assert list(played.policies) == ["static", "replan", "forecast", "hindsight"]
    for outcome in played.policies.values():
        times = outcome.to_dict()
        assert outcome.order.index("far") < outcome.order.index("west") and times["late"] == []
        assert 600 <= times["break"]["start"] <= 800
        assert all(a["leave"] <= b["arrival"] <= b["start"] for a, b in itertools.pairwise(times["schedule"]))
        assert outcome.seconds == 1300 + 30 + 60


def test_a_trip_replans_for_a_window_and_announces_a_late_stop(street):
    trip = tw.Trip(stops(west={"closes": 300}, east={"closes": 700}, far={"closes": 5000}), street)
    assert (trip.remaining[0], trip.late) == ("west", [])
    trip.move(node=2, time=95)
    assert "'east' will now be late" in trip.replan().reason and trip.late == ["east"]
    assert "late" not in trip.replan().reason
    assert trip.route.to_dict()["late_by"] == {"east": 5}
    trip.remove("west")
    assert trip.late == []
    assert trip.add({"id": "urgent", "node": 1, "closes": 200}).changed and trip.next_stop == "urgent"


def test_a_trip_keeps_its_day_through_its_state(street):
    day = stops(east={"opens": 400}, far={"after": ["east"]}, west={"opens": 900})
    trip = tw.Trip(day, street, break_=(60, 200, 300))
    with pytest.raises(tw.InputError, match="remove that one first"):
        trip.remove("east")
    planned = trip.route.to_dict()
    for _ in range(4):
        trip.arrive()
        trip = tw.Trip.from_state(json.loads(json.dumps(trip.to_state())), street)
        assert [trip.route.to_dict()[key] for key in ("schedule", "break")] == [
            planned["schedule"],
            planned["break"],
        ]
    assert trip.finished and trip.to_state()["version"] == 2
    assert tw.Trip(stops(), street).to_state()["version"] == 1


def test_an_arrival_with_no_time_follows_a_break_at_the_start(street):
    trip = tw.Trip(stops(), street, break_=(60, 0, 0))
    planned = trip.route.schedule
    trip.arrive()
    assert trip.route.schedule == planned and planned[0].leave == 60
