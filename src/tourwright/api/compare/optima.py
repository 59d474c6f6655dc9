"""The optima that a user supplies, from which gaps are measured."""

import math
import os
import warnings
from collections.abc import Mapping
from numbers import Real
from pathlib import PurePath

from tourwright.api.compare.instances import Instance, file_stem
from tourwright.model.cells import decimal_mark, parse_numbers
from tourwright.model.errors import InputError
from tourwright.model.words import column_key
from tourwright.readers.source import Source
from tourwright.readers.tables.delimited import read_table

Optima = Mapping[str, float] | float | str | os.PathLike[str]
NAME_COLUMNS = ("file", "instance", "problem", "name")
VALUE_COLUMNS = ("optimum", "optimal", "best known", "best")


def match_optima(optima: Optima | None, instances: list[Instance]) -> dict[str, float]:
    """From the name of each instance that has an optimum to that optimum."""
    if optima is None:
        return {}
    if isinstance(optima, str | os.PathLike):
        optima = read_optima(optima)
    if not isinstance(optima, Mapping):
        if len(instances) > 1:
            raise InputError("with several problems, each optimum needs its problem's name")
        optima = {instances[0].name: optima}
    for name, value in optima.items():
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"the optimum of {name} must be a finite number, not {value!r}")
    found = {instance.name: _optimum_of(instance, optima) for instance in instances}
    matched = {name: value for name, value in found.items() if value is not None}
    if missing := [instance.name for instance in instances if instance.name not in matched]:
        warnings.warn(f"no optimum is given for {', '.join(missing)}", stacklevel=2)
    return matched


def read_optima(path: str | os.PathLike[str]) -> dict[str, float]:
    """A table of names and optima. One of two columns needs no header, and a blank optimum is unknown."""
    source = Source.open(path)
    table = read_table(source, lambda cells: _columns(cells) is not None)
    columns = _columns(list(table.header)) if table.header else (0, 1) if len(table.columns) == 2 else None
    if columns is None:
        raise source.error("needs a column of names (file, instance or name) and one called optimum")
    names, texts = (table.texts(column) for column in columns)
    values = parse_numbers(texts, decimal_mark(table, columns[1:]))
    optima: dict[str, float] = {}
    for row, (name, text, value) in enumerate(
        zip(names.tolist(), texts.tolist(), values.tolist(), strict=True)
    ):
        if table.widths[row] > len(table.columns):
            raise table.error(row, "this row has more cells than the others")
        if text and not math.isfinite(value):
            raise table.error(row, f"the optimum of {name} must be a number, not {text!r}")
        if text and optima.setdefault(name, value) != value:
            raise table.error(row, f"{name} already has another optimum")
    return optima


def _optimum_of(instance: Instance, optima: Mapping[str, float]) -> float | None:
    file = instance.problem.file or instance.name
    for name in (instance.name, file, PurePath(file).name):
        if name in optima:
            return float(optima[name])
    stem = instance.name.casefold()
    values = {float(value) for name, value in optima.items() if file_stem(str(name)).casefold() == stem}
    if len(values) > 1:
        raise InputError(f"several optima fit {instance.name}; give one under exactly that name")
    return values.pop() if values else None


def _columns(header: list[str]) -> tuple[int, int] | None:
    keys = [column_key(cell) for cell in header]
    names, values = (
        [keys.index(key) for key in known if key in keys] for known in (NAME_COLUMNS, VALUE_COLUMNS)
    )
    return (names[0], values[0]) if names and values else None
