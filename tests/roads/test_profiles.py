"""The expected values are those of OpenStreetMap's wiki."""

import math

import pytest

from tourwright.model.options import Vehicle
from tourwright.roads.network import quantities
from tourwright.roads.network.profiles import Profile
from tourwright.roads.network.streets import CLOSED, DESTINATION, PRIVATE, THROUGH, TRACK

SHUT = (CLOSED, CLOSED)


def tags(text):
    return dict(pair.replace("~", " ").split("=", 1) for pair in text.split())


def profile_of(name, **sizes):
    return Profile.of(Vehicle(profile=name, **sizes))


def levels(profile, text):
    return tuple(side.level if side.speed else CLOSED for side in profile.sides(tags(text)))


@pytest.mark.parametrize(
    ("profile", "text", "speeds"),
    [
        ("car", "highway=residential", (25, 25)),
        ("car", "highway=residential maxspeed=50", (25, 25)),
        ("car", "highway=residential oneway=yes", (25, 0)),
        ("car", "highway=residential oneway=-1", (0, 25)),
        ("car", "highway=residential oneway=reversible", (0, 0)),
        ("car", "highway=residential oneway:conditional=yes~@~(07:00-09:00)", (25, 0)),
        ("car", "highway=primary junction=roundabout", (64, 0)),
        ("car", "highway=motorway", (96, 0)),
        ("car", "highway=motorway oneway=no maxspeed=120", (96, 96)),
        ("car", "highway=motorway maxspeed=none", (125, 0)),
        ("car", "highway=primary maxspeed=70 maxspeed:backward=50", (56, 40)),
        ("car", "highway=primary maxspeed=PT:urban", (40, 40)),
        ("car", "highway=primary zone:maxspeed=DE:30", (24, 24)),
        ("car", "highway=primary source:maxspeed=sign", (64, 64)),
        ("car", "highway=primary surface=sett", (30, 30)),
        ("car", "highway=unclassified;tertiary", (30, 30)),
        ("car", "highway=service access=no motor_vehicle=delivery", (15, 15)),
        ("car", "highway=service access=yes motorcar=no", (0, 0)),
        ("car", "highway=service motor_vehicle:backward=no", (15, 0)),
        ("car", "highway=footway access=yes", (0, 0)),
        ("car", "highway=track tracktype=grade5", (10, 10)),
        ("car", "highway=construction", (0, 0)),
        ("car", "route=ferry", (0, 0)),
        ("car", "route=ferry motor_vehicle=yes", (15, 15)),
        ("bicycle", "highway=motorway", (0, 0)),
        ("bicycle", "highway=trunk motorroad=yes", (0, 0)),
        ("bicycle", "highway=primary maxspeed=70 motor_vehicle=no", (16, 16)),
        ("bicycle", "highway=primary vehicle=no", (0, 0)),
        ("bicycle", "highway=primary bicycle=use_sidepath", (0, 0)),
        ("bicycle", "highway=residential oneway=yes", (16, 0)),
        ("bicycle", "highway=residential oneway=yes oneway:bicycle=no", (16, 16)),
        ("bicycle", "highway=residential oneway=yes cycleway=opposite_lane", (16, 16)),
        ("bicycle", "highway=residential oneway=yes cycleway:left=lane cycleway:left:oneway=-1", (16, 16)),
        ("bicycle", "highway=footway", (0, 0)),
        ("bicycle", "highway=footway bicycle=yes", (8, 8)),
        ("bicycle", "highway=footway bicycle=dismount", (5, 5)),
        ("foot", "highway=residential oneway=yes vehicle=no", (5, 5)),
        ("foot", "highway=steps oneway:foot=yes", (2.5, 0)),
        ("foot", "highway=motorway", (0, 0)),
        ("foot", "highway=path foot=no", (0, 0)),
        ("foot", "highway=path sac_scale=alpine_hiking", (0, 0)),
        ("foot", "highway=path access=private foot=yes", (5, 5)),
        ("foot", "route=ferry", (15, 15)),
    ],
)
def test_a_ways_tags_give_its_speed_in_each_direction(profile, text, speeds):
    assert [side.speed for side in profile_of(profile).sides(tags(text))] == pytest.approx(speeds)


