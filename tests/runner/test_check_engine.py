"""What holds whichever check runs: the interlocks, the record of it, and the ways in which it can end."""

import pytest

from instruments.simulators.wear import WEAR
from lanes.evidence.folder import judge_folder, write_check_folder
from lanes.runner.cues import Interruption, Step
from lanes.runner.lane import LaneBusyError


def doing(what):
    return lambda state: state.cue.phase == what


def test_the_load_of_a_coast_down_is_drawn_at_random_from_the_standards_range(bench):
    loads = []
    for seed in (1, 2):
        bench.check("coast_down", seed=seed)
        loads += [part["setup"]["indicated_kw"] for part in bench.journal.transcript["parts"][1:]]
    assert (len(set(loads)), min(loads) >= 0.5, max(loads) <= 3) == (4, True, True)


def test_a_run_keeps_each_second_and_each_stage_and_its_folder_is_judged_alike(bench, tmp_path):
    result = bench.check("calibration")
    data = bench.journal.transcript
    assert [row[0] for row in data["rows"]] == list(range(1, int(data["duration_s"]) + 1))
    assert max(row[data["columns"].index("co_pct")] or 0 for row in data["rows"]) == pytest.approx(16, abs=0.1)
    assert [stage["last_s"] for stage in data["stages"][:-1]] == [stage["first_s"] for stage in data["stages"][1:]]

    write_check_folder(tmp_path, data)
    assert judge_folder(tmp_path) == result


def test_the_measured_curve_is_the_rigs_true_loss(bench):
    curve = bench.check("parasitic_loss")["curve"]
    assert (curve[0][0], curve[-1][0]) == (12, 56)
    for kmh, loss_kw in curve:
        assert loss_kw == pytest.approx(bench.rig.rollers.bed.parasitic_force_n(kmh) * kmh / 3600, abs=0.003)


@pytest.mark.parametrize(
    ("lag_s", "verdict", "warned"), [(2.2, "pass", []), (2.8, "pass", ["t10_s", "t90_s"]), (3.3, "fail", [])]
)
def test_a_cell_a_second_too_slow_warns_without_failing(bench, lag_s, verdict, warned):
    bench.rig.bench.no_lag_s = lag_s
    result = bench.check("calibration")
    assert (result["verdict"], result["warned"]) == (verdict, warned)


@pytest.mark.parametrize(("days", "verdict"), [(13.9, "pass"), (14, "fail")])
def test_a_slow_oxygen_cell_fails_only_after_fourteen_days(bench, days, verdict):
    bench.rig.bench.o2_lag_s = 4.2
    result = bench.check("calibration", o2_slow_days=days)
    assert (result["verdict"], result["o2_is_slow"]) == (verdict, True)


def test_with_no_valve_relay_the_operator_is_asked_to_switch(bench):
    assert bench.check("system_response", lane={"valve_relay": None})["verdict"] == "pass"
    assert bench.rig.rollers.relays == set()


@pytest.mark.parametrize("phase", ["spinning_up", "coasting"])
def test_stop_takes_the_motor_and_the_load_off_and_holds_the_lane_until_the_rollers_rest(bench, phase):
    bench.begin_check("coast_down")
    bench.until(doing(phase))
    bench.for_s(2)
    bench.lane.interrupt("Q-1", Interruption("stopped"))
    state = bench.for_s(0.3)
    rollers = bench.rig.rollers
    assert (rollers.motor_on, rollers.loaded, state.is_free, rollers.speed_kmh > 5) == (False, False, False, True)
    assert bench.journal.result["verdict"] == "void"
    with pytest.raises(LaneBusyError):
        bench.begin()
    bench.until(Step.IDLE)
    assert rollers.speed_kmh < 1


def test_stopping_does_not_undo_a_part_that_has_failed(bench):
    WEAR["bearing"](bench.rig, True)
    bench.begin_check("coast_down")
    bench.until(lambda state: state.check.stage == 3)
    bench.lane.interrupt("Q-1", Interruption("stopped"))
    assert bench.journal.result["verdict"] == "fail"


def test_a_dynamometer_that_falls_silent_is_still_told_to_stop_its_motor(bench):
    bench.begin_check("warm_up")
    bench.until(doing("warming_up"))
    bench.rig.cables["dynamometer"].silent = True
    bench.for_s(1.5)
    assert (bench.rig.rollers.motor_on, bench.journal.result["reason"]) == (False, "data_gap")
    assert "cold" in bench.state.troubles_s


def test_closing_the_lane_stops_the_motor_and_shuts_the_gas(bench):
    bench.begin_check("by_hand")
    for order in ({"control": "motor", "value": 30}, {"control": "gas", "value": "span_gas"}):
        bench.lane.order("Q-1", order)
    bench.for_s(1)
    assert (bench.rig.rollers.motor_on, bench.rig.bench.action) == (True, "span_gas")
    bench.lane.close()
    bench.rig.step()
    assert (bench.rig.rollers.motor_on, bench.rig.bench.action) == (False, "idle")


