"""Plans a round whose driving times depend on when each leg is driven."""

import itertools
import math
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.errors import InfeasibleError, InputError
from tourwright.model.options import Search
from tourwright.model.progress import Progress, supervise
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning import timed_proof, timed_search
from tourwright.roads.planning.arrival_functions import ArrivalFunctions
from tourwright.roads.planning.ordering import quick_order
from tourwright.roads.planning.request import Request, assemble, judged, total_service
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Route
from tourwright.roads.planning.stance_search import order_on
from tourwright.roads.planning.timed_days import plan_day_in_traffic, plan_day_on_matrix
from tourwright.roads.planning.timed_search import BestDrive
from tourwright.roads.traffic.timed_roads import TimedNetwork, TimedRound
from tourwright.schedule.timed_table import EXACT_STOPS, MOST_EXACT_STOPS, NO_WAY, best_on_table


def plan_in_traffic(roads: TimedNetwork, trip: Round, request: Request) -> Route:
    if request.shortest:
        raise InputError(
            "the shortest way takes no heed of the clock, so --shortest needs traffic without times"
        )
    trip, best_case = trip.connected(roads.best_case([trip.places[position] for position in trip.kept]))
    sequence = trip.sequence
    places = [None if position is None else trip.places[position] for position in sequence]
    timed = TimedRound(roads, places, np.array(list(map(trip.service, sequence))), request.depart)
    timed.best_case = trip.in_sequence(best_case)
    if (agenda := trip.agenda(request.hours)) is not None:
        return plan_day_in_traffic(agenda, timed, trip, request)
    _check_size(trip, request)
    best = BestDrive(timed)
    plan = _by_search if request.search.method == "auto" else _by_method
    lower, interrupted = plan(best, best_case, trip, request)
    if best.finish == math.inf:
        return plan_in_traffic(roads, _without_stranded(trip, best, lower == math.inf), request)
    driving = np.diff(best.times) - timed.service[best.order[1:]]
    real = _real_legs([sequence[at] for at in best.order])
    seconds, paths = [max(0.0, float(driving[leg])) for leg in real], [best.paths[leg] for leg in real]
    found = assemble(trip, _positions(trip, best.order), seconds, request)._along(
        roads.network, trip.places, paths
    )
    return replace(judged(found, lower, timed_proof.GRAIN), interrupted=interrupted)


def _by_search(
    best: BestDrive, best_case: Floats, trip: Round, request: Request
) -> tuple[float | None, bool]:
    """Leaves its answer in `best`. Returns any lower bound on the cost, and whether Ctrl-C cut it short."""
    budget, between = request.budget.capped(math.inf), len(best.trip) - 2
    starts, bounds, interrupted = _initial(trip, request), [], False
    if request.search.bound or between > EXACT_STOPS:
        # The engine's order for the best case is a strong start, and its bound holds in any traffic.
        relaxed = order_on(
            best_case,
            trip,
            Request(budget.share(1 / 3), 0, Search(bound=request.search.bound)),
        )
        starts.append(_as_order(trip, relaxed.ids))
        bounds += [] if relaxed.lower_bound is None else [relaxed.lower_bound + total_service(trip)]
        if interrupted := relaxed.interrupted:
            budget.stop()

    def check_target() -> None:
        if request.search.target is not None and best.finish - request.depart <= request.search.target:
            budget.stop()

    def snapshot() -> Progress:
        if best.finish == math.inf:
            return Progress(budget.elapsed())
        order = np.array(_positions(trip, best.order), dtype=np.int32)
        return Progress(budget.elapsed(), best.finish - request.depart, _find_order=lambda: order)

    def work() -> None:
        timed_search.search(best, budget, starts)
        if request.search.exact or between <= timed_proof.PROVEN_STOPS:
            bounds.append(timed_proof.prove(best, budget) - request.depart)

    best.on_improvement = check_target
    interrupted |= supervise(work, budget, snapshot, request.search.progress)
    return max(bounds, default=None), interrupted


def _by_method(
    best: BestDrive, best_case: Floats, trip: Round, request: Request
) -> tuple[float | None, bool]:
    """A named method sees only the times at departure, so its bound says nothing of the drive."""
    roads, places = best.trip.roads, [trip.places[position] for position in trip.kept]
    now = Weights(roads.network, roads.seconds).matrix(places, places)
    # A road that is closed at departure may open later, so it is dear rather than forbidden.
    now[np.isinf(now) & np.isfinite(best_case)] = NO_WAY
    tour = order_on(now, trip, request)
    for order in (_as_order(trip, tour.ids), *_initial(trip, request)):
        best.offer(order)
    return None, tour.interrupted


