"""`tw.TimedMatrix`: times between stops that depend on the departure."""

import os
from typing import Self

from tourwright.model.errors import InputError
from tourwright.readers.benchmarks.mamut import read_arrival_functions
from tourwright.roads.planning.arrival_functions import ArrivalFunctions


class TimedMatrix(ArrivalFunctions):
    """Times between stops that depend on the departure.

    Build one with `from_periods`, `from_arcs` or `read`, and give it to `tw.route` with no map.

    Where leaving later would arrive sooner, the vehicle waits, and the wait counts as part of the leg.
    `hours` and `after` are as for a `Problem`.
    """

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """A MAMUT `.atf.json` file, perhaps gzipped, with the service times of the `.vrp.json` beside it."""
        arcs, service = read_arrival_functions(path)
        try:
            return cls.from_arcs(arcs, service=service)
        except InputError as fault:
            raise InputError(fault.cause, file=os.fspath(path)) from None
