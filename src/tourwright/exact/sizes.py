"""Refuses a problem that an exact method could not finish or hold."""

from tourwright.model.errors import InputError
from tourwright.model.tour_run import TourRun

MOST_STOPS = {"brute-force": 13, "held-karp": 23, "branch-and-bound": 40, "branch-and-cut": 2500}


def check_size(run: TourRun, method: str, most: int | None = None) -> None:
    stops, most = len(run.problem), most or MOST_STOPS[method]
    if stops <= most:
        return
    advice = "use branch-and-cut"
    if stops > MOST_STOPS["branch-and-cut"]:
        advice = "use the method auto with --bound, to learn how far its tour can be from optimal"
    raise InputError(f"{method} takes at most {most:,} stops, and this problem has {stops:,}; {advice}")
