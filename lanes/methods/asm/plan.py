"""Whether a vehicle takes the ASM test, and if so its limits and loads (clauses 1, 4 and annex AA)."""

from dataclasses import dataclass
from typing import Any

from lanes.methods.arithmetic import round_half_even
from lanes.methods.asm.rules import AsmRules, Classes
from lanes.methods.cars import AsmCar, is_heavy
from lanes.methods.fuels import fuel_exclusion
from lanes.methods.machine import Load, Target
from lanes.methods.plan import Exclusion, ModePlan, Pollutants


@dataclass(frozen=True)
class TyreLoss:
    """Pf = a v + b v² + c v³, in kW with v in m/s (AA.3)."""

    a: float
    b: float
    c: float

    def power_kw(self, speed_kmh: float) -> float:
        speed_ms = speed_kmh / 3.6
        return self.a * speed_ms + self.b * speed_ms**2 + self.c * speed_ms**3


@dataclass(frozen=True)
class TyreCorrection:
    """The tyre loss on the standard's 218 mm rollers, and on this lane's (AA.2)."""

    reference: TyreLoss
    lane: TyreLoss


@dataclass(frozen=True)
class Plan:
    limit_class: str
    reference_mass_kg: float
    modes: tuple[ModePlan, ...]

    def as_json(self) -> dict[str, Any]:
        modes = {mode.name: mode.as_json() for mode in self.modes}
        return {"limit_class": self.limit_class, "reference_mass_kg": self.reference_mass_kg, "plan": modes}


def exclusion(
    *, fuel: str | None, category: str | None, gross_mass_kg: float | None, drive: str | None
) -> Exclusion | None:
    """Why a vehicle is outside the standard. What is not yet known is None, so a half-filled form can ask."""
    if excluded := fuel_exclusion(fuel):
        return excluded
    if drive == "full_time_4wd":
        return Exclusion("use_two_speed_idle", "full_time_4wd")
    return Exclusion("use_two_speed_idle", "heavy") if is_heavy(category, gross_mass_kg) else None


def _class_and_row(classes: Classes, car: AsmCar, reference_mass_kg: float) -> tuple[str, str]:
    second_from = classes.second_from_first_class if car.is_first_class else classes.second_from_second_class
    name = "III" if car.registered >= classes.third_from else "II" if car.registered >= second_from else "I"
    bounds_kg = classes.mass_bounds_kg[name]
    mass = next((f"≤ {bound_kg}" for bound_kg in bounds_kg if reference_mass_kg <= bound_kg), f"> {bounds_kg[-1]}")
    return name, f"{name}, RM {mass}"


def make_plan(rules: AsmRules, car: AsmCar, tyres: TyreCorrection | None = None) -> Plan:
    reference_mass_kg = car.kerb_mass_kg + rules.reference_mass_added_kg
    limit_class, row = rules.national_class, "all"
    if rules.classes:
        limit_class, row = _class_and_row(rules.classes, car, reference_mass_kg)
    modes = []
    for mode in rules.modes:
        load_kw = reference_mass_kg / mode.kg_per_kw
        if tyres:
            load_kw += tyres.reference.power_kw(mode.speed_kmh) - tyres.lane.power_kw(mode.speed_kmh)
        load = Load(round_half_even(load_kw, 1), mode.speed_kmh, rules.holds_torque)
        band_kw = max(load.power_kw * rules.load_band_share, rules.load_band_kw)
        target = Target("kmh", mode.speed_kmh, rules.speed_band_kmh)
        modes.append(ModePlan(mode.name, target, load, band_kw, Pollutants(**rules.limits[row][mode.name])))
    return Plan(limit_class, reference_mass_kg, tuple(modes))
