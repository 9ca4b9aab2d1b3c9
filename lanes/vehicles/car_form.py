"""A car's check-in: every field of DB44/592 AB.1, and what AC.1 and the choice of test and limits need."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes import official_time
from lanes.evidence.idle_setup import LAMBDA_RANGE
from lanes.fields import AmountField, LitresField, MonthOrDayField, OneOf, TextField, WholeField, YesOrNo
from lanes.vehicles.forms import FIRST_REGISTRATION, VehicleForm
from lanes.vehicles.scope import cannot_take_asm, needs_referral
from reports import terms

MAX_M1_SEATS = 9  # 3.2

_ENGINE = ("engine_model", "engine_maker", "cylinders", "displacement_l", "fuel_grade", "tyre_pressure_kpa", "gears")
_DRIVE_TRAIN = ("gearbox", "fuel_supply", "catalyst", "has_obd")
_CLASS = ("fuel", "category", "drive", "seats", "kerb_mass_kg", "gross_mass_kg", "axle_mass_kg")
_FOR_IDLE = ("rated_rpm", "neutral_limit_rpm", "lambda_lowest", "lambda_highest")


class CarForm(VehicleForm):
    rig, usual_plate_colour = "car", "blue"
    layout = (
        (_("This visit"), ("odometer_km", "test_kind", "stop_start", "method", "idle_reason")),
        (_("Vehicle"), ("plate", "vin", "registered", "built", "plate_colour", "maker", "model", "chassis_model")),
        (_("Class and mass"), _CLASS),
        (_("Engine and gearbox"), _ENGINE + _DRIVE_TRAIN),
        (_("For the two-speed idle test only"), _FOR_IDLE),
        (_("Owner's details"), ("owner_name", "owner_contact")),
    )
    of_the_model = ("maker", "chassis_model", *_CLASS, *_ENGINE, *_DRIVE_TRAIN, *_FOR_IDLE)

    built = MonthOrDayField()
    chassis_model = TextField(max_length=30, required=False)
    fuel = OneOf(terms.FUELS)
    category = OneOf(terms.CATEGORIES)
    drive = OneOf(terms.DRIVES)
    seats = WholeField(min_value=1, max_value=99)
    kerb_mass_kg = WholeField(unit="kg", min_value=400, max_value=50_000)
    gross_mass_kg = WholeField(unit="kg", min_value=500, max_value=100_000)
    axle_mass_kg = WholeField(unit="kg", min_value=100, max_value=20_000)
    engine_model = TextField(max_length=30)
    engine_maker = TextField(max_length=40)
    cylinders = WholeField(min_value=1, max_value=16)
    displacement_l = LitresField(min_value=0.3, max_value=15, units="ml|cc|l|t")
    fuel_grade = TextField(max_length=20)
    tyre_pressure_kpa = WholeField(unit="kpa", min_value=100, max_value=1000)
    gears = WholeField(min_value=1, max_value=12, required=False)
    gearbox = OneOf(terms.GEARBOXES)
    has_obd = YesOrNo()
    stop_start = OneOf(terms.STOP_START)
    method = OneOf({name: terms.METHODS[name] for name in ("asm", "idle")}, initial="asm", required=False)
    idle_reason = TextField(max_length=100, required=False, widget=forms.TextInput({"placeholder": " "}))
    rated_rpm = WholeField(unit="r/min", min_value=1500, max_value=10_000, required=False)
    neutral_limit_rpm = WholeField(unit="r/min", min_value=2500, max_value=10_000, required=False)
    lambda_lowest = AmountField(min_value=LAMBDA_RANGE[0], max_value=LAMBDA_RANGE[1], required=False)
    lambda_highest = AmountField(min_value=LAMBDA_RANGE[0], max_value=LAMBDA_RANGE[1], required=False)

    def clean_stop_start(self) -> str:
        if self.cleaned_data["stop_start"] == "on":
            raise forms.ValidationError(gettext("Switch stop-start off first: an engine that stops voids the test."))
        return str(self.cleaned_data["stop_start"])

    def _method(self, known: Mapping[str, Any]) -> str:
        return "idle" if cannot_take_asm(known) else known.get("method") or "asm"

    def _check(self, known: dict[str, Any]) -> None:
        self._check_build(known)
        if known.get("has_obd") and known.get("fuel_supply") == "carburettor":
            self.add_error("has_obd", gettext("A vehicle with a carburettor has no OBD."))
        latest = known.get("registered") or official_time.today()
        if not FIRST_REGISTRATION <= known.get("built", latest) <= latest:
            self.add_error("built", gettext("The build date must be between 1950 and the registration date."))
        if not needs_referral(known):
            known["idle_reason"] = ""
        elif known.get("idle_reason") == "":
            message = gettext("This vehicle could take ASM, or has taken it before. Say why it cannot now.")
            self.add_error("idle_reason", message)
        if known["method"] == "idle" and known.get("rated_rpm", 0) is None:
            self.add_error(
                "rated_rpm", gettext("The two-speed idle test needs the rated speed, from the maker's plate.")
            )
        if {"lambda_lowest", "lambda_highest"} <= known.keys():
            self._check_lambda(known["lambda_lowest"], known["lambda_highest"])

    def _check_build(self, known: dict[str, Any]) -> None:
        gross_kg, seats, category = known.get("gross_mass_kg"), known.get("seats"), known.get("category")
        if gross_kg and known.get("axle_mass_kg", 0) >= gross_kg:
            self.add_error("axle_mass_kg", gettext("The axle mass must be less than the gross mass."))
        if seats and category in ("M1", "M2") and (seats <= MAX_M1_SEATS) != (category == "M1"):
            self.add_error("seats", gettext("Category M1 has up to nine seats, and M2 has more."))
        if known.get("gearbox") in ("manual", "automatic") and "gears" in known and not known["gears"]:
            self.add_error("gears", gettext("Give the number of forward gears."))

    def _check_lambda(self, lowest: float | None, highest: float | None) -> None:
        if (lowest is None) != (highest is None):
            missing = "lambda_lowest" if lowest is None else "lambda_highest"
            self.add_error(missing, gettext("Give both ends of the maker's range, or neither."))
        elif lowest is not None and highest is not None and lowest >= highest:
            self.add_error("lambda_highest", gettext("The highest λ must be more than the lowest."))
