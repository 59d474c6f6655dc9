"""Puts names beside their stops, clear of each other and, where there is room, of the line."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.writers.pictures.figures import INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIDES = np.array([(1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1)])
GAP = 5.0  # Points between a stop and its label.
LETTER_WIDTH = 0.6  # Of the font's size, on average.


def place_labels(
    ax: "Axes", places: Floats, texts: Sequence[Sequence[str]], line: Floats, size: float
) -> None:
    """Each place gets the first of its `texts` that fits, or none."""
    ax.apply_aspect()
    to_points = 72 / ax.figure.dpi
    spots, line = (ax.transData.transform(points) * to_points for points in (places, line))
    frame = ax.get_window_extent().get_points() * to_points
    shares = np.linspace(0, 1, max(2, 4000 // len(line)))[:, None, None]
    ink = (line[:-1] * (1 - shares) + line[1:] * shares).reshape(-1, 2)
    # Boxes are a middle and half a size. The stops' own dots are in the way from the start.
    middles, halves = spots, np.full(spots.shape, 2.5)
    for place, spot, choices in zip(places, spots, texts, strict=True):
        for text in choices:
            half = np.array([LETTER_WIDTH * len(text), 1.1]) * size / 2
            offsets = SIDES * GAP / np.linalg.norm(SIDES, axis=1, keepdims=True)
            tries = spot + offsets + SIDES * half
            blocked = (np.abs(tries[:, None] - middles) < half + halves).all(axis=2).any(axis=1)
            blocked |= ((tries - half < frame[0]) | (tries + half > frame[1])).any(axis=1)
            if blocked.all():
                continue
            crossings = (np.abs(tries[:, None] - ink) < half).all(axis=2).sum(axis=1)
            best = int(np.where(blocked, np.inf, crossings).argmin())
            middles, halves = np.vstack([middles, tries[best]]), np.vstack([halves, half])
            ax.annotate(
                text,
                tuple(place),
                xytext=tuple(offsets[best]),
                textcoords="offset points",
                ha=("center", "left", "right")[SIDES[best, 0]],
                va=("center", "bottom", "top")[SIDES[best, 1]],
                fontsize=size,
                color=INK,
                bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5},
                zorder=3.5,
            )
            break
