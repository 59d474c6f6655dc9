"""Stops, and the rules of their day."""

from typing import Annotated, Any, Literal

from pydantic import Field

from tourwright.model.hours import ANY_TIME, MOST_WINDOWS, Windows
from tourwright.model.options import EndsChoice, declaration
from tourwright.roads.planning.arrangement import Arrangement
from tourwright.server import limits
from tourwright.server.dispatch.fleet import MOST_TRIP_STOPS
from tourwright.server.requests.fields import (
    Amount,
    Body,
    Cell,
    Id,
    Latitude,
    Longitude,
    LongText,
    Number,
    Text,
    Time,
    Title,
    Window,
    example,
    option_field,
)


class Papers(Body):
    """What goes with a stop to its driver and to the downloads, and has no bearing on the plan."""

    address: LongText | None = None
    phone: Text | None = None
    notes: LongText | None = None
    details: dict[Title, Cell] | None = Field(
        None, max_length=limits.MOST_DETAILS, description="The stop's row of your own table, by column."
    )

    def papers(self) -> dict[str, Any]:
        return self.given(*Papers.model_fields)

    def for_planning(self) -> dict[str, Any]:
        return {key: value for key, value in self.given().items() if key not in Papers.model_fields}


class TripStop(Papers):
    """Give `lat` and `lon`, or a map's `node`."""

    id: Id | None = Field(None, description="Default: the name, else the node, else the row number.")
    name: Text | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    node: Id | None = None
    service: Amount | None = Field(None, description="Seconds spent there.")
    opens: Time | None = Field(None, description="Service starts no sooner. HH:MM, or seconds.")
    closes: Time | None = Field(None, description="Service starts no later.")
    hours: Text | Annotated[list[Window], Field(max_length=MOST_WINDOWS)] | None = Field(
        None, description='Several windows: "09:00-12:30, 14:30-18:00", or a list of pairs.'
    )
    after: Annotated[list[Id], Field(max_length=MOST_TRIP_STOPS)] | Id | None = Field(
        None, description="The ids of stops that must come earlier."
    )


class AddedStop(TripStop):
    model_config = example({"id": "Harbour", "lat": 0.018, "lon": -19.994})
    id: Id


class JobStop(TripStop):
    """Give `lat` and `lon`, `x` and `y`, or a map's `node`."""

    x: Number | None = None
    y: Number | None = None
    prize: Amount | None = None
    penalty: Amount | None = None
    required: bool | None = None


class Ends(Body):
    start: Id | None = option_field("start")
    end: Id | None = option_field("end")
    open: bool = option_field("open")

    def ends(self) -> EndsChoice:
        """An id is text, whereas the library would take a number for a position."""
        start, end = (None if id is None else str(id) for id in (self.start, self.end))
        return EndsChoice(start, end, self.open)


class Ruled(Body):
    """None of these has a default here, since stored digests of requests hold the defaults."""

    minimize: Literal["travel", "finish", "duration"] | None = option_field("minimize")
    late: Literal["allow", "skip", "refuse"] | None = Field(None, description=declaration("late")[1].help)
    break_: Text | None = Field(None, alias="break", description=declaration("break_")[1].help)
    ignore_hours: bool | None = Field(None, description=declaration("ignore_hours")[1].help)

    def rules(self) -> dict[str, Any]:
        """Those that were given, as keywords."""
        names = (*Ruled.model_fields, "speed")
        return {name: value for name in names if (value := getattr(self, name, None)) is not None}


class Arranged(Body):
    order: list[Text] | None = Field(
        None,
        max_length=limits.MOST_MATRIX_STOPS,
        description="The id of every stop, in an order to begin with.",
    )
    pinned: list[Text] | None = Field(
        None, max_length=limits.MOST_MATRIX_STOPS, description="The stops that keep their places in `order`."
    )
    shift: Annotated[float, Field(gt=0, le=1e7)] | None = Field(
        None, description="Seconds from setting out, after which the end of the day is late."
    )

    def arrangement(self) -> Arrangement:
        return Arrangement(self.order or (), self.pinned or ())

    def start_hours(self, own: Windows, depart: float) -> Windows:
        """The start's hours bound the day, so they are what a shift shortens."""
        opens, closes = (own[0][0], own[-1][1]) if own else ANY_TIME
        return own if self.shift is None else ((opens, min(closes, max(opens, depart) + self.shift)),)
