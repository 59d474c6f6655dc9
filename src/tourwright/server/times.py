"""The times in requests, as Unix seconds."""

import datetime
import math
import time

from tourwright.model import values
from tourwright.model.errors import InputError
from tourwright.readers.tables.timestamps import CLOCK, parse_moment

FIRST_UNIX_TIME = 1e9  # In 2001. A smaller number is on a trip's own clock.
MOST_AHEAD = 86_400.0  # Seconds. One fix from a wrong clock would make all that follow it seem late.


def moment(value: float | str | None, epoch: float | None = None) -> float:
    """`epoch` is that of the trip, if the time is a trip's."""
    if value is None:
        return time.time()
    if epoch is not None and _is_on_a_clock(value):
        return epoch + values.time_of_day(value, "`time`")
    if (seconds := _unix(value, "time")) > time.time() + MOST_AHEAD:
        raise InputError(f"`time` is more than a day ahead of the server's clock: {values.shown(value)}")
    return seconds


def departure(
    value: float | str | None, *, by_the_clock: bool = False, start_opens: bool = False
) -> dict[str, float | None]:
    """A trip's `epoch`, and its `depart` on the clock that starts then. Hours of the day need midnight."""
    if value is not None and _is_on_a_clock(value):
        return {"epoch": midnight_before(time.time()), "depart": values.time_of_day(value, "`depart`")}
    leaving = time.time() if value is None else _unix(value, "depart")
    epoch = midnight_before(leaving) if by_the_clock else leaving
    return {"epoch": epoch, "depart": None if value is None and start_opens else leaving - epoch}


def midnight_before(moment: float) -> float:
    return datetime.datetime.combine(datetime.date.fromtimestamp(moment), datetime.time()).timestamp()


def _is_on_a_clock(value: float | str) -> bool:
    return bool(values.CLOCK.fullmatch(value)) if isinstance(value, str) else value < FIRST_UNIX_TIME


def _unix(value: float | str, field: str) -> float:
    seconds = parse_moment(str(value))
    if math.isnan(seconds) or CLOCK.fullmatch(str(value).strip()) or seconds < FIRST_UNIX_TIME:
        raise InputError(f"`{field}` must be Unix seconds or ISO 8601, after 2001, not {values.shown(value)}")
    return seconds
