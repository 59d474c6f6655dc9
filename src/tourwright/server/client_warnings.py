"""Hands the library's warnings to the client whose request raised them."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

MOST_NOTICES = 20
_notices: ContextVar[list[str] | None] = ContextVar("notices", default=None)


@contextmanager
def routed() -> Iterator[None]:
    """For the life of the server: `catch_warnings` belongs to the process, so a request cannot use it."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        show = warnings.showwarning

        def route(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if (notices := _notices.get()) is None or category is not UserWarning:
                show(message, category, *place, **more)
            elif len(notices) < MOST_NOTICES and str(message) not in notices:
                notices.append(str(message))

        warnings.showwarning = route
        yield


@contextmanager
def collected() -> Iterator[list[str]]:
    """The warnings of this thread."""
    notices: list[str] = []
    token = _notices.set(notices)
    try:
        yield notices
    finally:
        _notices.reset(token)


def pass_on(notices: Iterable[str]) -> None:
    """Those that were collected elsewhere."""
    for notice in notices:
        warnings.warn(notice, stacklevel=2)


def attached(task: Callable[[], dict[str, Any]]) -> Callable[[], dict[str, Any]]:
    """The same task, with its warnings in its answer."""

    def run() -> dict[str, Any]:
        with collected() as notices:
            answer = task()
        return answer | {"warnings": notices} if notices else answer

    return run
