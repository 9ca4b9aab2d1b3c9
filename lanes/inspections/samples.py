"""A made-up station and vehicles, for the demo and the self-test."""

from datetime import timedelta
from typing import Any

from lanes import official_time
from lanes.methods.checks.rules import RULES_BY_RIG
from lanes.quality import stock
from lanes.station.models import Station
from lanes.vehicles.identity import check_digit

STAND_IN = {"account": None, "name": "模拟检测员", "badge": "SIM", "role": "inspector"}
STAND_IN_DRIVER = "模拟驾驶员"

SAMPLE_TESTS = ("asm", "idle", "motorcycle", "scooter", "moped")

_SERIALS = {"clean": 1, "marginal": 2, "dirty": 3}


def sample_station(name: str, code: str) -> Station:
    return Station(
        id=1,
        name=name,
        code=code,
        equipment_certificate="SIM-0000",
        equipment_name="模拟排放检测系统",
        equipment_model="SIM-1",
        equipment_maker="emlane",
        dynamometer_serial="SIM-D1",
        analyser_serial="SIM-A1",
    )


def named_station() -> Station:
    """Only a self-test gets anywhere before `emlane init`."""
    station = Station.load()
    return station if station.name else sample_station("模拟检测站", "SELFTEST")


def stock_up() -> None:
    """Bottles of the standard's own blends for the lane's rig, and the instruments' certificates."""
    today = official_time.today()
    last_day = today + timedelta(days=300)
    for grade, blend in RULES_BY_RIG[Station.load().rig].blends.items():
        usable = [bottle for bottle in stock.bottles_in_use(grade) if not bottle.has_expired]
        for bottle in usable:
            if bottle.facts["by"] == STAND_IN and bottle.facts["co_pct"] != blend["co_pct"]:  # it was the other rig's
                stock.retire_bottle(bottle, STAND_IN)
        if all(bottle.has_expired for bottle in stock.bottles_in_use(grade)):
            stock.add_bottle(
                {"grade": grade, "serial": f"SIM-{grade}", "certificate": "SIM-0000", **blend}, last_day, STAND_IN
            )
    for instrument in stock.CERTIFIED_INSTRUMENTS:
        if not stock.certificate_of(instrument):
            stock.add_certificate(instrument, "SIM-0000", today, last_day, STAND_IN)


def sample_vehicle(car: str, series: str = "A", test: str = "asm") -> dict[str, Any]:
    """`test` is one of `SAMPLE_TESTS`."""
    serial, hundreds = _SERIALS[car], SAMPLE_TESTS.index(test)
    vin = f"LZZDEM0{series}0C0000{hundreds}0{serial}"
    common = {
        "plate": f"粤{series}00{hundreds}0{serial}",
        "plate_colour": "yellow" if test in ("motorcycle", "scooter") else "blue",
        "vin": vin[:8] + check_digit(vin) + vin[9:],
        "registered": f"{2022 - 4 * serial}-05-18",
        "fuel": "petrol",
        "owner_name": "示例车主",
        "owner_contact": "020-00000000",
        "test_kind": "periodic",
    }
    if test in ("asm", "idle"):
        return common | _car(serial) | {"method": test, "drive": "front" if test == "asm" else "full_time_4wd"}
    return common | _motorcycle(serial, test)


def _motorcycle(serial: int, test: str) -> dict[str, Any]:
    displacement_ml = {"motorcycle": 149, "scooter": 124, "moped": 49}[test]
    return {
        "method": "motorcycle",
        "kind": "moped" if test == "moped" else "motorcycle",
        "maker": "示例摩托车有限公司",
        "model": f"SL{displacement_ml + 1}{'' if test == 'motorcycle' else 'T'}-{serial}",
        "displacement_ml": displacement_ml,
        "gearbox": "manual" if test == "motorcycle" else "automatic",
        "fuel_supply": "carburettor",
        "strokes": 4,
        "cylinders": 1,
        "exhausts": 1,
        "exhaust_type": "single",
        "catalyst": "oxidation",
        "secondary_air": True,
        "canister": False,
        "owner_address": "示例市示例路1号",
        "odometer_km": 9_200 * serial,
        "engine_number": f"SL000{serial}",
        "model_year": 2022 - 4 * serial,
        "kerb_mass_kg": 70 + displacement_ml // 3,
        "gross_mass_kg": 220 + displacement_ml // 3,
        "rated_kw": round(displacement_ml / 18, 1),
        "rated_rpm": 8000,
        "emission_standard": "china_3",
    }


def _car(serial: int) -> dict[str, Any]:
    return {
        "built": f"{2022 - 4 * serial}-03-01",
        "rated_rpm": 6000,
        "maker": "示例汽车有限公司",
        "model": f"SL716{serial}",
        "chassis_model": "",
        "category": "M1",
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
        "odometer_km": 61_500 * serial,
        "stop_start": "none",
    }


def car_for(plate: str) -> str:
    """A sample vehicle is simulated as the car that it was made for, and any other as the first."""
    made_for = {sample_vehicle(car, test=test)["plate"]: car for car in _SERIALS for test in SAMPLE_TESTS}
    return made_for.get(plate, next(iter(_SERIALS)))
