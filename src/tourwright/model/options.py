"""Every option, declared once with its default, its help and its check.

A public function's keywords, a command's flags and a request's fields all fill these groups.
"""

import math
import re
from collections.abc import Hashable, Mapping
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

from tourwright.model import values
from tourwright.model.declaring import Option, Options, one_of, option
from tourwright.model.errors import InputError
from tourwright.model.limits import LONGEST_SNAP, MOST_THREADS
from tourwright.model.spoken import Spoken, parse_budget

# Help must not wait for NumPy.
if TYPE_CHECKING:
    from tourwright.model.budget import Budget
    from tourwright.model.ends import Ends
    from tourwright.model.problem import Problem
    from tourwright.model.progress import ProgressCallback

POLICIES = ("static", "its-tsp", "replan", "forecast", "hindsight")
HOW_TO_GET_A_MAP = (
    "A map is an OpenStreetMap extract (.osm.pbf), and --map download fetches the one around your stops"
)
BUDGET_UNITS = (
    "Such as 4h, 50km or 30mi. A bare number is seconds with a map, metres for latitudes and longitudes, "
    "and otherwise in the file's own unit."
)
AVOIDABLE = ("tolls", "motorways", "ferries")


def declaration(name: str) -> tuple[Any, Option]:
    """An option's default, and the rest of it."""
    group = next(group for group in Options.__subclasses__() if name in group.declared())
    return getattr(group, name), group.declared()[name]


def parse_parameters(pairs: list[str]) -> dict[str, str]:
    parameters = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--param takes name=value, not {pair!r}")
        parameters[name.strip()] = value.strip()
    return parameters


def _whole(what: str, low: int, high: int) -> dict[str, Any]:
    return {"kind": int, "check": partial(values.whole_number, what=what, low=low, high=high)}


def _number(what: str, high: float) -> dict[str, Any]:
    return {"kind": float, "check": partial(values.number, what=what, high=high)}


def _finite(demand: str, low: float = -math.inf) -> dict[str, Any]:
    def check(value: object) -> object:
        if not (isinstance(value, Real) and math.isfinite(value)) or value < low:
            raise InputError(f"{demand}, not {value!r}")
        return value

    return {"kind": float, "check": check}


def _limit(what: str) -> dict[str, Any]:
    return {"kind": float, "check": partial(values.limit_amount, what=what)}


def _break(value: object) -> object:
    from tourwright.model.hours import Break, parse_break

    return value if isinstance(value, Break) else parse_break(value)


def _speed(value: object) -> float:
    typed = re.fullmatch(r"(.*?) ?(mph|km/?h)?", value.strip().lower()) if isinstance(value, str) else None
    factor = values.METERS_IN["mi"] / 1000 if typed and typed[2] == "mph" else 1
    return factor * values.number(typed[1] if typed else value, "the speed", 0.001, 100_000)


def _size(what: str, high: float) -> dict[str, Any]:
    return {"kind": float, "check": partial(values.number, what=f"the {what}", low=0.01, high=high)}


def _avoided(names: Any) -> tuple[str, ...]:
    listed = names if isinstance(names, list | tuple | set | frozenset) else str(names).split(",")
    chosen = [str(name).strip() for name in listed]
    if not set(chosen) <= set(AVOIDABLE):
        raise InputError(f"what to avoid must be among {', '.join(AVOIDABLE)}, not {values.shown(chosen)}")
    return tuple(name for name in AVOIDABLE if name in chosen)


def _policies(names: Any) -> tuple[str, ...]:
    chosen = [names] if isinstance(names, str) else list(names)
    if not chosen or any(name not in POLICIES for name in chosen):
        raise InputError(f"the policies must be among {', '.join(POLICIES)}, not {values.shown(chosen)}")
    return tuple(name for name in POLICIES if name in chosen)


