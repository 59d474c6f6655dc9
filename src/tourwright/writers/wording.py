"""Results' figures in words, for the terminal, pictures and pages alike."""

import math
from typing import TYPE_CHECKING

from tourwright.model.problem import Problem
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.results.tour import Tour
from tourwright.model.spoken import amount

if TYPE_CHECKING:
    from tourwright.model.results.front import Front

MOST_STOPS_SHOWN = 30
LONGEST_LABEL = 40
UNIT_NAMES = {"m": "metres", "km": "kilometres", "mi": "miles", "s": "seconds"}
PROVEN = {"travel": " in travel", "finish": " in its finish", "duration": " in time away"}


def shortened(text: str, most: int = LONGEST_LABEL) -> str:
    """On one line."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def headline(tour: Tour) -> str:
    count, name = len(tour.positions), shortened(tour.problem.name, 60)
    stops = f"{count:,} of the {len(tour.problem):,}" if count < len(tour.problem) else f"{count:,}"
    shape = f"{'loop' if tour.closed else 'path'} of {stops} stop{'s' * (len(tour.problem) != 1)}"
    return f"{name}: a {shape}" if name else f"A {shape}"


def reading_in_words(problem: Problem) -> str:
    """The count, the columns used, and the unit."""
    unit = UNIT_NAMES.get(problem.unit or "")
    straight = problem.matrix is None and not problem.trace and problem.unit != "s"
    costs = f"{'straight lines' if straight else 'costs'} in {unit}" if unit else "costs have no unit"
    plain = (
        "a matrix"
        if problem.matrix is not None
        else f"{problem.metric} points"
        if problem.has_costs
        else "a map's nodes"
    )
    left_out = f", and {len(problem.left_out):,} left out" * bool(problem.left_out)
    count = f"{len(problem):,} stop{'s' * (len(problem) != 1)}{left_out}"
    return " ".join(f"{count}; {problem._read or plain}; {costs}".split())


def cost_in_words(tour: Tour) -> str:
    if isinstance(tour, ProfitTour):  # Its proof and its bound are not about the cost alone.
        spent = amount(tour.cost + tour.service, tour.problem.unit)
        return f"prize {amount(tour.prize)} for {spent}{', proven optimal' * tour.optimal}"
    cost = amount(tour.cost, tour.problem.unit)
    if tour.optimal:
        minimized = "" if tour._timetable is None else PROVEN[tour._timetable.minimize]
        return f"{cost}, proven optimal{minimized}"
    if tour.lower_bound is None:
        return cost
    bound = f"lower bound {amount(tour.lower_bound, tour.problem.unit)}"
    if not tour.gap or tour.gap < 0:
        return f"{cost} ({bound})"
    # Rounding up keeps "at most" true.
    digits = max(1, -math.floor(math.log10(100 * tour.gap)))
    percent = math.ceil(100 * tour.gap * 10**digits) / 10**digits
    return f"{cost}, at most {percent:.{digits}f}% above optimal ({bound})"


def order_in_words(tour: Tour) -> str:
    def label(stop: int) -> str:
        return shortened(tour.problem.label(stop))

    back = [tour.positions[0]] if tour.closed and len(tour.positions) > 1 else []
    if len(tour.positions) <= MOST_STOPS_SHOWN:
        return " → ".join(map(label, [*tour.positions, *back]))
    return " → ".join([*map(label, tour.positions[:6]), "…", *map(label, [*tour.positions[-3:], *back])])


def method_in_words(tour: Tour) -> str:
    return f"{tour.method}, {tour.seconds:.2f} s{', interrupted' * tour.interrupted}"


def outcome_facts(tour: ProfitTour) -> dict[str, str]:
    """From a label to its text. The proof or the bound stands beside the figure that it is about."""
    problem, unit = tour.problem, tour.problem.unit
    assert problem.prizes is not None
    facts = {
        "prize": f"{amount(tour.prize)} of {amount(problem.prizes.sum())}",
        "cost": amount(tour.cost, unit),
    }
    if tour.service:
        facts["service"] = amount(tour.service, unit)
    if tour.penalty:
        facts["penalty"] = amount(tour.penalty)
    if tour.goal == "budget":
        subject, bound = "prize", "" if tour.prize_bound is None else f" (at most {amount(tour.prize_bound)})"
    else:
        subject = "net" if tour.goal == "net" else "cost" if tour.objective == tour.cost else "total"
        unit = unit if subject == "cost" else None
        facts[subject] = amount(tour.objective, unit)
        bound = "" if tour.lower_bound is None else f" (lower bound {amount(tour.lower_bound, unit)})"
    facts[subject] += ", proven optimal" if tour.optimal else bound
    if tour.limit is not None:
        facts[tour.goal] = amount(tour.limit, problem.unit if tour.goal == "budget" else None)
    return facts


def front_headline(front: "Front") -> str:
    points = f"{len(front):,} best trade-off{'s' * (len(front) != 1)} between cost and prize"
    name = shortened(front.problem.name, 60)
    return f"{name + ': ' if name else ''}{points}{', proven complete' * front.exact}"
