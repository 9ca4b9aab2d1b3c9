"""A motorcycle's limits and loads (clause 4, tables A.1 and A.2), and all else but the rows that a verdict needs."""

from dataclasses import dataclass
from datetime import date

from lanes.methods.corrections import Ambient
from lanes.methods.machine import Load, Target
from lanes.methods.motorcycle.rules import MotorcycleRules
from lanes.methods.plan import ModePlan, Pollutants

KINDS = ("motorcycle", "moped")
MAX_KERB_MASS_KG = 399  # 3.3, 3.4


@dataclass(frozen=True)
class Motorcycle:
    kind: str
    displacement_ml: float
    registered: date
    is_manual: bool
    fuel: str


@dataclass(frozen=True)
class MotorcycleSetup:
    rules: MotorcycleRules
    vehicle: Motorcycle
    ambient: Ambient | None  # None only where the test ended before its first row
    starts_in_mode: bool = False


def limit_class(rules: MotorcycleRules, vehicle: Motorcycle) -> str:
    return "II" if vehicle.registered >= rules.class_2_from else "I"


def plan_modes(rules: MotorcycleRules, vehicle: Motorcycle) -> list[ModePlan]:
    cycle = rules.cycles[vehicle.kind]
    (limits,) = rules.limits[f"{vehicle.kind} {limit_class(rules, vehicle)}"].values()
    loads = next(row for row in rules.loads if row.up_to_ml is None or vehicle.displacement_ml <= row.up_to_ml)
    # All of the load is on before the first mode's wide band is reached (A3.2.2.1).
    eased_in_kmh = (cycle.load_from_kmh, min(cycle.speeds_kmh.values()) - rules.wide_band_kmh)
    return [
        ModePlan(
            name,
            Target("kmh", speed_kmh, rules.speed_band_kmh),
            Load(load_kw, speed_kmh, holds_torque=True, eased_in_kmh=eased_in_kmh),
            max(load_kw * rules.load_band_share, rules.load_band_kw),
            Pollutants(**limits),
        )
        for (name, speed_kmh), load_kw in zip(cycle.speeds_kmh.items(), loads.by_mode_kw, strict=True)
    ]
