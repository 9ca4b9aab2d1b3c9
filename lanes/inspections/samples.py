"""A made-up station and vehicles, for the demo and the self-test."""

from typing import Any

from lanes.station.models import Station
from lanes.vehicles.identity import check_digit

STAND_IN = {"account": None, "name": "模拟检测员", "badge": "SIM", "role": "inspector"}
STAND_IN_DRIVER = "模拟驾驶员"

_SERIALS = {"clean": 1, "marginal": 2, "dirty": 3}


def sample_station(name: str, code: str) -> Station:
    return Station(
        id=1,
        name=name,
        code=code,
        equipment_certificate="SIM-0000",
        equipment_name="模拟排放检测系统",
        equipment_model="SIM-ASM",
        equipment_maker="emlane",
        dynamometer_serial="SIM-D1",
        analyser_serial="SIM-A1",
    )


def sample_vehicle(car: str, series: str = "A") -> dict[str, Any]:
    serial = _SERIALS[car]
    vin = f"LZZDEM0{series}0C000000{serial}"
    return {
        "plate": f"粤{series}0000{serial}",
        "plate_colour": "blue",
        "vin": vin[:8] + check_digit(vin) + vin[9:],
        "registered": f"{2022 - 4 * serial}-05-18",
        "maker": "示例汽车有限公司",
        "model": f"SL716{serial}",
        "chassis_model": "",
        "fuel": "petrol",
        "category": "M1",
        "drive": "front",
        "seats": 5,
        "kerb_mass_kg": 1260 + 40 * serial,
        "gross_mass_kg": 1760 + 40 * serial,
        "axle_mass_kg": 820,
        "engine_model": "SL4G16",
        "engine_maker": "示例发动机有限公司",
        "cylinders": 4,
        "displacement_l": 1.6,
        "fuel_grade": "92",
        "tyre_pressure_kpa": 230,
        "gears": 5,
        "gearbox": "manual",
        "fuel_supply": "closed_loop",
        "catalyst": "three_way",
        "has_obd": True,
        "owner_name": "示例车主",
        "owner_contact": "020-00000000",
        "odometer_km": 61_500 * serial,
        "test_kind": "periodic",
        "stop_start": "none",
    }


def car_for(plate: str) -> str:
    """A sample vehicle is simulated as the car that it was made for, and any other as the first."""
    return next((car for car in _SERIALS if sample_vehicle(car)["plate"] == plate), next(iter(_SERIALS)))
