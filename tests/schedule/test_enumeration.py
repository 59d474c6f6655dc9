"""Every mix of windows, service, precedence, a break and ends, against plain enumeration."""

import math
import os
import warnings
from dataclasses import replace

import numpy as np
import pytest

import tourwright as tw
from support.days import SmallDay, check_schedule
from tourwright.schedule import beams

pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("ignore::UserWarning")]

OBJECTIVES = ("travel", "finish", "duration")


def seeds(count):
    """The sanitizers need only to see each path of the kernels, and take ten times as long."""
    return range(count // 8 if "ASAN_OPTIONS" in os.environ else count)


def problem_of(day, **more):
    return tw.Problem.from_matrix(day.costs, **day.columns(), **more)


def figures(day, answer, minimize):
    """Lateness and the objective, as reported."""
    report = answer.to_dict()
    begins = max(report["depart"], answer.schedule[0].start if day.start is not None else 0)
    spend = day.travel(answer.order) if minimize == "travel" else report["finish"] - begins
    return sum(report["late_by"].values()), spend


@pytest.fixture(params=["beams", "annealing"])
def proves(request, monkeypatch):
    """Without beams, annealing alone must find the best."""
    if request.param == "annealing":
        monkeypatch.setattr(beams, "MOST_STOPS", 0)
        monkeypatch.setattr(beams, "MOST_TIMED_STOPS", 0)
    return request.param == "beams"


@pytest.mark.parametrize("minimize", OBJECTIVES)
def test_solve_is_least_late_and_then_best(minimize, proves):
    for seed in seeds(100 if proves else 30):
        day = SmallDay.random(seed, None if minimize != "duration" else 2 + seed % 4)
        if not proves and minimize == "duration":  # Only beams weigh a later window or break.
            day.hours, day.rest = [windows[:1] for windows in day.hours], None
        best = min(day.best_of(order, minimize) for order in day.orders())
        tour = tw.solve(
            problem_of(day), minimize=minimize, exact=proves, iterations=4 if proves else 30, **day.keywords()
        )
        check_schedule(day, tour)
        assert figures(day, tour, minimize) == best == day.best_of(tour.order, minimize), seed
        assert tour.cost == day.travel(tour.order)
        assert tour.optimal or not proves


def test_refusing_is_right_and_proven():
    refused = 0
    for seed in range(80):
        day = SmallDay.random(seed)
        if min(day.best_of(order, "travel") for order in day.orders())[0] == 0:
            assert tw.solve(problem_of(day), late="refuse", **day.keywords()).late == []
            continue
        with pytest.raises(tw.InfeasibleError, match="no order keeps every window") as raised:
            tw.solve(problem_of(day), late="refuse", **day.keywords())
        refused += raised.value.proven
    assert refused > 10


def test_skipping_leaves_out_the_fewest(proves):
    for seed in seeds(60):
        day = SmallDay.random(seed)
        best = min((day.best_of(order, "travel")[0], -len(order)) for order in day.orders(optional=True))
        tour = tw.solve(problem_of(day), late="skip", iterations=4 if proves else 30, **day.keywords())
        check_schedule(day, tour)
        assert (figures(day, tour, "travel")[0], -len(tour.order)) == best, seed
        assert len(tour.to_dict().get("skipped", ())) == len(day.costs) - len(tour.order)


@pytest.mark.parametrize("goal", [{"budget": 18}, {"quota": 9}, {"net": True}])
@pytest.mark.parametrize("minimize", ["travel", "finish"])
def test_profits_takes_the_best_stops_that_fit(goal, minimize, proves):
    for seed in seeds(50 if proves else 20):
        day, options = SmallDay.random(seed), []
        for order in day.orders(optional=True):
            (late, spend), prize = day.best_of(order, minimize), sum(day.prizes[stop] for stop in order)
            loss = -prize if "budget" in goal else spend - prize * ("net" in goal)
            if spend <= goal.get("budget", math.inf):
                options.append((late, prize < goal.get("quota", 0), loss))
        keywords = (
            goal | day.keywords() | {"minimize": minimize, "exact": proves, "iterations": 4 if proves else 30}
        )
        if not options or min(options)[1]:
            with pytest.raises(tw.InfeasibleError):
                tw.profits(problem_of(day, prizes=day.prizes), **keywords)
            continue
        tour = tw.profits(problem_of(day, prizes=day.prizes), **keywords)
        check_schedule(day, tour)
        late, _, loss = min(options)
        assert (figures(day, tour, minimize)[0], tour.objective) == (
            late,
            -loss if "budget" in goal else loss,
        ), seed
        assert tour.optimal or not proves


def test_times_that_depend_on_the_departure(proves):
    for seed in seeds(60):
        day = replace(SmallDay.random(seed), slower_from=15)
        times = tw.TimedMatrix.from_periods([0, 15], [day.costs, 2 * day.costs], **day.columns())
        route = tw.route(times, minimize="finish", iterations=4 if proves else 30, **day.keywords())
        best = min(day.best_of(order, "finish") for order in day.orders())
        assert figures(day, route, "finish") == pytest.approx(best), seed
        assert route.cost == pytest.approx(route.to_dict()["finish"] - route.depart)
        assert route.optimal == proves or len(day.costs) < 3


@pytest.mark.parametrize("minimize", OBJECTIVES)
def test_a_narrow_beam_never_bounds_above_the_best(minimize, monkeypatch):
    monkeypatch.setattr(beams, "MOST_BYTES", 20_000)
    for seed in range(15):
        day = SmallDay.random(seed, 11)
        day.hours, day.rest = [[(a, b + 60) for a, b in windows[:1]] for windows in day.hours], None
        times = tw.TimedMatrix.from_periods([0], [day.costs], **day.columns())
        with monkeypatch.context() as wide:
            wide.setattr(beams, "MOST_BYTES", 1e8)
            best = tw.solve(problem_of(day), minimize=minimize, exact=True, **day.keywords())
        assert best.optimal
        ask = tw.solve if minimize == "travel" else tw.route
        found = ask(
            problem_of(day) if minimize == "travel" else times,
            minimize=minimize,
            bound=True,
            iterations=1,
            **day.keywords(),
        )
        report = best.to_dict()
        value = best.cost if minimize == "travel" else report["finish"] - report["depart"]
        assert (found.lower_bound or 0) <= value + 1e-9 <= found.cost + 2e-9


def test_forbidden_links_come_before_lateness():
    costs = np.array([[0, 1, 5], [np.inf, 0, 1], [np.inf, 5, 0]])
    with pytest.raises(tw.InfeasibleError, match="allowed links"):
        tw.solve(tw.Problem.from_matrix(costs, hours=[None, (0, 9), None]))
    costs[1, 0] = 1
    with warnings.catch_warnings(action="ignore"):
        tour = tw.solve(tw.Problem.from_matrix(costs, hours=[None, (0, 2), None]))
    assert (tour.order, tour.late) == ([0, 2, 1], ["2"])
