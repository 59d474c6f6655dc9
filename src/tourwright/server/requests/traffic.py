"""Changes to the roads."""

from pydantic import Field

from tourwright.server import limits
from tourwright.server.requests.fields import (
    Amount,
    Body,
    Expiry,
    Id,
    Latitude,
    Longitude,
    example,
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
