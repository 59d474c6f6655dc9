"""How an option is declared, and how a group of them checks its values and documents a function."""

import dataclasses
import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, dataclass_transform

from tourwright.model import values
from tourwright.model.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


class Option(NamedTuple):
    help: str
    metavar: str | None = None
    kind: Any = str  # What is typed after the flag.
    check: Callable[[Any], Any] | None = None  # Raises InputError, or returns the value to use.
    parse: Callable[[Any], Any] | None = None  # From what was typed to the keyword's value.
    flags: tuple[str, ...] = ()  # By default, the name with hyphens.


def option(default: Any, help: str, metavar: str | None = None, **rules: Any) -> Any:
    declared = Option(help, metavar, rules.pop("kind", bool if default is False else str), **rules)
    return dataclasses.field(default=default, metadata={"option": declared})


def one_of(what: str, *choices: str) -> dict[str, Any]:
    def check(value: object) -> object:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"{what} must be one of {', '.join(choices)}, not {values.shown(value)}")
        return value

    return {"check": check}


@dataclass_transform(frozen_default=True)
class Options:
    """The base of each group. They share one `__init__`, as generating one for each would slow start-up."""

    TITLE: ClassVar[str]  # Of its flags, in a command's help.
    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]]

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(cls, init=False, repr=False, eq=False)

    def __init__(self, *in_order: Any, **by_name: Any) -> None:
        defaults = {field.name: field.default for field in dataclasses.fields(self)}
        vars(self).update(defaults, **dict(zip(defaults, in_order, strict=False)), **by_name)
        for name, declared in self.declared().items():
            value = getattr(self, name)
            if declared.check and not (value is None and defaults[name] is None):
                vars(self)[name] = declared.check(value)
        self.__post_init__()

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __post_init__(self) -> None:
        """For checks of several fields together, or of one that has no flag."""

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {field.name: field.metadata["option"] for field in dataclasses.fields(cls) if field.metadata}

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Takes its own from a function's `locals()`, or from a request's fields."""
        names = (field.name for field in dataclasses.fields(cls))
        return cls(**{name: given[name] for name in names if name in given})


def documented(*groups: type[Options]) -> Callable[[Function], Function]:
    """Completes a public function's `Args` with the help of each option that it does not describe itself."""

    def document(function: Function) -> Function:
        paragraphs = inspect.cleandoc(function.__doc__ or "").split("\n\n")
        own = next((text for text in paragraphs if text.startswith("Args:")), "")
        helps = {name: declared.help for group in groups for name, declared in group.declared().items()}
        helps |= dict(re.findall(r"^    (\w+): (.+(?:\n        .+)*)", own, re.MULTILINE))
        names = inspect.signature(function).parameters
        section = "\n".join(["Args:", *(f"    {name}: {helps[name]}" for name in names if name in helps)])
        others = (text for text in paragraphs if text != own)
        function.__doc__ = "\n\n".join(
            sorted([*others, section], key=lambda text: text.startswith("Raises:"))
        )
        return function

    return document
