"""The problems of a comparison, each with a name of its own."""

import hashlib
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

from tourwright.model.ends import Ends
from tourwright.model.errors import InputError
from tourwright.model.options import EndsChoice
from tourwright.model.problem import Problem
from tourwright.readers.objects import as_problem


@dataclass(frozen=True)
class Instance:
    name: str
    problem: Problem
    ends: Ends

    @cached_property
    def identity(self) -> str:
        """Differs whenever the answers may, and survives moving or renaming the file."""
        problem = self.problem
        digest = hashlib.sha256(repr((problem.metric, self.ends)).encode())
        for name in ("points", "matrix", "fixed_edges", "prizes", "penalties", "required", "service"):
            if (array := getattr(problem, name)) is not None:
                digest.update(f"{name}{array.shape}".encode())
                digest.update(array.tobytes())
        return digest.hexdigest()


def named_problems(problems: Any) -> list[tuple[str, Problem]]:
    """From one problem, a list of them, or a mapping from names to them."""
    if isinstance(problems, Mapping):
        return [(str(name), as_problem(stops)) for name, stops in problems.items()]
    listed = problems if isinstance(problems, list | tuple) or hasattr(problems, "__next__") else [problems]
    named = []
    for number, stops in enumerate(listed, start=1):
        if isinstance(stops, list | tuple) and stops and isinstance(stops[0], int | float):
            raise InputError("a list holds problems, not points; to compare on one, write [points]")
        problem = as_problem(stops)
        name = file_stem(os.fspath(stops)) if isinstance(stops, str | os.PathLike) else problem.name
        named.append((name or f"problem {number}", problem))
    return named


def gather(problems: list[tuple[str, Problem]], choice: EndsChoice) -> list[Instance]:
    if not problems:
        raise InputError("there are no problems to compare on")
    seen: Counter[str] = Counter()
    instances = []
    for name, problem in problems:
        try:
            ends = choice.on(problem)
        except InputError as error:
            raise InputError(error.cause, file=name) from None
        while seen[name]:
            seen[name] += 1
            name = f"{name} ({seen[name]})"
        seen[name] += 1
        instances.append(Instance(name, problem, ends))
    return instances


def file_stem(path: str) -> str:
    """eil51, of data/eil51.tsp.gz. A dot that is part of a name, as in ft53.4, stays."""
    name = PurePath(path.replace("\\", "/").removesuffix(".gz"))
    return name.stem if name.suffix[1:].isalpha() else name.name
