"""Flags from groups of options. Typer has no groups, so a parameter that is one stands for its fields."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator
from inspect import Parameter
from typing import Annotated, Any

import typer

from tourwright.model.declaring import Options


def flag(panel: str, help: str, *names: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False, **more)


def argument(help: str, metavar: str | None = None) -> Any:
    return typer.Argument(help=help, metavar=metavar, show_default=False)


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    def expanded(**typed: Any) -> None:
        _called(command, typed)

    flat = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in _flattened(command)]
    expanded.__dict__["__signature__"] = inspect.Signature(flat)
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    expanded.__doc__ = command.__doc__
    return expanded


def _flattened(taker: Any) -> Iterator[Parameter]:
    """The flags of a command, a group, or a dataclass of groups."""
    if isinstance(taker, type) and issubclass(taker, Options):
        for name, declared in taker.declared().items():
            names, switch = declared.flags or (f"--{name.replace('_', '-')}",), getattr(taker, name) is False
            described = flag(taker.TITLE, declared.help, *names, metavar=declared.metavar or " ")
            kind: Any = Annotated[bool if switch else declared.kind | None, described]
            yield Parameter(name, Parameter.KEYWORD_ONLY, default=False if switch else None, annotation=kind)
        return
    for parameter in inspect.signature(taker).parameters.values():
        yield from _flattened(parameter.annotation) if _is_group(parameter) else [parameter]


def _called(taker: Any, typed: dict[str, Any]) -> Any:
    if isinstance(taker, type) and issubclass(taker, Options):
        parsers = {
            name: declared.parse for name, declared in taker.declared().items() if typed[name] is not None
        }
        return taker(
            **{name: parse(typed[name]) if parse else typed[name] for name, parse in parsers.items()}
        )
    parameters = inspect.signature(taker).parameters.items()
    return taker(
        **{
            name: _called(part.annotation, typed) if _is_group(part) else typed[name]
            for name, part in parameters
        }
    )


def _is_group(parameter: Parameter) -> bool:
    return isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation)
