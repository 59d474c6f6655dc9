"""Turns stops on a map into a matrix of driving seconds, for `solve`, `profits` and `front`."""

from dataclasses import dataclass, replace

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.legs import Leg
from tourwright.model.problem import Problem
from tourwright.model.table import BadRow
from tourwright.roads.network.hierarchy import meters_and_seconds
from tourwright.roads.network.places import Place
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.drawing import passed_nodes
from tourwright.roads.planning.round import Round


@dataclass(eq=False)
class StreetTrace:
    weights: Weights
    seconds: Floats  # The snapshot that the matrix was made on.
    places: list[Place]

    def __call__(self, origin: int, destination: int) -> Leg:
        network, ends = self.weights.network, (self.places[origin], self.places[destination])
        if self.weights.seconds is not self.seconds:
            self.weights = Weights(network, self.seconds, self.weights.shortest)
        path = self.weights.paths([ends], self.seconds)[0]
        nodes = [] if path is None else passed_nodes(network, path)
        if network.lat_lon is None:
            return Leg(None, nodes)
        if path is None or len(path) == 0:
            return Leg(np.array([place.lat_lon(network) for place in ends]), nodes)
        return Leg(network.line(path), nodes)


def driving_problem(trip: Round, weights: Weights) -> Problem:
    network = weights.network
    places = [trip.places[position] for position in trip.kept]
    with weights.lock:
        matrix, trace = weights.matrix(places, places), StreetTrace(weights, weights.seconds, places)
    matrix, unit = (meters_and_seconds(matrix)[0], "m") if weights.shortest else (matrix, "s")
    problem = replace(without_skipped(trip), matrix=matrix, unit=unit, trace=trace)
    if problem.lat_lon is None and network.lat_lon is not None:
        return replace(
            problem, points=np.array([place.lat_lon(network) for place in places]), metric="great-circle"
        )
    return problem


def without_skipped(trip: Round) -> Problem:
    if not trip.skipped:
        return trip.problem
    rows = [_left_out(trip.problem, position, cause) for position, cause in trip.skipped.items()]
    return replace(trip.problem.subset(trip.kept), left_out=(*trip.problem.left_out, *rows))


def _left_out(problem: Problem, position: int, cause: str) -> BadRow:
    if problem.table is None:
        return BadRow(position + 1, cause, problem.ids[position], "item")
    return BadRow(int(problem.table.lines[position]), cause, problem.ids[position], problem.table.counted_in)
