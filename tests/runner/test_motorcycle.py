"""Motorcycles on the simulated rig."""

from itertools import groupby

import pytest

from lanes.runner.cues import Step
from lanes.runner.sampler import COLUMNS
from lanes.runner.simulation import SIMULATED_MOTORCYCLE_LANE

STRIDE = 3

MOPED = {"kind": "moped", "displacement_ml": 49, "gearbox": "automatic"}


def outcomes(result):
    return [(attempt["mode"], attempt["cause"] or attempt["outcome"]) for attempt in result["attempts"]]


@pytest.mark.parametrize(
    ("vehicle", "first", "second"),
    [
        ({}, "BM25", "BM40"),
        ({"gearbox": "automatic"}, "BM25", "BM40"),
        ({"displacement_ml": 1200}, "BM25", "BM40"),
        (MOPED, "BP20", "BP30"),
    ],
)
def test_a_dirty_one_fails_both_modes_with_no_retry(bench, vehicle, first, second):
    bench.begin("dirty", method="motorcycle", **vehicle)
    result = bench.result()
    assert (result["reason"], outcomes(result)) == ("over_limit", [(first, "failed"), (second, "failed")])


@pytest.mark.parametrize(("vehicle", "from_kmh", "target_kmh", "load_kw"), [({}, 16, 25, 0.85), (MOPED, 12, 20, 0.25)])
def test_the_load_is_eased_in_and_held_as_constant_force(bench, vehicle, from_kmh, target_kmh, load_kw):
    rollers, seen = bench.rig.rollers, []
    bench.watchers.append(lambda _: rollers.loaded and seen.append((rollers.speed_kmh, rollers.set_force_n)))
    bench.begin(method="motorcycle", **vehicle)
    bench.until_timer(5)

    forces_n = [force_n for force_n, _ in groupby(force_n for _speed_kmh, force_n in seen)]
    assert from_kmh < seen[0][0] < from_kmh + 2
    assert len(forces_n) >= 5
    assert forces_n == sorted(forces_n)
    indicated_kw = load_kw - SIMULATED_MOTORCYCLE_LANE.parasitic_kw(target_kmh)
    assert (rollers.holds, forces_n[-1]) == ("force", pytest.approx(indicated_kw * 3600 / target_kmh, abs=0.1))


def test_braking_costs_a_retry_after_ten_seconds_at_idle_and_every_row_is_kept(bench):
    bench.simulation.mishap = "brakes_once"
    bench.begin(method="motorcycle")
    state = bench.until(lambda state: state.cue.prompt == "idle_before_retry")
    assert (state.cue.notice, state.cue.retry, bench.rig.rollers.loaded) == ("brake", (1, 2), False)
    assert bench.until(lambda state: state.cue.target).clock_s - state.clock_s == pytest.approx(9, abs=0.1)

    result = bench.result()
    assert outcomes(result) == [("BM25", "brake"), ("BM25", "passed")]
    assert [row[0] for row in bench.journal.transcript["runs"][0]["rows"]] == list(range(result["ended_s"] + 1))


def test_closing_the_throttle_is_not_braking(bench):
    bench.begin(method="motorcycle", displacement_ml=250)
    bench.until_timer(2)
    bench.watchers.append(lambda _: setattr(bench.rig.person, "target_kmh", 12))
    assert bench.for_s(6).cue.notice == "too_slow"


@pytest.mark.parametrize(("gear", "prompt"), [(1, "shift_up"), (4, "shift_down")])
def test_the_wrong_gear_is_advised_against_and_never_settles(bench, gear, prompt):
    bench.rig.person.stuck_in_gear = gear
    bench.begin(method="motorcycle")
    bench.until(lambda state: state.cue.prompt == prompt)
    result = bench.result()
    assert (result["reason"], outcomes(result)) == ("retries_exhausted", [("BM25", "not_settled")] * 3)


def test_a_weak_dynamometer_voids_and_uses_no_retry(bench):
    bench.rig.rollers.absorber_share = 0.8
    bench.begin(method="motorcycle")
    result = bench.result()
    assert (result["verdict"], result["reason"], result["retries"]) == ("void", "load", 0)


def test_a_scooter_may_skip_the_tachometer(bench):
    bench.rig.cables["tachometer"].unplug()
    bench.begin(method="motorcycle", gearbox="automatic")
    bench.until(Step.TACHOMETER)
    bench.answer(pickup="skipped")
    assert bench.result()["verdict"] == "pass"
    assert {row["cells"][COLUMNS.index("rpm")] for row in bench.journal.of_kind("row")} == {None}


def test_a_clamp_that_falls_off_voids_an_attempt_but_may_be_put_back_between_two(bench):
    bench.simulation.mishap = "brakes_once"
    bench.begin(method="motorcycle")
    bench.until(lambda state: state.cue.prompt == "idle_before_retry")
    bench.rig.tachometer.clamped_on = False
    assert bench.for_s(20).cue.prompt == "start_engine"
    bench.rig.tachometer.clamped_on = True
    bench.until_timer(5)
    bench.rig.tachometer.clamped_on = False
    assert bench.result()["detail"] == {"instrument": "tachometer", "fault": "no_signal"}


def test_the_line_is_purged_for_30_s_once_the_probe_is_out_and_before_the_next_test(bench):
    actions, probe = [], {"left_in": False}
    bench.watchers.append(lambda state: actions.append((bench.rig.bench.action, state.clock_s)))
    bench.watchers.append(lambda _: probe["left_in"] and setattr(bench.rig, "probe_in", True))
    bench.begin(method="motorcycle")
    bench.until(Step.TESTING)
    probe["left_in"] = True
    bench.until(lambda state: state.cue.prompt == "remove_probe")
    assert (bench.for_s(15).cue.prompt, bench.rig.bench.action) == ("remove_probe", "probe")

    probe["left_in"] = False
    bench.until(lambda state: state.cue.prompt == "ride_off")
    bench.begin(method="motorcycle", number="T-2")
    bench.until(Step.START)
    flushes = [
        [at_s for _, at_s in group]
        for action, group in groupby(actions, lambda each: each[0])
        if action == "back_flush"
    ]
    assert [30 <= flush[-1] - flush[0] < 32 for flush in flushes] == [True, True]
    assert bench.journal.of_kind("gas_checks")[0]["purged_s"] == 30


def test_a_purge_that_keeps_breaking_off_fails_the_gas_checks(bench):
    bench.watchers.append(lambda state: int(state.clock_s) % 20 == 0 and bench.rig.bench.begin("idle"))
    bench.begin(method="motorcycle")
    assert bench.until(Step.GAS_CHECKS_FAILED).cue.detail["failure"] == "purge"


def test_the_fan_runs_in_any_weather_and_the_lift_is_never_moved(bench):
    bench.rig.weather = type(bench.rig.weather)(5.0, 40.0, 101.0)
    bench.begin(method="motorcycle")
    bench.until_timer(1)
    assert (bench.rig.rollers.relays, bench.state.lift_is_up) == ({1}, None)
