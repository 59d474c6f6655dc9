"""The user's own OSRM or Valhalla server."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.options import Vehicle
from tourwright.model.values import shown
from tourwright.remote.web import Server
from tourwright.roads.planning.directions import Direction, at_roundabout, onto, setting_out

WAYPOINTS = 20  # In one request for streets. Valhalla allows no more by default.
MOVES = {
    "uturn": "Turn round",
    "straight": "Continue",
    "slight left": "Bear left",
    "slight right": "Bear right",
}


class Drive(NamedTuple):
    meters: float
    line: Floats
    directions: list[Direction]


class _TooMuchError(InputError):
    """The request may succeed in parts."""


class _NoWayError(_TooMuchError):
    """Some two of its points are not connected."""


class Router(ABC):
    """Points are latitudes and longitudes. Each request is halved until it is within the server's limits."""

    _side: int  # Of a block of the matrix.

    def __init__(self, server: Server, vehicle: Vehicle) -> None:
        self._server, self._profile, self._factor = (
            server,
            vehicle.profile or "car",
            vehicle.time_factor or 1.0,
        )

    def snapped(self, points: Floats) -> Floats:
        """Where each is on its road; NaN if there is none."""
        return np.array(self._in_parts(self._snapped, points, 0), dtype=np.float64).reshape(-1, 2)

    def matrix(self, origins: Floats, destinations: Floats) -> Floats:
        """Seconds; infinity where there is no way."""
        rows, columns = len(origins), len(destinations)
        if max(rows, columns) <= self._side:
            try:
                with self._server.understanding("a table of times"):
                    seconds = np.array(self._table(origins, destinations), dtype=np.float64).reshape(
                        rows, columns
                    )
                    if (seconds < 0).any() or np.isinf(seconds).any():
                        raise ValueError
                    return np.where(np.isnan(seconds), np.inf, seconds * self._factor)
            except _NoWayError:
                if rows == columns == 1:
                    return np.full((1, 1), np.inf)
            except _TooMuchError:
                if rows == columns == 1:
                    raise
                self._side = max(rows, columns) // 2
        half = self._side if max(rows, columns) > self._side else max(rows, columns) // 2
        if rows >= columns:
            return np.vstack(
                [self.matrix(origins[at : at + half], destinations) for at in range(0, rows, half)]
            )
        return np.hstack(
            [self.matrix(origins, destinations[at : at + half]) for at in range(0, columns, half)]
        )

    def drives(self, points: Floats) -> list[Drive]:
        """From each point to the next."""

        def legs(part: Floats) -> list[Drive]:
            return [_drive(leg) for leg in self._route(part)["routes"][0]["legs"]]

        return self._in_parts(legs, points, 1)

    def _in_parts(
        self, ask: Callable[[Floats], list[Any]], points: Floats, overlap: int, most: int = WAYPOINTS
    ) -> list[Any]:
        found = []
        for first in range(0, len(points) - overlap, most - overlap):
            part = points[first : first + most]
            try:
                with self._server.understanding("the roads that were asked for"):
                    if len(answers := ask(part)) != len(part) - overlap:
                        raise ValueError
                found += answers
            except _TooMuchError:
                if len(part) <= 1 + overlap:
                    raise
                found += self._in_parts(ask, part, overlap, (len(part) + 1 + overlap) // 2)
        return found

    def _ask(self, path: str, body: object = None) -> Any:
        status, reply = self._server.json(path, body)
        said = reply if isinstance(reply, dict) else {}
        code = said.get("error_code", said.get("code", "Ok"))
        if status == 200 and code == "Ok" and reply is not None:
            return reply
        reason = said.get("error") or said.get("message") or said.get("code")
        detail = (
            f": {shown(str(reason)[:200])}" if reason else ", which is neither OSRM's nor Valhalla's reply"
        )
        too_much = status in (413, 414) or code in ("TooBig", "InvalidValue", 150)
        fault = (
            _NoWayError
            if code in ("NoTable", "NoRoute", 170, 171, 442)
            else _TooMuchError
            if too_much
            else InputError
        )
        raise fault(f"{self._server.name} answered {status}{detail}")

    @abstractmethod
    def _snapped(self, points: Floats) -> list[Any]: ...

    @abstractmethod
    def _table(self, origins: Floats, destinations: Floats) -> Any: ...

    @abstractmethod
    def _route(self, points: Floats) -> Any:
        """In OSRM's format."""


class Osrm(Router):
    _side = 100

    def _snapped(self, points: Floats) -> list[Any]:
        return [
            point["location"][::-1] for point in self._service("table", points, "sources=0")["destinations"]
        ]

    def _table(self, origins: Floats, destinations: Floats) -> Any:
        if np.array_equal(origins, destinations) and len(origins) > 1:
            return self._service("table", origins, "annotations=duration")["durations"]
        numbers = list(map(str, range(len(origins) + len(destinations))))
        ends = f"sources={';'.join(numbers[: len(origins)])}&destinations={';'.join(numbers[len(origins) :])}"
        return self._service("table", np.vstack([origins, destinations]), ends)["durations"]

    def _route(self, points: Floats) -> Any:
        return self._service(
            "route", points, "steps=true&geometries=geojson&overview=false&continue_straight=false"
        )

    def _service(self, name: str, points: Floats, query: str) -> Any:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())
        mode = {"car": "driving", "bicycle": "cycling", "foot": "walking"}[self._profile]
        if len(points) == 1:  # A table needs two.
            places, query = f"{places};{places}", f"{query}&destinations=1"
        return self._ask(f"{name}/v1/{mode}/{places}?{query}&generate_hints=false")


