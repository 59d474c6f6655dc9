"""Users' own functions: finding them, calling them, and checking what they return."""

import functools
import hashlib
import importlib
import importlib.util
import inspect
import sys
import threading
from collections.abc import Callable, Iterable
from numbers import Integral
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.progress import REPORT_SECONDS
from tourwright.model.results.tour import Tour


class FunctionError(Exception):
    """A user's function raised an exception, or returned something other than a valid answer."""


def load_function(text: str) -> Callable[..., Any]:
    """The function that "file.py:function" or "module:function" names."""
    place, _, name = text.rpartition(":")
    try:
        module = _run_file(Path(place)) if place.endswith(".py") else importlib.import_module(place)
    except (Exception, SystemExit) as error:
        advice = "a method's parameter is written as in swarm:particles=40, and a function as file.py:name"
        missing = isinstance(error, ModuleNotFoundError) and error.name == place
        raise InputError(f"cannot be loaded: {advice if missing else describe(error)}", file=place) from None
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f"has no function {name!r}", file=place)
    return function


def name_of(function: object) -> str:
    inner = function.func if isinstance(function, functools.partial) else function
    return getattr(inner, "__name__", type(inner).__name__)


def fingerprint(function: Callable[..., Any]) -> str:
    """Changes with the function's file and bound arguments, so that an edit makes it run again."""
    if isinstance(function, functools.partial):
        return f"{fingerprint(function.func)} {function.args} {function.keywords}"
    try:
        # The whole file, since the function may call others in it. A notebook has only the function.
        file = Path(inspect.getfile(function))
        source = file.read_bytes() if file.is_file() else inspect.getsource(function).encode()
    except (OSError, TypeError):
        source = b""
    return f"{name_of(function)} {hashlib.sha256(source).hexdigest()}"


def call(function: Callable[..., Any], problem: Problem, ends: Ends, budget: Budget) -> Any:
    """Passes the settings that the function names. A stop abandons it, since nothing can end it."""
    settings = {"seed": budget.seed, "time_limit": budget.time_limit, "iterations": budget.iterations}
    settings |= {"start": ends.start, "end": ends.end, "open": not ends.closed}
    answers: list[Any] = []
    errors: list[BaseException] = []

    def work() -> None:
        try:
            names = inspect.signature(function).parameters
            takes_all = any(name.kind is name.VAR_KEYWORD for name in names.values())
            answer = function(problem, **{k: v for k, v in settings.items() if takes_all or k in names})
            # A generator does its work as it is read.
            answers.append(list(answer) if inspect.isgenerator(answer) else answer)
        except BaseException as error:
            errors.append(error)

    worker = threading.Thread(target=work, name="tourwright-function", daemon=True)
    worker.start()
    while worker.is_alive() and not budget.deadline.cancelled():
        worker.join(REPORT_SECONDS)
    if not answers:
        raise FunctionError(describe(errors[0]) if errors else "it was interrupted")
    return answers[0]


def checked_order(answer: object, problem: Problem, ends: Ends, *, every_stop: bool) -> Nodes:
    """The answer as positions from the start, if it keeps to the ends and the allowed links."""
    if isinstance(answer, Tour):
        answer = answer.order
    if isinstance(answer, str) or not isinstance(answer, Iterable):
        raise FunctionError(f"it returned {type(answer).__name__}, not an order of stops")
    stops = list(answer)
    ids = {id: at for at, id in enumerate(problem.ids)} if any(isinstance(s, str) for s in stops) else {}
    order = [ids.get(stop, stop) if isinstance(stop, str) else stop for stop in stops]
    for stop in order:
        if not isinstance(stop, Integral) or not 0 <= int(stop) < len(problem):
            raise FunctionError(f"it returned {stop!r:.60}, which is neither a 0-based position nor an id")
    if ends.closed and len(order) > 1 and order[0] == order[-1]:
        order.pop()
    positions = np.array(order, dtype=np.int32)
    visits = np.bincount(positions, minlength=len(problem))
    if (wrong := (visits != 1) if every_stop else (visits > 1)).any():
        at = int(wrong.argmax())
        raise FunctionError(f"its order visits stop {problem.ids[at]!r} {visits[at]} times, not once")
    if ends.closed and ends.start in order:
        positions = np.roll(positions, -order.index(ends.start))
    for end, place, verb in ((ends.start, positions[:1], "start"), (ends.end, positions[-1:], "end")):
        if end is not None and place.tolist() != [end]:
            raise FunctionError(f"its order does not {verb} at stop {problem.ids[end]!r}")
    _check_links(positions, problem, ends.closed)
    return positions


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _check_links(order: Nodes, problem: Problem, closed: bool) -> None:
    if not np.isfinite(problem.legs(order, closed=closed)).all():
        raise FunctionError("its order uses a forbidden link")
    stops = np.append(order, order[:1]) if closed else order
    successor = np.full(len(problem), -1)
    successor[stops[:-1]] = stops[1:]
    for a, b in problem.fixed_edges.tolist():
        if successor[a] != b and not (problem.symmetric and successor[b] == a):
            raise FunctionError(
                f"its order lacks the fixed edge from {problem.ids[a]!r} to {problem.ids[b]!r}"
            )


def _run_file(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location("tourwright_entrant", path)
    assert spec is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    # As for a script, the file's neighbours can be imported.
    sys.path.append(str(path.resolve().parent))
    try:
        # Cached bytecode could be older than an edit made within the same second.
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    finally:
        # A function whose module cannot be imported is sent whole to a cluster's workers.
        del sys.modules[spec.name]
    return module
