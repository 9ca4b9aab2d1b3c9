"""The two-speed idle test on the simulated rig."""

from itertools import groupby

import pytest

from lanes.runner.cues import Step

STRIDE = 3


@pytest.mark.parametrize("rules", ["GB 18285-2005", "GB 18285-2018"])
@pytest.mark.parametrize(("car", "verdict"), [("marginal", "pass"), ("dirty", "fail")])
def test_the_driver_is_led_through_three_engine_speeds_with_no_dynamometer(bench, rules, car, verdict):
    targets = []
    bench.watchers.append(lambda state: state.cue.target and targets.append(state.cue.target.value))
    bench.rig.cables["dynamometer"].unplug()
    bench.begin(car, method="idle", rules=rules)

    assert bench.result()["verdict"] == verdict
    assert [rpm for rpm, _ in groupby(targets)] == [4200, 2500, 1500]
    assert bench.until(lambda state: state.is_free).cue.prompt == "leave"


def test_an_engine_limited_in_neutral_is_preconditioned_at_its_limit(bench):
    bench.begin(method="idle", neutral_limit_rpm=3000)
    assert bench.until(Step.TESTING).cue.target.value == 3000


@pytest.mark.parametrize("by_gauge", [False, True])
def test_cold_oil_is_waited_for(bench, by_gauge):
    bench.begin(method="idle")
    bench.until(Step.CHECKLIST)
    bench.rig.vehicle.oil_c = 60
    bench.for_s(1)
    assert bench.until(Step.OIL).oil_c == pytest.approx(60, abs=1)

    bench.until(Step.GAS_CHECKS, answering=by_gauge)
    (oil,) = bench.journal.of_kind("oil")
    assert (oil["by_gauge"], oil["oil_c"] < 80) == (by_gauge, by_gauge)
