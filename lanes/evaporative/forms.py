"""What is entered about a test: the vehicle and its fuel, and each step that is done by hand."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes.evidence.plates import normalise_plate
from lanes.fields import OneOf, ReadingField, TextField, WholeField
from lanes.methods.checks.declaration import Ask
from lanes.methods.evaporative import rules
from lanes.methods.evaporative.cycle import RoadLoad
from lanes.quality.check_forms import QuestionForm
from lanes.vehicles import identity
from reports.evaporative_sheet import PURGES
from reports.explain.evaporative import tank_text
from reports.terms import SIMULATED_VEHICLES

RUN_IN_KM, HEAVIEST_KG = 3000, 3500  # 5.1.1, clause 1
_ROAD_LOAD = ("a_n", "b_n_per_kmh", "c_n_per_kmh2")
_TANKS = tuple(f"tank_{number}_l" for number in range(1, rules.MAX_TANKS + 1))
_FUEL = ("fuel_name", "fuel_batch", "fuel_vapour_pressure_kpa", "fuel_density_kg_m3")
_AS_TYPED = ("plate", "vin", "maker", "model", "odometer_km", "gross_mass_kg", "volume_m3", "control")


def _name_of_vehicle(typed: str) -> str:
    """A prototype has no plate, so any other text stands as it is."""
    return plate if identity.is_plate(plate := normalise_plate(typed)) else typed


class OpeningForm(forms.Form):
    use_required_attribute = False

    plate = TextField(label=_("Plate or fleet number"), max_length=24)
    vin = TextField(label=_("VIN, if it has one"), max_length=24, required=False)
    maker, model = TextField(label=_("Maker"), max_length=40), TextField(label=_("Model"), max_length=40)
    odometer_km = WholeField(label=_("Odometer (km)"), unit="km", min_value=0, max_value=9_999_999)
    gross_mass_kg = WholeField(label=_("Gross mass (kg)"), unit="kg", min_value=100, max_value=100_000)
    volume_m3 = ReadingField(0.2, 15, label=_("Volume, if measured (m³)"), unit="m³", required=False)
    control = TextField(label=_("Evaporative control"), max_length=160)
    a_n = ReadingField(0, 1000, label="A (N)", unit="N")
    b_n_per_kmh = ReadingField(-10, 20, label="B (N/(km/h))")
    c_n_per_kmh2 = ReadingField(0, 0.2, label="C (N/(km/h)²)")
    fuel_name = TextField(label=_("Name and grade"), max_length=40)
    fuel_batch = TextField(label=_("Batch or certificate"), max_length=40)
    fuel_vapour_pressure_kpa = ReadingField(20, 120, label=_("Vapour pressure (kPa)"), unit="kPa")
    fuel_density_kg_m3 = ReadingField(600, 900, label=_("Density (kg/m³)"), unit="kg/m³")
    simulated_as = OneOf(SIMULATED_VEHICLES, label=_("Simulated vehicle"))

    def __init__(self, data: Any, like: Mapping[str, Any] | None, *, is_simulation: bool) -> None:
        """`like` is an earlier test, whose entries are offered again."""
        super().__init__(data, initial=_as_typed(like) if like else None)
        for number, name in enumerate(_TANKS, start=1):
            self.fields[name] = ReadingField(5, 300, label=f"{tank_text(number)} (L)", unit="L", required=number == 1)
        if not is_simulation:
            del self.fields["simulated_as"]

    def groups(self) -> list[dict[str, Any]]:
        layout = (
            (_("Vehicle"), _("With no volume, 1.42 m³ is taken (8.1)."), (*_AS_TYPED, "simulated_as")),
            (_("Tanks"), _("The nominal capacity of each."), _TANKS),
            (
                _("Road load"),
                _("F = A + B·v + C·v², with v in km/h. The rollers' own loss is taken off it."),
                _ROAD_LOAD,
            ),
            (_("Reference fuel"), "HJ/T 26.5-1999", _FUEL),
        )
        return [
            {"title": title, "hint": hint, "fields": [self[name] for name in names if name in self.fields]}
            for title, hint, names in layout
        ]

    def clean_plate(self) -> str:
        return _name_of_vehicle(self.cleaned_data["plate"])

    def clean_vin(self) -> str:
        return identity.normalise_vin(self.cleaned_data["vin"])[:24]

    def clean(self) -> dict[str, Any]:
        known = self.cleaned_data
        if known.get("odometer_km", RUN_IN_KM) < RUN_IN_KM:
            self.add_error("odometer_km", gettext("The vehicle must have been run in for 3,000 km (5.1.1)."))
        if known.get("gross_mass_kg", 0) > HEAVIEST_KG:
            self.add_error("gross_mass_kg", gettext("The standard covers vehicles of up to 3,500 kg (clause 1)."))
        if all(name in known for name in _ROAD_LOAD):
            road_load = RoadLoad(*(known[name] for name in _ROAD_LOAD))
            if min(map(road_load.force_n, range(1, 121))) <= 0:
                self.add_error("b_n_per_kmh", gettext("These give no load at some speed. Check the units."))
        return known

    def given(self) -> dict[str, Any]:
        known = self.cleaned_data
        listed = {
            "tanks_l": [known[name] for name in _TANKS if known[name]],
            "road_load": [known[n] for n in _ROAD_LOAD],
        }
        return {
            "vehicle": {name: known[name] for name in _AS_TYPED} | listed,
            "fuel": {name.removeprefix("fuel_"): known[name] for name in _FUEL},
            "simulated_as": known.get("simulated_as"),
        }


def _as_typed(test: Mapping[str, Any]) -> dict[str, Any]:
    vehicle = test["vehicle"]
    listed = (*zip(_TANKS, vehicle["tanks_l"], strict=False), *zip(_ROAD_LOAD, vehicle["road_load"], strict=True))
    values = {**vehicle, **dict(listed), **{f"fuel_{name}": value for name, value in test["fuel"].items()}}
    return _typed(values | {"simulated_as": test["simulated_as"]})


def _typed(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: f"{value:g}" if isinstance(value, float) else value for name, value in values.items()}


def _tick(label: Any, clause: str) -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=clause, error_messages={"required": _("Confirm this first.")})


def _celsius(label: Any) -> ReadingField:
    return ReadingField(-20, 130, label=label, unit="°C")


class StepForm(forms.Form):
    use_required_attribute = False

    def __init__(self, data: Any, tanks_l: Sequence[float], usual: Mapping[str, Any]) -> None:
        """`usual` is what the simulator's operator would enter."""
        tanks = enumerate(usual.get("tanks", ()), start=1)
        flat = {f"{name}_{number}": value for number, tank in tanks for name, value in tank.items()}
        super().__init__(data, initial=_typed({**usual, **usual.get("soak", {}), **flat}))
        self.tanks_l = tanks_l

    def values(self) -> dict[str, Any]:
        return {}

    def query(self, text: str) -> None:
        """A slip of the finger must not cost two days, so what would void the test is asked about first."""
        self.add_error(None, text)
        label = gettext("These are the true figures. Record them, though the test becomes void")
        self.fields["as_it_is"] = forms.BooleanField(label=label, required=False)


