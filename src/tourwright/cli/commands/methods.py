"""`tourwright methods`."""

import math
import shutil
import textwrap
from dataclasses import Field
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tourwright.cli.flags import argument
from tourwright.model.errors import MissingExtraError

if TYPE_CHECKING:
    from tourwright.model.methods import Method

RANK = 75
WIDEST = 110


def command(
    name: Annotated[str | None, argument("Show only this method.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")] = False,
) -> None:
    """Every method, with its source, parameters and size limits."""
    from tourwright.methods.registry import METHODS
    from tourwright.model.methods import choose
    from tourwright.model.results.base import JSON_VERSION
    from tourwright.writers.outputs import format_json

    if name is not None:
        choose(tuple({method.name: method for method in METHODS}.values()), name)
    entries = [_entry(method) for method in METHODS if name in (None, method.name)]
    if json:
        print(format_json({"methods": entries, "version": JSON_VERSION}), end="")
        return
    blocks = []
    for job in dict.fromkeys(entry["command"] for entry in entries):
        blocks.append(f"Methods of `tourwright {job}`")
        blocks += [_describe(entry) for entry in entries if entry["command"] == job]
    print("\n\n".join(blocks))


def _entry(method: "Method") -> dict[str, Any]:
    try:
        fields, missing = method.fields(), None
    except MissingExtraError as error:
        fields, missing = (), str(error)
    return {
        "name": method.name,
        "command": method.job,
        "summary": method.summary,
        "source": method.source,
        "limit": method.limit,
        "unavailable": missing,
        "parameters": [_parameter(field) for field in fields],
    }


def _parameter(field: Field[Any]) -> dict[str, Any]:
    rules = field.metadata
    return {
        "name": field.name,
        "type": rules["kind"].__name__,
        "default": field.default,
        "minimum": rules["low"] if math.isfinite(rules["low"]) else None,
        "maximum": rules["high"] if math.isfinite(rules["high"]) else None,
        "choices": list(rules["choices"]) or None,
        "help": rules["help"],
    }


def _describe(entry: dict[str, Any]) -> str:
    facts = [(label, entry[label]) for label in ("source", "limit", "unavailable") if entry[label]]
    for parameter in entry["parameters"]:
        name, default = parameter["name"], parameter["default"]
        setting = name if default is None else f"{name}={str(default).lower()}"
        facts.append((setting, f"{parameter['help'].rstrip('.')} ({_allowed(parameter)})."))
    column = max(len(label) for label, _ in facts) + 2
    lines = [_wrapped(f"  {entry['name']}: ", entry["summary"])]
    return "\n".join(lines + [_wrapped(f"    {label:{column}}", text) for label, text in facts])


def _allowed(parameter: dict[str, Any]) -> str:
    if parameter["type"] in ("str", "bool"):
        return " or ".join(parameter["choices"] or ("true", "false"))
    low, high = parameter["minimum"], parameter["maximum"]
    words = [{"int": "whole number"}.get(parameter["type"], "number")]
    if low is not None:
        words.append(f"from {low:,}")
    if high is not None:
        words.append(f"{'up to' if low is None else 'to'} {high:,}")
    return " ".join(words)


def _wrapped(label: str, text: str) -> str:
    width = max(len(label) + 30, min(WIDEST, shutil.get_terminal_size((WIDEST, 0)).columns))
    return textwrap.fill(text, width, initial_indent=label, subsequent_indent=" " * len(label))