class Valhalla(Router):
    _side = 50

    def _snapped(self, points: Floats) -> list[Any]:
        found = (place["edges"] for place in self._action("locate", locations=points))
        return [
            (edges[0]["correlated_lat"], edges[0]["correlated_lon"]) if edges else (None, None)
            for edges in found
        ]

    def _table(self, origins: Floats, destinations: Floats) -> Any:
        rows = self._action("sources_to_targets", sources=origins, targets=destinations)["sources_to_targets"]
        return (
            rows["durations"] if isinstance(rows, dict) else [[cell["time"] for cell in row] for row in rows]
        )

    def _route(self, points: Floats) -> Any:
        return self._action("route", {"format": "osrm", "shape_format": "geojson"}, locations=points)

    def _action(self, name: str, options: dict[str, str] | None = None, **points: Floats) -> Any:
        body = {key: [{"lat": lat, "lon": lon} for lat, lon in each.tolist()] for key, each in points.items()}
        costing = {"car": "auto", "bicycle": "bicycle", "foot": "pedestrian"}[self._profile]
        return self._ask(name, {**body, **(options or {}), "costing": costing})


def connect(url: object, vehicle: Vehicle) -> Router:
    if limits := vehicle.limits():
        raise InputError(
            f"{limits[0]} says how to read a map; a router's own profile decides which roads it uses"
        )
    server = Server(url, "the router")
    _, status = server.json("status")
    if isinstance(status, dict) and {"version", "error_code"} & status.keys():
        return Valhalla(server, vehicle)
    if vehicle.profile not in (None, "car"):
        warnings.warn(
            f"OSRM routes for the profile that its data was made with, which may not be {vehicle.profile}",
            stacklevel=3,
        )
    return Osrm(server, vehicle)


def _drive(leg: Any) -> Drive:
    points = np.array(
        [point[:2] for step in leg["steps"] for point in step["geometry"]["coordinates"]], dtype=np.float64
    )
    line = points[np.append(True, np.diff(points, axis=0).any(axis=1)), ::-1]
    if not (np.abs(line) <= (90, 180)).all() or not 0 <= leg["distance"] < np.inf:
        raise ValueError
    directions: list[Direction] = []
    for step in leg["steps"]:
        move, meters = step["maneuver"], float(step["distance"])
        street = " ".join(str(step.get("name") or step.get("ref") or "").split())
        if move["type"] in ("arrive", "exit roundabout", "exit rotary") and directions:
            directions[-1] = directions[-1]._replace(meters=directions[-1].meters + meters)
        else:
            directions.append(Direction(_text(move, street), street, meters))
    return Drive(
        float(leg["distance"]), line if len(line) > 1 else line[[0, 0]], directions * bool(leg["distance"])
    )


def _text(move: Any, street: str) -> str:
    kind, side = move["type"], str(move.get("modifier", "straight"))
    if kind == "depart":
        return setting_out(move.get("bearing_after", 0), street)
    if "exit" in move:
        return at_roundabout(int(move["exit"]), street)
    if kind in ("fork", "off ramp") and side not in ("straight", "uturn"):
        return onto(f"Keep {side.split()[-1]}", street)
    return onto("Merge" if kind == "merge" else MOVES.get(side, f"Turn {side}"), street)