class PreparationForm(StepForm):
    is_sound = _tick(_("The vehicle is sound, and its canister has had only normal use"), "5.1.1")
    is_reference_fuel = _tick(_("The fuel is the reference fuel"), "5.2")
    exhaust_is_tight = _tick(_("The exhaust system does not leak"), "7.1.1")
    has_sensors = _tick(_("Each tank has a fitting to drain it, and a sensor in the middle of a fill of 40 %"), "7.1.1")
    purge = OneOf(PURGES, label=_("Canister purge"), help_text="7.1.3")
    area_c = _celsius(_("Temperature of the soak area (°C)"))

    def clean_area_c(self) -> float:
        area_c: float = self.cleaned_data["area_c"]
        if not rules.SOAK_C[0] <= area_c <= rules.SOAK_C[1]:
            raise forms.ValidationError(gettext("The soak area must be at 20 to 30 °C (7.1.2)."))
        return area_c

    def values(self) -> dict[str, Any]:
        return dict(self.cleaned_data)


class FillForm(StepForm):
    def __init__(self, data: Any, tanks_l: Sequence[float], usual: Mapping[str, Any]) -> None:
        super().__init__(data, tanks_l, usual)
        for number, tank_l in enumerate(tanks_l, start=1):
            tank = f"{tank_text(number)} · " if len(tanks_l) > 1 else ""
            low_l, high_l = (tank_l * (rules.FILL_PCT + sign * rules.FILL_WITHIN_PCT) / 100 for sign in (-1, 1))
            label = gettext("Filled (L), %(low)g to %(high)g") % {"low": round(low_l, 2), "high": round(high_l, 2)}
            self.fields[f"litres_{number}"] = ReadingField(1, tank_l, label=tank + label, unit="L")
            self.fields[f"fuel_c_{number}"] = ReadingField(
                -20, 50, label=tank + gettext("Fuel (°C), 10 to 14"), unit="°C"
            )

    def values(self) -> dict[str, Any]:
        numbers = range(1, len(self.tanks_l) + 1)
        return {"tanks": [{name: self.cleaned_data[f"{name}_{n}"] for name in ("litres", "fuel_c")} for n in numbers]}


class RefuelForm(FillForm):
    lowest_c = _celsius(_("Soak area, lowest (°C)"))
    highest_c = _celsius(_("Soak area, highest (°C)"))
    area_c = _celsius(_("Soak area, now (°C)"))
    oil_c = _celsius(_("Engine oil (°C)"))
    coolant_c = _celsius(_("Coolant (°C)"))

    def clean(self) -> dict[str, Any]:
        known = self.cleaned_data
        if not self.errors and not known["lowest_c"] <= known["area_c"] <= known["highest_c"]:
            self.add_error("area_c", gettext("This must lie between the lowest and the highest."))
        return known

    def values(self) -> dict[str, Any]:
        return super().values() | {"soak": {name: self.cleaned_data[name] for name in self.declared_fields}}


class LateEngineOffForm(StepForm):
    before_sealing_s = WholeField(label=_("From engine off to sealing (s)"), unit="s", min_value=0, max_value=3600)

    def values(self) -> dict[str, Any]:
        return dict(self.cleaned_data)


STEP_FORMS = {"preparation": PreparationForm, "fill_1": FillForm, "fill_2": FillForm, "refuel": RefuelForm}


class CheckForm(QuestionForm):
    def __init__(self, ask: Ask, data: Any) -> None:
        super().__init__(ask, data)
        if "bottle_ppmc" in self.fields:  # A4.4 wants each gas's reference data
            self.fields["certificate"] = TextField(label=gettext("Batch or certificate"), max_length=40, required=False)


class ProductionForm(QuestionForm):
    plate = TextField(label=_("Plate or fleet number"), max_length=24)
    model = TextField(label=_("Make and model"), max_length=60)

    def __init__(self, ask: Ask, data: Any, model: str) -> None:
        super().__init__(ask, data)
        self.initial["model"] = model
        self.fields["remarks"] = TextField(label=gettext("Remarks"), max_length=200, required=False)

    def vehicle(self) -> dict[str, str]:
        known = self.cleaned_data
        return {"plate": _name_of_vehicle(known["plate"]), "model": known["model"], "remarks": known["remarks"]}
