"""A row of the registry of methods, and the checking of a method's parameters."""

import dataclasses
import difflib
import importlib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from types import ModuleType
from typing import Any

from tourwright.model.errors import InputError

# A misspelt one of these arrives as a parameter.
COMMON_OPTIONS = ("time_limit", "iterations", "seed", "threads", "target", "start", "initial", "progress")


@dataclass(frozen=True)
class Method:
    """`module` is imported on first use. It has a dataclass `Parameters`, if it takes any, and `solve`.

    For the job "solve", that is `solve(run: TourRun)` or `solve(run: TourRun, parameters: Parameters)`.
    """

    name: str
    module: str
    summary: str
    source: str
    limit: str = "any size"
    job: str = "solve"  # The command that offers it.

    def load(self) -> ModuleType:
        return importlib.import_module(self.module)

    def fields(self) -> tuple[dataclasses.Field[Any], ...]:
        parameters = getattr(self.load(), "Parameters", None)
        return () if parameters is None else dataclasses.fields(parameters)

    def arguments(self, given: Mapping[str, object]) -> tuple[Any, ...]:
        """The checked `Parameters`, as the last argument of `solve`. Values may be text, from `--param`."""
        known = {entry.name: entry for entry in self.fields()}
        values = {}
        for typed, value in given.items():
            name = typed.replace("-", "_")
            if name not in known:
                offer = f"it takes {', '.join(known)}" if known else "it takes none"
                if close := difflib.get_close_matches(name, [*known, *COMMON_OPTIONS], n=1, cutoff=0.75):
                    offer += f". Did you mean {close[0]}?"
                raise InputError(f"{self.name} has no parameter {typed!r}; {offer}")
            values[name] = _checked(f"{self.name}'s {name}", value, known[name].metadata)
        return (self.load().Parameters(**values),) if known else ()


def parameter(
    default: Any,
    help: str,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    choices: tuple[str, ...] = (),
    kind: type | None = None,
) -> Any:
    """A field of a method's `Parameters`. `kind` is needed only where the default is None."""
    rules = {"help": help, "low": low, "high": high, "choices": choices, "kind": kind or type(default)}
    return dataclasses.field(default=default, metadata=rules)


def choose(methods: tuple[Method, ...], name: str) -> Method:
    for method in methods:
        if method.name == name:
            return method
    names = [method.name for method in methods]
    close = difflib.get_close_matches(str(name), names, n=1)
    hint = f"did you mean {close[0]}? " if close else ""
    raise InputError(f"unknown method {name!r}; {hint}The methods are {', '.join(names)}")


def _checked(what: str, value: object, rules: Mapping[str, Any]) -> object:
    kind = rules["kind"]
    if kind is str:
        if value not in rules["choices"]:
            raise InputError(f"{what} must be one of {', '.join(rules['choices'])}, not {value!r}")
        return value
    if kind is bool:
        if str(value).lower() not in ("true", "false"):
            raise InputError(f"{what} must be true or false, not {value!r}")
        return str(value).lower() == "true"
    noun = "a whole number" if kind is int else "a number"
    try:
        if isinstance(value, bool) or not isinstance(value, str | (Integral if kind is int else Real)):
            raise ValueError
        number = kind(value)
        if not math.isfinite(number):
            raise ValueError
    except (ValueError, OverflowError):
        raise InputError(f"{what} must be {noun}, not {value!r}") from None
    if number < rules["low"]:
        raise InputError(f"{what} must be at least {rules['low']:g}, not {value}")
    if number > rules["high"]:
        raise InputError(f"{what} must be at most {rules['high']:g}, not {value}")
    return number
