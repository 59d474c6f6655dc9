"""The times in requests, and a trip's clock."""

import datetime
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

from tourwright.model import values
from tourwright.model.errors import InputError
from tourwright.model.hours import DAY, HOUR, Break, mentions_clock, parse_break
from tourwright.readers.tables.timestamps import CLOCK, parse_moment, zone_named
from tourwright.roads.stops import Stop
from tourwright.schedule.agenda import next_occurrence

FIRST_UNIX_TIME = 1e9  # In 2001. A smaller number is on a trip's own clock.
MOST_AHEAD = DAY
CLOCK_ERROR = 120.0  # Seconds by which a phone's clock may differ from the server's, and still be right.
LONGEST_LEAP = 55 * 60.0  # A report so far past both now and the one before comes from another zone's clock.
LATEST_START, EARLIEST_REPORT = 3 * HOUR, 6 * HOUR  # How far back a time of day may lie, across midnight.


class Calendar(NamedTuple):
    epoch: float  # The Unix time at which the trip's clock reads 0.
    timezone: str | None = None  # By default, the server's.
    date: str | None = None  # If the trip's clock tells the time of that day, as it does at the departure.

    @classmethod
    def leaving(
        cls,
        depart: float | str | None,
        now: float,
        *,
        date: str | None,
        timezone: str | None,
        by_the_clock: bool,
        opens: float | None,
    ) -> tuple[Self, float | None]:
        """With the departure on its clock. The start `opens` then. Hours of the day go `by_the_clock`."""
        local = cls(now, timezone)
        if depart is None and opens is None and date is not None:
            raise InputError("with a `date`, give `depart` too, or hours for the start")
        if (depart is None and opens is None) or not (depart is None or _is_on_a_clock(depart)):
            leaving = local._replace(epoch=now if depart is None else local.unix(depart, "depart"))
            if date not in (None, leaving.day().isoformat()):
                raise InputError(f"`depart` is on {leaving.day()}, but `date` is {values.shown(date)}")
            if not by_the_clock:
                return leaving, 0.0
            seconds = leaving.time_of_day(leaving.epoch)
            return cls(leaving.epoch - seconds, timezone, leaving.day().isoformat()), seconds
        seconds = (opens or 0.0) if depart is None else values.time_of_day(depart, "`depart`")
        day = local.day() if date is None else _date(date)
        if (
            date is None
            and (isinstance(depart, str) or (depart is None and by_the_clock))
            and 0 <= seconds < DAY
        ):
            ahead = seconds - local.time_of_day(now)
            day += datetime.timedelta(days=(ahead < -DAY / 2) - (ahead > DAY - LATEST_START))
        if depart is None and not by_the_clock:
            return local, None
        return cls(
            local.at(day, seconds) - seconds, timezone, day.isoformat()
        ), None if depart is None else seconds

    def day(self) -> datetime.date:
        return (
            _date(self.date)
            if self.date
            else datetime.datetime.fromtimestamp(self.epoch, self._zone()).date()
        )

    def at(self, day: datetime.date, seconds: float) -> float:
        """The Unix time at which the clocks there show this."""
        midnight = datetime.datetime.combine(day, datetime.time(), self._zone())
        return (midnight + datetime.timedelta(seconds=seconds)).timestamp()

    def time_of_day(self, moment: float) -> float:
        there = datetime.datetime.fromtimestamp(moment, self._zone())
        return there.hour * HOUR + there.minute * 60 + there.second + moment % 1

    def moment(self, value: float | str | None, now: float, latest: float) -> float:
        """A report's time. `latest` is that of the one before."""
        if value is None:
            return now
        if not _is_on_a_clock(value):
            return self.unix(value, "time", now)
        seconds = values.time_of_day(value, "`time`")
        if not isinstance(value, str) or seconds >= DAY:
            return self.epoch + seconds
        day = self._replace(epoch=latest, date=None).day()
        times = (self.at(day + datetime.timedelta(days=shift), seconds) for shift in (-1, 0, 1, 2))
        found = next(time for time in times if time >= latest - EARLIEST_REPORT)
        if self.date is not None or self.time_of_day(self.epoch) == 0:
            return found
        # On a trip whose clock began at 0, it may as well be a reading of that.
        return min(self.epoch + seconds, found, key=lambda time: abs(time - max(now, latest)))

    def unix(self, value: float | str, field: str, now: float = math.inf) -> float:
        seconds = parse_moment(str(value), self._zone())
        if math.isnan(seconds) or CLOCK.fullmatch(str(value).strip()) or seconds < FIRST_UNIX_TIME:
            raise InputError(
                f"`{field}` must be Unix seconds or ISO 8601, after 2001, not {values.shown(value)}"
            )
        if seconds > now + MOST_AHEAD:
            raise InputError(f"`time` is more than a day ahead of the server's clock: {values.shown(value)}")
        return seconds

    def on_own_clock(self, record: Mapping[str, Any], latest: float) -> dict[str, Any]:
        """A stop, with any hours of the day counted from the epoch."""
        stop = Stop.of(record, "")
        if stop.hours and mentions_clock([record.get(key) for key in ("opens", "closes", "hours")]):
            hours = next_occurrence(stop.hours, min(latest - self.at(self.day(), 0), DAY - 1))
            stop = replace(
                stop, hours=tuple((self._own(opens), self._own(closes)) for opens, closes in hours)
            )
        return stop.record()

    def across_a_change(
        self, stops: Sequence[dict[str, Any]], rest: Any, depart: float
    ) -> tuple[list[dict[str, Any]], Any]:
        """The stops and the break of a new trip, whose times move if the clocks go forward or back."""
        if self.date is None or all(abs(self._own(time) - time) < 1 for time in (0.0, 2 * DAY)):
            return list(stops), rest
        if rest is not None and mentions_clock([rest]):
            rest = parse_break(rest)
            rest = Break(rest.length, *map(self._own, next_occurrence((rest[1:],), depart)[0]))
        moved = [self.on_own_clock({"id": "x"} | stop, self.epoch + depart).get("hours") for stop in stops]
        plain = [
            {key: value for key, value in stop.items() if key not in ("opens", "closes")} for stop in stops
        ]
        return [stop | {"hours": hours} for stop, hours in zip(plain, moved, strict=True)], rest

    def _own(self, seconds: float) -> float:
        return round(self.at(self.day(), seconds) - self.epoch, 3) if abs(seconds) < 400 * DAY else seconds

    def _zone(self) -> datetime.tzinfo | None:
        return None if self.timezone is None else zone_named(self.timezone)


def corrected(
    given: Sequence[float | str | None], times: list[float], now: float, latest: float
) -> list[float]:
    """Times by a clock that is hours fast would make all that follow them seem late, so they move to now."""
    latest, fast = max(now, latest), []
    for at in sorted(range(len(times)), key=times.__getitem__):
        if (
            (value := given[at]) is not None
            and not _is_on_a_clock(value)
            and times[at] > latest + LONGEST_LEAP
        ):
            fast.append(at)
        else:
            latest = max(latest, times[at])
    if not fast:
        return times
    lead = times[fast[-1]] - now
    warnings.warn(
        f"the sender's clock is {values.span_text(lead)} fast, so the server's was used", stacklevel=1
    )
    return [time - lead * (time >= times[fast[0]]) for time in times]


def _is_on_a_clock(value: float | str) -> bool:
    return bool(values.CLOCK.fullmatch(value)) if isinstance(value, str) else value < FIRST_UNIX_TIME


def _date(text: str) -> datetime.date:
    try:
        if 2002 <= (date := datetime.date.fromisoformat(text)).year <= 2200:
            return date
    except ValueError:
        pass
    raise InputError(f"`date` must be a day such as 2026-03-29, not {values.shown(text)}")
