"""Stops as the roads need them: each with a map's node, or with coordinates."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tourwright.model import values
from tourwright.model.errors import InputError
from tourwright.model.hours import Windows, as_lists, hours_of
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.model.problem import Problem
from tourwright.model.stop_rules import split_ids
from tourwright.model.values import parse_duration

MOST_STOPS = 10_000  # Their matrix takes 800 MB.


@dataclass(frozen=True)
class Stop:
    id: str
    name: str | None = None
    node: str | None = None  # It holds over the coordinates.
    lat: float | None = None
    lon: float | None = None
    service: float = 0.0
    hours: Windows | None = None
    after: tuple[str, ...] | None = None  # The ids of the stops that must come earlier.

    @classmethod
    def of(cls, record: Any, fallback_id: str) -> Self:
        if not isinstance(record, Mapping):
            raise InputError(f'a stop must be a mapping, such as {{"node": 7}}, not {values.shown(record)}')
        given = {key: value for key, value in record.items() if values.is_given(value)}
        texts = {
            key: values.identifier(given[key], f"`{key}`") for key in ("id", "name", "node") if key in given
        }
        stop = cls(**{"id": next(iter(texts.values()), fallback_id), **texts})  # type: ignore[arg-type]
        if stop.node is None and not {"lat", "lon"} <= given.keys():
            raise InputError(f"{stop} needs `lat` and `lon`, or `node`")
        if isinstance(text := given.get("service"), str) and (seconds := parse_duration(text.strip())) >= 0:
            given["service"] = seconds
        spans = {"lat": (-90, 90), "lon": (-360, 360), "service": (0, LONGEST_SECONDS)}
        numbers = {
            key: values.number(given[key], f"`{key}` of {stop}", *spans[key]) for key in spans if key in given
        }
        try:
            hours = hours_of(*(given.get(key) for key in ("hours", "opens", "closes"))) or None
            after = tuple(split_ids(given.get("after"))) or None
        except InputError as fault:
            raise InputError(f"{stop}: {fault.cause}") from None
        return replace(stop, hours=hours, after=after, **numbers)  # type: ignore[arg-type]

    def record(self) -> dict[str, Any]:
        """As JSON values, which `of` reads."""
        lists = {"hours": self.hours and as_lists(self.hours), "after": self.after and list(self.after)}
        return {key: value for key, value in (vars(self) | lists).items() if value is not None}

    @property
    def label(self) -> str:
        return self.name or self.id

    def __str__(self) -> str:
        return f"stop {values.shown(self.id)}" + (f" ({self.label[:60]})" if self.label != self.id else "")


def problem_of(stops: list[Stop]) -> Problem:
    return Problem(
        nodes=[stop.node or "" for stop in stops],
        ids=[stop.id for stop in stops],
        names=[stop.label for stop in stops],
        service=np.array([stop.service for stop in stops]),
        hours=[stop.hours for stop in stops],
        after=[stop.after for stop in stops],
    )
