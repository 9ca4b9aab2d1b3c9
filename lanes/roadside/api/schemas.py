"""What a device sends and is told. These are the OpenAPI document; the file reader's own rules read the values."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from ninja import Field, Schema
from pydantic import ConfigDict, SkipValidation

from lanes.evidence.traffic.fields import FIELDS

MAX_BATCH = 500

Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
_STRICT = ConfigDict(extra="forbid")


def _number(name: str, description: str = "") -> Any:
    low, high = FIELDS[name].possible or (0, 0)
    return Field(None, ge=low, le=high, description=description or None)


def _word(name: str) -> Any:
    return Field(
        None, description=f"One of {', '.join(FIELDS[name].words)}. Words such as 蓝, 汽油 and 晴 are read too."
    )


class Air(Schema):
    model_config = _STRICT

    time: datetime = Field(description="ISO 8601, to the second at least. With no zone it is the station's time.")
    wind_ms: float | None = _number("wind_ms")
    temperature_c: float | None = _number("temperature_c")
    humidity_pct: float | None = _number("humidity_pct")
    pressure_kpa: float | None = _number("pressure_kpa")
    weather: str | None = _word("weather")


class Pass(Air):
    """One vehicle, measured or not. Null is not measured. Weather that is left out comes from the site's log."""

    lane: str | int | None = None
    plate: str | None = Field(None, description="Null if it could not be read.")
    plate_colour: str | None = _word("plate_colour")
    fuel: str | None = _word("fuel")
    speed_kmh: float | None = _number("speed_kmh")
    accel_ms2: float | None = _number("accel_ms2")
    co_pct: float | None = _number("co_pct")
    co2_pct: float | None = _number("co2_pct")
    hc_ppm: float | None = _number("hc_ppm", "As the device reads it. The device's factor turns it into hexane.")
    no_ppm: float | None = _number("no_ppm")
    calibrated_at: datetime | None = Field(
        None, description="Left out, it comes from the calibration log. Null says that the device was not calibrated."
    )
    inspected_on: date | None = Field(None, description="The vehicle's last passed periodic inspection, if known.")
    reference: str | None = Field(None, description="The device's own number for this pass.")
    pictures: list[Sha256] = Field([], max_length=3, description="The SHA-256 of each. Send the files to /media.")
    video: Sha256 | None = None


class Weather(Air):
    until: datetime | None = Field(None, description="An hour after `time` if left out, and at most 24 h.")


class Calibration(Schema):
    model_config = _STRICT

    began_at: datetime | None = None
    time: datetime = Field(description="When it ended.")
    outcome: Literal["passed", "failed", "vehicle"] = Field(description="`vehicle`: one went by meanwhile.")


class Passes(Schema):
    passes: list[SkipValidation[Pass]] = Field(max_length=MAX_BATCH)


class WeatherLog(Schema):
    entries: list[SkipValidation[Weather]] = Field(max_length=MAX_BATCH)


class CalibrationLog(Schema):
    entries: list[SkipValidation[Calibration]] = Field(max_length=MAX_BATCH)


class Status(Schema):
    device: str
    time: datetime = Field(description="The station's clock.")
    calibrate_now: bool = Field(description="The calibration has ended or failed, or is in its last 10 minutes.")
    calibration_left_s: int
    locked_by: list[str] = Field(description="While there is any, passes are kept but are invalid.")


class Refusal(Schema):
    place: int = Field(description="In the batch, from 0.")
    field: str
    cause: str


class Taken(Schema):
    place: int
    status: Literal["added", "repeated"]
    number: str
    verdict: Literal["within", "over", "invalid"] = Field(description="As things stand. Later records can change it.")
    reason: str | None = Field(description="Why it is invalid.")
    over: list[str]


class Receipt(Schema):
    refused: list[Refusal] = Field(description="Sending these again will not help. The rest are sealed.")
    status: Status


class PassesReceipt(Receipt):
    passes: list[Taken]
    missing_media: list[Sha256] = Field(description="Named by these passes, and not yet sent.")


class LogReceipt(Receipt):
    added: int
    repeated: int


class Stored(Schema):
    sha256: Sha256


class Problem(Schema):
    detail: str
