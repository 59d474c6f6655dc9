"""What clients send. The descriptions are those of /openapi.json."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from tourwright.model.hours import ANY_TIME, MOST_WINDOWS, Windows
from tourwright.model.options import EndsChoice, Hours, declaration
from tourwright.model.values import plain_number
from tourwright.readers.options import FORMATS
from tourwright.roads.planning.arrangement import Arrangement
from tourwright.server import limits
from tourwright.server.dispatch.fleet import MOST_TRIP_STOPS

Text = Annotated[str, Field(min_length=1, max_length=limits.LONGEST_TEXT)]
Id = Text | Annotated[int, Field(ge=-(2**63), lt=2**63)]
LongText = Annotated[str, Field(max_length=limits.LONGEST_NOTE)]
Title = Annotated[str, Field(max_length=limits.LONGEST_TEXT)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Number = Annotated[float, Field(ge=-1e100, le=1e100)]
Cell = LongText | bool | Number | None
Amount = Annotated[float, Field(ge=0, le=1e100)]
Moment = Annotated[float, Field(ge=0, le=1e13)] | Text
Seed = Annotated[int, Field(ge=0, lt=2**53)]
Expiry = Annotated[float, Field(gt=0, le=limits.LONGEST_EXPIRY)]
Time = Annotated[float, Field(ge=-1e10, le=1e10)] | Text
Window = Annotated[list[Time | None], Field(min_length=2, max_length=2)]
TRIP_ID = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"
TIME = "Unix seconds, ISO 8601 or HH:MM[:SS]. A number below 1e9 is on the trip's own clock. Default: now."
EXAMPLE_STOPS = [
    {"id": "Depot", "lat": 0.002, "lon": -19.998, "prize": 0},
    {"id": "School", "lat": 0.004, "lon": -19.982, "prize": 5},
    {"id": "Pool", "lat": 0.027, "lon": -19.996, "prize": 8},
]


def example(value: dict[str, Any]) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [value]})


def option_field(name: str, **server_limits: Any) -> Any:
    default, declared = declaration(name)
    # Stored digests of requests hold the defaults as 500, and not 500.0.
    return Field(
        plain_number(default) if isinstance(default, float) else default,
        description=declared.help,
        **server_limits,
    )


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    def given(self, *names: str) -> dict[str, Any]:
        """The fields that have a value: all of them, or those named."""
        return self.model_dump(exclude_none=True, by_alias=True, include=set(names) or None)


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


class NewTrip(Ends, Ruled, Arranged):
    model_config = example(
        {"stops": [{key: stop[key] for key in ("id", "lat", "lon")} for stop in EXAMPLE_STOPS]}
    )
    stops: list[TripStop] = Field(min_length=1, max_length=MOST_TRIP_STOPS)
    id: str | None = Field(None, pattern=TRIP_ID, description="Your own id for the trip.")
    name: Text | None = None
    depart: Moment | None = Field(
        None,
        description="Seconds since midnight or HH:MM[:SS], on `date`; or Unix seconds or "
        "ISO 8601, at which the trip's clock reads 0. Default: when the start opens, or else now, "
        "with the clock at 0. A trip with hours of the day always counts from midnight.",
    )
    date: str | None = Field(
        None,
        pattern=r"^\d{4}-\d\d-\d\d$",
        description="Default: today, or the day on which `depart` is nearest.",
    )
    timezone: Text | None = Field(
        None, description="Of its times of day, such as Europe/Lisbon. Default: the server's."
    )
    threshold: float = option_field("threshold", ge=0, le=1)
    min_gain: float = option_field("min_gain", ge=0, le=1e9)
    max_detour: float | None = option_field("max_detour", ge=0, le=1e9)
    snap_distance: float = option_field("snap_distance", ge=0, le=2000)
    seed: Seed = option_field("seed")


class GpsFix(Body):
    lat: Latitude
    lon: Longitude
    time: Moment = Field(description="Unix seconds or ISO 8601.")


class Position(Body):
    """Give `lat` and `lon`, or `node`, or several `fixes` in any order."""

    model_config = example({"lat": 0.002, "lon": -19.996})
    lat: Latitude | None = None
    lon: Longitude | None = None
    node: Id | None = None
    time: Moment | None = Field(None, description=TIME)
    fixes: list[GpsFix] | None = Field(None, max_length=limits.MOST_FIXES)


class ProbeReport(Body):
    model_config = example({"vehicle": "bus 7", "fixes": [{"lat": 0.002, "lon": -19.996, "time": 1.75e9}]})
    vehicle: Id
    fixes: list[GpsFix] = Field(max_length=limits.MOST_FIXES)


class Arrival(Body):
    model_config = example({"stop": "School"})
    stop: Id = Field(description="Named, so that a repeat cannot finish the stop after it.")
    time: Moment | None = Field(None, description=TIME)


class Report(Body):
    model_config = example({"stop": "School", "outcome": "done"})
    stop: Id
    outcome: Literal["arrived", "done", "skipped", "undo"] = Field(
        description="`undo` takes back the latest report, which must be of this stop."
    )
    reason: Text | None = Field(None, description="Why it was skipped.")
    time: Moment | None = Field(None, description=TIME)
    id: Text | None = Field(None, description="Your own, which the trip then shows as `last_report`.")


class TripName(Body):
    model_config = example({"name": "Van 2"})
    name: Text


class LinkRequest(Body):
    base: str | None = Field(
        None,
        pattern=r"^https?://[!-~]+/$",
        max_length=500,
        description="The page's address, for `url` and `qr`.",
    )


class Road(Body):
    """One direction between two neighbouring nodes, or both of the street nearest to `lat` and `lon`."""

    tail: Id | None = Field(None, alias="from")
    to: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None


class RoadUpdate(Road):
    """A road, with `speed` or `seconds`."""

    speed: Amount | None = Field(None, description="km/h. 0 closes the road.")
    seconds: Amount | None = None
    expires_in: Expiry | None = Field(None, description="Seconds. Default: the request's.")


class TrafficUpdate(Body):
    model_config = example({"updates": [{"from": "2", "to": "3", "speed": 5}], "expires_in": 900})
    updates: list[RoadUpdate] = Field(max_length=limits.MOST_TRAFFIC_ROWS)
    expires_in: Expiry | None = Field(None, description="Seconds. Default: until it is reset.")


class TrafficReset(Body):
    roads: list[Road] | None = Field(None, max_length=limits.MOST_TRAFFIC_ROWS, description="Default: all.")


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


class Points(Body):
    model_config = example({"points": [[0.002, -19.998]]})
    points: list[Annotated[list[Longitude], Field(min_length=2, max_length=2)]] = Field(
        max_length=limits.MOST_MATRIX_STOPS, description="Latitude and longitude."
    )


class SavedPlan(Body):
    model_config = example({"name": "Monday", "content": "{}"})
    name: Text = Field(description="A plan of this name is replaced.")
    content: str = Field(description="Any text. The page keeps JSON here.")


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
