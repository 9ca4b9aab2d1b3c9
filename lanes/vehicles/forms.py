"""The check-in form: every field of AB.1, and what AC.1 and the choice of limits need."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes.vehicles import identity
from lanes.vehicles.fields import DayField, LitresField, OneOf, TextField, WholeField
from lanes.vehicles.scope import refusal
from reports import terms

FIRST_REGISTRATION = date(1950, 1, 1)
VIN_REQUIRED_FROM = date(2004, 10, 1)  # older vehicles may have only a chassis number, as AC.1 (7) allows
MAX_M1_SEATS = 9  # 3.2

_CODE = {"autocapitalize": "characters", "spellcheck": "false"}

GROUPS = (
    (_("This visit"), ("odometer_km", "test_kind", "stop_start")),
    (_("Vehicle"), ("plate", "vin", "registered", "plate_colour", "maker", "model", "chassis_model")),
    (_("Class and mass"), ("fuel", "category", "drive", "seats", "kerb_mass_kg", "gross_mass_kg", "axle_mass_kg")),
    (
        _("Engine and gearbox"),
        (
            *(
                "engine_model",
                "engine_maker",
                "cylinders",
                "displacement_l",
                "fuel_grade",
                "tyre_pressure_kpa",
                "gears",
            ),
            *("gearbox", "fuel_supply", "catalyst", "has_obd"),
        ),
    ),
    (_("Owner's details"), ("owner_name", "owner_contact")),
)


class VehicleForm(forms.Form):
    use_required_attribute = False  # a diesel is told so before the rest is typed

    plate = TextField(label=_("Plate"), max_length=24, widget=forms.TextInput(_CODE))
    plate_colour = OneOf(terms.PLATE_COLOURS, label=_("Plate colour"))
    vin = TextField(label=_("VIN"), max_length=40, widget=forms.TextInput(_CODE))
    registered = DayField(label=_("Registration date"))
    maker = TextField(label=_("Vehicle maker"), max_length=40)
    model = TextField(label=_("Vehicle model"), max_length=40)
    chassis_model = TextField(label=_("Chassis model"), max_length=30, required=False)
    fuel = OneOf(terms.FUELS, label=_("Fuel"))
    category = OneOf(terms.CATEGORIES, label=_("Vehicle category"))
    drive = OneOf(terms.DRIVES, label=_("Drive"))
    seats = WholeField(label=_("Seats"), min_value=1, max_value=99)
    kerb_mass_kg = WholeField(label=_("Kerb mass (kg)"), unit="kg", min_value=400, max_value=50_000)
    gross_mass_kg = WholeField(label=_("Gross mass (kg)"), unit="kg", min_value=500, max_value=100_000)
    axle_mass_kg = WholeField(label=_("Axle mass (kg)"), unit="kg", min_value=100, max_value=20_000)
    engine_model = TextField(label=_("Engine model"), max_length=30)
    engine_maker = TextField(label=_("Engine maker"), max_length=40)
    cylinders = WholeField(label=_("Cylinders"), min_value=1, max_value=16)
    displacement_l = LitresField(label=_("Displacement (L)"), min_value=0.3, max_value=10)
    fuel_grade = TextField(label=_("Fuel grade"), max_length=20)
    tyre_pressure_kpa = WholeField(label=_("Drive tyre pressure (kPa)"), unit="kpa", min_value=100, max_value=800)
    gears = WholeField(label=_("Gears"), min_value=1, max_value=12, required=False)
    gearbox = OneOf(terms.GEARBOXES, label=_("Gearbox"))
    fuel_supply = OneOf(terms.FUEL_SUPPLIES, label=_("Fuel supply"))
    catalyst = OneOf(terms.CATALYSTS, label=_("Catalytic converter"))
    has_obd = OneOf(terms.YES_NO, label=_("China III or later, with OBD"))
    owner_name = TextField(label=_("Owner"), max_length=60)
    owner_contact = TextField(label=_("Owner's contact"), max_length=60)
    odometer_km = WholeField(label=_("Odometer (km)"), unit="km", min_value=0, max_value=9_999_999)
    test_kind = OneOf(terms.TEST_KINDS, label=_("Kind of test"), initial="periodic")
    stop_start = OneOf(terms.STOP_START, label=_("Engine stop-start"))
    accepted_vin = forms.CharField(required=False, widget=forms.HiddenInput)

    @staticmethod
    def initial_from(vehicle: Mapping[str, Any]) -> dict[str, Any]:
        """A recalled vehicle's answers. Its VIN was accepted once, and does not warn again."""
        return {**vehicle, "has_obd": "yes" if vehicle["has_obd"] else "no", "accepted_vin": vehicle["vin"]}

    def groups(self) -> list[dict[str, Any]]:
        return [{"title": title, "fields": [self[name] for name in names]} for title, names in GROUPS]

    def clean_plate(self) -> str:
        plate = identity.normalise_plate(self.cleaned_data["plate"])
        if not identity.is_plate(plate):
            message = gettext("A plate is a province, a letter, and five or six letters or digits, such as 粤A12345.")
            raise forms.ValidationError(message)
        return plate

    def clean_vin(self) -> str:
        return identity.normalise_vin(self.cleaned_data["vin"])

    def clean_registered(self) -> date:
        registered: date = self.cleaned_data["registered"]
        if not FIRST_REGISTRATION <= registered <= timezone.localdate():
            raise forms.ValidationError(gettext("The registration date must be between 1950 and today."))
        return registered

    def clean_stop_start(self) -> str:
        if self.cleaned_data["stop_start"] == "on":
            raise forms.ValidationError(gettext("Switch stop-start off first: an engine that stops voids the test."))
        return str(self.cleaned_data["stop_start"])

    def clean(self) -> dict[str, Any]:
        known = self.cleaned_data
        if reason := refusal(known):
            self.errors.clear()  # the other fields no longer matter
            raise forms.ValidationError(reason, code="outside_standard")
        self._check_vin(known.get("vin"), known.get("registered"))
        self._check_build(known)
        self._check_agreement(known)
        return known

    def vin_warning(self) -> str | None:
        """Some makers do not use the check digit, so an odd one warns and can be confirmed."""
        vin = self.cleaned_data.get("vin")
        if not vin or vin == self.cleaned_data.get("accepted_vin"):
            return None
        if not identity.is_vin(vin):
            return gettext("%(vin)s is not a 17-character VIN. It will be recorded as a chassis number.") % {"vin": vin}
        if vin[8] != (expected := identity.check_digit(vin)):
            message = gettext("The check digit of %(vin)s is odd: its ninth character should be %(expected)s.")
            return message % {"vin": vin, "expected": expected}
        return None

    def vehicle(self) -> dict[str, Any]:
        known = {name: value for name, value in self.cleaned_data.items() if name != "accepted_vin"}
        return known | {"registered": known["registered"].isoformat(), "has_obd": known["has_obd"] == "yes"}

    def _check_vin(self, vin: str | None, registered: date | None) -> None:
        if vin is None or identity.is_vin(vin):
            return
        if len(vin) == 17:
            self.add_error("vin", gettext("A VIN holds only digits and letters, and never Q."))
        elif not (identity.is_chassis_number(vin) and registered and registered < VIN_REQUIRED_FROM):
            self.add_error("vin", gettext("A VIN has 17 characters; this has %(length)d.") % {"length": len(vin)})

    def _check_build(self, known: dict[str, Any]) -> None:
        gross_kg, seats, category = known.get("gross_mass_kg"), known.get("seats"), known.get("category")
        if gross_kg and known.get("kerb_mass_kg", 0) >= gross_kg:
            self.add_error("gross_mass_kg", gettext("The gross mass must be more than the kerb mass."))
        elif gross_kg and known.get("axle_mass_kg", 0) >= gross_kg:
            self.add_error("axle_mass_kg", gettext("The axle mass must be less than the gross mass."))
        if seats and category in ("M1", "M2") and (seats <= MAX_M1_SEATS) != (category == "M1"):
            self.add_error("seats", gettext("Category M1 has up to nine seats, and M2 has more."))
        if known.get("gearbox") in ("manual", "automatic") and "gears" in known and not known["gears"]:
            self.add_error("gears", gettext("Give the number of forward gears."))

    def _check_agreement(self, known: dict[str, Any]) -> None:
        plate, colour = known.get("plate"), known.get("plate_colour")
        if plate and colour and identity.is_new_energy(plate) != (colour == "green"):
            self.add_error("plate_colour", gettext("New-energy plates, with eight characters, are the green ones."))
        if known.get("has_obd") == "yes" and known.get("fuel_supply") == "carburettor":
            self.add_error("has_obd", gettext("A vehicle with a carburettor has no OBD."))
