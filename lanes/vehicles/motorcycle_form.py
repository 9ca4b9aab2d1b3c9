"""A motorcycle's check-in. DB11/182 C2.2.3 and A2.1.1 name what is required, and AA1 the rest."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes import official_time
from lanes.evidence.motorcycle_setup import DISPLACEMENT_RANGE_ML
from lanes.fields import AmountField, OneNumberOf, OneOf, TextField, WholeField, YesOrNo
from lanes.methods.motorcycle.plan import MAX_KERB_MASS_KG
from lanes.methods.motorcycle.rules import DB11_182_2008
from lanes.vehicles.forms import CODE_INPUT, FIRST_REGISTRATION, VehicleForm
from reports import terms

_ENGINE = ("kind", "displacement_ml", "gearbox", "fuel", "fuel_supply", "strokes", "cylinders")
_EXHAUST = ("exhausts", "exhaust_type", "catalyst", "secondary_air", "canister")
_RATINGS = ("kerb_mass_kg", "gross_mass_kg", "rated_kw", "rated_rpm", "emission_standard")
_FUELS = ("petrol", "lpg", "cng", "petrol_lpg", "petrol_cng", "diesel", "electric")  # the last two to be refused
_FITTED = (terms.FITTED, terms.CATALYSTS["none"])


def _some(table: Mapping[str, str], *names: str) -> dict[str, str]:
    return {name: table[name] for name in names}


class MotorcycleForm(VehicleForm):
    rig, usual_plate_colour = "motorcycle", "yellow"
    wants_confirmation = True  # C2.2.3.7
    layout = (
        (_("This visit"), ("odometer_km", "test_kind")),
        (_("Vehicle"), ("plate", "vin", "registered", "plate_colour", "maker", "model")),
        (_("Engine and gearbox"), _ENGINE),
        (_("Exhaust and emission controls"), _EXHAUST),
        (_("Owner's details"), ("owner_name", "owner_contact", "owner_address")),
        (_("Where the papers give them"), ("engine_number", "model_year", *_RATINGS)),
    )
    of_the_model = ("maker", *_ENGINE, *_EXHAUST, *_RATINGS)

    kind = OneOf(terms.KINDS)
    displacement_ml = AmountField(
        min_value=DISPLACEMENT_RANGE_ML[0], max_value=DISPLACEMENT_RANGE_ML[1], units="ml|cc|毫升"
    )
    gearbox = OneOf(_some(terms.GEARBOXES, "manual", "automatic"))
    fuel = OneOf(_some(terms.FUELS, *_FUELS), initial="petrol")
    strokes = OneNumberOf((4, 2))
    cylinders = OneNumberOf(range(1, 7))
    exhausts = OneNumberOf(range(1, 5))
    exhaust_type = OneOf(terms.EXHAUST_TYPES)
    secondary_air = YesOrNo(_FITTED)
    canister = YesOrNo(_FITTED)
    owner_address = TextField(max_length=80)
    engine_number = TextField(max_length=30, required=False, widget=forms.TextInput(CODE_INPUT))
    model_year = WholeField(min_value=FIRST_REGISTRATION.year, max_value=9999, unit="年", required=False)
    kerb_mass_kg = WholeField(unit="kg", min_value=20, max_value=MAX_KERB_MASS_KG, required=False)
    gross_mass_kg = WholeField(unit="kg", min_value=60, max_value=2000, required=False)
    rated_kw = AmountField(min_value=0.3, max_value=250, units="kw", required=False)
    rated_rpm = WholeField(unit="r/min", min_value=2000, max_value=20_000, required=False)
    emission_standard = OneOf(terms.EMISSION_STANDARDS, required=False)

    def clean_displacement_ml(self) -> float:
        displacement_ml: float = self.cleaned_data["displacement_ml"]
        return int(displacement_ml) if displacement_ml.is_integer() else displacement_ml

    def _method(self, known: Mapping[str, Any]) -> str:
        return "motorcycle"

    def _check(self, known: dict[str, Any]) -> None:
        if known.get("kind") == "moped" and known.get("displacement_ml", 0) > DB11_182_2008.max_moped_ml:
            self.add_error("displacement_ml", gettext("A moped has at most 50 ml. A larger one is a motorcycle."))
        if (known.get("model_year") or 0) > (known.get("registered") or official_time.today()).year + 1:
            self.add_error("model_year", gettext("The model year is after the registration."))
        if known.get("exhausts") == 1 and known.get("exhaust_type") == "separate":
            self.add_error("exhaust_type", gettext("Separate pipes are two or more."))
