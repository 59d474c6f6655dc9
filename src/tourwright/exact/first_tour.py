"""The tour that an exact method sets out to beat."""

from tourwright.model.tour_run import TourRun
from tourwright.search.small_tours import shorten
from tourwright.search.twins import offer_together

KICKS_PER_NODE = 3


def offer_quick_tour(run: TourRun) -> None:
    """Its effort is counted and not timed, so that a proof ends on the same tour each time."""
    budget, kicks = run.budget, KICKS_PER_NODE * run.cycle.size
    tour = shorten(run.cycle, run.best, kicks=kicks, seed=budget.seed, deadline=budget.deadline)
    offer_together(run, tour)
