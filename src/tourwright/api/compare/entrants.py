"""Who takes part in a comparison: methods with their parameters, and users' own functions."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from tourwright.api.compare.functions import fingerprint, load_function, name_of
from tourwright.methods import registry
from tourwright.model.errors import InputError

# A name, "name:parameter=value:...", a function, "file.py:function" or "module:function".
Choice = str | Callable[..., Any]
Choices = Choice | Iterable[Choice] | Mapping[str, Choice]
DEFAULTS = {"solve": "auto,blocks,genetic,swarm", "front": "auto,psa,pcs"}


@dataclass(frozen=True)
class Entrant:
    label: str
    method: Choice  # A name in the registry, or a function.
    identity: str  # Differs whenever the answers may.
    parameters: dict[str, object] = field(default_factory=dict)


def labelled(choices: Choices) -> list[tuple[str, Choice]]:
    if isinstance(choices, Mapping):
        return [(str(label), choice) for label, choice in choices.items()]
    if isinstance(choices, str):
        choices = [text.strip() for text in choices.split(",") if text.strip()]
    listed = list(choices) if isinstance(choices, Iterable) else [choices]
    return [(choice if isinstance(choice, str) else name_of(choice), choice) for choice in listed]


def asks_for_fronts(choices: list[tuple[str, Choice]]) -> bool:
    """Whether a method is named that only finds fronts."""
    names = {choice.partition(":")[0] for _, choice in choices if isinstance(choice, str)}
    return any({row.job for row in registry.METHODS if row.name == name} == {"front"} for name in names)


def enter(choices: list[tuple[str, Choice]], job: str, shared: Mapping[str, object]) -> list[Entrant]:
    """Checks every choice. A `shared` parameter goes to each method that has it, or as method.name to one."""
    if not choices:
        raise InputError("there are no methods to compare")
    unused = set(shared)
    entrants: dict[str, Entrant] = {}
    for label, choice in choices:
        if label in entrants:
            raise InputError(f"two methods are called {label!r}; name each one differently")
        if isinstance(choice, str) and ":" in choice and "=" not in choice.rpartition(":")[2]:
            choice = load_function(choice)
        if isinstance(choice, str):
            entrants[label] = _method(label, choice, job, shared, unused)
        elif callable(choice):
            entrants[label] = Entrant(label, choice, f"{label} {fingerprint(choice)}")
        else:
            raise InputError(f"a method is a name or a function, not {choice!r}")
    if unused:
        raise InputError(f"no method in this comparison has the parameter {min(unused)!r}")
    return list(entrants.values())


def _method(label: str, text: str, job: str, shared: Mapping[str, object], unused: set[str]) -> Entrant:
    name, *settings = text.split(":")
    method = registry.find(name, job)
    known = {entry.name for entry in method.fields()}
    parameters: dict[str, object] = {}
    # The more exactly a setting names its method, the later it is applied.
    for key in sorted(shared, key=lambda key: "." in key):
        owner, _, parameter = key.rpartition(".")
        parameter = parameter.replace("-", "_")
        if owner == name or (not owner and parameter in known):
            parameters[parameter] = shared[key]
            unused.discard(key)
    for setting in settings:
        parameter, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"in {text!r}, write each parameter as name=value, not {setting!r}")
        parameters[parameter.replace("-", "_")] = value
    values = [dataclasses.asdict(checked) for checked in method.arguments(parameters)]
    return Entrant(label, name, f"{name} {values}", parameters)
