"""The one rule for what counts as proven. A method gives a bound, and only `judge` says `optimal`."""

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction

RELATIVE = 1e-9
MOST_GRAINS = 1e11  # Past this, the 16 digits of a float bound no longer settle the last grain.
SEARCH_SHARE = 0.9  # Of the tolerance, the most that a search gives away. Rounding needs the rest.


class Verdict(NamedTuple):
    optimal: bool
    lower_bound: float | None


def tolerance(stake: float, grain: float = 0) -> float:
    """By how much an answer that is called optimal may be beaten.

    `stake` is the size of the terms that the answer adds up. A `grain` is the least difference that counts,
    which for sums of whole numbers is 1.
    """
    return grain * (1 - 2**-10) if stake <= MOST_GRAINS * grain else RELATIVE * stake


def judge(
    loss: "float | Fraction",
    bound: "float | Fraction | None",
    *,
    stake: float | None = None,
    grain: float = 0,
) -> Verdict:
    """Of an answer with this loss, when none has less than `bound`. Fractions are compared exactly."""
    if bound is None:
        return Verdict(False, None)
    if loss - bound <= tolerance(float(loss) if stake is None else stake, grain):
        return Verdict(True, float(loss))
    return Verdict(False, rounded_down(bound))


def rounded_down(bound: "float | Fraction") -> float:
    return float(bound) if float(bound) <= bound else math.nextafter(float(bound), -math.inf)
