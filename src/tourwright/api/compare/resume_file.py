"""The resume file: a header line with the version, then one line of JSON for each finished run."""

import dataclasses
import hashlib
import json
import math
import os
import warnings
from pathlib import Path
from typing import Any

import tourwright
from tourwright.api.compare.trials import Outcome, Trial
from tourwright.model.errors import InputError
from tourwright.model.results.comparison import NO_ANSWER, OK, Pairs
from tourwright.readers.source import Source, read_limited
from tourwright.writers.atomic import check_writable

FORMAT, VERSION = "tourwright-comparison-runs", 1
# A refusal is quick to repeat, and a failure deserves another try.
KEPT = (OK, NO_ANSWER)


class Journal:
    """Lines are only ever added, so a crash can tear the last one at worst. With no path, nothing is kept."""

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        self._path = None if path is None else Path(path)
        self._outcomes: dict[str, Outcome] = {}
        self._opening = json.dumps({"format": FORMAT, "version": VERSION}) + "\n"
        if self._path is not None:
            check_writable(self._path)
            if self._path.exists():
                self._load(_read(self._path))

    def find(self, trial: Trial) -> Outcome | None:
        return self._outcomes.get(_key(trial)) if self._outcomes else None

    def add(self, trial: Trial, outcome: Outcome) -> None:
        if self._path is None or outcome.status not in KEPT:
            return
        names = {"problem": trial.instance.name, "method": trial.entrant.label, "seed": trial.seed}
        line = json.dumps({"key": _key(trial)} | names | dataclasses.asdict(outcome))
        try:
            with self._path.open("ab") as file:
                file.write(f"{self._opening}{line}\n".encode())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            warnings.warn(f"{self._path}: no more runs can be saved: {error.strerror}", stacklevel=2)
            self._path = None
        self._opening = ""

    def _load(self, source: Source) -> None:
        if self._opening.encode().startswith(source.data):
            self._opening = self._opening[len(source.data) :]  # A full disk may have torn the header.
            return
        lines = source.data.splitlines()
        header = _parsed(lines[0])
        if header.get("format") != FORMAT:
            raise source.error("is not the resume file of a comparison, and is left as it is")
        if header.get("version") != VERSION:
            raise source.error(f"has version {header.get('version')!r}, and only {VERSION} can be read")
        self._opening = "" if source.data.endswith(b"\n") else "\n"
        for number, line in enumerate(lines[1:], start=2):
            record = _parsed(line)
            try:
                if line.strip() and record != header:
                    self._outcomes[record["key"]] = _outcome(record)
            except (KeyError, TypeError, ValueError, OverflowError):
                warnings.warn(f"{source.name}, line {number}: skipped a damaged run", stacklevel=2)


def _read(path: Path) -> Source:
    """Neither unpacked nor recoded, since lines are added to the file as it is."""
    try:
        with path.open("rb") as file:
            return Source(str(path), read_limited(file))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None


def _key(trial: Trial) -> str:
    text = f"{tourwright.__version__} {trial.identity}"
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def _outcome(record: dict[str, Any]) -> Outcome:
    outcome = Outcome(
        record["status"],
        str(record["message"]),
        _number(record["seconds"]),
        None if record["cost"] is None else _number(record["cost"]),
        record["optimal"] is True,
        _pairs(record["history"]),
        _pairs(record["points"]),
    )
    answered = bool(outcome.points) or (outcome.cost is not None and bool(outcome.history))
    if outcome.status != (OK if answered else NO_ANSWER):
        raise ValueError
    return outcome


def _pairs(values: Any) -> Pairs:
    return tuple((_number(first), _number(second)) for first, second in values)


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError
    return float(value)
