"""Made-up traces for the ASM method."""

from pathlib import Path

from lanes.evidence.document import Section
from lanes.evidence.judge import judge_run
from lanes.methods.machine import Row

CASES = Path(__file__).parent / "cases" / "asm"

# Limits 0.80 / 115 / 1250 and 0.80 / 110 / 1150; loads 9.5 and 7.6 kW.
VEHICLE = {
    "category": "M1",
    "seats": 5,
    "kerb_mass_kg": 1300,
    "gross_mass_kg": 1800,
    "registered": "2006-03-15",
    "fuel": "petrol",
    "drive": "front",
}
HELD = {"speed_kmh": 25.0, "load_kw": 9.5, "rpm": 2000, "hc_ppm": 80, "co_pct": 0.5, "no_ppm": 800, "co2_pct": 14.6}
AT_40 = {"speed_kmh": 40.0, "load_kw": 7.6}
CLEAN = {"hc_ppm": 20, "co_pct": 0.1, "no_ppm": 200, "co2_pct": 15.0}


def setup(vehicle=None, **changes):
    ambient = {"temperature_c": 25, "humidity_pct": 60, "pressure_kpa": 101.3}
    base = {"method": "asm", "rules": "DB44/592-2009", "vehicle": VEHICLE | (vehicle or {}), "ambient": ambient}
    return base | changes


def rows(*stretches):
    """Each stretch is (seconds, what differs from a held row)."""
    readings = [HELD | changes for seconds, changes in stretches for _ in range(seconds)]
    return [Row(t_s, **reading) for t_s, reading in enumerate(readings)]


def judge(*stretches, **changes):
    return judge_run(Section(setup(**changes), "setup"), rows(*stretches))


def ending(result):
    return result["verdict"], result["reason"], result["ended_s"]