class Effort(Options):
    TITLE = "Search"
    time_limit: float | None = option(
        None,
        "Seconds, or the like of 2min, for the whole call; in compare, "
        "for each run. Default: until convergence.",
        "TIME",
        check=_finite("the time limit must be a finite number of seconds, 0 or more", 0)["check"],
        parse=partial(values.typed_seconds, flag="--time-limit"),
    )
    iterations: int | None = option(
        None,
        "Limit the work instead. The same seed, iterations and threads give the same answer.",
        "N",
        **_whole("iterations", 0, 2**62),
    )
    seed: int = option(0, "Seed of the random choices. Default: 0.", "N", **_whole("the seed", 0, 2**63 - 1))
    threads: int | None = option(
        None, "Default: every available core.", "N", **_whole("threads", 1, MOST_THREADS)
    )

    def budget(self, started: float | None = None) -> "Budget":
        from tourwright.model.budget import Budget

        return Budget.of(**vars(self), started=started)


class Search(Options):
    TITLE = "Search"
    method: str = option("auto", "Default: auto. See `tourwright methods`.", "NAME")
    parameters: Mapping[str, object] | None = option(
        None,
        "A parameter of the method. Give any number.",
        "NAME=VALUE",
        kind=list[str],
        parse=parse_parameters,
        flags=("--param",),
    )
    target: float | None = option(
        None,
        "Stop on reaching this cost: seconds with a map, metres for latitudes and longitudes, and otherwise "
        "in the file's own unit. For profits it is the objective, and for a front the full prize's cost.",
        "COST",
        **_finite("the target must be a finite number"),
    )
    exact: bool = option(False, "Prove the answer optimal. If time runs out, the best found is returned.")
    bound: bool = option(False, "Also compute a bound on the best possible answer.")
    initial: Any = option(None, "Start from an earlier answer, and never return a worse one.", "FILE")
    progress: "ProgressCallback | None" = None

    def __post_init__(self) -> None:
        if self.progress is not None and not callable(self.progress):
            raise InputError(f"progress must be a function that takes a tw.Progress, not {self.progress!r}")


class Checkpointing(Options):
    TITLE = "Search"
    checkpoint: Any = option(None, "Keep the best tour in this file, and resume from it.", "FILE")


class Cluster(Options):
    TITLE = "Search"
    client: Any = option(None, "Spread the work over this Dask cluster.", "ADDRESS", flags=("--scheduler",))


class EndsChoice(Options):
    TITLE = "Ends"
    start: Hashable | None = option(None, "The stop to start from. Default: the first.", "ID")
    end: Hashable | None = option(None, "The last stop, which makes a path.", "ID")
    open: bool = option(False, "A path whose ends are free unless named.")

    def on(self, problem: "Problem") -> "Ends":
        from tourwright.model.ends import Ends

        return Ends.of(problem, self.start, self.end, self.open)


class PrizeGoal(Options):
    TITLE = "Goal"
    budget: float | Spoken | None = option(
        None,
        f"Collect the most prize for at most this cost, service times included. {BUDGET_UNITS}",
        "COST",
        check=parse_budget,
    )
    quota: float | None = option(
        None, "Collect this prize for the least cost plus penalties.", "PRIZE", **_limit("the quota")
    )
    net: bool = option(False, "Find the least cost plus penalties minus prize.")

    def budget_in(self, unit: str | None, speed: float | None = None) -> float | None:
        return self.budget.in_unit(unit, speed) if isinstance(self.budget, Spoken) else self.budget


class Vehicle(Options):
    """How a map is read."""

    TITLE = "Roads"
    profile: str | None = option(
        None,
        "car (the default), bicycle or foot.",
        "NAME",
        **one_of("the profile", "car", "bicycle", "foot"),
    )
    height: float | None = option(
        None, "The vehicle's, in metres. Default for a car: 2.", "M", **_size("height", 10)
    )
    width: float | None = option(None, "In metres. Default for a car: 1.9.", "M", **_size("width", 10))
    weight: float | None = option(
        None, "In tonnes, laden. Default for a car: 2.5.", "T", **_size("weight", 200)
    )
    avoid: Any = option(None, f"Never use these: some of {', '.join(AVOIDABLE)}.", "A,B", check=_avoided)
    time_factor: float | None = option(
        None,
        "Multiplies the map's own times, but not given traffic. `tourwright traffic` suggests one.",
        "X",
        **_size("time factor", 100),
    )

    def limits(self) -> list[str]:
        """The given flags that close roads."""
        return [flag for flag in self.given() if flag not in ("--profile", "--time-factor")]

    def given(self) -> list[str]:
        """As flags."""
        return [
            f"--{name.replace('_', '-')}" for name in Vehicle.declared() if getattr(self, name) is not None
        ]


