import numpy
from numpy.typing import NDArray


def parse_decimals(text: str, width: int = 0) -> NDArray[numpy.float64] | None:
    """
    None unless every word is a plain number and, given a width, each line has that many or none.
    """
