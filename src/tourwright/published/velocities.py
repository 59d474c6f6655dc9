"""Clerc's algebra. A position is a tour; a velocity is a list of pairs of nodes to swap."""

import math

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.published import _kernels


def plus(position: Nodes, velocity: Nodes) -> Nodes:
    """p + v: the position after each transposition in turn."""
    return _kernels.transposed(position, velocity)


def minus(goal: Nodes, position: Nodes) -> Nodes:
    """p2 - p1: a shortest velocity that takes p1 to p2. Its length is the distance between them."""
    return _kernels.difference(goal, position)


def joined(*velocities: Nodes) -> Nodes:
    """v1 ⊕ v2: one list after the other."""
    return np.concatenate(velocities)


def times(factor: float, velocity: Nodes) -> Nodes:
    """c v, for c of 0 or more: the list once for each whole unit of c, then the fraction left of it."""
    fraction, whole = math.modf(factor)
    part = velocity[: int(fraction * len(velocity))]
    return joined(*[velocity] * int(whole), part) if whole else part


def mismatches(goal: Nodes, position: Nodes) -> Nodes:
    """Another p2 - p1: a swap for each place where they differ. Swaps undo each other, so it misses p2."""
    return np.column_stack([position, goal]).compress(position != goal, axis=0)


def sampled(factor: float, velocity: Nodes, random: np.random.Generator) -> Nodes:
    """Another c v, in which the fraction is the chance that each transposition is kept."""
    fraction, whole = math.modf(factor)
    return joined(*[velocity] * int(whole), velocity[random.random(len(velocity)) < fraction])
