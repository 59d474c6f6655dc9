"""An answer as a VROOM solution, in whole seconds. The format is that of VROOM's docs/API.md."""

import json
from typing import Any

from tourwright.model.results.timetable import Rest, Visit
from tourwright.model.results.tour import Tour
from tourwright.model.values import METERS_IN

Step = dict[str, Any]


def format_vroom(tour: Tour, meters: float | None = None, depart: float = 0.0) -> str:
    problem, table, request = tour.problem, tour._timetable, tour.problem._vroom or {}
    if table is None and problem.unit in METERS_IN:
        return _without_times(tour, tour.cost * METERS_IN[problem.unit])
    visits = table.visits if table else _without_waits(tour, depart)
    steps, driven, last = [], 0.0, visits[0]
    for at, visit in enumerate(visits):
        driven += visit.arrival - last.leave if at else 0.0
        step = _named(tour, stop := tour.order[at % len(tour.order)], at, len(visits) - 1)
        service = float(problem.service[stop]) if "id" in step and problem.service is not None else 0.0
        steps += _steps(
            step, visit, service, driven, table.rest if table else None, request.get("break") or 1
        )
        last = visit
    violations = [violation for step in steps for violation in step["violations"]]
    totals = {
        "cost": round(driven),
        "setup": 0,
        "service": sum(step["service"] for step in steps),
        "duration": round(driven),
        "waiting_time": sum(step["waiting_time"] for step in steps),
        "priority": 0,
        **({} if meters is None else {"distance": round(meters)}),
        "violations": [{"cause": "delay", "duration": max(one["duration"] for one in violations)}]
        if violations
        else [],
    }
    return _solution(tour, totals, steps)


def _without_times(tour: Tour, meters: float) -> str:
    stops = [*tour.order, *tour.order[:1]][: len(tour.legs) + 1]
    steps = [_named(tour, stop, at, len(stops) - 1) for at, stop in enumerate(stops)]
    return _solution(tour, {"cost": round(meters), "distance": round(meters)}, steps)


def _solution(tour: Tour, totals: dict[str, Any], steps: list[Step]) -> str:
    unassigned = [_named(tour, stop, 1, 2) for stop in tour.unvisited.tolist()]
    route = {"vehicle": (tour.problem._vroom or {}).get("vehicle", 1), **totals, "steps": steps}
    summary = {"routes": 1, "unassigned": len(unassigned), **totals}
    return json.dumps({"code": 0, "summary": summary, "unassigned": unassigned, "routes": [route]}) + "\n"


def _without_waits(tour: Tour, clock: float) -> tuple[Visit, ...]:
    problem, visits = tour.problem, []
    stops = [*tour.order, *tour.order[:1]][: len(tour.legs) + 1]
    for at, (stop, leg) in enumerate(zip(stops, [0.0, *tour.legs.tolist()], strict=True)):
        service = (
            0.0 if problem.service is None or at in (0, len(stops) - 1) else float(problem.service[stop])
        )
        visits.append(Visit(problem.ids[stop], clock + leg, clock + leg, clock := clock + leg + service))
    return tuple(visits)


def _named(tour: Tour, stop: int, at: int, last: int) -> Step:
    """Stops that came from no VROOM request are jobs, numbered by their rows, between a start and an end."""
    problem, end = tour.problem, "start" if at == 0 else "end" if at == last else "job"
    kind, id, index = problem._vroom["stops"][problem.ids[stop]] if problem._vroom else (end, stop + 1, None)
    step: Step = {"type": end} if kind in ("start", "end") and end != "job" else {"type": kind, "id": id}
    if "id" in step and (not problem._vroom or problem.label(stop) != problem.ids[stop]):
        step["description"] = problem.label(stop)
    if problem.lat_lon is not None:
        step["location"] = problem.lat_lon[stop, ::-1].tolist()
    return step if index is None else step | {"location_index": index}


def _steps(step: Step, visit: Visit, service: float, driven: float, rest: Rest | None, id: Any) -> list[Step]:
    def timed(step: Step, arrival: float, start: float, end: float, late: float = 0.0) -> Step:
        times = {
            "setup": 0,
            "service": round(end) - round(start),
            "waiting_time": round(start) - round(arrival),
        }
        violations = [{"cause": "delay", "duration": round(late)}] * (late > 0)
        return step | times | {"arrival": round(arrival), "duration": round(driven), "violations": violations}

    done = min(visit.start + service, visit.leave)
    arrival = visit.start if step["type"] == "start" else visit.arrival
    if rest is None or not visit.arrival <= rest.start < visit.leave:
        return [timed(step, arrival, visit.start, done, visit.late)]
    if rest.start < visit.start:
        return [
            timed({"type": "break", "id": id}, arrival, *rest[1:]),
            timed(step, rest.end, visit.start, done, visit.late),
        ]
    return [
        timed(step, arrival, visit.start, done, visit.late),
        timed({"type": "break", "id": id}, done, *rest[1:]),
    ]
