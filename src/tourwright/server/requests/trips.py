"""New trips, and what is reported of them."""

from typing import Literal

from pydantic import Field

from tourwright.server import limits
from tourwright.server.dispatch.fleet import MOST_TRIP_STOPS
from tourwright.server.requests.fields import (
    EXAMPLE_STOPS,
    Body,
    Id,
    Latitude,
    Longitude,
    Moment,
    Seed,
    Text,
    example,
    option_field,
)
from tourwright.server.requests.stops import Arranged, Ends, Ruled, TripStop

TRIP_ID = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"
TIME = "Unix seconds, ISO 8601 or HH:MM[:SS]. A number below 1e9 is on the trip's own clock. Default: now."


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


class StopReport(Body):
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
