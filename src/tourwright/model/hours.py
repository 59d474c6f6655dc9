"""Opening hours and breaks, as people type them."""

import datetime
import math
import re
import unicodedata
import warnings
from collections.abc import Iterable
from numbers import Real
from typing import Any, NamedTuple, cast

from tourwright.model.errors import InputError
from tourwright.model.values import LATEST_TIME, clock_text, is_given, parse_duration, shown

Window = tuple[float, float]  # Service may start from the first to the second. Either may be infinite.
Windows = tuple[Window, ...]  # In order and apart. None at all means any time.

HOUR, DAY = 3600.0, 86_400.0
ANY_TIME: Window = (-math.inf, math.inf)
MOST_WINDOWS = 50
LONGEST_TEXT = 1000
LONGEST_NIGHT = 12 * HOUR  # A longer window across midnight is more likely the wrong way round.
ALWAYS = (
    *("", "-", "na", "n/a", "nan", "none", "null", "any", "anytime", "any time", "all day", "always"),
    *("24h", "24 h", "24/7", "24 hours", "24hrs", "open 24 hours"),
)
NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:(?:[:.]| ?h ?)(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|(?P<mark>h|hrs?|uhr))?|(?P<military>[0-2]\d[0-5]\d)"
)
NUMBER = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?")
BETWEEN_WINDOWS = re.compile(r"[,;/|&+\n]|\b(?:and|or|e|y|et|und)\b")
BETWEEN_TIMES = re.compile(
    r"(?<=\S) ?(?:[-‐-―−~]|\.\.+|\b(?:to|until|till|bis|às|à|até|hasta)\b| a ) ?(?=\S)"
)
UNTIL = re.compile(r"(?:before|by|until|till|bis|vor|até|hasta|avant|entro|tot|<=?|-) ?(.+)")
FROM = re.compile(
    r"(?:after|from|ab|nach|desde|a partir d(?:e|as)|dès|après|dopo|vanaf|>=?) ?(.+)|(.+?) ?(?:-|onwards?)"
)


class Break(NamedTuple):
    """A rest that starts between two times."""

    length: float
    opens: float
    closes: float


class Time(NamedTuple):
    value: float
    on_clock: bool  # Rather than a plain number.
    loose: bool = False  # An hour of 12 or less, with nothing to say which half of the day.


