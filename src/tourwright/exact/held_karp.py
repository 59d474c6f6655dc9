"""`held-karp`: dynamic programming over subsets of the stops."""

from tourwright.exact.sizes import check_size
from tourwright.model.tour_run import TourRun
from tourwright.search.small_tours import shortest_cycle
from tourwright.search.twins import offer_together


def solve(run: TourRun) -> None:
    check_size(run, "held-karp")
    if (tour := shortest_cycle(run.cycle, run.budget.deadline)) is not None:
        offer_together(run, tour)
        run.settle()
    else:
        # An unfinished table holds no tour.
        from tourwright.exact.first_tour import offer_quick_tour

        offer_quick_tour(run)
