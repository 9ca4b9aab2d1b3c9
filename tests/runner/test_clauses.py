"""Clauses on what the lane does and shows, that no other test holds it to."""

import pytest

from lanes.runner.cues import Interruption, Step


def test_both_airs_are_recorded_with_all_five_gases(bench):
    bench.begin(method="motorcycle")
    bench.until(Step.START)
    (check,) = bench.journal.of_kind("gas_checks")
    for air in (check["ambient"], check["background"]):
        assert set(air) == {"hc_ppm", "co_pct", "co2_pct", "no_ppm", "o2_pct"}
        assert air["o2_pct"] == pytest.approx(20.9, abs=0.2)


@pytest.mark.parametrize(("method", "load_kw"), [("asm", 9.5), ("motorcycle", 0.85)])
def test_the_driver_is_sent_the_target_the_speeds_and_the_times(bench, method, load_kw):
    bench.begin(method=method)
    frame = bench.until_timer(5).as_frame()
    assert frame["target"] == {"unit": "kmh", "value": 25, "band": 1.5}
    assert (frame["seconds_left"], frame["seconds_total"], frame["elapsed_s"] > 5) == (85, 90, True)
    assert frame["speed_kmh"] == pytest.approx(bench.rig.rollers.speed_kmh, abs=0.2)
    assert (frame["load_kw"], frame["rpm"] > 1000) == (pytest.approx(load_kw, rel=0.06), True)
    assert frame["prompt"].startswith("hold")


def test_a_motorcycles_weather_is_recorded_as_its_run_begins(bench):
    bench.begin(method="motorcycle")
    bench.until(Step.GAS_CHECKS)
    bench.rig.weather = type(bench.rig.weather)(12.0, 35.0, 99.5)
    bench.until(Step.TESTING)
    (run,) = bench.journal.of_kind("run")
    assert run["setup"]["ambient"] == {"temperature_c": 12, "humidity_pct": 35, "pressure_kpa": 99.5}


def test_a_stop_voids_a_motorcycles_test_and_uses_no_retry(bench):
    bench.begin(method="motorcycle")
    bench.until(lambda state: state.cue.phase == "settling")
    bench.lane.interrupt("T-1", Interruption("stopped"))
    result = bench.result()
    assert (result["verdict"], result["reason"], result["retries"]) == ("void", "stopped", 0)