def parse_time(value: object, *, small_are_hours: bool = False) -> Time | None:
    """None if it is no time. A plain number is itself, unless numbers up to 24 are taken as hours."""
    if isinstance(value, datetime.timedelta):
        return Time(value.total_seconds(), True)
    if isinstance(value, datetime.time):
        return Time(
            HOUR * value.hour + 60 * value.minute + value.second + round(value.microsecond / 1e6), True
        )
    if isinstance(value, Real) and not isinstance(value, bool):
        if not -LATEST_TIME <= cast(float, value) <= LATEST_TIME:
            return None
        if not small_are_hours:
            return Time(float(value), False)
        value = repr(float(value)).removesuffix(".0")
    text = _plain(value) if isinstance(value, str) else ""
    clock = CLOCK.fullmatch(NAMED_TIMES.get(text, text))
    if NUMBER.fullmatch(text) and not (clock and re.match(r"0\d", text)):
        if not (small_are_hours and (0 <= float(text) <= 24 or (clock and int(text[:2]) <= 24))):
            return Time(float(text), False) if abs(float(text)) <= LATEST_TIME else None
        if clock is None:
            return Time(HOUR * float(text), True)
    if clock is None:
        return None
    if military := clock["military"]:
        return Time(HOUR * int(military[:2]) + 60 * int(military[2:]), True)
    hour = int(clock["hour"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (clock["half"] == "p")
    loose = not (clock["half"] or clock["mark"] or text.startswith("0")) and 1 <= hour <= 12
    return Time(HOUR * hour + 60 * int(clock["minute"] or 0) + float(clock["second"] or 0), True, loose)


def window_of(opens: Time | None, closes: Time | None) -> Window:
    """A clock's window may cross midnight."""
    first, last = -math.inf if opens is None else opens.value, math.inf if closes is None else closes.value
    on_clock = bool(closes and closes.on_clock)
    if on_clock and (last == 0 or (last < first < DAY and last + DAY - first <= LONGEST_NIGHT)):
        last += DAY
    if last < first:
        times = (time_text(time, on_clock) for time in (last, first))
        advice = f"; if it closes the next day, write {time_text(last + DAY, True)}" * on_clock
        raise InputError("the window closes at {}, before it opens at {}".format(*times) + advice)
    return first, last


def parse_hours(value: Any, *, on_clock: bool = True) -> Windows:
    """From text, a pair or a list of either. Unless `on_clock`, a plain number in text is no hour."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not is_given(value):
        return ()
    if isinstance(value, str):
        if len(value) > LONGEST_TEXT:
            raise InputError(f"the hours are longer than the limit of {LONGEST_TEXT:,} characters")
        if _plain(value) in ALWAYS:
            return ()
        parts = filter(None, map(_plain, BETWEEN_WINDOWS.split(value.casefold())))
        return merged(_parse_window(part, value, on_clock) for part in parts)
    if not isinstance(value, list | tuple) or len(value) > MOST_WINDOWS:
        raise _not_hours(value)
    if len(value) == 2 and all(_is_open_end(end) or parse_time(end) for end in value):
        return merged([window_of(*map(parse_time, value))])
    if any(
        isinstance(part, list | tuple) and any(isinstance(end, list | tuple) for end in part)
        for part in value
    ):
        raise _not_hours(value)
    return merged(window for part in value for window in parse_hours(part, on_clock=on_clock) or [ANY_TIME])


def merged(windows: Iterable[Window]) -> Windows:
    kept: list[Window] = []
    for opens, closes in sorted(windows):
        if kept and opens <= kept[-1][1]:
            kept[-1] = kept[-1][0], max(closes, kept[-1][1])
        else:
            kept.append((opens, closes))
    if len(kept) > MOST_WINDOWS:
        raise InputError(f"{len(kept)} windows are past the limit of {MOST_WINDOWS} for one stop")
    return () if kept == [ANY_TIME] else tuple(kept)


def hours_of(hours: Any, opens: Any, closes: Any) -> Windows:
    """From a stop's three keys, any of which may be missing."""
    times = [parse_time(time) for time in (opens, closes)]
    for name, given, time in zip(("opens", "closes"), (opens, closes), times, strict=True):
        if time is None and not _is_open_end(given):
            raise InputError(f"`{name}` must be a time such as 09:30, or a number, not {shown(given)}")
    return within(parse_hours(hours), window_of(*times))


def within(windows: Windows, limits: Window) -> Windows:
    """The parts of the windows that lie within the limits."""
    parts = ((max(opens, limits[0]), min(closes, limits[1])) for opens, closes in windows or [ANY_TIME])
    if not (kept := [(opens, closes) for opens, closes in parts if opens <= closes]):
        raise InputError("the hours lie wholly outside the opening and closing given beside them")
    return merged(kept)


def parse_break(value: Any) -> Break:
    """From the like of 30min@12:00-14:00, or from a length, an earliest start and a latest one."""
    length: Any = None
    window: Any = None
    if isinstance(value, str):
        length, _, window = (part.strip() for part in value.partition("@"))
    elif isinstance(value, list | tuple) and len(value) == 3:
        length, window = value[0], value[1:]
    plain = parse_time(length) if NUMBER.fullmatch(str(length)) else None
    seconds = plain.value if plain else parse_duration(str(length))
    try:
        if isinstance(window, str) and parse_time(window):
            window = (window, window)
        ((opens, closes),) = parse_hours(window, on_clock=plain is None)
    except ValueError as error:
        cause = f": {error}" if isinstance(error, InputError) else ""
        raise InputError(
            f"the break must be the like of 30min@12:00-14:00, not {shown(value)}{cause}"
        ) from None
    if not (0 < seconds <= LATEST_TIME and math.isfinite(closes - opens)):
        raise InputError(
            f"the break needs a length and two times, as in 30min@12:00-14:00, not {shown(value)}"
        )
    if plain and seconds < 300 and ":" in str(window):
        warnings.warn(
            f"the break lasts {seconds:g} seconds; minutes are written as {seconds:g}min", stacklevel=2
        )
    return Break(seconds, opens, closes)


def mentions_clock(hours: Any) -> bool:
    """Whether any of these, which `parse_hours` takes, is a time of day rather than a plain number."""
    if isinstance(hours, list | tuple):
        return any(map(mentions_clock, hours))
    typed = isinstance(hours, str) and re.search(r"\d ?(:|h|[ap]\.?m)", hours, re.IGNORECASE)
    return bool(typed) or isinstance(hours, datetime.time | datetime.timedelta | datetime.datetime)


def time_text(time: float, on_clock: bool) -> str:
    return clock_text(time).removesuffix(":00") if on_clock and time >= 0 else f"{time:.10g}"


def hours_text(windows: Windows, on_clock: bool) -> str:
    """As `parse_hours` reads it."""

    def text(opens: float, closes: float) -> str:
        if math.isinf(closes):
            return f"from {time_text(opens, on_clock)}"
        return ("until " if math.isinf(opens) else f"{time_text(opens, on_clock)}-") + time_text(
            closes, on_clock
        )

    return ", ".join(text(*window) for window in windows)


def as_lists(windows: Windows) -> list[list[float | None]]:
    """For JSON, which has no infinity."""
    return [[end if math.isfinite(end) else None for end in window] for window in windows]


def _parse_window(text: str, whole: str, on_clock: bool) -> Window:
    ends: list[str | None] = list(
        BETWEEN_TIMES.split(re.sub(r"^(from|between|das?|de|von) (?=.*\d\D+\d)", "", text))
    )
    if len(ends) != 2:
        until, since = UNTIL.fullmatch(text), FROM.fullmatch(text)
        ends = [None, until[1]] if until else [since[1] or since[2], None] if since else ["", ""]
    hours = on_clock or mentions_clock(text)
    opens, closes = (None if end is None else parse_time(end, small_are_hours=hours) for end in ends)
    if [opens, closes].count(None) != ends.count(None):
        raise _not_hours(whole)
    if opens and closes and opens.loose and closes.on_clock:
        if closes.loose and closes.value < opens.value and ":" not in text:  # 9-5
            closes = closes._replace(value=closes.value + DAY / 2)
        elif re.search(r"p\.? ?m?\.?$", text) and opens.value + DAY / 2 < closes.value:  # 1-5pm
            opens = opens._replace(value=opens.value + DAY / 2)
    return window_of(opens, closes)


def _is_open_end(value: object) -> bool:
    """A number past any real time stands for never."""
    return not is_given(value) or (isinstance(value, int | float) and abs(value) > LATEST_TIME)


def _not_hours(value: object) -> InputError:
    return InputError(f"the hours {shown(value)} are not one day's, such as 09:00-12:30, 14:30-18:00")


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:LONGEST_TEXT]).casefold().split())
