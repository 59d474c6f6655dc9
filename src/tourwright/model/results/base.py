"""What every result shares. This is the one module that reaches up to the writers, and only when called."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, cast

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from tourwright.model.results.timetable import Timetable, Visit

JSON_VERSION = 1


class Result(ABC):
    _kind: ClassVar[str]  # Its row in the table of outputs.

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""

    @abstractmethod
    def _inputs(self) -> Iterable[str | os.PathLike[str] | None]:
        """The files that `save` never overwrites."""

    def summary(self) -> str:
        """The few lines that the command prints."""
        return str(self._output("summary"))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws it on these Matplotlib axes, or on new ones, and returns them."""
        return cast("Axes", self._output("plot", ax))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it in the format of the path's extension, as `-o` does."""
        self._output("save", path)

    def _output(self, name: str, *arguments: Any) -> Any:
        from tourwright.writers.outputs import output

        return output(self, name, *arguments)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Answer(Result):
    """Stops in visiting order. A closed one does not repeat its start at the end."""

    closed: bool
    cost: float  # Recomputed from the user's own numbers.
    optimal: bool = False  # True only when proven.
    lower_bound: float | None = None
    method: str = "auto"
    seed: int = 0
    seconds: float = 0.0  # Spent searching.
    interrupted: bool = False  # By Ctrl-C.
    _timetable: "Timetable | None" = None

    @property
    def schedule(self) -> "list[Visit]":
        """Each stop's `id`, `arrival`, `start`, `leave` and `late`. Empty if no hours or rules apply."""
        return list(self._timetable.stops) if self._timetable else []

    @property
    def late(self) -> list[str]:
        """The ids of the stops that are served after they close."""
        return list(self._timetable.late) if self._timetable else []

    def to_frame(self) -> Any:
        """A pandas frame of the user's own rows in visiting order, with each leg."""
        return self._output("frame")

    def _repr_html_(self) -> str | None:
        return cast(str | None, self._output("sketch"))

    def _fields(
        self, ids: list[str], unit: str | None, number: Callable[[float], float | None]
    ) -> dict[str, Any]:
        """How every answer's JSON begins."""
        return {
            "order": ids,
            "closed": self.closed,
            "cost": number(self.cost),
            "optimal": self.optimal,
            "lower_bound": None if self.lower_bound is None else number(self.lower_bound),
            "method": self.method,
            "seed": self.seed,
            "seconds": round(self.seconds, 4),
            "unit": unit,
            "version": JSON_VERSION,
            **(self._timetable.to_dict() if self._timetable else {}),
        }
