"""Costs as people say them: 4h, 50km or 30mi."""

import math
import warnings
from contextvars import ContextVar
from typing import NamedTuple

from tourwright.model.errors import InputError
from tourwright.model.values import (
    LENGTH,
    LENGTH_UNITS,
    METERS_IN,
    limit_amount,
    parse_duration,
    shown,
    span_text,
)

IN_MILES = ContextVar("in_miles", default=False)  # Whether distances are shown so.


class Spoken(NamedTuple):
    """NaN for what it is not. 500m may be either, until the costs' unit is known."""

    text: str
    seconds: float
    meters: float

    def in_unit(self, unit: str | None, speed: float | None = None) -> float:
        if unit == "s" and self.seconds >= 0:
            return self.seconds
        if unit in METERS_IN and self.meters >= 0:
            return self.meters / METERS_IN[unit]
        if unit in METERS_IN and speed is not None:
            warnings.warn(
                f"the budget of {self.text} is of travel at --speed, without service or waiting", stacklevel=5
            )
            return self.seconds * speed / 3.6 / METERS_IN[unit]
        cause = {
            None: "these costs have no unit; give a bare number, in their own",
            "s": "these costs are times; give a time, or --shortest with a map",
        }.get(unit, "these costs are distances; give a distance, or --map or --speed for times")
        raise InputError(f"the budget is {self.text}, but {cause}")


def parse_budget(value: object) -> float | Spoken:
    if not isinstance(value, str):
        return value if isinstance(value, Spoken) else limit_amount(value, "the budget")
    try:
        number = float(text := value.strip())
    except ValueError:
        length = LENGTH.fullmatch(text)
        # 1,500km could be either of two numbers.
        plain = length and length[1].replace(".", "", 1).isdecimal() and len(text) < 30
        meters = (
            float(length[1]) * METERS_IN[LENGTH_UNITS[length[2].lower()]] if length and plain else math.nan
        )
        if math.isnan(seconds := parse_duration(text)) and math.isnan(meters):
            raise InputError(
                f"the budget must be a number, or the like of 4h, 90min, 50km or 30mi, not {shown(value)}"
            ) from None
        return Spoken(text, seconds, meters)
    return limit_amount(number, "the budget")


def shown_unit(unit: str | None) -> tuple[str | None, float]:
    """The unit in which such costs are shown, and what to divide them by."""
    return ("mi", METERS_IN["mi"] / METERS_IN[unit]) if IN_MILES.get() and unit in METERS_IN else (unit, 1.0)


def amount(value: float, unit: str | None = None) -> str:
    """A cost as a person would read it."""
    if not math.isfinite(value):
        return str(value)
    if unit == "s":
        return span_text(value)
    unit, divisor = shown_unit(unit)
    value /= divisor
    if unit == "m" and value < 999.5:
        return f"{value:.0f} m" if abs(value) >= 10 else f"{value:.2g} m"
    if unit == "m" or (unit == "mi" and divisor != 1):
        value, unit = (value / 1000, "km") if unit == "m" else (value, unit)
        return f"{value:,.{1 if value >= 100 else 2}f} {unit}"
    number = f"{value:,.0f}" if value == int(value) and abs(value) < 1e15 else f"{value:,.10g}"
    return f"{number} {unit}" if unit else number
