"""Files, searches and saved plans."""

from typing import Annotated, Literal

from pydantic import Field

from tourwright.model.options import Hours
from tourwright.readers.options import FORMATS
from tourwright.server import limits
from tourwright.server.requests.fields import (
    EXAMPLE_STOPS,
    Amount,
    Body,
    Longitude,
    LongText,
    Number,
    Seed,
    Text,
    Title,
    example,
    option_field,
)
from tourwright.server.requests.stops import Arranged, Ends, JobStop, Ruled


class Upload(Body):
    """The content of any file that `tourwright solve` reads."""

    model_config = example({"name": "stops.csv", "base64": "eCx5CjAsMAozLDQK"})
    name: Text = Field(description="For its extension, and for messages. It is never opened.")
    base64: str
    skip_bad_rows: bool = False
    sheet: Text | None = Field(None, description="This and the rest are the options of `tw.read`.")
    columns: dict[Text, Text | int | None] | None = Field(
        None, max_length=50, description="It also takes the roles `phone` and `notes`."
    )
    format: str | None = Field(None, pattern=f"^({'|'.join(FORMATS)})$")
    encoding: str | None = Field(
        None, pattern=r"^(utf-(8|16)|cp\d{3,4}|iso-8859-\d\d?|gb18030|koi8-r|mac-roman)$"
    )
    delimiter: Literal[",", ";", "|", "tab", "space"] | None = None
    decimal: Literal[".", ","] | None = None
    visible_rows: bool | None = None
    hash_rows: Literal["stops", "comments"] | None = None
    service_unit: Literal["s", "min", "h"] | None = None
    lon_first: bool | None = None
    east: Literal["E", "O"] | None = None
    crs: str | None = Field(None, pattern=r"^EPSG:\d{4,6}$")
    mirror: bool | None = None
    costs: Text | None = None


class Layout(Body):
    """Of the table that the stops' `details` came from, so that a download looks like it."""

    columns: list[Title] = Field(max_length=limits.MOST_DETAILS)
    delimiter: Literal[",", ";"] | None = None
    decimal: Literal[".", ","] = "."


class LeftOut(Body):
    row: int = Field(ge=0, le=10**9)
    cause: LongText
    text: LongText


class Source(Ends, Ruled):
    """Give `file`, or `stops`, or `matrix` with or without `stops`."""

    model_config = example({"stops": EXAMPLE_STOPS})
    stops: list[JobStop] | None = Field(None, min_length=1, max_length=limits.MOST_LISTED_STOPS)
    matrix: list[Annotated[list[Number | None], Field(max_length=limits.MOST_MATRIX_STOPS)]] | None = Field(
        None, min_length=1, max_length=limits.MOST_MATRIX_STOPS, description="null forbids a link."
    )
    file: Upload | None = None
    layout: Layout | None = None
    left_out: list[LeftOut] | None = Field(
        None, max_length=limits.MOST_LISTED_STOPS, description="Rows of that table, for downloads to list."
    )
    time_limit: float | None = option_field("time_limit", ge=0, le=limits.LONGEST_SEARCH)
    seed: Seed = option_field("seed")


class SolveJob(Source):
    roads: bool = Field(
        False, description="Cost is driving time on the server's map, in its present traffic."
    )
    method: Text = option_field("method")
    iterations: int | None = option_field("iterations", ge=0, le=2**53)
    exact: bool = option_field("exact")
    bound: bool = option_field("bound")
    depart: Amount | Text | None = option_field("depart")
    speed: Amount | None = option_field("speed")

    def day(self) -> Hours:
        return Hours.of({"depart": self.depart} | self.rules())


class ProfitsJob(SolveJob):
    model_config = example({"stops": EXAMPLE_STOPS, "budget": 5000})
    budget: Amount | None = option_field("budget")
    quota: Amount | None = option_field("quota")
    net: bool = option_field("net")


class RouteJob(Source, Arranged):
    depart: Amount | Text | None = option_field("depart")


class DayJob(Source):
    depart: Amount | Text = Field("07:40", description="Seconds since midnight, or HH:MM[:SS].")


JobKind = Literal["solve", "profits", "front", "route", "day"]
JOB_BODIES: dict[str, type[Source]] = {
    "solve": SolveJob,
    "profits": ProfitsJob,
    "front": SolveJob,
    "route": RouteJob,
    "day": DayJob,
}


class Points(Body):
    model_config = example({"points": [[0.002, -19.998]]})
    points: list[Annotated[list[Longitude], Field(min_length=2, max_length=2)]] = Field(
        max_length=limits.MOST_MATRIX_STOPS, description="Latitude and longitude."
    )


class NamedPlan(Body):
    model_config = example({"name": "Monday", "content": "{}"})
    name: Text = Field(description="A plan of this name is replaced.")
    content: str = Field(description="Any text. The page keeps JSON here.")
