"""What the server sends. These describe /openapi.json, and the tests hold the server to them."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from tourwright.server.requests.plans import JobKind, Layout, LeftOut

Point = Annotated[list[float], Field(min_length=2, max_length=2, description="Latitude and longitude.")]
Box = Annotated[list[float], Field(min_length=4, max_length=4, description="South, west, north and east.")]
Line = list[Point]


class Problem(BaseModel):
    detail: str = Field(description="The cause, in words.")


class Visit(BaseModel):
    id: str
    arrival: float | None
    start: float | None = Field(description="Of the service.")
    leave: float | None


class Rest(BaseModel):
    at: str
    start: float
    end: float


class Answer(BaseModel):
    """What `--json` prints."""

    order: list[str]
    closed: bool
    cost: float | None
    optimal: bool
    lower_bound: float | None
    method: str
    seed: int
    seconds: float
    unit: str | None
    version: int
    schedule: list[Visit] = Field([], description="This and the next seven come only with a day's rules.")
    late: list[str] = []
    late_by: dict[str, float] = {}
    conflicts: list[str] = []
    windows: dict[str, list[list[float | None]]] = Field({}, description="By id, as the plan read them.")
    rest: Rest | None = Field(None, alias="break")
    minimize: str | None = None
    finish: float | None = None


class Leg(BaseModel):
    origin: str = Field(alias="from")
    to: str
    seconds: float | None
    meters: float | None
    arrival: float | None = Field(description="On the trip's clock.")


class Stop(BaseModel):
    id: str
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    node: str | None = None
    service: float | None = None
    prize: float | None = None
    hours: str | list[list[float | None]] | None = None
    after: list[str] | None = None
    address: str | None = None
    phone: str | None = None
    notes: str | None = None
    details: dict[str, str | bool | float | None] | None = None


class Change(BaseModel):
    kind: Literal[
        "snapshot",
        "created",
        "replanned",
        "retimed",
        "arrived",
        "added",
        "removed",
        "finished",
        "traffic",
        "late",
        "reported",
        "renamed",
    ]
    reason: str
    seconds_saved: float | None = Field(description="Against the old plan, if that could still be driven.")
    extra_meters: float
    time: float = Field(description="The Unix time of its cause.")


class Progressing(BaseModel):
    id: str
    name: str
    status: Literal["active", "finished"]
    revision: int = Field(description="Rises by one with each of the trip's events.")
    date: str | None = None
    timezone: str | None = None
    epoch: float = Field(description="The Unix time at which the trip's clock reads 0.")
    next_stop: str | None
    position: Point | None


class Report(BaseModel):
    stop: str
    outcome: Literal["arrived", "done", "skipped"]
    time: float = Field(description="On the trip's clock.")
    reason: str | None = None
    also: list[str] = Field([], description="The stops skipped with it, since they must come after it.")


class Timetable(Answer):
    depart: float
    meters: float | None
    legs: list[Leg]
    lines: list[Line]
    warnings: list[str]


class SavedPlan(BaseModel):
    id: int
    name: str
    saved: float = Field(description="Unix seconds.")


class WholePlan(SavedPlan):
    content: str


class SavedPlans(BaseModel):
    plans: list[SavedPlan]


class Deleted(BaseModel):
    deleted: bool = Field(description="False if there was none.")


class Trip(Answer, Progressing):
    depart: float
    meters: float | None
    legs: list[Leg]
    stops: list[Stop]
    done: list[str]
    remaining: list[str]
    blocked: list[str] = Field(description="Cut off by closures. They return to the plan when a way opens.")
    way: Line = Field(description="The streets from the vehicle to its next stop.")
    end: str | None = Field(None, description="The start of a loop, a named end, or null for a free one.")
    planned: dict[str, float] = Field({}, description="By id, the arrival as it was first planned.")
    dropped: list[Stop] = Field([], description="Removed, or skipped without a visit.")
    reports: list[Report] = Field([], description="In order, without those that were undone.")
    last_report: str | None = None
    warnings: list[str] = []
    change: Change | None = Field(None, description="In events only.")


class TripSummary(Progressing):
    stops_done: int
    stops_left: int
    stops_blocked: int
    outcomes: dict[str, int] = Field(
        {}, description="Stops `done`, `skipped` and `open`, without the two ends."
    )
    finish: float = Field(description="On the trip's clock.")


class Trips(BaseModel):
    trips: list[TripSummary]


class Lines(BaseModel):
    lines: list[Line] = Field(description="One for each leg.")


class Receipt(BaseModel):
    accepted: int
    repeated: int = Field(description="Fixes that the server already had, or that are too old to tell.")
    warnings: list[str] = []


class Link(BaseModel):
    token: str = Field(description="Sees and reports on this trip only.")
    path: str = Field(
        description="Of the driver's page, with the token in its fragment, which is never sent."
    )
    url: str | None = Field(None, description="This and the rest come only with a `base`.")
    local: bool | None = Field(None, description="Whether `url` works only on the server's own machine.")
    qr: list[str] | None = Field(None, description="The rows of its QR code, with 1 for dark.")


class Revoked(BaseModel):
    revoked: bool = Field(description="False if there was no link.")


class Health(BaseModel):
    status: Literal["ok"]


class Applied(BaseModel):
    applied: int = Field(description="The number of rows that named a road.")
    unmatched: list[int] = Field(description="The 0-based positions of the others.")


class Street(BaseModel):
    """One direction of a street, from junction to junction."""

    tail: str = Field(alias="from")
    to: str
    closed: bool
    seconds: float | None
    usual_seconds: float
    meters: float | None
    source: Literal["map", "set", "probes"]
    expires: float | None
    line: Line


class Traffic(BaseModel):
    count: int = Field(description="Of all the streets that are not at their usual pace.")
    streets: list[Street] = Field(description="Those that were set come first, and then the slowest.")


class MapFacts(BaseModel):
    name: str
    credit: str
    bounds: Box | None
    centre: Box | None = Field(description="The part with the most streets.")
    example: list[Stop]


class Place(BaseModel):
    label: str
    lat: float
    lon: float
    match: str


class Places(BaseModel):
    places: list[Place]


class Fault(BaseModel):
    point: int = Field(description="From 0.")
    swapped: bool = Field(description="Whether it has a road with latitude and longitude exchanged.")
    meters: float = Field(description="Roughly, to the nearest road.")


class Faults(BaseModel):
    faults: list[Fault]


class Sheet(BaseModel):
    sheets: list[str] = Field(description="Of a workbook, with this one first.")
    titles: list[str]
    roles: dict[str, int] = Field(description="From a role to its 1-based column.")
    rows: list[list[str]]
    count: int


class SheetPreview(BaseModel):
    sheet: Sheet | None = Field(description="Null for a file that is no table.")


class Found(BaseModel):
    match: Literal["exact", "near", "street", "none"] = Field(
        description="With `none`, it has no coordinates."
    )
    why: str
    choices: list[Place] = Field(description="The best first.")


class ReadStop(Stop):
    penalty: float | None = None
    required: bool | None = None
    row: int | None = Field(None, description="Its line in the file.")
    bad_hours: str | None = Field(None, description="The cell, if it cannot be read as hours.")
    found: Found | None = Field(None, description="If its address was looked up.")


class Preview(BaseModel):
    stops: list[ReadStop] = Field(
        description="Without `on_earth`, `lat` and `lon` only say where to draw them."
    )
    start: str
    on_earth: bool
    on_map: bool
    editable: bool = Field(description="Whether `stops` says all that the costs depend on.")
    unread: dict[str, str] = Field(description="From the role of a column that cannot be read, to the cause.")
    left_out: list[LeftOut]
    layout: Layout | None = Field(None, description="Only if the stops have `details`.")
    roles: dict[str, str] = Field({}, description="From a role to its column among those.")
    warnings: list[str]


class Progress(BaseModel):
    seconds: float
    cost: float | None
    prize: float | None
    lower_bound: float | None
    order: list[str] | None


class FrontPoint(BaseModel):
    cost: float
    prize: float
    order: list[str]


class Result(Answer):
    prize: float | None = None
    skipped: list[str] = []
    points: list[FrontPoint] = []
    depart: float | None = None
    policies: dict[str, dict[str, Any]] = {}


class Job(BaseModel):
    id: str
    kind: JobKind
    status: Literal["queued", "running", "cancelling", "done", "cancelled", "failed"]
    progress: Progress | None = None
    result: Result | None = Field(None, description="A cancelled job has the best answer so far, if any.")
    error: str | None = None
    warnings: list[str] = []


class Jobs(BaseModel):
    jobs: list[Job]