class MapChoice(Vehicle):
    map: Any = option(
        None,
        "The roads: OpenStreetMap data, GraphML, an edge list, `example`, or `download` to fetch them.",
        "MAP",
    )


class Legs(Options):
    TITLE = "Roads"
    shortest: bool = option(False, "Drive the fewest metres, and not the fewest seconds.", check=bool)
    router: str | None = option(None, "Take times and streets from your own OSRM or Valhalla server.", "URL")


class Geocoding(Options):
    TITLE = "Addresses"
    geocoder: str | None = option(
        None, "Send the addresses that the map does not settle to this Nominatim or Photon server.", "URL"
    )


class Snapping(Options):
    TITLE = "Roads"
    snap_distance: float = option(
        500.0,
        "The most metres between a stop and its road. Default: 500.",
        "M",
        **_number("the snap distance", LONGEST_SNAP),
    )
    skip_unreachable: bool = option(
        False, "Go on without stops that cannot be found or reached, and list them.", check=bool
    )


class Hours(Options):
    """How the clock bears on a plan."""

    TITLE = "The day"

    depart: float | None = option(
        None,
        "Seconds since midnight, or HH:MM[:SS]. Default: when the start opens, or else 0.",
        "TIME",
        check=partial(values.time_of_day, what="the departure"),
        parse=values.typed_departure,
    )
    minimize: str | None = option(
        None,
        "travel, the sum of the legs; finish, the time of the end; or duration, the time away, leaving as "
        "late as helps. Default: finish for a route, and otherwise travel.",
        "WHAT",
        **one_of("minimize", "travel", "finish", "duration"),
    )
    late: str = option(
        "allow",
        "When no order keeps every window: allow the least lateness (the default), skip the fewest stops, "
        "or refuse.",
        "WHAT",
        **one_of("late", "allow", "skip", "refuse"),
    )
    break_: Any = option(
        None,
        "A rest that starts within two times, as in 30min@12:00-14:00.",
        "LENGTH@FROM-UNTIL",
        check=_break,
        flags=("--break",),
    )
    speed: float | None = option(
        None, "Kilometres an hour, or the like of 30mph, to make times of distances.", "KMH", check=_speed
    )
    ignore_hours: bool = option(False, "Plan as though the stops had no hours.", check=bool)

    @property
    def departure(self) -> float:
        return self.depart or 0.0


class Day(Hours):
    traffic: Any = option(None, "Speeds and closures, with or without their times.", "FILE")


class Policies(Options):
    TITLE = "Policies"
    policies: tuple[str, ...] = option(
        POLICIES,
        f"Some of {', '.join(POLICIES)}.",
        "A,B",
        check=_policies,
        parse=lambda text: [name.strip() for name in text.split(",")],
    )
    forecast: Any = option(None, "The traffic that was expected beforehand.", "FILE")
    radius: float | None = option(
        None,
        "its-tsp keeps to the roads within so many metres of the stops' middle.",
        "M",
        **_number("radius", 4e7),
    )


class Rules(Options):
    """When a plan is worth another look, and when a faster one is worth switching to."""

    TITLE = "Re-planning"
    threshold: float = option(
        0.0,
        "Ignore changes of a road's time until they add up to this fraction.",
        "SHARE",
        **_number("threshold", 1),
    )
    min_gain: float = option(0.0, "The seconds that a new plan must save.", "S", **_number("min_gain", 1e9))
    max_detour: float | None = option(
        None,
        "The extra metres that a new plan may drive for each second saved.",
        "M",
        **_number("max_detour", 1e9),
    )
