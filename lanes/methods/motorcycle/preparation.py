"""What must hold before a motorcycle's test starts. Annex B repeats annex A's clauses for mopeds."""

from math import inf

from lanes.methods.preparation import Preparation

PREPARATION = Preparation(
    condition={
        "matches_record": "A2.1.2",
        "controls_complete": "A2.1.2.1",
        "mechanical": "A2.1.2.2",
        "no_exhaust_leak": "A2.1.2.3",
        "no_fluid_leak": "A2.1.2.4",
        "tyre_pressure": "A2.1.2.5",
    },
    checklist={
        "area_clear": "C2.2.6",
        "wheel_clamped": "C2.2.6",
        "tyre_dry": "C2.2.6",
        "functions_off": "A2.1.2.6",
        "engine_warm": "A3.1.5",
    },
    max_ambient={},
    background_under={"hc_ppm": 15, "co_pct": 0.02, "no_ppm": 25},  # A2.3.3
    hc_residue_ppm=(0, 7),  # A2.3.3
    fan_above_c=-inf,  # A2.3.7
    chooses_tachometer=True,  # C2.2.5
    zeroes_on_bottle=True,  # D3.2.1.1
    timed_purge_s=30,  # A2.3.4
)
