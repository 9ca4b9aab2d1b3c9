from dataclasses import replace

import pytest

from lanes.runner.cues import Step

STRIDE = 3


def failures(bench):
    return [check["failure"] for check in bench.journal.of_kind("gas_checks")]


def test_gas_checks_that_lapse_are_repeated_by_themselves(bench):
    bench.begin()
    bench.until(lambda _: bench.rig.bench.action == "room_air")  # the zero has just ended
    zeroed_s = bench.state.clock_s
    bench.until(Step.START)

    state = bench.until(Step.GAS_CHECKS, answering=False)
    assert state.clock_s - zeroed_s == pytest.approx(120, abs=1)
    assert bench.result()["verdict"] == "pass"
    assert failures(bench) == [None, None]


def test_a_probe_left_in_the_tailpipe_is_asked_out(bench):
    bench.watchers.append(lambda _: setattr(bench.rig, "probe_in", True))
    bench.begin()
    bench.until(lambda state: state.cue.prompt == "probe_out")
    assert bench.for_s(20).cue.prompt == "probe_out"

    bench.watchers.pop()
    assert bench.result()["verdict"] == "pass"


def test_hc_residue_is_flushed_out_and_checked_again(bench):
    bench.rig.bench.hang_up_ppm = 40
    bench.begin()
    bench.until(Step.START)
    assert failures(bench) == ["hc_residue", None]


@pytest.mark.parametrize("cause", ["zero", "ambient_air", "low_flow"])
def test_a_check_that_keeps_failing_holds_the_test_until_it_is_mended(bench, cause):
    gas_bench = bench.rig.bench
    name, broken = {
        "zero": ("cannot_zero", True),
        "ambient_air": ("room_air", gas_bench.room_air._replace(hc_ppm=25)),
        "low_flow": ("blocked", True),
    }[cause]
    sound = getattr(gas_bench, name)
    setattr(gas_bench, name, broken)
    bench.begin()
    assert bench.until(Step.GAS_CHECKS_FAILED).cue.detail["failure"] == cause

    setattr(gas_bench, name, sound)
    bench.until(Step.START)
    assert failures(bench) == [cause] * 3 + [None]


def test_an_analyser_that_is_warming_up_is_waited_for(bench):
    bench.rig.bench.warm_up_left_s = 60
    bench.begin()
    bench.until(lambda state: state.cue.prompt == "analyser_warming_up")
    assert bench.until(lambda state: state.cue.prompt == "zeroing").clock_s >= 60


def test_an_analyser_that_drops_out_before_the_start_is_zeroed_again(bench):
    bench.begin()
    bench.until(Step.START)
    bench.rig.cables["analyser"].unplug()
    bench.for_s(3)
    bench.rig.cables["analyser"].plug_in()

    assert bench.result()["verdict"] == "pass"
    assert failures(bench) == [None, None]


def test_the_test_does_not_start_without_exhaust_gas_or_a_running_engine(bench):
    bench.watchers.append(lambda _: setattr(bench.rig, "probe_in", False))
    bench.begin()
    bench.until(Step.STARTING)
    assert bench.for_s(15).cue.prompt == "await_exhaust"
    bench.rig.vehicle.running = False
    assert bench.for_s(3).cue.prompt == "start_engine"


@pytest.mark.parametrize(("method", "held_s"), [("loaded", 60), ("unloaded", 240)])
def test_a_vehicle_that_waited_is_warmed_up(bench, method, held_s):
    bench.begin(waited_s=20 * 60 + 1)
    started_s = bench.until(Step.WARM_UP_CHOICE).clock_s
    bench.answer(method=method)
    state = bench.for_s(30)
    assert bench.rig.rollers.loaded == (method == "loaded")
    assert state.cue.prompt.startswith("hold")

    assert held_s < bench.until(Step.GAS_CHECKS).clock_s - started_s < held_s + 20
    assert bench.journal.of_kind("warm_up") == [{"cause": "waited", "method": method, "held_s": held_s}]


def test_an_engine_that_stands_for_five_minutes_on_the_lane_is_warmed_up(bench):
    bench.begin()
    bench.until(Step.GAS_CHECKS)
    bench.rig.vehicle.running = False
    state = bench.until(Step.WARM_UP_CHOICE, within_s=400)
    assert state.cue.detail == {"cause": "engine_off"}
    assert state.clock_s > 300


@pytest.mark.parametrize(("temperature_c", "relays"), [(22.0, set()), (22.1, {1})])
def test_the_fan_runs_above_22_degrees(bench, temperature_c, relays):
    bench.rig.weather = replace(bench.rig.weather, temperature_c=temperature_c)
    bench.begin()
    bench.until_timer(1)
    assert bench.rig.rollers.relays == relays
    assert bench.journal.of_kind("run")[0]["setup"]["ambient"]["temperature_c"] == temperature_c


def test_a_fan_with_no_relay_must_be_confirmed(bench):
    bench.begin(lane={"fan_relay": None})
    bench.until(Step.START)
    bench.answer(fan=False)
    assert bench.state.cue.step == Step.START
    bench.answer(fan=True)
    assert bench.state.cue.step == Step.STARTING


@pytest.mark.parametrize(("poll_s", "command_s"), [(0.6, 0.6), (0, 2.3)])
def test_a_slow_analyser_still_runs_a_test(bench, poll_s, command_s):
    bench.rig.analyser.poll_takes_s, bench.rig.analyser.command_takes_s = poll_s, command_s
    bench.begin()
    assert bench.result()["verdict"] == "pass"
    assert failures(bench) == [None]


def test_a_pump_stopped_before_the_start_cannot_freeze_idle_gas_into_a_pass(bench):
    bench.begin("dirty")
    bench.until(Step.START)
    bench.rig.bench.begin("idle")
    assert bench.for_s(1).cue.step == Step.GAS_CHECKS
    assert bench.result()["verdict"] == "fail"


def test_a_warm_up_does_not_count_without_its_load(bench):
    obey = bench.rig.dynamometer._obey
    bench.rig.dynamometer._obey = lambda command: None if command.letters == "BP" else obey(command)
    bench.begin(waited_s=1300)
    bench.until(Step.WARM_UP)
    bench.until(lambda state: state.faults == {"dynamometer": "refused"})
    assert bench.for_s(90).cue.seconds_left == 60


def test_a_lift_that_the_controller_does_not_confirm_is_confirmed_by_eye(bench):
    obey = bench.rig.dynamometer._obey
    bench.rig.dynamometer._obey = lambda command: None if command.letters == "JU" else obey(command)
    bench.begin()
    bench.until(lambda state: state.cue.step == Step.LIFT and state.cue.asks)
    bench.answer()
    assert bench.result()["verdict"] == "pass"
    assert [lift["up"] for lift in bench.journal.transcript["lifts_seen"]] == [True]
