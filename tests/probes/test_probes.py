import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.traces import AVENUE, drive
from tourwright.examples.town import town_network
from tourwright.probes.fixes import Fix, visits_of
from tourwright.probes.matching import Matcher
from tourwright.probes.paces import FadingPaces, Sightings
from tourwright.probes.tracking import Tracker
from tourwright.roads.planning.drawing import passed_nodes

pytest.importorskip("routingkit_cch")
AVENUE_SPEED = 45 / 3.6


def match(fixes):
    return Matcher(town_network()).match(visits_of(fixes))


def nodes(drives):
    passed = [int(node) for drive in drives for node in passed_nodes(town_network(), drive.path)]
    return [node for node in dict.fromkeys(passed) if node not in (AVENUE[0], AVENUE[-1])]


def speed(drives):
    meters = sum(town_network().total(town_network().meters, drive.path) for drive in drives)
    return meters / sum(drive.end - drive.start for drive in drives)


def parked(fixes, at, seconds):
    """With a wait at one fix, during which the position wanders."""
    here, chance = fixes[at], random.Random(0)
    wait = [
        Fix(here.time + t, here.lat + chance.gauss(0, 4e-5), here.lon + chance.gauss(0, 4e-5))
        for t in range(5, seconds, 5)
    ]
    return [*fixes[: at + 1], *wait, *(fix._replace(time=fix.time + seconds) for fix in fixes[at + 1 :])]


@pytest.mark.parametrize(("every", "noise"), [(1, 3), (5, 0), (5, 8), (15, 12), (30, 8)])
def test_noisy_fixes_give_the_true_streets_and_speed(every, noise):
    for seed in range(3):
        drives = match(drive(every=every, noise=noise, seed=seed))
        assert nodes(drives) == AVENUE[1:-1]
        assert speed(drives) == pytest.approx(6, rel=0.04)


def test_order_and_repeats_make_no_difference():
    fixes = drive(noise=5)
    assert visits_of(random.Random(0).sample(fixes * 2, 2 * len(fixes))) == visits_of(fixes)


@pytest.mark.parametrize("offset", [0.002, 0.02, 30])
def test_a_wild_fix_is_passed_over(offset):
    fixes = drive(noise=3)
    fixes[40] = fixes[40]._replace(lat=fixes[40].lat + offset)
    assert nodes(match(fixes)) == AVENUE[1:-1]


def test_a_gap_is_not_guessed_at():
    fixes = drive()
    drives = match(fixes[:30] + fixes[80:])
    assert all(d.end <= fixes[29].time or d.start >= fixes[80].time for d in drives)
    assert (drives[0].start, drives[-1].end) == (fixes[0].time, fixes[-1].time)


def test_parking_is_not_traffic_but_a_red_light_is():
    assert speed(match(parked(drive(), 50, 900))) == pytest.approx(6, rel=0.02)
    assert speed(match(parked(drive(), 50, 60))) < 5.7


@given(st.lists(st.builds(Fix, st.floats(0, 300), st.floats(0, 0.004), st.floats(-20, -19.996)), max_size=25))
def test_any_fixes_give_drives_in_order_and_finite_paces(fixes):
    drives = match(fixes)
    times = [time for drive in drives for time in drive[:2]]
    assert times == sorted(times)
    assert np.isfinite(Sightings.of(town_network(), drives).paces).all()


def tracked(batches, stop_after=None):
    tracker, matcher, drives = Tracker(), Matcher(town_network()), []
    for batch in batches:
        tracker.add(batch, now=0)
        if stop_after in batch:
            tracker.stop()
        if tracker.has_news(0):
            drives += tracker.take_drives(matcher, 0)
        tracker = Tracker.from_state(vars(tracker))
    return drives + tracker.take_drives(matcher, 1000)


def in_threes(fixes):
    return [fixes[at : at + 3] for at in range(0, len(fixes), 3)]


def test_fixes_that_trickle_in_give_the_same_drives_as_a_file():
    fixes = parked(drive(noise=4), 50, 900)
    drives = tracked([batch for batch in in_threes(fixes) for _ in range(2)])
    assert [drive[:2] for drive in drives] == [drive[:2] for drive in match(fixes)]
    assert set(nodes(drives)) <= set(AVENUE)
    assert speed(drives) == pytest.approx(6, rel=0.02)


def test_a_backlog_that_comes_late_fills_its_gap():
    fixes = drive()
    drives = tracked([fixes[:30], fixes[80:], fixes[30:80]])
    assert len(drives) == len(match(fixes)) - 2


def test_a_short_delivery_is_not_traffic():
    fixes = parked(drive(), 50, 60)
    assert speed(tracked(in_threes(fixes), stop_after=fixes[51])) == pytest.approx(6, rel=0.02)


def test_paces_follow_the_vehicles_and_fade_back_to_the_default():
    paces, now = FadingPaces(town_network().link_count), 1.7e9
    seen = Sightings.of(town_network(), match(drive(speed=AVENUE_SPEED / 3, start=now)))
    for _ in range(10):
        links = paces.add(seen._replace(times=np.full(len(seen.times), now)), now)[1:-1]
    medians = [np.median(paces.at(links, now + minutes * 60)) for minutes in (0, 30, 60, 120)]
    assert medians[0] == pytest.approx(3, rel=0.1)
    assert medians[0] > medians[1] > medians[2] > medians[3] == 1
    assert len(paces.stale(now)) == 0 < len(links) <= len(paces.stale(now + 7200))