def plan_on_matrix(times: ArrivalFunctions, trip: Round, request: Request) -> Route:
    if (agenda := trip.agenda(request.hours)) is not None:
        return plan_day_on_matrix(agenda, times, trip, request)
    _check_size(trip, request)
    table, depart, budget = times._table(trip), request.depart, request.budget
    now = np.array([[times.arrival(i, j, depart) - depart for j in trip.kept] for i in trip.kept])
    starts, answers = _initial(trip, request), []

    def work() -> None:
        first = quick_order(trip.in_sequence(now), budget)
        answers.append(best_on_table(table, depart, [first, *starts], budget, exact=request.search.exact))

    if request.search.method == "auto":
        interrupted = supervise(work, budget, lambda: Progress(budget.elapsed()), request.search.progress)
        order, proven = answers[0]
    else:
        tour = order_on(now, trip, request)
        order = min([_as_order(trip, tour.ids), *starts], key=lambda order: table.finish(order, depart))
        proven, interrupted = False, tour.interrupted
    visits, clock, seconds = [trip.sequence[at] for at in order], depart, []
    for origin, destination in itertools.pairwise(visits):
        if origin is not None and destination is not None and origin != destination:
            seconds.append(times.arrival(origin, destination, clock) - clock)
            clock += seconds[-1]
        if clock == math.inf:
            raise InfeasibleError("no order was found that keeps to the allowed links", proven=proven)
        clock += trip.service(destination)
    found = assemble(trip, _positions(trip, order), seconds, request)
    return replace(judged(found, found.cost if proven else None), interrupted=interrupted)


def _check_size(trip: Round, request: Request) -> None:
    if request.search.exact and request.search.method != "auto":
        raise InputError("where times depend on departure, only the default method gives a proof")
    if request.search.exact and len(trip.sequence) - 2 > MOST_EXACT_STOPS:
        raise InputError(
            f"where times depend on departure, a proof takes at most {MOST_EXACT_STOPS} stops between the "
            f"ends, not {len(trip.sequence) - 2:,}"
        )


def _without_stranded(trip: Round, best: BestDrive, proven: bool) -> Round:
    """Blames the first stop that the best drive does not reach, or the last one that it does not leave."""
    at = int(np.isinf(best.times).argmax())
    origin, destination = (trip.sequence[best.order[step]] for step in (at - 1, at))
    assert origin is not None and destination is not None
    onward = at < len(best.order) - 1 and np.isfinite(
        best.trip.durations(best.order[at - 1], best.times[at - 1])[-1]
    )
    blamed, way = (destination, "to") if onward or at == 1 else (origin, "on from")
    try:
        return trip.without(
            {blamed: f"the roads {way} {trip.stops[blamed]} close before the vehicle can drive them"}
        )
    except InfeasibleError as error:
        if proven:
            raise
        raise InfeasibleError(f"no route was found, though one may exist: {error}") from None


def _initial(trip: Round, request: Request) -> list[Nodes]:
    orders = [
        [position for position in order.tolist() if position not in trip.skipped] for order in request.starts
    ]
    if any(sorted(order) != trip.kept for order in orders):
        raise InputError("the initial order must visit each stop once")
    return [_as_order(trip, [trip.stops[position].id for position in order]) for order in orders]


def _as_order(trip: Round, ids: list[str]) -> Nodes:
    """From the ids of the stops in visiting order to their places in `trip.sequence`."""
    sequence = trip.sequence
    if trip.ends.closed and sequence[0] is not None:
        at = ids.index(trip.stops[sequence[0]].id)
        ids = ids[at:] + ids[:at]
    between = {
        trip.stops[position].id: at for at, position in enumerate(sequence[1:-1], 1) if position is not None
    }
    return np.array([0, *(between[id] for id in ids if id in between), len(sequence) - 1], dtype=np.int32)


def _positions(trip: Round, order: Nodes) -> list[int]:
    sequence = trip.sequence
    return list(dict.fromkeys(position for at in order.tolist() if (position := sequence[at]) is not None))


def _real_legs(visits: list[int | None]) -> list[int]:
    return [
        leg for leg, ends in enumerate(itertools.pairwise(visits)) if None not in ends and ends[0] != ends[1]
    ]
