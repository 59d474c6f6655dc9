"""Writes files whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from tourwright.model.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    # Resolving writes through a link, instead of replacing it.
    target = Path(path).resolve()
    scratch = _scratch_beside(target)
    try:
        with scratch.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=os.fspath(path)) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def check_writable(
    path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str] | None] = ()
) -> None:
    """Refuses, before any work is spent, a path that cannot be written or that is one of the inputs."""
    name, target = os.fspath(path), Path(path).resolve()
    try:
        if target.exists():
            if not target.is_file():
                raise InputError("cannot be written: it is not a regular file", file=name)
            if any(other is not None and _is_same(target, other) for other in inputs):
                raise InputError("is an input, and is never overwritten; choose another name", file=name)
            if not os.access(target, os.W_OK):
                raise InputError("cannot be written: it is read-only", file=name)
        scratch = _scratch_beside(target)
        scratch.touch(exist_ok=False)
        scratch.unlink()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=name) from None


def _is_same(target: Path, other: str | os.PathLike[str]) -> bool:
    """Standard input may be a file too."""
    try:
        return os.path.samestat(target.stat(), os.fstat(0) if other == "-" else Path(other).stat())
    except OSError:
        return False


def _scratch_beside(target: Path) -> Path:
    return target.with_name(f".tourwright-{secrets.token_hex(6)}.part")
