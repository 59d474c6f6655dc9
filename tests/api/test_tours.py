"""Small inputs on which other solvers fail their users, each with its right answer."""

import itertools
import math
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support import DATA, distances, enumerated_optimum, needs_data, walk

GRID = np.array(list(itertools.product(range(3), repeat=2)), dtype=float)
INF = math.inf
# Tiny problems are solved by another route than larger ones, so each case is tried at both sizes.
SIZES = [6, 60]


def solve(stops, **settings):
    return tw.solve(stops, **{"iterations": 400, "threads": 1} | settings)


def test_distances_are_not_rounded():
    assert tw.solve(GRID).cost == pytest.approx(8 + math.sqrt(2), abs=1e-12)


@pytest.mark.parametrize(("factor", "offset"), [(1e-6, 0), (1e12, 0), (1, 1e9)])
def test_the_grid_has_one_tour_at_any_scale(factor, offset):
    tour = tw.solve(GRID * factor + offset)
    assert tour.order == tw.solve(GRID).order
    assert tour.cost == pytest.approx((8 + math.sqrt(2)) * factor, rel=1e-12)


@pytest.mark.parametrize(("factor", "offset"), [(1e-6, 0), (1e12, 0), (1, 1e9)])
def test_a_larger_grid_is_solved_at_any_scale(factor, offset):
    grid = np.array(list(itertools.product(range(7), repeat=2)), dtype=float)
    assert solve(grid * factor + offset).cost == pytest.approx((48 + math.sqrt(2)) * factor, rel=1e-12)


def test_fractional_costs_are_summed_as_given():
    costs = [
        [0, 176.5, 300.25, 90.125],
        [176.5, 0, 80.5, 400],
        [300.25, 80.5, 0, 60.75],
        [90.125, 400, 60.75, 0],
    ]
    assert tw.solve(tw.Problem.from_matrix(costs)).cost == 176.5 + 80.5 + 60.75 + 90.125


@pytest.mark.parametrize(("count", "cost"), [(1, 0), (2, 6), (3, 12)])
def test_one_two_and_three_stops(count, cost):
    tour = tw.solve([(0, 0), (3, 0), (3, 4)][:count], time_limit=1000)
    assert (tour.order, tour.cost, tour.optimal) == (list(range(count)), cost, True)


@pytest.mark.parametrize("nothing", [[], np.empty((0, 2))])
def test_no_stops(nothing):
    with pytest.raises(tw.InputError, match="no stops"):
        tw.solve(nothing)


def test_float_ties_never_loop():
    points = [(3, 2), (3, 3), (0, 1), (1, 2), (2, 1)]
    tour = tw.solve(points, initial=[0, 1, 3, 4, 2])
    assert tour.cost == pytest.approx(enumerated_optimum(distances(points)))


@pytest.mark.parametrize("others", [0, 40])
def test_stops_at_one_address_are_visited_together(others):
    points = [(0, 0), (5, 0), (5, 0), (9, 0), (5, 0), (5, 0), *((10 + x, 0) for x in range(others))]
    for seed in range(5):
        order = solve(points, seed=seed).order
        turns = sorted(order.index(stop) for stop in (1, 2, 4, 5))
        assert turns[-1] - turns[0] == 3


@pytest.mark.parametrize("size", [*SIZES, 3000])
def test_all_stops_at_one_point(size):
    tour = solve(np.full((size, 2), 7.5), iterations=2)
    assert (tour.cost, sorted(tour.order)) == (0, list(range(size)))


@pytest.mark.parametrize("size", [*SIZES, 3000])
def test_all_stops_on_a_line(size):
    along = np.random.default_rng(size).random(size)
    assert solve(along[:, None] * [3, 4], iterations=2).cost == pytest.approx(2 * 5 * np.ptp(along))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("directed", [False, True])
def test_forbidden_links_are_never_used(size, directed):
    random = np.random.default_rng(size)
    costs = np.where(random.random((size, size)) < 0.7, INF, random.uniform(1, 9, (size, size)))
    ring = random.permutation(size)
    costs[ring, np.roll(ring, -1)] = 1000
    costs = costs if directed else np.minimum(costs, costs.T)
    tour = solve(tw.Problem.from_matrix(costs))
    assert tour.cost == pytest.approx(walk(costs, tour.order))
    assert tour.cost < INF


def test_no_tour_avoids_the_forbidden_links():
    # Two triangles that share a stop: every stop has two links, and all are connected.
    costs = np.full((5, 5), INF)
    for a, b in [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)]:
        costs[a, b] = costs[b, a] = 1
    with pytest.raises(tw.InfeasibleError, match="no tour exists") as raised:
        tw.solve(tw.Problem.from_matrix(costs))
    assert raised.value.proven


