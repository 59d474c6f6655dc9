"""Groups many problems into jobs, and divides one time limit among those."""

import heapq
from collections.abc import Mapping, Sequence

BUNDLE_STOPS = 3000  # Tenths of a second of work, against milliseconds to send a job.
BUNDLES_PER_WORKER = 8  # At least, where there are enough problems, so that the workers end together.


def bundles(sizes: Mapping[int, int], workers: int) -> list[list[int]]:
    """The problems' indices in groups, so that handing out a job costs little beside solving it."""
    capacity = min(BUNDLE_STOPS, sum(sizes.values()) / (BUNDLES_PER_WORKER * workers))
    groups: list[list[int]] = []
    room = 0.0
    for index, size in sizes.items():
        if size > room:
            groups.append([])
            room = capacity
        groups[-1].append(index)
        room -= size
    return groups


def timetable(sizes: Sequence[int], workers: int) -> list[tuple[int, float]]:
    """Each job's index, in the order to start them, with its share of the time left at that moment.

    Jobs are dealt to the workers largest first, and each worker's time is divided by size. Shares of
    what is left, unlike fixed times, pass on whatever earlier jobs saved or overran.
    """
    loads = [(0, worker) for worker in range(workers)]
    places = []
    for index in sorted(range(len(sizes)), key=lambda index: -sizes[index]):
        before, worker = loads[0]
        heapq.heapreplace(loads, (before + sizes[index], worker))
        places.append((index, worker, before))
    totals = {worker: load for load, worker in loads}
    places.sort(key=lambda place: place[2] / totals[place[1]])
    return [(index, sizes[index] / (totals[worker] - before)) for index, worker, before in places]
