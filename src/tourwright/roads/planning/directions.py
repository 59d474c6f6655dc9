"""Plain turn-by-turn directions."""

from typing import Any, NamedTuple

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network import paths
from tourwright.roads.network.delays import bearings, wrapped
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path
from tourwright.roads.network.streets import FERRY, MOTORWAY, RAMP, ROUNDABOUT, SERVICE

COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
SLIGHT, PLAIN, SHARP = 30, 55, 135  # Degrees from which a turn is each.
FORK = 35  # Degrees within which two ways on can be mistaken for each other.


class Direction(NamedTuple):
    text: str
    street: str  # Empty if it has no name.
    meters: float  # From here to the next.

    def to_dict(self) -> dict[str, Any]:
        return self._replace(meters=round(self.meters, 1))._asdict()


def onto(move: str, street: str, word: str = "onto") -> str:
    return f"{move} {word} {street}" if street else move


def setting_out(bearing: float, street: str) -> str:
    return onto(f"Head {COMPASS[round(bearing / 45) % 8]}", street, "on")


def at_roundabout(number: int, street: str) -> str:
    return onto(f"At the roundabout, take exit {number}", street)


def directions_along(network: Network, path: Path) -> list[Direction]:
    assert network.lat_lon is not None
    segments, enters, leaves, _ = paths.split(path)
    if len(segments) == 0:
        return []
    # A path that sets out with a turn begins with the way that the vehicle faces.
    facing = int(path[0, 0] == path[0, 1])
    segments = np.append(path[:facing, 0].astype(np.int64), segments)
    meters = network.meters[segments] * np.append([0.0] * facing, leaves - enters)
    heading = bearings(network.lat_lon[network.tail[segments]], network.lat_lon[network.head[segments]])
    kinds, names = (
        network.kind[segments].tolist(),
        [network.names[name] for name in network.name[segments].tolist()],
    )
    angles, (exits, forks) = wrapped(np.diff(heading)).tolist(), _other_ways(network, segments, heading)
    back = (network.head[segments[1:]] == network.tail[segments[:-1]]).tolist()
    steps = [] if facing and back[0] else [(0, setting_out(heading[facing], names[facing]), names[facing])]
    entered, passed = None, 0
    for at in range(1 + (facing and not back[0]), len(segments)):
        before, kind, street, known = kinds[at - 1], kinds[at], names[at], steps[-1][2] if steps else ""
        move = ""
        if back[at - 1]:
            move = "Turn round"
        elif kind & ROUNDABOUT:
            entered, passed = (entered, passed + bool(exits[at - 1])) if before & ROUNDABOUT else (at, 0)
        elif before & ROUNDABOUT:
            text = (
                onto("Leave the roundabout", street) if entered is None else at_roundabout(passed + 1, street)
            )
            steps.append((entered or at, text, street))
        elif (kind ^ before) & FERRY:
            move = "Take the ferry" if kind & FERRY else "Leave the ferry"
        else:
            move = _move(angles[at - 1], exits[at - 1] > 0, forks[at - 1], before, kind, street == known)
            move = move or "Continue" * (street not in ("", known))
        if move:
            word = "on" if street == known or back[at - 1] else "by" if kind & FERRY else "onto"
            steps.append(
                (at, f"{move} {street}".rstrip() if word == "by" else onto(move, street, word), street)
            )
    lengths = np.add.reduceat(meters, [step[0] for step in steps]).tolist()
    return [Direction(text, street, length) for (_, text, street), length in zip(steps, lengths, strict=True)]


def _move(angle: float, choice: bool, fork: float, before: int, kind: int, same_street: bool) -> str:
    """Nothing, where a driver would go on anyway. `fork` is the angle to a way on that is much like it."""
    side = "right" if angle > 0 else "left"
    if kind & MOTORWAY and before & RAMP and not kind & RAMP:
        return "Merge"
    if fork and abs(angle) < PLAIN and (kind & RAMP or not (same_street or kind & MOTORWAY)):
        side = "left" if fork > 0 else "right"
        return f"Take the slip road on the {side}" if kind & ~before & RAMP else f"Keep {side}"
    if abs(angle) < (PLAIN if same_street or not choice else SLIGHT) or (same_street and not choice):
        return ""
    return f"Bear {side}" if abs(angle) < PLAIN else f"Turn {'sharp ' * (abs(angle) >= SHARP)}{side}"


def _other_ways(network: Network, segments: Integers, heading: Floats) -> tuple[list[int], list[float]]:
    """At the end of each segment but the last: how many other ways lead on, and the angle to a close one."""
    assert network.lat_lon is not None
    into, out = segments[:-1], segments[1:]
    ways, owners = network.leaving.gather(network.head[into])
    other = (network.head[ways] != network.head[out][owners]) & (
        network.head[ways] != network.tail[into][owners]
    )
    ways, owners = ways[other], owners[other]
    apart = wrapped(
        bearings(network.lat_lon[network.tail[ways]], network.lat_lon[network.head[ways]])
        - heading[1:][owners]
    )
    close = (np.abs(apart) < FORK) & (network.kind[ways] & ~network.kind[out][owners] & SERVICE == 0)
    forks = np.zeros(len(into))
    forks[owners[close]] = apart[close]
    return np.bincount(owners, minlength=len(into)).tolist(), forks.tolist()