@pytest.mark.parametrize("size", SIZES)
def test_direction_is_respected(size):
    ring = np.array([0, *np.random.default_rng(1).permutation(np.arange(1, size))])
    costs = np.full((size, size), 10.0)
    costs[ring, np.roll(ring, -1)], costs[np.roll(ring, -1), ring] = 1, 1000
    tour = solve(tw.Problem.from_matrix(costs))
    assert (tour.order, tour.cost) == (ring.tolist(), size)


@pytest.mark.parametrize("padding", [0, 50])
@pytest.mark.parametrize(
    ("ends", "cost"),
    [
        ({}, 20),
        ({"start": 1, "open": True}, 11),
        ({"end": 3, "open": True}, 14),
        ({"start": 1, "end": 3}, 15),
        ({"open": True}, 10),
    ],
)
def test_every_kind_of_ends_on_a_line(ends, cost, padding):
    points = [(x, 0) for x in (0, 1, 3, 6, 10, *np.linspace(0.1, 9.9, padding))]
    tour = solve(points, **ends)
    assert tour.cost == pytest.approx(cost)
    assert tour.closed == (not ends)
    assert ends.get("start") in (None, tour.order[0])
    assert ends.get("end") in (None, tour.order[-1])


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("start", [4, "5"])
def test_the_order_begins_at_the_start(size, start):
    tour = solve(tw.generate(size), start=start)
    assert (tour.order[0], tour.ids[0], tour.closed) == (4, "5", True)


@pytest.mark.parametrize("side", [3, 7])
def test_ties_are_broken_the_same_way_each_time(side):
    grid = list(itertools.product(range(side), repeat=2))
    assert len({tuple(tw.solve(grid).order) for _ in range(3)}) == 1


def test_tsplib_rounds_a_half_up(tmp_path):
    file = tmp_path / "half.tsp"
    file.write_text("DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2.5 0\nEOF\n")
    assert tw.solve(tw.read(file)).cost == 6


@needs_data
@pytest.mark.parametrize(("name", "cost"), [("gr666", 423710), ("att532", 309636), ("pcb442", 221440)])
def test_tsplibs_own_check_of_distances(name, cost):
    problem = tw.read(DATA / "tsplib" / f"{name}.tsp")
    assert problem.cost(range(len(problem))) == cost


def run_python(script, folder):
    environment = os.environ | {"TMPDIR": str(folder), "HOME": str(folder)}
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)


@pytest.mark.skipif(sys.platform != "linux", reason="reads memory from /proc")
def test_200_000_points_need_no_matrix(tmp_path):
    script = """
import re, numpy as np, tourwright as tw
tour = tw.solve(np.random.default_rng(0).random((200_000, 2)), time_limit=0.5)
assert np.array_equal(np.sort(tour.positions), np.arange(200_000))
print(tour.cost / 200_000**0.5, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
    ran = run_python(script, tmp_path)
    assert ran.stderr == ""
    length, kilobytes = map(float, ran.stdout.split())
    # A random order gives 233, and a space-filling curve about 1.
    assert length < 1.1
    assert kilobytes < 500_000


@pytest.mark.skipif(sys.platform != "linux", reason="reads memory from /proc")
def test_a_thousand_solves_leave_nothing_behind(tmp_path):
    script = """
import os, threading, numpy as np, tourwright as tw
def held():
    pages = int(open("/proc/self/statm").read().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE"), len(os.listdir("/proc/self/fd")), threading.active_count()
random = np.random.default_rng(0)
for count in range(1000):
    tw.solve(random.random((5 + count % 40, 2)), iterations=1, threads=2)
    if count == 200:
        before = held()
after = held()
assert after[0] - before[0] < 3e6 and after[1:] == before[1:], (before, after)
"""
    ran = run_python(script, tmp_path)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "", "")
    assert list(tmp_path.iterdir()) == []


@st.composite
def tiny_problems(draw):
    size = draw(st.integers(2, 6))
    cost = st.one_of(st.integers(0, 3), st.floats(0.01, 1000), st.just(INF))
    costs = np.array(draw(st.lists(cost, min_size=size * size, max_size=size * size)), float).reshape(
        size, size
    )
    costs = np.minimum(costs, costs.T) if draw(st.booleans()) else costs
    first, last = draw(st.permutations(range(size)))[:2]
    ends = draw(
        st.sampled_from([(first, None, True), *itertools.product((first, None), (last, None), [False])])
    )
    return costs, *ends


@given(tiny_problems())
def test_tiny_problems_agree_with_enumeration(case):
    costs, start, end, closed = case
    best = enumerated_optimum(costs, start, end, closed)
    try:
        tour = tw.solve(tw.Problem.from_matrix(costs), start=start, end=end, open=not closed)
    except tw.InfeasibleError as error:
        assert (best, error.proven) == (INF, True)
    else:
        assert tour.optimal
        assert tour.cost == pytest.approx(best) == walk(costs, tour.order, closed)
