"""Every check that the lane runs itself, through real serial bytes: on a healthy rig, and on a worn one."""

import pytest

from instruments.simulators.wear import WEAR
from lanes.methods.checks.catalogue import CHECKS
from lanes.methods.checks.declaration import DAILY, GUIDED, MATRIX, ROUTINE, VERIFICATION
from lanes.methods.checks.rules import RULES_BY_RIG

# Each check's wear, as (part of the rig, attribute, value) or a name from WEAR, and what it must then fail on.
WORN = {
    "leak": ("leak", ["tight"]),
    "calibration": ("no_cell", ["t10_s", "t90_s"]),
    "zero_span": (("bench", "no_sag", 0.15), ["no_ppm"]),
    "five_point": (("bench", "no_sag", 0.15), ["no_ppm"]),
    "air": ("filter", ["flowed"]),
    "parasitic_loss": ("bearing", ["grown_kw"]),
    "coast_down": ("bearing", ["coast_s"]),
    "force": (("rollers", "force_gain", 1.02), ["force_n"]),
    "speed": (("rollers", "speed_gain", 1.01), ["speed_kmh"]),
    "load_accuracy": ("bearing", []),
    "response_time": (("rollers", "extra_lag_s", 0.1), ["response_s"]),
    "variable_load": (("rollers", "absorber_share", 0.94), ["coast_s"]),
    "accuracy": (("bench", "gain", 1.08), ["co_pct", "hc_ppm"]),
    "system_response": ("no_cell", ["t10_s", "t90_s"]),
    "stability": (("bench", "zero_drift_ppm_per_h", 200), ["hc_ppm"]),
    "repeatability": (("bench", "gain_drift_per_h", 0.5), ["co2_pct"]),
    "cell_times": ("no_cell", ["t90_s", "t95_s"]),
    "zero_drift": (("bench", "zero_drift_ppm_per_h", 8), ["hc_ppm"]),
    "span_drift": (("bench", "gain_drift_per_h", 0.025), ["co_pct"]),
    "flow_sensitivity": (("bench", "gain_per_kpa", 0.003), ["co_pct"]),
    "pef": (("bench", "true_pef", 0.49), ["hc_ppm"]),
}
FIRST_LOSS = {"car": {"first_25_kw": 0.36, "first_40_kw": 0.66}, "motorcycle": {"first_25_kw": 0.06}}


def checks_in(*families):
    return [
        (name, rig)
        for rig, rules in RULES_BY_RIG.items()
        for name, check in CHECKS[rules.name].items()
        if check.family in families
    ]


@pytest.mark.parametrize(("name", "rig"), checks_in(GUIDED, MATRIX, ROUTINE))
def test_a_guided_or_routine_check_passes_when_all_is_in_order(bench, name, rig):
    assert bench.check(name, rig)["verdict"] == "pass"


@pytest.mark.parametrize(("name", "rig"), checks_in(DAILY, VERIFICATION))
def test_an_automatic_check_passes_on_a_healthy_rig(bench, name, rig):
    bench.rig.bench.zero_drift_ppm = 0
    result = bench.check(name, rig, **FIRST_LOSS[rig])
    assert (result["verdict"], result["warned"], bool(result["findings"])) == ("pass", [], True)
    assert (bench.rig.rollers.motor_on, bench.rig.rollers.loaded, bench.state.speed_kmh < 1) == (False, False, True)


@pytest.mark.parametrize(("name", "rig"), checks_in(DAILY, VERIFICATION))
def test_an_automatic_check_fails_on_a_worn_rig(bench, name, rig):
    wear, items = WORN[name]
    if isinstance(wear, str):
        WEAR[wear](bench.rig, True)
    else:
        setattr(getattr(bench.rig, wear[0]), *wear[1:])
    result = bench.check(name, rig, **FIRST_LOSS[rig])
    assert (result["verdict"], set(items) - set(result["failed"])) == ("fail", set())
