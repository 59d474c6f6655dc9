"""The kinds of value that requests hold, with their limits."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from tourwright.model.options import declaration
from tourwright.model.values import plain_number
from tourwright.server import limits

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
