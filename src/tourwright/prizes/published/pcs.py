"""Pareto clustering search: sections IV and V of the paper."""

import math
from dataclasses import dataclass

from tourwright.model.methods import parameter
from tourwright.prizes._kernels import WeightedRoute
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.published import psa
from tourwright.prizes.published.psa import LEAST_WEIGHT, MEAN_PRIZE, Annealing, Point


@dataclass(frozen=True)
class Parameters(psa.Parameters):
    volume: int = parameter(15, "The solutions that make a cluster promising, lambda.", low=1)
    inefficacy: int = parameter(6, "The failed searches before a centre is perturbed, r_max.", low=0)
    relinking: float = parameter(0.3, "The share of the path that relinking walks.", low=0, high=1)
    distance: str = parameter("objectives", "How solutions are compared.", choices=("objectives", "hamming"))
    radius: float = parameter(
        0.02, "Solutions this near, as a share of all stops, are similar.", low=0, high=1
    )
    perturbation: float = parameter(
        0.2, "Random moves in a perturbation, for each stop visited.", low=0, high=10
    )


@dataclass
class Cluster:
    centre: Point
    best: Point  # The best centre so far. It stands for the cluster on the front.
    volume: int = 0
    inefficacy: int = 0


class ClusteringSearch:
    def __init__(self, run: FrontRun, parameters: Parameters) -> None:
        self.run, self.parameters = run, parameters
        self.annealing = Annealing(run, parameters)
        self.clusters: list[Cluster] = []  # By rising cost. None dominates another.
        self.counts = dict.fromkeys(("clusters_created", "clusters_removed", "descents", "perturbations"), 0)

    def search(self) -> None:
        for solution in self.annealing.solutions:
            self.group(solution)
        for solution in self.annealing.generate():
            self.group(solution)

    def group(self, solution: Point) -> None:
        distances = [self.distance(solution, cluster.centre) for cluster in self.clusters]
        nearest = min(distances, default=math.inf)
        if nearest > self.parameters.radius and not any(c.best.dominates(solution) for c in self.clusters):
            self.clusters.append(Cluster(solution, solution))
            self.counts["clusters_created"] += 1
            self.remove_dominated()
            return
        at = distances.index(nearest)
        cluster, weight = self.clusters[at], self.weight(at)
        cluster.centre = self.assimilate(cluster.centre, solution, weight)
        cluster.volume += 1
        if cluster.volume < self.parameters.volume:
            return
        cluster.volume = 0
        if cluster.inefficacy >= self.parameters.inefficacy:
            cluster.centre, cluster.inefficacy = self.perturb(cluster.centre, weight), 0
            return
        cluster.centre = self.descend(cluster.centre, weight)
        if cluster.centre.value(weight) < cluster.best.value(weight):
            cluster.best, cluster.inefficacy = cluster.centre, 0
            self.remove_dominated()
        else:
            cluster.inefficacy += 1

    def distance(self, a: Point, b: Point) -> float:
        stops = len(self.run.evaluator.problem)
        if self.parameters.distance == "hamming":
            return (a.visited ^ b.visited).bit_count() / stops
        return a.distance(b) / (MEAN_PRIZE * stops)

    def weight(self, at: int) -> float:
        """Weights square to the front where the cluster lies, so that its searches push it outwards."""
        low, high = (
            self.clusters[max(at - 1, 0)].best,
            self.clusters[min(at + 1, len(self.clusters) - 1)].best,
        )
        rise, run = high.prize - low.prize, high.cost - low.cost
        return min(max(rise / (rise + run), LEAST_WEIGHT), 1 - LEAST_WEIGHT) if rise + run > 0 else 0.5

    def remove_dominated(self) -> None:
        kept: list[Cluster] = []
        for cluster in sorted(self.clusters, key=lambda cluster: (cluster.best.cost, -cluster.best.prize)):
            if not kept or cluster.best.prize > kept[-1].best.prize:
                kept.append(cluster)
        self.counts["clusters_removed"] += len(self.clusters) - len(kept)
        self.clusters = kept

    def assimilate(self, centre: Point, guide: Point, weight: float) -> Point:
        solution = self.annealing.solution(centre, weight)
        solution.relink(guide.plan, self.parameters.relinking, self.run.searching().deadline)
        return self.annealing.point(solution.plan())

    def perturb(self, centre: Point, weight: float) -> Point:
        self.counts["perturbations"] += 1
        solution = self.annealing.solution(centre, weight)
        moves = math.ceil(self.parameters.perturbation * centre.plan.size)
        solution.walk(moves, math.inf, self.annealing.dice.getrandbits(64))
        return self.annealing.point(solution.plan())

    def descend(self, centre: Point, weight: float) -> Point:
        """Variable neighbourhood descent: back to the first heuristic after each success."""
        self.counts["descents"] += 1
        heuristics = (self.drops_then_adds, self.drop_and_add, self.add_and_drop)
        turn = 0
        while turn < len(heuristics) and not self.run.searching().exhausted():
            solution = self.annealing.solution(centre, weight)
            heuristics[turn](solution)
            refined = self.annealing.point(solution.plan())
            centre, turn = (
                (refined, 0) if refined.value(weight) < centre.value(weight) else (centre, turn + 1)
            )
        return centre

    def drops_then_adds(self, solution: WeightedRoute) -> None:
        for step in (solution.drop_step, solution.add_step):
            while step(forced=False) and not self.run.searching().exhausted():
                pass

    @staticmethod
    def drop_and_add(solution: WeightedRoute) -> None:
        solution.drop_step(forced=True)
        solution.add_step(forced=True)

    @staticmethod
    def add_and_drop(solution: WeightedRoute) -> None:
        solution.add_step(forced=True)
        solution.drop_step(forced=True)


def solve(run: FrontRun, parameters: Parameters) -> None:
    search = ClusteringSearch(run, parameters)
    search.search()
    run.details |= search.counts
