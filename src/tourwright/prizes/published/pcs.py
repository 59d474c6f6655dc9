"""Pareto clustering search: sections IV and V of the paper."""

import math
from dataclasses import dataclass

from tourwright.model.errors import InputError
from tourwright.model.methods import parameter
from tourwright.prizes._kernels import Archive, WeightedRoute
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.published import psa
from tourwright.prizes.published.genetic import Breeding
from tourwright.prizes.published.population import LEAST_WEIGHT, MEAN_PRIZE, Point, Population
from tourwright.prizes.published.psa import Annealing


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
    front: str = parameter(
        "archive",
        "The best of every tour met, or as in the paper one for each cluster.",
        choices=("archive", "clusters"),
    )
    generator: str = parameter("annealing", "What feeds the clusters.", choices=("annealing", "genetic"))

    def __post_init__(self) -> None:
        changed = [name for name, usual in vars(psa.Parameters()).items() if getattr(self, name) != usual]
        if self.generator == "genetic" and (unused := [name for name in changed if name != "solutions"]):
            raise InputError(
                f"pcs's {unused[0]} is the annealing's, so it does not go with generator=genetic"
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
        self.generator: Population = (
            Annealing(run, parameters)
            if parameters.generator == "annealing"
            else Breeding(run, parameters.solutions)
        )
        self.clusters: list[Cluster] = []  # By rising cost. None dominates another.
        self.counts = dict.fromkeys(("clusters_created", "clusters_removed", "descents", "perturbations"), 0)

    def search(self) -> None:
        for solution in self.generator.solutions:
            self.group(solution)
        for solution in self.generator.generate():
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
        solution = self.generator.solution(centre, weight)
        solution.relink(guide.plan, self.parameters.relinking, self.run.budget.deadline)
        return self.generator.point(solution.plan())

    def perturb(self, centre: Point, weight: float) -> Point:
        self.counts["perturbations"] += 1
        solution = self.generator.solution(centre, weight)
        moves = math.ceil(self.parameters.perturbation * centre.plan.size)
        solution.walk(moves, math.inf, self.generator.dice.getrandbits(64))
        return self.generator.point(solution.plan())

    def descend(self, centre: Point, weight: float) -> Point:
        """Variable neighbourhood descent: back to the first heuristic after each success."""
        self.counts["descents"] += 1
        heuristics = (self.drops_then_adds, self.drop_and_add, self.add_and_drop)
        turn = 0
        while turn < len(heuristics) and not self.run.out_of_time():
            solution = self.generator.solution(centre, weight)
            heuristics[turn](solution)
            refined = self.generator.point(solution.plan())
            centre, turn = (
                (refined, 0) if refined.value(weight) < centre.value(weight) else (centre, turn + 1)
            )
        return centre

    def drops_then_adds(self, solution: WeightedRoute) -> None:
        for step in (solution.drop_step, solution.add_step):
            while step(forced=False) and not self.run.out_of_time():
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
    if parameters.front == "clusters":
        run.archive = Archive(run.reduction.instance)
        for cluster in search.clusters:
            run.offer(cluster.best.plan)
