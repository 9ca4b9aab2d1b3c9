"""Made-up cars of made-up makes, as varied as those that come to a station."""

import hashlib
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from instruments.simulators.exhaust import Tune
from lanes.inspections.samples import sample_vehicle
from lanes.vehicles.identity import check_digit

_MAKES = {"LZA": "示例甲汽车", "LZB": "示例乙汽车", "LZC": "示例丙汽车", "LZD": "示例丁汽车", "LZE": "示例戊汽车"}
_MODELS_OF_A_MAKE = 6


@dataclass(frozen=True)
class Car:
    facts: dict[str, Any]  # as it is checked in
    tune: Tune
    software: str  # of its control unit
    tightness: float  # the share of its tailpipe's gas that is exhaust

    def declared(self, **changes: Any) -> "Car":
        return replace(self, facts=self.facts | changes)

    def obd(self) -> dict[str, Any] | None:
        if not self.facts["has_obd"]:
            return None
        cvn = hashlib.sha256(self.software.encode()).hexdigest()[:8].upper()
        lamp = dict.fromkeys(("lamp_lit", "lamp_commanded", "by_hand"), False)
        lists: dict[str, Any] = {name: [] for name in ("codes", "incomplete_monitors", "ecus", "other_vins")}
        named = {"vins": [self.facts["vin"]], "calids": [self.software], "cvns": [cvn]}
        return lamp | lists | named | {"communicates": True, "code_count": 0, "protocol": "ISO 15765-4"}


def tune_of(chance: Random, wear: float) -> Tune:
    """A wear of 1 is about at the limits."""
    co_pct, hc_ppm, no_ppm = (typical * wear * chance.lognormvariate(0, 0.25) for typical in (0.6, 85, 950))
    return Tune(min(co_pct, 8), hc_ppm, min(no_ppm, 4500), 0.4 * min(co_pct, 8), 0.8 * hc_ppm)


def any_car(chance: Random, serial: int, wear: float | None = None) -> Car:
    """About one in six fails, one in five is too old for OBD, and a few have a leaking exhaust."""
    prefix, model, year = chance.choice(list(_MAKES)), chance.randrange(_MODELS_OF_A_MAKE), chance.randint(2009, 2022)
    vin, kerb_kg = f"{prefix}SM{model}A00C{serial:07d}", 1050 + 110 * model
    facts = sample_vehicle("clean") | {
        "plate": f"粤{'BCDEFGHJKL'[serial // 100_000 % 10]}{serial % 100_000:05d}",
        "vin": vin[:8] + check_digit(vin) + vin[9:],
        "maker": _MAKES[prefix],
        "model": f"S{prefix[-1]}7{model}",
        "registered": f"{year}-{chance.randint(3, 12):02d}-{chance.randint(1, 28):02d}",
        "built": f"{year}-02-01",
        "kerb_mass_kg": kerb_kg,
        "gross_mass_kg": kerb_kg + 480,
        "has_obd": year > 2011,
        "odometer_km": chance.randint(8, 25) * 1000 * (2026 - year),
    }
    tune = tune_of(chance, chance.lognormvariate(-0.8, 0.9) if wear is None else wear)
    leak = chance.expovariate(1 / 0.045) if wear is None else 0
    return Car(facts, tune, f"{prefix}-{model}-{year // 3}", max(1 - leak, 0.6))
