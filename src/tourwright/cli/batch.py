"""The answers of `solve` to several files: where they are written, and how they are shown."""

import sys
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import Any

import typer

from tourwright.cli.output import Output
from tourwright.cli.terminal import Exit, explained, printable
from tourwright.model.errors import InputError, TourwrightError
from tourwright.model.results.base import JSON_VERSION, Result
from tourwright.model.results.tour import Tour

NAME = "{name}"


@dataclass(frozen=True)
class Batch(Result):
    _kind = "batch"
    files: list[str]
    results: list[Tour | Exception]

    def to_dict(self) -> dict[str, Any]:
        entries = [
            {"file": file, "error": explained(result)[0], "status": int(explained(result)[1])}
            if isinstance(result, Exception)
            else {"file": file} | result.to_dict()
            for file, result in zip(self.files, self.results, strict=True)
        ]
        return {"results": entries, "version": JSON_VERSION}

    def summary(self) -> str:
        """Each is headed by its file, since several problems may carry one name."""
        pairs = zip(self.files, self.results, strict=True)
        texts = [
            f"{file}: " + tour.summary().removeprefix(f"{tour.problem.name}: ")
            for file, tour in pairs
            if isinstance(tour, Tour)
        ]
        return "\n".join(texts) or "No file was solved."

    def _inputs(self) -> list[str]:
        return self.files


def named(path: str, file: str | None) -> str:
    """`path`, with the input's name in the place of {name}."""
    stem = "stops" if file in (None, "-") else PurePath(str(file).removesuffix(".gz")).stem
    return path.replace(NAME, stem)


def check(output: Output, files: list[str], road_map: str | None) -> None:
    """Refuses, before any time is spent, outputs that would overwrite each other."""
    if files.count("-") > 1:
        raise InputError("standard input can be read only once")
    own, joint = _split(output)
    for path in joint:
        if PurePath(path).suffix.lower() != ".json":
            example = f"{NAME}{PurePath(path).suffix}"
            raise InputError(
                f"holds one tour; for several files use .json, or a name like {example}", file=path
            )
    paths = [*joint, *(named(path, file) for path in own for file in files)]
    for place, count in Counter(Path(path).resolve() for path in paths).items():
        if count > 1:
            raise InputError("would be written twice, as two inputs have one name", file=str(place))
    replace(output, output=paths).check("tour", [*files, road_map])


def deliver(output: Output, batch: Batch, *, interrupted: bool) -> None:
    """Every answer is delivered before any failure sets the exit status."""
    with output.writing():
        _deliver(output, batch, interrupted)


def _deliver(output: Output, batch: Batch, interrupted: bool) -> None:
    own, joint = _split(output)
    pairs = list(zip(batch.files, batch.results, strict=True))
    tours = [(file, result) for file, result in pairs if not isinstance(result, Exception)]
    failures = [(file, result) for file, result in pairs if isinstance(result, Exception)]
    try:
        replace(output, output=joint).deliver(batch)
    finally:
        for file, tour in tours:
            for path in (named(pattern, file) for pattern in own):
                try:
                    tour.save(path)
                except TourwrightError as error:
                    failures.append((file, error))
        for file, failure in failures:
            place = "" if getattr(failure, "file", None) == file else f"{file}: "
            print(f"error: {printable(place + explained(failure)[0])}", file=sys.stderr)
    if interrupted:
        raise typer.Exit(Exit.INTERRUPTED)
    if failures:
        raise typer.Exit(min(explained(failure)[1] for _, failure in failures))


def _split(output: Output) -> tuple[list[str], list[str]]:
    paths = list(dict.fromkeys(output.output))
    return [path for path in paths if NAME in path], [path for path in paths if NAME not in path]