def test_the_motor_waits_for_the_operator_and_for_the_lift(bench):
    bench.watchers.append(lambda _: seen.add((bench.rig.rollers.motor_on, bench.rig.rollers.lift_height > 0)))
    seen = set()
    bench.begin_check("warm_up", "car")
    bench.for_s(20)
    assert seen == {(False, True)}
    bench.until(doing("warming_up"))
    assert (True, True) not in seen


def test_a_motor_that_cannot_turn_the_rollers_voids_the_check(bench):
    bench.rig.rollers.extra_drag_share = 0.5
    assert bench.check("coast_down")["reason"] == "no_speed"
    bench.for_s(0.2)
    assert not bench.rig.rollers.motor_on


def test_span_gas_is_not_left_flowing_for_an_operator_who_walked_away(bench):
    bench.begin_check("calibration")
    bench.until(doing("spanning"))
    bench.for_s(302)
    assert (bench.journal.result["reason"], bench.rig.bench.action) == ("timeout", "idle")
    assert bench.journal.transcript["adjusted"]


def test_a_late_answer_is_not_taken_for_the_next_question(bench):
    bench.begin_check("hose")
    first = bench.state.check.question
    assert bench.answer()
    assert not bench.lane.answer_check("Q-1", first, {"uncrushed": True})


def test_a_value_entered_out_of_bounds_fails_the_check(bench):
    bench.begin_check("sample_line")
    bench.answer(hose_mm=7651, threaded=False)
    assert bench.journal.result["failed"] == ["hose_mm", "threaded"]


def speak(bench, seconds, **order):
    for control, value in order.items():
        assert bench.lane.order("Q-1", {"control": control, "value": value})
    for _ in range(seconds):
        bench.for_s(1)
        assert bench.lane.order("Q-1", None)


def test_manual_control_keeps_the_interlocks_and_lets_go_when_its_page_goes_away(bench):
    rollers = bench.rig.rollers
    bench.begin_check("by_hand", "car")
    speak(bench, 3, motor=40)
    assert not rollers.motor_on  # the lift is up
    speak(bench, 4, lift=False)
    speak(bench, 1, load=5)
    assert (rollers.motor_on, rollers.loaded) == (False, False)  # no load at a standstill
    speak(bench, 20, motor=200)
    assert rollers.speed_kmh == pytest.approx(60, abs=1)
    speak(bench, 2, lift=True)
    assert (rollers.lift_up, rollers.motor_on) == (False, True)
    speak(bench, 1, load=2)
    assert rollers.set_power_kw == 2
    assert rollers.loaded

    bench.for_s(3.3)
    assert (rollers.loaded, rollers.speed_kmh > 20, bench.lane.order("Q-1", None)) == (False, True, False)
    assert [order["control"] for order in bench.journal.transcript["orders"]][:2] == ["motor", "lift"]


def test_a_failed_leak_check_is_on_record_before_anyone_can_stop_it(bench):
    WEAR["leak"](bench.rig, True)
    bench.begin_check("leak")
    bench.until(doing("leak_check"))
    bench.for_s(25)
    assert bench.journal.result["verdict"] == "fail"


def test_no_bottle_flows_while_a_question_waits(bench):
    bench.begin_check("voltage")
    bench.until(doing("high"))
    bench.until(lambda state: state.cue.asks)
    bench.for_s(2)
    assert bench.rig.bench.action == "idle"


def test_a_bottle_is_shut_even_if_the_analyser_missed_the_command(bench, monkeypatch):
    bench.begin_check("calibration")
    bench.until(doing("high"))
    bench.for_s(2)
    with monkeypatch.context() as deaf:
        cable = bench.rig.cables["analyser"]
        deaf.setattr(cable, "receive", lambda receive=cable.receive: receive()[:0])
        bench.lane.interrupt("Q-1", Interruption("stopped"))
        bench.for_s(12)
    assert bench.rig.bench.action == "span_gas"
    bench.for_s(15)
    assert bench.rig.bench.action == "idle"


def test_a_motor_left_on_by_a_crash_is_stopped_even_if_the_first_command_is_lost(bench):
    rollers = bench.rig.rollers
    rollers.lift_up, rollers.lift_height, rollers.speed_kmh = False, 0, 30
    bench.for_s(0.3)
    rollers.motor_on = True
    bench.for_s(1)
    assert not rollers.motor_on


def test_the_motor_waits_for_the_lift_under_manual_control_too(bench):
    seen = set()
    bench.watchers.append(lambda _: seen.add((bench.rig.rollers.motor_on, bench.rig.rollers.lift_height > 0)))
    bench.begin_check("by_hand", "car")
    speak(bench, 1)
    speak(bench, 1, lift=False)
    speak(bench, 4, motor=20)
    assert seen == {(False, True), (False, False), (True, False)}
