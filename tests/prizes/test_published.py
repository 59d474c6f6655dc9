import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import tourwright as tw
from support.prizes import points_of, random_problem
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.prizes._kernels import Archive, WeightedRoute
from tourwright.prizes.evaluator import Evaluator
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.objective import ANY_TOUR
from tourwright.prizes.published import pcs, psa
from tourwright.prizes.reduction import PrizeReduction

pytestmark = pytest.mark.kernels


def run_of(problem, **budget):
    return FrontRun(PrizeReduction(Evaluator(problem, Ends()), ANY_TOUR), Budget.of(threads=1, **budget))


def solution_of(run, stops, length_weight, prize_weight):
    plan = run.reduction.to_plan(np.array(stops, np.int32))
    return WeightedRoute(
        run.reduction.instance, plan, length_weight, prize_weight, Archive(run.reduction.instance)
    )


def stops_of(run, solution):
    return sorted(run.reduction.to_order(solution.plan()).tolist())


def on_a_line(prizes):
    return run_of(
        tw.Problem.from_points([(x, 0) for x in range(len(prizes))], metric="EUC_2D", prizes=prizes)
    )


def test_the_defaults_are_the_papers():
    defaults = pcs.Parameters()
    assert (defaults.temperature, defaults.cooling) == (100_000, 0.95)
    assert (defaults.volume, defaults.inefficacy, defaults.relinking) == (15, 6, 0.3)


def test_the_sl_rule_accepts_a_worse_tour_with_the_stated_probability():
    # The visit worsens the weighted sum by 0.75 * 2 - 0.25 * 2 = 1, and a third of all moves try it.
    run, accepted = on_a_line([0, 2]), 0
    for seed in range(6000):
        solution = solution_of(run, [0], 0.75, 0.25)
        solution.walk(1, 2.0, seed)
        accepted += solution.plan().prize > 0
    assert accepted / 2000 == pytest.approx(math.exp(-1 / 2), abs=0.04)


def test_add_and_drop_steps_take_the_best_economy():
    run = on_a_line([0, 3, 9, 1])
    solution = solution_of(run, [0], 1, 1)
    assert solution.add_step(forced=False) and stops_of(run, solution) == [0, 2]
    assert solution.add_step(forced=False) and stops_of(run, solution) == [0, 1, 2]
    assert not solution.add_step(forced=False)
    assert solution.add_step(forced=True) and stops_of(run, solution) == [0, 1, 2, 3]
    assert solution.drop_step(forced=False) and stops_of(run, solution) == [0, 1, 2]


def test_relinking_walks_its_share_of_the_path():
    run = on_a_line([0] + [100] * 10)
    solution = solution_of(run, [0], 1, 1)
    solution.relink(run.reduction.to_plan(np.arange(11, dtype=np.int32)), 0.3, run.budget.deadline)
    assert stops_of(run, solution) == [0, 1, 2, 3]


def test_weights_push_a_solution_away_from_its_nearest_rival():
    annealing = psa.Annealing(
        run_of(random_problem(9, 0), iterations=2), psa.Parameters(solutions=2, moves=1)
    )
    annealing.weights = [0.5, 0.5]
    list(islice(annealing.generate(), 2))
    assert annealing.weights == pytest.approx([1.05**2 / (1 + 1.05**2), 1 / (1 + 1.05**2)])


def test_annealing_covers_the_middle_of_the_curve_too():
    problem = random_problem(14, 0)
    exact, found = points_of(tw.front(problem)), points_of(tw.front(problem, method="psa", iterations=20_000))
    assert len(set(found) & set(exact)) >= 0.8 * len(exact)


@pytest.mark.parametrize("distance", ["objectives", "hamming"])
def test_clusters_come_and_go_and_never_dominate_one_another(distance):
    parameters = pcs.Parameters(distance=distance, volume=3, inefficacy=2)
    search = pcs.ClusteringSearch(run_of(random_problem(30, 0), iterations=1500), parameters)
    search.search()
    assert all(search.counts.values())
    assert len(search.clusters) == search.counts["clusters_created"] - search.counts["clusters_removed"] > 1
    assert not any(a.best.dominates(b.best) for a in search.clusters for b in search.clusters)
    assert all(cluster.volume < 3 and cluster.inefficacy <= 2 for cluster in search.clusters)


@pytest.mark.parametrize("generator", ["annealing", "genetic"])
def test_the_clusters_are_a_sparser_front_within_the_archive_of_the_same_run(generator):
    problem = replace(tw.generate(30), prizes=np.arange(30) % 7)
    whole, clusters = (
        tw.front(problem, method="pcs", iterations=3000, generator=generator, front=front)
        for front in ("archive", "clusters")
    )
    assert len(clusters.points) == clusters.details["clusters_created"] - clusters.details["clusters_removed"]
    assert 3 < len(clusters.points) < len(whole.points)
    assert all(whole.within(point.cost).prize >= point.prize for point in clusters.points)


@pytest.mark.parametrize("ends", [{}, {"start": 1, "end": 3}, {"open": True}])
def test_the_genetic_generator_alone_breeds_the_exact_front_of_a_small_problem(ends):
    problem = replace(tw.generate(7), prizes=np.arange(7) + 1)
    bred = tw.front(
        problem, method="pcs", generator="genetic", iterations=4000, volume=10**6, relinking=0, **ends
    )
    assert np.array(points_of(bred)) == pytest.approx(
        np.array(points_of(tw.front(problem, exact=True, **ends)))
    )


def test_the_annealings_parameters_do_not_go_with_the_genetic_generator():
    with pytest.raises(tw.InputError, match="cooling is the annealing's"):
        tw.front(replace(tw.generate(7), prizes=np.ones(7)), method="pcs", generator="genetic", cooling=0.5)
