"""What every check-in asks, and how it is checked."""

from collections.abc import Mapping
from datetime import date
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext

from lanes import official_time
from lanes.fields import DayField, OneOf, TextField, WholeField
from lanes.vehicles import identity
from lanes.vehicles.scope import refusal
from reports import terms

FIRST_REGISTRATION = date(1950, 1, 1)
VIN_REQUIRED_FROM = date(2004, 10, 1)  # older vehicles may have only a chassis number, as DB44/592 AC.1 (7) allows

CODE_INPUT = {"autocapitalize": "characters", "spellcheck": "false"}


class VehicleForm(forms.Form):
    use_required_attribute = False  # a diesel is told so before the rest is typed

    rig: ClassVar[str]
    layout: ClassVar[tuple[tuple[Any, tuple[str, ...]], ...]]  # the first group is asked at every visit
    of_the_model: ClassVar[tuple[str, ...]]  # what all vehicles of one model share
    usual_plate_colour: ClassVar[str]
    wants_confirmation: ClassVar[bool] = False

    plate = TextField(max_length=24, widget=forms.TextInput(CODE_INPUT))
    plate_colour = OneOf(terms.PLATE_COLOURS)
    vin = TextField(max_length=40, widget=forms.TextInput(CODE_INPUT))
    registered = DayField()
    maker = TextField(max_length=40)
    model = TextField(max_length=40)
    fuel_supply = OneOf(terms.FUEL_SUPPLIES)
    catalyst = OneOf(terms.CATALYSTS)
    owner_name = TextField(max_length=60)
    owner_contact = TextField(max_length=60)
    odometer_km = WholeField(unit="km", min_value=0, max_value=9_999_999)
    test_kind = OneOf(terms.TEST_KINDS, initial="periodic")
    accepted_vin = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label = terms.term(terms.FACTS, name)

    def groups(self) -> list[dict[str, Any]]:
        return [{"title": title, "fields": [self[name] for name in names]} for title, names in self.layout]

    def lasting_fields(self) -> tuple[str, ...]:
        return tuple(name for _title, names in self.layout[1:] for name in names)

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
        if not FIRST_REGISTRATION <= registered <= official_time.today():
            raise forms.ValidationError(gettext("The registration date must be between 1950 and today."))
        return registered

    def clean(self) -> dict[str, Any]:
        known = self.cleaned_data
        known["method"] = self._method(known)
        if reason := refusal(known):
            self.errors.clear()  # the other fields no longer matter
            raise forms.ValidationError(reason, code="outside_standard")
        self._check_vin(known.get("vin"), known.get("registered"))
        plate, colour = known.get("plate"), known.get("plate_colour")
        if plate and colour and identity.is_new_energy(plate) != (colour == "green"):
            self.add_error("plate_colour", gettext("New-energy plates, with eight characters, are the green ones."))
        if known.get("gross_mass_kg") and (known.get("kerb_mass_kg") or 0) >= known["gross_mass_kg"]:
            self.add_error("gross_mass_kg", gettext("The gross mass must be more than the kerb mass."))
        self._check(known)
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
        """What has been typed and is possible, as a check-in stores it."""
        known = {name: value for name, value in self.cleaned_data.items() if name != "accepted_vin"}
        return {name: value.isoformat() if isinstance(value, date) else value for name, value in known.items()}

    def _method(self, known: Mapping[str, Any]) -> str:
        raise NotImplementedError

    def _check(self, known: dict[str, Any]) -> None:
        raise NotImplementedError

    def _check_vin(self, vin: str | None, registered: date | None) -> None:
        if vin is None or identity.is_vin(vin):
            return
        if len(vin) == 17:
            self.add_error("vin", gettext("A VIN holds only digits and letters, and never Q."))
        elif not (identity.is_chassis_number(vin) and registered and registered < VIN_REQUIRED_FROM):
            self.add_error("vin", gettext("A VIN has 17 characters; this has %(length)d.") % {"length": len(vin)})
