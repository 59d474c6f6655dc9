"""Speeds, lengths, weights and durations as OpenStreetMap writes them. NaN stands for what cannot be read."""

import math
import re

WALKING = 5.0  # km/h.
NUMBER = r"(\d{1,6}(?:[.,]\d{1,6})?)"
AMOUNT = re.compile(NUMBER + r"\s*([a-z/]*)")
FEET_AND_INCHES = re.compile(NUMBER + r"\s*'\s*(?:" + NUMBER + r'\s*(?:"|\'\')?)?')
ISO_DURATION = re.compile(r"P(?:(\d{1,3})D)?T?(?:(\d{1,4})H)?(?:(\d{1,5})M)?(?:(\d{1,6})S)?")
ZONE = re.compile(r"([a-z]{2})(?:-[a-z]{2,3})?:(?:zone:?)?(\w+)")

MPH, FOOT = 1.609344, 0.3048
KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": MPH, "knots": 1.852}
METERS = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": FOOT}
TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.907185, "lt": 1.016047, "lbs": 0.000453592}
NO_LIMIT = frozenset({"none", "no", "default", "unsigned", "no_sign", "no_indications", "unlimited"})

# The usual limit of each kind of zone, and then the countries that differ from it.
ZONES = {"urban": 50.0, "rural": 90.0, "trunk": 100.0, "motorway": 120.0, "living_street": 20.0}
ZONES |= {"motorroad": 100.0, "expressway": 110.0, "bicycle_road": 30.0, "pedestrian_zone": 10.0}
ZONES |= {"nsl_single": 60 * MPH, "nsl_dual": 70 * MPH, "nsl_restricted": 30 * MPH}
NATIONAL: dict[str, dict[str, float]] = {
    "urban": {"ru": 60, "by": 60},
    "rural": {
        "de": 100,
        "at": 100,
        "ch": 80,
        "li": 80,
        "fr": 80,
        "nl": 80,
        "dk": 80,
        "no": 80,
        "fi": 80,
        "se": 70,
    },
    "motorway": {"de": math.inf, "at": 130, "fr": 130, "it": 130, "ro": 130, "cz": 130, "pl": 140, "ru": 110},
    "living_street": {"de": 7, "at": WALKING},
}


def speed(text: str) -> float:
    """km/h, the lowest of several."""
    return min((_one_speed(part.strip()) for part in re.split(r"[;|]", text.lower())), key=_nan_last)


def length(text: str) -> float:
    """Metres."""
    if match := FEET_AND_INCHES.fullmatch(text.strip()):
        return (_number(match[1]) + _number(match[2] or "0") / 12) * FOOT
    return _amount(text, METERS)


def weight(text: str) -> float:
    """Tonnes."""
    return _amount(text, TONNES)


def duration(text: str) -> float:
    """Seconds, from minutes, `h:mm`, `h:mm:ss` or ISO 8601."""
    if match := ISO_DURATION.fullmatch(text):
        parts, units = match.groups("0"), (86_400, 3600, 60, 1)
    elif match := re.fullmatch(r"(?:(\d{1,3}):)?(\d{1,4})(?::(\d\d))?", text):
        parts, units = ("0", *match.groups("0")), (0, 3600, 60, 1)
    else:
        return math.nan
    return sum(int(part) * unit for part, unit in zip(parts, units, strict=True)) or math.nan


def _one_speed(text: str) -> float:
    if match := ZONE.fullmatch(text):
        country, zone = match.groups()
        if zone.isdecimal():
            return _one_speed(zone) * (MPH if country in ("gb", "uk", "us") else 1)
        return NATIONAL.get(zone, {}).get(country, ZONES.get(zone, math.nan))
    found = WALKING if text == "walk" else _amount(text, KMH)
    return found if found >= 1 else math.nan


def _amount(text: str, units: dict[str, float]) -> float:
    text = text.strip().lower()
    if text in NO_LIMIT:
        return math.inf
    match = AMOUNT.fullmatch(text)
    return _number(match[1]) * units.get(match[2], math.nan) if match else math.nan


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _nan_last(value: float) -> tuple[bool, float]:
    return math.isnan(value), value
