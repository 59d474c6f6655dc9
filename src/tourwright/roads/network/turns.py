"""Which link may follow which.

Searches run on this graph. A vertex is the start of a link, and an arc is that link with one turn at its end.
"""

import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Flags, Floats, Integers, Nodes
from tourwright.roads.network.ragged import Groups, ranges
from tourwright.roads.network.streets import CLOSED, DEAD_END, PRIVATE, THROUGH, Levels, Streets

# A set of roads that all reach each other, but has fewer links than this, is not a network of its own.
ISLAND_LINKS = 1000


@dataclass(frozen=True)
class Turns:
    """Link i has the vertex i, from which a vehicle goes on to any link that is no more restricted.

    A link that is not for through traffic has a second vertex, for vehicles that came from a freer one.
    From there no turn leads back out, so the link serves only a stop that lies on it or behind it.
    """

    link: Nodes  # Of each vertex.
    inward: Nodes  # Of each link: its second vertex, or else its first.
    first: Nodes  # The arcs of each vertex.
    head: Nodes
    delay: NDArray[np.float32]  # Seconds, which a measured speed on the way in already includes.
    fixed: NDArray[np.float32]  # Seconds to turn round.

    def out_of(self, vertices: NDArray[Any]) -> tuple[Integers, Integers]:
        """The arcs, and for each the position of its vertex."""
        return ranges(self.first[vertices], self.first[vertices + 1])

    def between(self, links: NDArray[Any], onward: NDArray[Any]) -> Integers:
        """The arc from each link to the next, or -1."""
        arcs, owners = self.out_of(links)
        found, wanted = np.full(len(links), -1), self.link[self.head[arcs]] == onward[owners]
        found[owners[wanted]] = arcs[wanted]
        return found


class Moves(NamedTuple):
    """Turns from link to link."""

    into: Integers
    out: Integers
    level: Levels
    back: Flags  # Whether it turns round.

    def where(self, chosen: NDArray[Any]) -> "Moves":
        return Moves(*(column[chosen] for column in self))


def legal_moves(streets: Streets, segments: Integers, link_first: Nodes) -> tuple[Moves, Integers]:
    """The turns, and the original of each link: a restriction via ways adds copies of those ways' links."""
    first, last, count = segments[link_first[:-1]], segments[link_first[1:] - 1], len(link_first) - 1
    out, into = Groups.of(streets.tail[first], len(streets.junctions)).gather(streets.head[last])
    link = np.empty(len(segments), dtype=np.int64)
    link[segments] = np.repeat(np.arange(count), np.diff(link_first))
    runs = {
        (*(key for key, _ in itertools.groupby(link[list(run[:-1])].tolist())), int(link[run[-1]]))
        for run in streets.banned
    }
    back = streets.head[first[out]] == streets.tail[last[into]]
    level = streets.each(streets.level, np.int8)[first]
    gate = np.where(back, THROUGH, streets.each(streets.gate, np.int8)[last[into]]).astype(np.int8)
    moves = Moves(into, out, np.maximum(np.maximum(level[into], level[out]), gate), back)
    banned = np.isin(into * count + out, [run[0] * count + run[1] for run in runs if len(run) == 2])
    moves = moves.where(~banned & (gate < CLOSED))
    if streets.delays is not None:
        moves = _turning_only_at_ends(moves, level)
    return _remembering(moves, {run for run in runs if len(run) > 2}, count)


def _turning_only_at_ends(moves: Moves, level: Levels) -> Moves:
    """A vehicle turns round only where no road as free leads on, or where nothing else leads back."""
    leads_on = np.zeros(len(level), dtype=bool)
    leads_on[moves.into[~moves.back & (moves.level <= level[moves.into])]] = True
    kept = ~moves.back | ~leads_on[moves.into]
    parts = _components(moves.where(kept), len(level))
    kept |= (parts[moves.into] != parts[moves.out]) | (parts[moves.into] < 0)
    return moves._replace(level=np.maximum(moves.level, moves.back * np.int8(DEAD_END))).where(kept)


