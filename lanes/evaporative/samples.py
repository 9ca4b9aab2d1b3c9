"""The simulated enclosure's settings, an invented vehicle, and what an operator enters when all is in order."""

from collections.abc import Mapping, Sequence
from typing import Any

from instruments.simulators.enclosure_rig import FULL_SCALE_PPMC, SPAN_PPMC
from lanes.evaporative.models import Enclosure
from lanes.inspections.samples import sample_vehicle
from lanes.methods.evaporative.rules import FILL_PCT


def simulated_enclosure() -> Enclosure:
    serials = {"enclosure_serial": "SIM-SHED", "fid_serial": "SIM-FID", "span_serial": "SIM-span"}
    return Enclosure(id=1, fid_model="AK FID", full_scale_ppmc=FULL_SCALE_PPMC, span_ppmc=SPAN_PPMC, **serials)


def sample_test(kind: str, tanks_l: Sequence[float] = (50,)) -> dict[str, Any]:
    car = sample_vehicle(kind, series="E")
    vehicle = {name: car[name] for name in ("plate", "vin", "maker", "model", "gross_mass_kg")} | {
        "odometer_km": 3200,
        "tanks_l": list(tanks_l),
        "volume_m3": None,
        "road_load": [120.0, 0.6, 0.035],
        "control": "活性炭罐 1.0 L，电磁脱附阀",
    }
    fuel = {"name": "基准汽油", "batch": "SIM-01", "vapour_pressure_kpa": 60.0, "density_kg_m3": 750.0}
    return {"vehicle": vehicle, "fuel": fuel, "simulated_as": kind}


def routine_values(step: str, tanks_l: Sequence[float]) -> Mapping[str, Any]:
    filled = {"tanks": [{"litres": round(tank_l * FILL_PCT / 100, 2), "fuel_c": 12.5} for tank_l in tanks_l]}
    soak = {"lowest_c": 23.0, "highest_c": 25.5, "area_c": 24.5, "oil_c": 24.8, "coolant_c": 24.6}
    answers: dict[str, Mapping[str, Any]] = {
        "preparation": {"area_c": 24.5, "purge": "air"},
        "fill_1": filled,
        "fill_2": filled,
        "refuel": {**filled, "soak": soak},
    }
    return answers.get(step, {})
