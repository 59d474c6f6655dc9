"""The swarm of Wang, Huang, Zhou and Pang: Clerc's, with other parameters."""

from dataclasses import dataclass

from tourwright.model.methods import parameter
from tourwright.published import swarm_clerc
from tourwright.published.swarm_clerc import solve as solve


@dataclass(frozen=True)
class Parameters(swarm_clerc.Parameters):
    particles: int = parameter(100, "Particles in the swarm.", low=1, high=100_000)
    neighbourhood: int = parameter(100, "Particles that each one sees, itself included.", low=1)
    w: float = parameter(0.0, "Inertia: how much of its velocity a particle keeps.", low=0, high=1)
    c1: float = parameter(1.0, "The pull of a particle's own best.", low=0, high=1)
    c2: float = parameter(1.0, "The pull of the best in its neighbourhood.", low=0, high=1)
    patience: int = parameter(200, "Stop after this many iterations without a better tour.", low=1)
