"""Cuts checked against the routes that they must not exclude, and the kernels' guards."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tourwright.exact import _kernels
from tourwright.exact._kernels import CutPool, Point
from tourwright.exact.network import Network
from tourwright.model._kernels import Deadline
from tourwright.search._kernels import shortest_by_subsets

pytestmark = pytest.mark.kernels

NEVER = Deadline(math.inf)


def nodes(*values):
    return np.array(values, dtype=np.int32)


def point_of(size, links):
    tails, heads, weights = zip(*links, strict=True)
    return Point(size, nodes(*tails), nodes(*heads), np.array(weights, dtype=float))


def dense_rows(pool, cuts, network):
    starts, columns, values, floors = pool.rows(cuts, network.tails, network.heads)
    rows = np.zeros((len(cuts), len(network)))
    rows[np.repeat(np.arange(len(cuts)), np.diff(starts)), columns] = values
    return rows, floors


def two_triangles():
    """Half edges, joined by three whole ones: no subtour is violated, but a blossom is."""
    halves = [(a + shift, b + shift, 0.5) for a, b in ((0, 1), (1, 2), (0, 2)) for shift in (0, 3)]
    return point_of(6, [*halves, (0, 3, 1), (1, 4, 1), (2, 5, 1)])


def test_a_blossom_is_found_where_no_subtour_is():
    pool, point = CutPool(6, False), two_triangles()
    assert len(pool.subtours(point, 0, 1, 0)) == 0
    assert len(pool.combs(point, 1, 0.4, 0, 0, 0, 99, NEVER)) > 0
    assert pool.violations(point) == pytest.approx(1)


def parity_cuts(pool, point, seed=0, threads=1):
    return pool.domino_parity(point, 0.9, 99, seed % 3 / 2, 0.001, 0.05, seed, 99, threads, NEVER)


def test_domino_parity_finds_that_blossom_too():
    pool, point = CutPool(6, False), two_triangles()
    assert len(parity_cuts(pool, point)) > 0
    assert pool.violations(point) == pytest.approx(1)


def mixed_cycles(size, rng, skips):
    """A mixture of covers by short cycles, which keeps the degree equations and breaks much else."""
    links, shares = [], rng.dirichlet(np.ones(rng.integers(1, 4)) * 9)
    for share in shares * (1 - 1e-12):
        order = np.argsort(np.arange(size) + rng.normal(0, 1.5, size))
        skipped = (rng.random(size) < skips) & (order != 0)
        links += [(node, node, share) for node in order[skipped]]
        for cycle in np.array_split(order[~skipped], max(1, (~skipped).sum() // rng.integers(3, 9))):
            links += [(a, b, share) for a, b in zip(cycle, np.roll(cycle, 1), strict=True) if len(cycle) > 1]
    return links


@given(st.integers(4, 9), st.sampled_from([0, 0.3]), st.integers(0, 2**32))
def test_a_subtour_is_found_whenever_there_is_one(size, skips, seed):
    links = mixed_cycles(size, np.random.default_rng(seed), skips)
    visits = [1 - sum(weight for a, b, weight in links if a == b == node) for node in range(size)]
    worst = max(
        2 * max(visits[node] for node in inside)
        - sum(w for a, b, w in links if (a in inside) != (b in inside))
        for count in range(1, size)
        for inside in itertools.combinations(range(1, size), count)
    )
    pool, point = CutPool(size, skips > 0), point_of(size, links)
    cuts = pool.subtours(point, 0, 2, seed)
    assert len(cuts) > 0 or worst < 1e-3
    assert (pool.violations(point) > 0).all()


@given(st.sampled_from([7, 9, 30]), st.sampled_from([0, 0.1]), st.booleans(), st.integers(0, 2**32))
def test_no_cut_excludes_a_route(size, skips, directed, seed):
    rng, pool = np.random.default_rng(seed), CutPool(size, skips > 0)
    for _ in range(6):
        point = point_of(size, mixed_cycles(size, rng, skips))
        pool.tightened(point, np.arange(len(pool), dtype=np.int32), seed, 99, NEVER)
        pool.subtours(point, 0, 2, seed)
        pool.combs(point, 3, 0.4, 0.5, 0.3, seed, 99, NEVER)
        if not skips:
            parity_cuts(pool, point, seed)
    network = Network.of(np.ones((size, size), bool), directed=directed, root=0)
    cuts = np.arange(len(pool), dtype=np.int32)
    rows, floors = dense_rows(pool, cuts, network)
    duals = rng.random(len(cuts))
    assert pool.weigh(cuts, duals, network.tails, network.heads, NEVER) == pytest.approx(duals @ rows)
    for _ in range(100):
        # Routes like the points come nearest to breaking their cuts.
        order = np.argsort(np.arange(1, size) + rng.normal(0, 1.5, size - 1)) + 1
        route = nodes(0, *order[:2], *order[2:][rng.random(size - 3) >= 2 * skips])
        links = network.links_of(route)
        slacks = rows[:, links].sum(axis=1) - floors
        point = Point(size, network.tails[links], network.heads[links], np.ones(size))
        assert (slacks >= 0).all()
        assert (pool.violations(point) <= 0).all()


def test_domino_parity_cuts_hold_for_every_tour_and_break_their_point():
    size, found, uneven = 9, 0, 0
    network = Network.of(~np.eye(size, dtype=bool), directed=False, root=0)
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, size))], np.int32)
    links = network.find(tours.ravel(), np.roll(tours, 1, axis=1).ravel()).reshape(tours.shape)
    for seed in range(150):
        mixture = mixed_cycles(size, np.random.default_rng(seed), 0)
        pool, point = CutPool(size, False), point_of(size, mixture)
        cuts = parity_cuts(pool, point, seed)
        rows, floors = dense_rows(pool, cuts, network)
        values = np.zeros(len(network))
        for a, b, weight in mixture:
            values[network.find(nodes(a), nodes(b))] += weight
        assert (floors - rows @ values > 0).all()
        assert floors - rows @ values == pytest.approx(pool.violations(point)[cuts])
        for row, floor in zip(rows, floors, strict=True):
            assert row[links].sum(axis=1).min() >= floor
        found, uneven = found + len(cuts), uneven + (rows > 0).any()
    assert found > 30
    assert uneven > 0  # Small sets alone give no positive entry, so these have a surplus.


@pytest.mark.parametrize("seed", range(5))
def test_a_graph_far_from_planar_gives_the_same_cuts_on_any_threads(seed):
    rng, size = np.random.default_rng(seed), 120
    links = mixed_cycles(size, rng, 0)
    share = 0.02 * seed
    tour = rng.permutation(size)
    links = [(a, b, weight * (1 - share)) for a, b, weight in links]
    links += [(a, b, share) for a, b in zip(tour, np.roll(tour, 1), strict=True)]
    point, pools = point_of(size, links), [CutPool(size, False), CutPool(size, False)]
    for threads, pool in zip((1, 3), pools, strict=True):
        parity_cuts(pool, point, seed, threads)
    assert pools[0].violations(point).tolist() == pools[1].violations(point).tolist()
    assert (pools[0].violations(point) > 0).all()
    assert pools[0].adopt(pools[1]).tolist() == list(range(len(pools[1])))


SQUARE = np.ones((4, 4), np.int64)
NO_PENALTIES = np.zeros(8, np.int64)


@pytest.mark.parametrize(
    "call",
    [
        lambda: shortest_by_subsets(np.ones((25, 25), np.int64), NEVER),
        lambda: shortest_by_subsets(SQUARE[:3], NEVER),
        lambda: shortest_by_subsets(SQUARE << 62, NEVER),
        lambda: _kernels.enumerate_tours(np.ones((2, 2), np.int64), 9, False, NEVER),
        lambda: _kernels.bound_path(SQUARE, True, 4, nodes(1), NO_PENALTIES, 9, 1),
        lambda: _kernels.bound_path(SQUARE, True, 0, nodes(), NO_PENALTIES, 9, 1),
        lambda: _kernels.bound_path(SQUARE, True, 0, nodes(4), NO_PENALTIES, 9, 1),
        lambda: _kernels.bound_path(SQUARE, True, 0, nodes(1), NO_PENALTIES[1:], 9, 1),
        lambda: point_of(2, [(0, 2, 1)]),
        lambda: point_of(2, [(0, 1, math.nan)]),
        lambda: CutPool(0, False),
        lambda: CutPool(5, False).violations(two_triangles()),
        lambda: CutPool(6, False).subtours(two_triangles(), 6, 1, 0),
        lambda: parity_cuts(CutPool(6, True), two_triangles()),
        lambda: CutPool(6, True).odd_sets(two_triangles(), nodes(), np.zeros(0), 9),
        lambda: CutPool(6, False).adopt(CutPool(5, False)),
        lambda: CutPool(6, False).rows(nodes(0), nodes(0), nodes(1)),
        lambda: CutPool(6, False).weigh(nodes(), np.zeros(0), nodes(0), nodes(6), NEVER),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(ValueError, match=r"\w"):
        call()
