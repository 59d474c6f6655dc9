"""One suite for each target."""

from dataclasses import dataclass, field

from common import SMALL, THOUSAND

from peerbench.instances import BEST_KNOWN
from peerbench.matrices import KINDS

OURS = ("tourwright", "tourwright-1")
EVERYONE = (*OURS, "lkh", "ga-eax", "linkern", "fast-tsp", "fast-tsp-1")


@dataclass(frozen=True)
class Suite:
    target: str
    instances: tuple[str, ...]
    limits: tuple[float, ...]
    seeds: int = 5
    solvers: tuple[str, ...] = EVERYONE
    report: str = "gaps"
    stop_at_optimum: bool = False
    warm: bool = False
    own_limits: dict[str, tuple[float, ...]] = field(default_factory=dict)  # By instance.

    def limits_for(self, instance: str) -> tuple[float, ...]:
        return self.own_limits.get(instance) or self.limits


MEDIUM = ("d2103", "pcb3038", "fl3795", "fnl4461", "rl5915")
UP_TO_2400 = ("pr1002", "pcb1173", "fl1577", "rl1889", "d2103", "pr2392")
TEN = (*UP_TO_2400, *MEDIUM[1:])
ASYMMETRIC = (
    *("br17", "ft53", "ft70", "ftv33", "ftv35", "ftv38", "ftv44", "ftv47", "ftv55", "ftv64", "ftv70"),
    *("ftv170", "kro124p", "p43", "rbg323", "rbg358", "rbg403", "rbg443", "ry48p"),
)
# Keep these seeds out of tuning.
UNSEEN = (
    *("uniform-1000-9001", "uniform-5000-9002", "uniform-20000-9003"),
    *("clustered-1000-9004", "clustered-5000-9005", "clustered-20000-9006"),
    *("asymmetric-200-9007", "asymmetric-1000-9008", "roads-200-9009", "roads-1000-9010"),
)

SUITES = {
    "small": Suite("optimal in every run", (*SMALL, "br17"), (1,), 3),
    "thousand": Suite("mean gap at most 0.02%", THOUSAND, (2,), 3),
    "medium": Suite("mean gap at most 0.03%, none above 0.08%", MEDIUM, (10,), 3),
    "asymmetric": Suite("at least 18 of the 19 optimal", ASYMMETRIC, (2,), 3),
    "start-up": Suite(
        "optimal, within 0.3 s more than importing NumPy",
        ("berlin52",),
        (10,),
        9,
        ("command", "import-numpy"),
        "times",
    ),
    "ten": Suite("mean gap at most half that of the best peer", TEN, (1, 10)),
    "to-optimum": Suite(
        "geometric mean at most a third of the best peer's",
        UP_TO_2400,
        (20,),
        report="times",
        stop_at_optimum=True,
    ),
    "large": Suite(
        "mean gap below LKH's and at most 0.02%; usa13509 and d18512 each at most 0.08%",
        ("rl11849", "usa13509", "brd14051", "d15112", "d18512"),
        (60,),
    ),
    "huge": Suite("below every peer; pla85900 at most 0.05% on every seed", ("pla33810", "pla85900"), (60,)),
    "generated": Suite("no longer than the best peer's tour on at least 90% of them", UNSEEN, (3, 10)),
    "real": Suite(
        "at most a third of linkern's gap, and at most 0.12% at 40 s",
        tuple(BEST_KNOWN),
        (5, 40),
        1,
        ("tourwright", "linkern"),
    ),
    "matrices": Suite(
        "no longer than LKH's tour on 95%, and never more than 0.02% longer",
        tuple(f"{kind}-{stops}-9200" for kind in KINDS for stops in (300, 1000, 3000)),
        (1, 5),
        1,
        ("tourwright", "lkh"),
    ),
    "hundred": Suite(
        "median time to the optimum under 5 ms",
        ("kroA100", "kroB100", "kroC100", "kroD100", "kroE100", "rd100"),
        (1,),
        solvers=OURS,
        report="times",
        stop_at_optimum=True,
        warm=True,
    ),
    "scale": Suite(
        "a million: 0.7145 in 120 s, under 1.5 GB",
        ("uniform-100000-1", "uniform-1000000-1"),
        (120,),
        1,
        ("tourwright",),
        "scale",
        own_limits={"uniform-100000-1": (12,)},
    ),
    "ten-million": Suite("0.724, under 5 GB", ("uniform-10000000-1",), (120,), 1, ("tourwright",), "scale"),
    "shapes": Suite(
        "no blow-up in time or memory against uniform points",
        tuple(f"{kind}-200000-1" for kind in ("uniform", "clustered", "duplicates", "line")),
        (5,),
        1,
        ("tourwright",),
        "scale",
    ),
    "curve": Suite("none: it is for --plot", ("pcb3038", "fnl4461", "rl5915"), (0.25, 0.5, 1, 3, 10), 3),
}
