"""Whether a vehicle takes the ASM test, and if so its limits and loads (clauses 1, 3, 4 and annex AA)."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from lanes.methods.arithmetic import round_half_even
from lanes.methods.asm.rules import AsmRules, Pollutants
from lanes.methods.fuels import NOT_SPARK_IGNITION

LIGHT_CATEGORIES = ("M1", "M2", "N1")
HEAVY_CATEGORIES = ("M3", "N2", "N3")
DRIVES = ("front", "rear", "part_time_4wd", "full_time_4wd")


@dataclass(frozen=True)
class Vehicle:
    category: str
    seats: int
    kerb_mass_kg: float
    gross_mass_kg: float
    registered: date
    fuel: str
    drive: str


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
class ModePlan:
    name: str
    speed_kmh: float
    load_kw: float
    limits: Pollutants


@dataclass(frozen=True)
class Plan:
    limit_class: str
    reference_mass_kg: float
    modes: tuple[ModePlan, ...]

    def as_json(self) -> dict[str, Any]:
        modes = {
            mode.name: {"speed_kmh": mode.speed_kmh, "load_kw": mode.load_kw, "limits": mode.limits._asdict()}
            for mode in self.modes
        }
        return {"limit_class": self.limit_class, "reference_mass_kg": self.reference_mass_kg, "plan": modes}


@dataclass(frozen=True)
class Exclusion:
    reason: str
    cause: str


def exclusion(
    rules: AsmRules, *, fuel: str | None, category: str | None, gross_mass_kg: float | None, drive: str | None
) -> Exclusion | None:
    """Why a vehicle is outside the standard. What is not yet known is None, so a half-filled form can ask."""
    if fuel in NOT_SPARK_IGNITION:
        return Exclusion("not_spark_ignition", "fuel")
    if drive == "full_time_4wd":
        return Exclusion("use_two_speed_idle", "full_time_4wd")
    if category in HEAVY_CATEGORIES or (gross_mass_kg or 0) > rules.max_gross_mass_kg:
        return Exclusion("use_two_speed_idle", "heavy")
    return None


def limit_class(rules: AsmRules, vehicle: Vehicle) -> str:
    first_class = (
        vehicle.category == "M1"
        and vehicle.seats <= rules.first_class_max_seats
        and vehicle.gross_mass_kg <= rules.first_class_max_gross_mass_kg
    )
    if vehicle.registered >= rules.class_3_from:
        return "III"
    class_2_from = rules.class_2_from_first_class if first_class else rules.class_2_from_second_class
    return "II" if vehicle.registered >= class_2_from else "I"


def make_plan(rules: AsmRules, vehicle: Vehicle, tyres: TyreCorrection | None = None) -> Plan:
    reference_mass_kg = vehicle.kerb_mass_kg + rules.reference_mass_added_kg
    chosen_class = limit_class(rules, vehicle)
    band = next(band for band in rules.limits[chosen_class] if reference_mass_kg <= band.up_to_reference_mass_kg)
    modes = []
    for mode, limits in zip(rules.modes, band.by_mode, strict=True):
        load_kw = reference_mass_kg / mode.kg_per_kw
        if tyres:
            load_kw += tyres.reference.power_kw(mode.speed_kmh) - tyres.lane.power_kw(mode.speed_kmh)
        modes.append(ModePlan(mode.name, mode.speed_kmh, round_half_even(load_kw, 1), limits))
    return Plan(chosen_class, reference_mass_kg, tuple(modes))
