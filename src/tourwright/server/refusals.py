"""The ways in which a server turns down a sound request. A refused request changes nothing."""

from concurrent.futures import Future
from typing import Any

from tourwright.model.errors import TourwrightError


class NotFoundError(TourwrightError):
    """There is no such trip, stop or job."""


class ConflictError(TourwrightError):
    """The request does not fit the present state."""


class FullError(TourwrightError):
    """A limit is reached for now."""


class UnavailableError(TourwrightError):
    """The request could not be stored. It may be sent again."""


class NotYetError(TourwrightError):
    """The task is to be tried again once `future` is done. No client ever sees it."""

    def __init__(self, future: Future[Any]) -> None:
        super().__init__("the trip is being planned")
        self.future = future
