"""Each compiled move against a plain version of it."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tourwright as tw
from support.published import cases, reduction_of, shuffled
from tourwright.model._kernels import Deadline
from tourwright.model.metrics import METRICS
from tourwright.published import _kernels

pytestmark = pytest.mark.kernels
NEVER = Deadline(math.inf)
seeds = st.integers(0, 1000)


def nodes(values):
    return np.array(values, dtype=np.int32)


@given(cases(most=7), seeds, st.booleans())
def test_a_row_gets_the_first_best_permutation(case, seed, loop):
    cycle = reduction_of(*case).cycle
    table, row = cycle.costs.matrix(), shuffled(cycle.size, seed).tolist() + [0] * loop
    rows = ([row[0], *inner, row[-1]] for inner in itertools.permutations(row[1:-1]))
    best = min(rows, key=lambda row: sum(table[link] for link in itertools.pairwise(row)))
    assert _kernels.best_paths(cycle.costs, nodes([row]), NEVER).tolist() == [best]


@settings(max_examples=300)
@given(cases(most=12), seeds)
def test_mending_adds_every_fixed_link_and_only_shortens(case, seed):
    reduction = reduction_of(*case)
    cycle, tour = reduction.cycle, shuffled(reduction.cycle.size, seed)
    mended = cycle.costs.with_fixed_links(tour)
    assert reduction.cycle.allows(mended)
    assert mended[0] == tour[0]
    assert cycle.length(mended) <= cycle.length(tour)
    assert cycle.costs.with_fixed_links(mended).tolist() == mended.tolist()


@given(st.integers(3, 20), seeds)
def test_nearest_insertion(size, seed):
    cycle = reduction_of(tw.Problem.from_matrix(np.random.default_rng(seed).random((size, size))), {}).cycle
    table, loop = cycle.costs.matrix(), [seed % size]
    while outside := set(range(size)) - set(loop):
        node = min(outside, key=lambda node: min(table[loop, node].min(), table[node, loop].min()))
        loops = ([*loop[:at], node, *loop[at:]] for at in range(1, len(loop) + 1))
        loop = min(loops, key=lambda loop: table[loop, np.roll(loop, -1)].sum())
    assert _kernels.nearest_insertion(cycle.costs, seed % size, NEVER).tolist() == loop


def better_inversions(cycle, tour):
    for span in range(2, len(tour)):
        for a in range(1, len(tour) - span + 1):
            other = np.concatenate([tour[:a], tour[a : a + span][::-1], tour[a + span :]])
            if cycle.length(other) < cycle.length(tour):
                yield other


@given(cases(most=15), seeds)
def test_inversions(case, seed):
    cycle = reduction_of(*case).cycle
    tour = shuffled(cycle.size, seed)
    first = next(better_inversions(cycle, tour), tour)
    assert _kernels.inverted(cycle.costs, tour, False, NEVER).tolist() == first.tolist()
    last = _kernels.inverted(cycle.costs, tour, True, NEVER)
    assert cycle.length(last) <= cycle.length(first)
    assert not list(better_inversions(cycle, last))


@pytest.mark.parametrize("metric", METRICS)
def test_no_metric_hides_an_inversion(metric):
    points = np.random.default_rng(0).uniform(0, 30, (40, METRICS[metric].axes[-1]))
    cycle = reduction_of(tw.Problem.from_points(points, metric=metric), {"open": True}).cycle
    assert not list(better_inversions(cycle, _kernels.inverted(cycle.costs, shuffled(41, 0), True, NEVER)))


def plain_relinking(cycle, tour, goal, exchanges):
    """The last tour, and the length after each swap of neighbours."""
    tour, lengths = list(tour), []

    def exchanged(i):
        other, j = tour.copy(), goal.index(tour[i])
        other[i], other[j] = other[j], other[i]
        return cycle.length(nodes(other))

    for _ in range(exchanges):
        if tour == goal:
            break
        i = min((i for i in range(len(tour)) if tour[i] != goal[i]), key=exchanged)
        j = goal.index(tour[i])
        way = 1 if j > i else -1
        for at in [*range(i, j, way), *range(j - 2 * way, i - way, -way)]:
            tour[at], tour[at + way] = tour[at + way], tour[at]
            lengths.append(cycle.length(nodes(tour)))
    return tour, lengths


@settings(max_examples=200)
@given(cases(most=14), seeds, st.integers(0, 15))
def test_relinking(case, seed, exchanges):
    cycle = reduction_of(*case).cycle
    origin, goal = shuffled(cycle.size, seed), shuffled(cycle.size, seed + 1)
    record = cycle.length(origin)
    last, best = _kernels.relinked(cycle.costs, origin, goal, exchanges, record, NEVER)
    expected, lengths = plain_relinking(cycle, origin, goal.tolist(), exchanges)
    assert last.tolist() == expected
    assert (record if best is None else cycle.length(best)) == min([record, *lengths])


@given(st.integers(1, 12), seeds)
def test_a_child_is_a_stretch_of_its_mother_then_the_rest_in_its_fathers_order(size, seed):
    mother, father = shuffled(size, seed).tolist(), shuffled(size, seed + 1).tolist()
    possible = []
    for start, count in itertools.product(range(size), range(1, size + 1)):
        stretch = (mother * 2)[start : start + count]
        at = father.index(stretch[-1])
        possible.append(stretch + [node for node in father[at:] + father[:at] if node not in stretch])
    brood = _kernels.recombined(nodes(mother), nodes(father), 8, seed).tolist()
    assert len(brood) == 8
    assert all(child in possible for child in brood)


def test_mutation_reverses_one_stretch_at_its_rate():
    brood = np.tile(np.arange(200, dtype=np.int32), (1000, 1))
    assert (_kernels.mutated(brood, 0, 1) == brood).all()
    changed = [child for child in _kernels.mutated(brood, 0.3, 1) if (child != brood[0]).any()]
    assert 240 < len(changed) < 360
    for child in changed:
        a, b = np.flatnonzero(child != brood[0])[[0, -1]]
        assert child[a : b + 1].tolist() == list(range(b, a - 1, -1))


def test_past_the_deadline_each_move_still_returns_a_tour():
    costs, over = reduction_of(tw.generate(9), {}).cycle.costs, Deadline(0)
    tour = shuffled(9, 0)
    assert sorted(_kernels.nearest_insertion(costs, 4, over)) == list(range(9))
    assert (_kernels.inverted(costs, tour, True, over) == tour).all()
    assert (_kernels.best_paths(costs, tour[None], over) == tour).all()
    assert (_kernels.relinked(costs, tour, shuffled(9, 1), 9, 0, over)[0] == tour).all()


@pytest.mark.parametrize(
    "call",
    [
        lambda costs, tour: _kernels.best_paths(costs, nodes([[0, 1, 99]]), NEVER),
        lambda costs, tour: _kernels.best_paths(costs, nodes([[0]]), NEVER),
        lambda costs, tour: _kernels.best_paths(costs, tour[None], NEVER),
        lambda costs, tour: costs.with_fixed_links(tour[1:]),
        lambda costs, tour: _kernels.nearest_insertion(costs, -1, NEVER),
        lambda costs, tour: _kernels.inverted(costs, tour * 0, True, NEVER),
        lambda costs, tour: _kernels.relinked(costs, tour, np.roll(tour, 1), 1, 0, NEVER),
        lambda costs, tour: _kernels.transposed(tour, nodes([[0, 20]])),
        lambda costs, tour: _kernels.transposed(tour, nodes([[0, 1, 2]])),
        lambda costs, tour: _kernels.difference(tour, tour[:-1]),
        lambda costs, tour: _kernels.recombined(tour, tour, -1, 0),
        lambda costs, tour: _kernels.recombined(tour[:0], tour[:0], 1, 0),
        lambda costs, tour: _kernels.mutated(tour[None, :0], 1, 0),
        lambda costs, tour: _kernels.lengths(costs, tour[None] + 1),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(ValueError):
        call(reduction_of(tw.generate(20), {}).cycle.costs, np.arange(20, dtype=np.int32))
