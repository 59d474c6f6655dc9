"""Moments in time as people write them."""

import datetime
import math
import re
import zoneinfo

from tourwright.model.cells import parse_number
from tourwright.model.errors import InputError, import_extra

LATEST = 1e10  # Unix seconds, in the year 2286. A larger number counts milliseconds.
CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
MONTH = re.compile(r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.I)
YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)[T ]+(\d\d?)(:.*?)\s*(UTC|GMT)?")


def parse_moment(text: str, zone: datetime.tzinfo | None = None, mark: str = ".") -> float:
    """Unix seconds, or NaN. A time that names no zone is in `zone`, which is this machine's by default.

    It reads Unix seconds or milliseconds, a bare HH:MM[:SS], and a time with a date that has its year
    first or names its month.
    """
    text = text.strip()
    if MONTH.search(text[:60]) and re.search(r"\b\d{4}\b", text[:60]) and CLOCK.search(text[:60]):
        text = _year_first(text[:60])
    if clock := CLOCK.fullmatch(text):
        text = f"2000-01-02 {clock[0]}"
    if not (date := YEAR_FIRST.fullmatch(text[:60])):
        number = parse_number(text, mark)
        number = number / 1000 if number >= LATEST else number
        return number if 0 <= number < LATEST else math.nan
    year, month, day, hour, rest, utc = date.groups()
    try:
        moment = datetime.datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}{rest}")
        seconds = moment.replace(tzinfo=moment.tzinfo or (datetime.UTC if utc else zone)).timestamp()
    except (ValueError, OverflowError, OSError):
        return math.nan
    return seconds if 0 <= seconds < LATEST else math.nan


def _year_first(text: str) -> str:
    """Empty if a part is missing, or if it names a zone by letters that could mean several."""
    parser = import_extra("dateutil.parser", "roads")

    def zone(name: str | None, offset: int | None) -> int | None:
        if name and offset is None:
            raise ValueError
        return offset

    try:
        defaults = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 2)
        one, other = (parser.parse(text, default=default, tzinfos=zone) for default in defaults)
    except (ValueError, OverflowError):
        return ""
    return str(one.isoformat()) if one == other else ""


def zone_named(name: str) -> datetime.tzinfo:
    try:
        return datetime.UTC if name.upper() == "UTC" else zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"{name!r} is not a time zone; give one such as Europe/Lisbon") from None
