import pytest

from tourwright.roads.network.profiles import PROFILES, parse_speed


def tags(text):
    return dict(pair.split("=") for pair in text.split())


@pytest.mark.parametrize(
    ("profile", "text", "speeds"),
    [
        ("car", "highway=residential", (25, 25)),
        ("car", "highway=residential oneway=yes", (25, 0)),
        ("car", "highway=residential oneway=-1", (0, 25)),
        ("car", "highway=residential oneway=reversible", (0, 0)),
        ("car", "highway=primary junction=roundabout", (55, 0)),
        ("car", "highway=motorway", (100, 0)),
        ("car", "highway=motorway oneway=no", (100, 100)),
        ("car", "highway=primary maxspeed=70 maxspeed:backward=50", (70, 50)),
        ("car", "highway=primary maxspeed=none", (55, 55)),
        ("car", "highway=unclassified;tertiary", (30, 30)),
        ("car", "highway=service access=private", (0, 0)),
        ("car", "highway=service access=no motor_vehicle=delivery", (15, 15)),
        ("car", "highway=service access=yes motorcar=no", (0, 0)),
        ("car", "highway=service motor_vehicle:backward=no", (15, 0)),
        ("car", "highway=footway access=yes", (0, 0)),
        ("car", "highway=track", (0, 0)),
        ("car", "highway=track motorcar=yes", (10, 10)),
        ("car", "highway=construction", (0, 0)),
        ("bicycle", "highway=motorway", (0, 0)),
        ("bicycle", "highway=trunk motorroad=yes", (0, 0)),
        ("bicycle", "highway=primary maxspeed=70 motor_vehicle=no", (16, 16)),
        ("bicycle", "highway=primary vehicle=no", (0, 0)),
        ("bicycle", "highway=residential oneway=yes", (16, 0)),
        ("bicycle", "highway=residential oneway=yes oneway:bicycle=no", (16, 16)),
        ("bicycle", "highway=residential oneway=yes cycleway=opposite_lane", (16, 16)),
        ("bicycle", "highway=footway", (0, 0)),
        ("bicycle", "highway=footway bicycle=yes", (8, 8)),
        ("bicycle", "highway=footway bicycle=dismount", (5, 5)),
        ("foot", "highway=residential oneway=yes vehicle=no", (5, 5)),
        ("foot", "highway=steps oneway:foot=yes", (2.5, 0)),
        ("foot", "highway=motorway", (0, 0)),
        ("foot", "highway=path foot=no", (0, 0)),
        ("foot", "highway=path access=private foot=yes", (5, 5)),
    ],
)
def test_a_ways_tags_give_its_speed_in_each_direction(profile, text, speeds):
    assert PROFILES[profile].way_speeds(tags(text)) == speeds


@pytest.mark.parametrize(
    ("text", "speed"),
    [("50", 50), ("30 mph", 48.28032), ("30mph", 48.28032), ("10 knots", 18.52), ("80; 50", 50), ("walk", 5)],
)
def test_speed_limits(text, speed):
    assert parse_speed(text) == pytest.approx(speed)


@pytest.mark.parametrize("text", ["none", "signals", "PT:urban", "0", "-5", "nan", ""])
def test_limits_that_give_no_speed(text):
    assert parse_speed(text) is None


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        ("type=restriction restriction=no_left_turn", {"car", "bicycle"}),
        ("type=restriction restriction=no_left_turn except=psv;bicycle", {"car"}),
        ("type=restriction restriction:motorcar=only_straight_on", {"car"}),
        ("type=restriction:bicycle restriction=no_entry", {"bicycle"}),
        ("type=restriction restriction:foot=no_straight_on", {"foot"}),
        ("type=restriction restriction:hgv=no_left_turn", set()),
        ("type=route restriction=no_left_turn", set()),
    ],
)
def test_whom_a_restriction_binds(text, bound):
    assert {name for name, profile in PROFILES.items() if profile.restriction(tags(text))} == bound
