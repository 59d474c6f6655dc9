"""When a plan is worth another look, and when a faster one is worth switching to."""

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.model.options import Rules
from tourwright.roads.network.weights import Weights, last_of_each

LEAST_GAIN = 0.01  # Seconds. Less than this is rounding.
MOST_IGNORED = 2000  # Segments. Past this, looking again is cheaper than keeping count.


def allow_detour(rules: Rules, seconds_saved: float, extra_meters: float) -> bool:
    # On a map without lengths, the extra distance is NaN, which no limit refuses.
    return rules.max_detour is None or not extra_meters > rules.max_detour * seconds_saved


def worth_switching(rules: Rules, seconds_saved: float, extra_meters: float) -> bool:
    return seconds_saved >= max(rules.min_gain, LEAST_GAIN) and allow_detour(
        rules, seconds_saved, extra_meters
    )


class Watch:
    """Follows the weights for one plan. A road off the plan that slows down cannot improve another plan."""

    def __init__(self, weights: Weights, threshold: float) -> None:
        self._weights, self._threshold = weights, threshold
        self.restart()

    def __reduce__(self) -> tuple[type, tuple[Weights, float]]:
        # Versions mean nothing to another copy of the weights.
        return Watch, (self._weights, self._threshold)

    @property
    def up_to_date(self) -> bool:
        return self._version == self._weights.version

    def restart(self) -> None:
        self._version = self._weights.version
        # Changes too small so far, with the seconds at the last look, so that they can add up.
        self._ignored: tuple[Integers, Floats] = (np.empty(0, dtype=np.int64), np.empty(0))

    def matters(self, planned: Integers) -> bool:
        """Whether the changes since `restart` may matter to a plan that drives these segments."""
        changes = self._weights.changes_since(self._version)
        if changes is None:
            return True
        segments, before = last_of_each(
            np.concatenate([changes.segments, self._ignored[0]]),
            np.concatenate([changes.before, self._ignored[1]]),
        )
        after = self._weights.seconds[segments]
        telling = (after < before) | ((after > before) & np.isin(segments, planned))
        segments, before, after = segments[telling], before[telling], after[telling]
        if len(segments) > MOST_IGNORED or np.isinf(before).any():
            return True
        if (np.abs(after - before) > self._threshold * before).any():
            return True
        self._version, self._ignored = self._weights.version, (segments, before)
        return False
