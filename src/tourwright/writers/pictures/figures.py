"""What every Matplotlib picture shares."""

import io
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tourwright.model.errors import import_extra
from tourwright.model.results.base import Result
from tourwright.model.values import clock_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, ROUTE, START, FAINT = "#1f2933", "#1f6fb2", "#d9480f", "#b4bcc4"
Size = tuple[float, float]  # Inches.
SIZE = (8.0, 6.0)
TICK_SECONDS = (1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400)
SETTINGS: dict[Any, Any] = {
    "agg.path.chunksize": 10_000,  # A long tangled line overflows the rasteriser otherwise.
    "svg.fonttype": "none",  # Names stay searchable text.
    "svg.hashsalt": "tourwright",  # The same picture gives the same bytes.
    "text.usetex": False,
}
# Matplotlib's settings belong to the whole process.
_RENDERING = threading.Lock()


def new_axes(ax: "Axes | None" = None, size: Size = SIZE) -> "Axes":
    """The caller's axes, or new ones that pyplot will show."""
    if ax is None:
        _, ax = import_extra("matplotlib.pyplot", "plots").subplots(figsize=size)
    return ax


def render(draw: "Callable[[Axes], object]", format: str, size: Size = SIZE) -> bytes:
    """A "png" or an "svg", made without pyplot, so with no window and from any thread."""
    matplotlib = import_extra("matplotlib", "plots")
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    with _RENDERING, matplotlib.rc_context(SETTINGS):
        figure = Figure(figsize=size, dpi=150)
        draw(figure.subplots())
        metadata = {"Date": None} if format == "svg" else None
        figure.savefig(stream, format=format, dpi=150, bbox_inches="tight", pad_inches=0.2, metadata=metadata)
    return stream.getvalue()


def render_result(result: Result, format: str) -> bytes:
    return render(result.plot, format)


def dress_clock(ax: "Axes") -> None:
    """Marks the x axis, of seconds since midnight, with round times of day."""
    from matplotlib.ticker import MultipleLocator

    early, late = ax.get_xlim()
    step = next((step for step in TICK_SECONDS if (late - early) / step <= 9), (late - early) / 8)
    ax.xaxis.set_major_locator(MultipleLocator(step))
    ax.xaxis.set_major_formatter(
        lambda time, _: clock_text(time)[: -3 if step >= 60 else None] * bool(time >= 0)
    )


def plain(text: str) -> str:
    """Users' text as it is: Matplotlib would read what lies between dollar signs as a formula."""
    return "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")


def can_draw(text: str) -> bool:
    """Whether the font has every letter. Those it lacks would come out as boxes."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    return all(font.get_char_index(ord(letter)) for letter in text)