@pytest.mark.parametrize(
    ("text", "level"),
    [
        ("access=permissive", THROUGH),
        ("access=destination", DESTINATION),
        ("motor_vehicle=delivery", DESTINATION),
        ("access=customers", DESTINATION),
        ("access=agricultural;delivery", DESTINATION),
        ("service=driveway", DESTINATION),
        ("highway=track", TRACK),
        ("access=private", PRIVATE),
        ("access=residents", CLOSED),
        ("goods=no", CLOSED),
        ("hgv=no", THROUGH),
        ("motor_vehicle:conditional=no~@~(Mo-Fr~07:00-19:00)", PRIVATE),
        ("motor_vehicle:conditional=no~@~24/7", CLOSED),
        ("motor_vehicle:conditional=no~@~(2015~May~01-2015~Jun~30)", THROUGH),
        ("motor_vehicle:conditional=no~@~(weight>7.5)", THROUGH),
        ("motor_vehicle:conditional=no~@~(weight>2)", CLOSED),
        ("motor_vehicle=no motor_vehicle:conditional=yes~@~(22:00-06:00)", CLOSED),
        ("motor_vehicle=no motor_vehicle:conditional=yes~@~delivery", DESTINATION),
        ("maxheight=1.9", CLOSED),
        ("maxheight=default", THROUGH),
        ("maxwidth=1.5", CLOSED),
        ("maxweight=2", CLOSED),
        ("maxweight=2 maxweight:conditional=none~@~destination", DESTINATION),
    ],
)
def test_whom_a_road_is_for(text, level):
    assert levels(profile_of("car"), f"highway=service {text}") == (level, level)


@pytest.mark.parametrize(
    ("sizes", "text"),
    [
        ({"height": 3.2}, "maxheight=10'"),
        ({"width": 2.4}, "maxwidth=2,3~m"),
        ({"weight": 7.5}, "maxweight=3500~kg"),
        ({"weight": 7.5}, "hgv=no"),
        ({"avoid": "tolls"}, "toll=yes"),
    ],
)
def test_a_road_that_is_open_to_a_car_may_be_closed_to_this_one(sizes, text):
    assert levels(profile_of("car"), f"highway=primary {text}") == (THROUGH, THROUGH)
    assert levels(profile_of("car", **sizes), f"highway=primary {text}") == SHUT


@pytest.mark.parametrize(
    ("text", "passing"),
    [
        ("barrier=gate", {"car", "bicycle", "foot"}),
        ("barrier=gate locked=yes", set()),
        ("barrier=gate access=no foot=yes", {"foot"}),
        ("barrier=bollard", {"bicycle", "foot"}),
        ("barrier=bollard motor_vehicle=yes", {"car", "bicycle", "foot"}),
        ("barrier=stile", {"foot"}),
        ("barrier=height_restrictor maxheight=1.8", {"bicycle", "foot"}),
        ("barrier=dragon", set()),
        ("highway=crossing bicycle=no", {"car", "bicycle", "foot"}),
    ],
)
def test_whom_a_node_lets_through(text, passing):
    modes = ("car", "bicycle", "foot")
    assert {name for name in modes if profile_of(name).passage(tags(text)).level == THROUGH} == passing


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (quantities.speed, "30 mph", 48.28032),
        (quantities.speed, "10 knots", 18.52),
        (quantities.speed, "80; 50", 50),
        (quantities.speed, "walk", 5),
        (quantities.speed, "DE:rural", 100),
        (quantities.speed, "GB:zone20", 32.18688),
        (quantities.speed, "none", math.inf),
        (quantities.length, "6'6\"", 1.9812),
        (quantities.weight, "10 st", 9.07185),
        (quantities.duration, "20", 1200),
        (quantities.duration, "1:05", 3900),
        (quantities.duration, "00:02:30", 150),
        (quantities.duration, "PT1H30M", 5400),
        *((quantities.speed, text, math.nan) for text in ("signals", "0", "-5", "nan", "", "9" * 400)),
    ],
)
def test_quantities(read, text, value):
    assert read(text) == pytest.approx(value, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        ("type=restriction restriction=no_left_turn", {"car", "bicycle"}),
        ("type=restriction restriction=no_left_turn except=psv;bicycle", {"car"}),
        ("type=restriction restriction:motorcar=only_straight_on", {"car"}),
        ("type=restriction:bicycle restriction=no_entry", {"bicycle"}),
        ("type=restriction restriction:foot=no_straight_on", {"foot"}),
        ("type=restriction restriction:conditional=no_left_turn~@~(07:00-09:00)", {"car", "bicycle"}),
        ("type=restriction restriction=no_right_turn_on_red", set()),
        ("type=restriction restriction:hgv=no_left_turn", set()),
        ("type=route restriction=no_left_turn", set()),
    ],
)
def test_whom_a_restriction_binds(text, bound):
    assert {name for name in ("car", "bicycle", "foot") if profile_of(name).turn_rules(tags(text))} == bound