def _remembering(moves: Moves, banned: set[tuple[int, ...]], count: int) -> tuple[Moves, Integers]:
    """Each beginning of a banned run gets a copy of its last link, as in Aho and Corasick's automaton."""
    begun = sorted({run[:length] for run in banned for length in range(2, len(run))})
    copies = {run: count + at for at, run in enumerate(begun)}
    leaving, out = Groups.of(moves.into, count), moves.out.copy()
    added: list[tuple[int, int, int]] = []
    for run in [*{run[:1] for run in begun}, *begun]:
        for move in leaving[run[-1]].tolist():
            endings = [(*run[at:], int(moves.out[move])) for at in range(len(run))]
            onward = next((copies[ending] for ending in endings if ending in copies), moves.out[move])
            if len(run) == 1:
                out[move] = onward
            elif not banned.intersection(endings):
                added.append((move, copies[run], onward))
    like, into, onto = np.array(added, dtype=np.int64).reshape(-1, 3).T
    moves = moves.where(np.append(np.arange(len(out)), like))
    moves.into[len(out) :], moves.out[:] = into, np.append(out, onto)
    return moves, np.array([*range(count), *(run[-1] for run in begun)])


def effective_levels(moves: Moves, tagged: Levels) -> tuple[Levels, Nodes]:
    """Of each link: the least level at which it can be both reached from the main roads and left for them,
    and the set of links that all reach each other, or -1 for a stub."""
    whole = _components(moves, len(tagged))
    if not moves.level.any():
        return tagged, whole
    parts = [_components(moves.where(moves.level <= level), len(tagged)) for level in (THROUGH, DEAD_END)]
    public = _largest(parts[1], whole) | _large(parts[1])
    main = _largest(parts[1], np.zeros_like(whole)) | _large(parts[1])
    levels = np.where(public, DEAD_END, CLOSED).astype(np.int8)
    levels[main & _largest(parts[0], parts[1])] = THROUGH
    for level in range(DEAD_END + 1, PRIVATE + 1):
        joined = _components(moves.where(moves.level <= level), len(tagged))
        levels[(levels == CLOSED) & (joined >= 0) & np.isin(joined, joined[public])] = level
    return np.where(levels == CLOSED, np.maximum(tagged, np.int8(DEAD_END)), levels), whole


def turn_graph(moves: Moves, levels: Levels, delay: Floats, fixed: Floats) -> Turns:
    restricted = np.flatnonzero(levels > THROUGH)
    inward = np.arange(len(levels), dtype=np.int32)
    inward[restricted] = len(levels) + np.arange(len(restricted))
    before, after = levels[moves.into], levels[moves.out]
    outward = np.flatnonzero(moves.level <= np.maximum(before, after))
    deeper = np.flatnonzero((moves.level <= after) & (after >= before) & (before > THROUGH))
    tails = np.concatenate([moves.into[outward], inward[moves.into[deeper]]])
    heads = np.concatenate(
        [np.where(after > before, inward[moves.out], moves.out)[outward], inward[moves.out[deeper]]]
    )
    arcs = Groups.of(tails, len(levels) + len(restricted))
    move = np.concatenate([outward, deeper])[arcs.members]
    return Turns(
        link=np.concatenate([np.arange(len(levels)), restricted]).astype(np.int32),
        inward=inward,
        first=arcs.first.astype(np.int32),
        head=heads[arcs.members].astype(np.int32),
        delay=delay[move].astype(np.float32),
        fixed=fixed[move].astype(np.float32),
    )


def sparse_graph(tails: NDArray[Any], heads: NDArray[Any], count: int) -> Any:
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))


def _components(moves: Moves, count: int) -> Nodes:
    """-1 for a link that no drive comes back to."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(sparse_graph(moves.into, moves.out, count), connection="strong")[1]
    looped = np.zeros(count, dtype=bool)
    looped[moves.into[labels[moves.into] == labels[moves.out]]] = True
    return np.where(looped, labels, -1).astype(np.int32)


def _large(parts: Nodes) -> Flags:
    return np.asarray((parts >= 0) & (np.bincount(parts + 1)[parts + 1] >= ISLAND_LINKS))


def _largest(parts: Nodes, wholes: Nodes) -> Flags:
    """The links of the largest part within each whole."""
    sizes = np.bincount(parts + 1)[parts + 1] * (parts >= 0) * len(parts) + parts
    most = np.zeros(wholes.max() + 2, dtype=np.int64)
    np.maximum.at(most, wholes + 1, sizes)
    return np.asarray(sizes == most[wholes + 1])
