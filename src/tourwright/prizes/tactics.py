"""The settings of one batch of search. Lengths are in mean links of the route."""

from dataclasses import asdict, dataclass, replace

from tourwright.prizes import _kernels

STOPS_PER_LINK_OF_LEEWAY = 300


@dataclass(frozen=True)
class Tactics:
    heat: float = 0.3  # The first temperature.
    credit: float = 0.4  # The share of its slack that counts in a route's favour.
    margin: float = 0.3  # A step is repaired, and so gets a chance, if it loses less than this.
    leeway: float = 0.0  # How far a route may stray from its limit between repairs.
    price_step: float = 0.02  # The factor by which the price of prize moves, less one.
    price_noise: float = 0.2  # Each descent sees the price off by up to about this share.
    rebuild_share: float = 0.35  # The shares of the kicks. The rest swap two stretches.
    grow_share: float = 0.2
    cut_share: float = 0.25
    thread_share: float = 0.1
    wide_share: float = 0.1  # The share of clusters that may be as large as the route.
    string: int = 10  # The most stops in one string of a rebuild.
    cluster: int = 20  # The most in any other cluster or stretch.
    span: int = 2000  # The most stops between the ends of a move that reorders.

    def compiled(self) -> _kernels.Tactics:
        return _kernels.Tactics(**asdict(self))


def for_size(size: int) -> Tactics:
    """Repairs and wide kicks take time in proportion to the route, so long routes get fewer of them."""
    tactics = Tactics()
    if size <= 1000:
        return tactics
    return replace(
        tactics,
        heat=0.1,
        leeway=size / STOPS_PER_LINK_OF_LEEWAY,
        price_step=min(tactics.price_step, max(50 / size, 0.002)),
        wide_share=tactics.wide_share * 500 / size,
    )
