"""Tourwright: one vehicle, many stops.

The names in `__all__` are public and stable. Every module below this one is private.
"""

import importlib
import time
from typing import TYPE_CHECKING, Any

# The command line's time limit counts from here, before NumPy is imported.
_IMPORTED_AT = time.monotonic()

__version__ = "0.1.0"

if TYPE_CHECKING:
    from tourwright.api.compare.comparing import compare as compare
    from tourwright.api.front import front as front
    from tourwright.api.generate import generate as generate
    from tourwright.api.locate import locate as locate
    from tourwright.api.many import solve_many as solve_many
    from tourwright.api.profits import profits as profits
    from tourwright.api.road_map import RoadMap as RoadMap
    from tourwright.api.route import route as route
    from tourwright.api.simulate import simulate as simulate
    from tourwright.api.solve import solve as solve
    from tourwright.api.timed_matrix import TimedMatrix as TimedMatrix
    from tourwright.api.trip import Trip as Trip
    from tourwright.model.errors import InfeasibleError as InfeasibleError
    from tourwright.model.errors import InputError as InputError
    from tourwright.model.errors import MissingExtraError as MissingExtraError
    from tourwright.model.errors import TourwrightError as TourwrightError
    from tourwright.model.problem import Problem as Problem
    from tourwright.model.progress import Progress as Progress
    from tourwright.model.results.comparison import Comparison as Comparison
    from tourwright.model.results.front import Front as Front
    from tourwright.model.results.profit_tour import ProfitTour as ProfitTour
    from tourwright.model.results.tour import Tour as Tour
    from tourwright.readers.files import read as read
    from tourwright.roads.planning.route import Route as Route

# Each name is imported on first use, so that nobody waits for a feature that they do not call.
_HOMES = {
    "Comparison": "model.results.comparison",
    "Front": "model.results.front",
    "InfeasibleError": "model.errors",
    "InputError": "model.errors",
    "MissingExtraError": "model.errors",
    "Problem": "model.problem",
    "ProfitTour": "model.results.profit_tour",
    "Progress": "model.progress",
    "RoadMap": "api.road_map",
    "Route": "roads.planning.route",
    "TimedMatrix": "api.timed_matrix",
    "Tour": "model.results.tour",
    "TourwrightError": "model.errors",
    "Trip": "api.trip",
    "compare": "api.compare.comparing",
    "front": "api.front",
    "generate": "api.generate",
    "locate": "api.locate",
    "profits": "api.profits",
    "read": "readers.files",
    "route": "api.route",
    "simulate": "api.simulate",
    "solve": "api.solve",
    "solve_many": "api.many",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tourwright' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"tourwright.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
