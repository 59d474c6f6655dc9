"""The instances as TSPLIB files, and the scoring of tours by code that Tourwright does not share."""

import re
import sys
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from common import RESULTS, data, optima, tsplib

from peerbench import matrices

SIDE = 1_000_000
GENERATED = re.compile(r"([a-z]+)-(\d+)-(\d+)")
# Too large for TSPLIB: the best known tours of Cook's collections of towns, chips and art.
BEST_KNOWN = {
    "usa115475": 6_204_999,
    "sra104815": 251_342,
    "mona-lisa100K": 5_757_191,
    "earring200K": 8_171_677,
}


@dataclass(frozen=True)
class Instance:
    name: str
    path: Path
    weights: str
    values: np.ndarray  # The matrix if the weights are EXPLICIT, and otherwise the points.

    def __len__(self) -> int:
        return len(self.values)

    @property
    def directed(self) -> bool:
        return self.weights == "EXPLICIT" and not np.array_equal(self.values, self.values.T)

    @property
    def toll(self) -> int:
        """What `symmetric_matrix` adds to each link, so that skipping a stop's inner link never pays."""
        return 2 * int(self.values[~np.eye(len(self), dtype=bool)].max()) if self.directed else 0

    def costs(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        if self.weights == "EXPLICIT":
            return self.values[tails, heads].astype(np.int64)
        x, y = self.values.T
        squares = (x[tails] - x[heads]) ** 2 + (y[tails] - y[heads]) ** 2
        if self.weights == "EUC_2D":
            return np.floor(np.sqrt(squares) + 0.5).astype(np.int64)
        return np.ceil(np.sqrt(squares / 10 if self.weights == "ATT" else squares)).astype(np.int64)

    def score(self, tour: np.ndarray) -> int | None:
        """The length of a tour of 0-based nodes, or None unless it visits each of them once."""
        if not np.array_equal(np.sort(tour), np.arange(len(self))):
            return None
        return int(self.costs(tour, np.roll(tour, -1)).sum())

    def symmetric_matrix(self) -> np.ndarray:
        """For solvers that ignore direction, a directed instance has two nodes a stop.

        The tour enters stop i at node i and leaves it at node n + i (Jonker and Volgenant 1983).
        """
        size, nodes = len(self), np.arange(len(self))
        matrix = np.array([self.costs(node, nodes).astype(np.int32) for node in nodes])
        np.fill_diagonal(matrix, 0)
        if not self.directed:
            return matrix
        toll = self.toll
        doubled = np.full((2 * size, 2 * size), 4 * toll, dtype=np.int32)
        doubled[size:, :size], doubled[:size, size:] = matrix + toll, matrix.T + toll
        doubled[nodes, nodes + size] = doubled[nodes + size, nodes] = 0
        np.fill_diagonal(doubled, 0)
        return doubled

    def score_symmetric(self, tour: np.ndarray) -> int | None:
        """The score of a tour of `symmetric_matrix`."""
        if not self.directed:
            return self.score(tour)
        scores = [self.score(way[way < len(self)]) for way in (tour, tour[::-1])]
        return None if None in scores else min(scores)


def optimum(name: str) -> int | None:
    return None if GENERATED.fullmatch(name) else BEST_KNOWN.get(name) or optima()[name]


@lru_cache(maxsize=1)
def load(name: str) -> Instance:
    """A TSPLIB instance, or a generated one named KIND-STOPS-SEED."""
    path = (
        _generated(name)
        if GENERATED.fullmatch(name)
        else data("large", f"{name}.tsp")
        if name in BEST_KNOWN
        else tsplib(name)
    )
    header, body = re.split(r"(?:NODE_COORD|EDGE_WEIGHT)_SECTION", path.read_text(), maxsplit=1)
    fields = dict(re.findall(r"(\w+)\s*:\s*(\S+)", header))
    size, weights = int(fields["DIMENSION"]), fields["EDGE_WEIGHT_TYPE"]
    numbers = np.fromstring(re.split(r"EOF|DISPLAY_DATA", body, maxsplit=1)[0], sep=" ")
    if weights in ("EUC_2D", "CEIL_2D", "ATT") and "FIXED_EDGES" not in header:
        return Instance(name, path, weights, numbers.reshape(size, 3)[:, 1:])
    if fields.get("EDGE_WEIGHT_FORMAT") == "FULL_MATRIX":
        return Instance(name, path, weights, numbers.reshape(size, size))
    sys.exit(f"{name}: this benchmark scores plain EUC_2D, CEIL_2D, ATT and FULL_MATRIX instances only")


def write(path: Path, values: np.ndarray, kind: str) -> None:
    """Whole numbers: a matrix if square, and otherwise points."""
    if values.shape[1] == len(values):
        layout = "EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION"
    else:
        layout, values = "EUC_2D\nNODE_COORD_SECTION", np.column_stack([np.arange(len(values)) + 1, values])
    header = f"NAME : {path.stem}\nTYPE : {kind}\nDIMENSION : {len(values)}\nEDGE_WEIGHT_TYPE : {layout}"
    unfinished = path.with_suffix(".part")
    np.savetxt(unfinished, values, fmt="%d", header=header, footer="EOF", comments="")
    unfinished.replace(path)


def _generated(name: str) -> Path:
    kind, stops, seed = name.split("-")
    directed = kind in matrices.DIRECTED
    path = RESULTS / "instances" / f"{name}.{'atsp' if directed else 'tsp'}"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write(path, _generate(kind, int(stops), int(seed)), "ATSP" if directed else "TSP")
    return path


def _generate(kind: str, stops: int, seed: int) -> np.ndarray:
    import tourwright as tw

    random = np.random.default_rng(seed)
    if kind == "duplicates":
        return random.integers(SIDE, size=(stops // 100, 2))[random.integers(stops // 100, size=stops)]
    if kind == "line":
        return random.integers(SIDE, size=(stops, 1)) * [3, 4]
    if kind in matrices.KINDS:
        matrix = np.rint(matrices.KINDS[kind](stops, random))
        np.fill_diagonal(matrix, 0)
        return matrix
    problem = tw.generate(stops, kind=kind, seed=seed)
    return problem.points if problem.matrix is None else problem.matrix
