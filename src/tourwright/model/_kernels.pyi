import enum
from typing import Annotated

import numpy
from numpy.typing import NDArray


class Deadline:
    def __init__(self, seconds: float) -> None: ...

    def within(self, seconds: float) -> Deadline: ...

    def cancel(self) -> None: ...

    def cancelled(self) -> bool: ...

    def passed(self) -> bool: ...

    def remaining(self) -> float: ...

class Shape(enum.Enum):
    MATRIX = 0

    PLANE = 1

    PLANE_CEILING = 2

    PSEUDO_EUCLIDEAN = 3

    SPACE = 4

    MANHATTAN = 5

    MAXIMUM = 6

    SPHERE = 7

class Costs:
    @staticmethod
    def from_matrix(matrix: Annotated[NDArray[numpy.int64], dict(shape=(None, None), order='C', device='cpu', writable=False)], symmetric: bool, fixed: Annotated[NDArray[numpy.int32], dict(shape=(None, None), order='C', device='cpu', writable=False)], reward: int, hub: int) -> Costs: ...

    @staticmethod
    def from_points(points: Annotated[NDArray[numpy.float64], dict(shape=(None, None), order='C', device='cpu', writable=False)], shape: Shape, radius: float, bias: float, fixed: Annotated[NDArray[numpy.int32], dict(shape=(None, None), order='C', device='cpu', writable=False)], reward: int, hub: int) -> Costs: ...

    def set_penalties(self, penalties: Annotated[NDArray[numpy.int64], dict(shape=(None,), order='C', device='cpu', writable=False)], unit: int) -> None: ...

    @property
    def size(self) -> int: ...

    def matrix(self) -> NDArray[numpy.int64]: ...

    def links(self, tails: Annotated[NDArray[numpy.int32], dict(shape=(None,), order='C', device='cpu', writable=False)], heads: Annotated[NDArray[numpy.int32], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> NDArray[numpy.int64]: ...

    def with_fixed_links(self, tour: Annotated[NDArray[numpy.int32], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> NDArray[numpy.int32]: ...

    def length(self, order: Annotated[NDArray[numpy.int32], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> int: ...
