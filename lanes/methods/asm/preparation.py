"""What must hold before an ASM test starts (A.2.2.1, A.2.3.2.1.6, A.2.4)."""

from math import inf

from lanes.methods.preparation import Preparation

PREPARATION = Preparation(
    condition={
        "mechanical": "A.2.2.1.1",
        "no_gas_leak": "A.2.2.1.2",
        "no_fluid_leak": "A.2.2.1.3",
        "tyres": "A.2.2.1.4",
    },
    checklist={
        "sensors_fitted": "A.2.4.1.1",
        "accessories_off": "A.2.4.1.2",
        "gear_agreed": "A.2.4.1.4",
        "wheels_set": "A.2.4.1.5",
        "restrained": "A.2.4.1.6",
    },
    # The standard sets no bound on ambient air. These are its bounds on interfering gas (A.2.3.2.1.6).
    max_ambient={"hc_ppm": 10, "co_pct": 0.05, "co2_pct": 0.20, "no_ppm": 25},
    background_under={},
    hc_residue_ppm=(-inf, 10),  # A.2.3.2.1.6
    has_lift=True,
    fan_above_c=22.0,  # A.2.3.1.6.3
    warms_up_after_waiting=True,
)

MAX_WAIT_S = 20 * 60  # A.2.4.1.3, as are the next four
MAX_ENGINE_OFF_S = 5 * 60
WARM_UP_RPM = 2500
WARM_UP_UNLOADED_S = 4 * 60
WARM_UP_LOADED_S = 60
WARM_UP_BAND_RPM = 200  # the standard gives no tolerance


def warm_up_cause(waited_s: float, engine_off_s: float) -> str | None:
    if engine_off_s > MAX_ENGINE_OFF_S:
        return "engine_off"
    return "waited" if waited_s > MAX_WAIT_S else None
