"""Single values that users give: amounts, times of day, durations and ids."""

import datetime
import math
import re
import warnings
from numbers import Integral, Real

from tourwright.model.errors import InputError
from tourwright.model.limits import LARGEST_NUMBER

LATEST_TIME = 1e10  # Seconds. Unix times fit, and sums stay exact to a few microseconds.
CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*([ap]m)?", re.IGNORECASE)
WHOLE_HOUR = re.compile(r"^(\d\d?)(?=\s*[ap]m$)", re.IGNORECASE)  # As in 9am.
CLOCK_WITHOUT_COLON = re.compile(r"(?:[01]?\d|2[0-3])(?:\.[0-5]\d?)?|0\d[0-5]\d")
UNITS = {
    3600: ("h", "hr", "hrs", "hour", "hours", "hora", "horas", "std", "stunden", "heures", "ore", "uur"),
    60: (
        "m",
        "min",
        "mins",
        "minute",
        "minutes",
        "minuto",
        "minutos",
        "minuten",
        "minuti",
        "minuty",
        "мин",
        "минут",
        "dk",
        "dakika",
        "分",
        "分钟",
    ),
    1: (
        "s",
        "sec",
        "secs",
        "second",
        "seconds",
        "seg",
        "segundo",
        "segundos",
        "sek",
        "sekunden",
        "secondes",
        "secondi",
        "сек",
        "sn",
        "秒",
    ),
}
SECONDS_IN = {word: seconds for seconds, words in UNITS.items() for word in words}
LENGTH_UNITS = (
    dict.fromkeys(("m", "meter", "meters", "metre", "metres"), "m")
    | dict.fromkeys(("km", "kms", "kilometer", "kilometers", "kilometre", "kilometres", "км"), "km")
    | dict.fromkeys(("mi", "mile", "miles"), "mi")
)
LENGTH = re.compile(rf"([\d.,]+) ?({'|'.join(LENGTH_UNITS)})", re.IGNORECASE)
METERS_IN = {"m": 1.0, "km": 1000.0, "mi": 1609.344}
DURATION_CLOCK = re.compile(r"(?:0 days )?(\d{1,4}):([0-5]\d):([0-5]\d)")  # pandas writes the days.
AMOUNT = r"(\d{1,6}(?:[.,]\d{1,2})?)"
DURATION_WORDS = re.compile(
    "".join(rf"(?:{AMOUNT} ?(?:{'|'.join(words)})\.? ?)?" for words in UNITS.values()), re.IGNORECASE
)


def number(value: object, what: str, low: float = 0, high: float = math.inf) -> float:
    try:
        if isinstance(value, bool) or not isinstance(value, str | Real):
            raise ValueError
        result = float(value)
        if not low <= result <= high:
            raise ValueError
    except (ValueError, OverflowError):
        span = f", {low:g} or more" if high == math.inf else f" from {low:,.10g} to {high:,.11g}"
        raise InputError(f"{what} must be a number{span}, not {shown(value)}") from None
    return result


def whole_number(value: object, what: str, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        span = (
            f"{low} or more"
            if high > 2**40 and not isinstance(value, Integral)
            else f"from {low} to {high:,}"
        )
        raise InputError(f"{what} must be a whole number, {span}, not {value!r}")
    return int(value)


def limit_amount(value: object, what: str) -> float:
    """A budget or a quota."""
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or not value <= LARGEST_NUMBER:
        raise InputError(f"{what} must be a finite number, 0 or more, not {value!r}")
    return float(value)


def time_of_day(value: object, what: str) -> float:
    """Seconds since midnight, from a number or from HH:MM[:SS]. Hours past 23 belong to the days after."""
    value = value.total_seconds() if isinstance(value, datetime.timedelta) else value
    text = value.isoformat() if isinstance(value, datetime.time) else value
    if isinstance(text, str) and (match := CLOCK.fullmatch(WHOLE_HOUR.sub(r"\1:00", text.strip()))):
        hours, half = int(match[1]), (match[4] or "").lower()
        if not half or 1 <= hours <= 12:
            hours = hours % 12 + 12 * (half == "pm") if half else hours
            return 3600.0 * hours + 60 * int(match[2]) + float(match[3] or 0)
    try:
        return number(value, what, high=LATEST_TIME)
    except InputError:
        raise InputError(f"{what} must be seconds since midnight or HH:MM[:SS], not {shown(value)}") from None


def parse_duration(text: str) -> float:
    """Seconds, from 1:30:00 or 1 h 30 min, or else NaN. 1:30 is left out, as it may be hours or minutes."""
    match = DURATION_CLOCK.fullmatch(text) or DURATION_WORDS.fullmatch(text)
    if not text or match is None:
        return math.nan
    amounts = (float(part.replace(",", ".")) for part in match.groups("0"))
    return sum(amount * seconds for amount, seconds in zip(amounts, UNITS, strict=True))


def typed_seconds(text: str, flag: str) -> float:
    """A bare number is seconds."""
    try:
        return float(text)
    except ValueError:
        if math.isnan(seconds := parse_duration(text.strip())):
            raise InputError(
                f"{flag} takes seconds, or the like of 2min or 1h30min, not {shown(text)}"
            ) from None
    return seconds


def typed_departure(text: str) -> float:
    """As `time_of_day`, with a warning for 8, 8.30 or 0830, which are seconds but look like hours."""
    seconds = time_of_day(text or 0, "--depart")
    if seconds and CLOCK_WITHOUT_COLON.fullmatch(text.strip()):
        message = f"--depart {text} is {seconds:g} seconds after midnight; a clock's time is written as 08:30"
        warnings.warn(message, stacklevel=2)
    return seconds


def clock_text(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def span_text(amount: float, seconds: bool = True) -> str:
    """A length of time, or a plain number if its unit is unknown."""
    if not seconds or amount < 59.5:
        return f"{amount:.{2 if amount > 0 else 4}g} s" if seconds else f"{amount:.10g}"
    hours, rest = divmod(round(amount), 3600)
    return f"{hours} h {rest // 60:02} min" if hours else f"{rest // 60} min {rest % 60:02} s"


def identifier(value: object, what: str) -> str:
    """Ids are text. A data frame turns whole numbers into floats, which are taken as the same id."""
    if isinstance(value, str) and value.strip():
        return value.strip()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) < 10**30:
        return str(value)
    raise InputError(f"{what} must be text or a whole number, not {shown(value)}")


def is_given(value: object) -> bool:
    """None, an empty cell and a data frame's NaN all mean that a value is left out."""
    if isinstance(value, str):
        return bool(value.strip())
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def shown(value: object) -> str:
    text = "a huge number" if isinstance(value, int) and abs(value) > 10**40 else repr(value)
    return text if len(text) <= 50 else text[:50] + "…"


def plain_number(value: float) -> int | float:
    """3200, not 3200.0."""
    return int(value) if abs(value) < 2**53 and value == int(value) else float(value)


def json_number(value: float | None) -> float | None:
    """Without the last digits, which hold only the noise of adding floats."""
    return None if value is None or not math.isfinite(value) else plain_number(round(float(value), 9))
