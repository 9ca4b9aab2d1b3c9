"""Whole inspections on the simulated rig, through the serial drivers."""

from itertools import pairwise

import pytest

from instruments.protocols.xincheng import DataFrame, encode_data
from lanes.evidence.folder import judge_folder, write_folder
from lanes.methods.asm.plan import TyreCorrection, TyreLoss
from lanes.runner.cues import Step
from lanes.runner.lane import LaneBusyError
from lanes.runner.sampler import COLUMNS
from lanes.runner.simulation import SIMULATED_LANE


@pytest.mark.parametrize(
    ("car", "verdict", "reason"),
    [("clean", "pass", "fast_pass"), ("marginal", "pass", "within_limits"), ("dirty", "fail", "over_limit")],
)
def test_each_simulated_car_earns_its_verdict_and_its_evidence_agrees(bench, tmp_path, car, verdict, reason):
    bench.begin(car)
    result = bench.result()

    assert (result["verdict"], result["reason"]) == (verdict, reason)
    write_folder(tmp_path, bench.journal.transcript["runs"])
    assert judge_folder(tmp_path) == result


def test_the_absorber_is_set_to_the_load_less_the_parasitic_loss(bench):
    bench.begin()
    bench.until_timer(15)

    assert bench.rig.rollers.set_power_kw == pytest.approx(9.5 - SIMULATED_LANE.parasitic_kw(25))
    row = dict(zip(COLUMNS, bench.journal.of_kind("row")[-1]["cells"], strict=True))
    assert row["load_kw"] == pytest.approx(9.5, abs=0.2)
    assert row["load_kw"] == pytest.approx(row["indicated_kw"] + row["parasitic_kw"])
    assert row["indicated_kw"] == pytest.approx(row["force_n"] * row["speed_kmh"] / 3600, abs=0.01)
    assert row["inertia_error"] is None


def test_other_rollers_get_their_corrected_load_and_the_record_keeps_the_coefficients(bench):
    tyres = TyreCorrection(TyreLoss(0.2, 0, 0), TyreLoss(0.1, 0, 0))
    bench.begin(lane={"roller_mm": 420, "tyre_loss": tyres})

    assert bench.result()["modes"]["ASM5025"]["window"]["load_kw"] == 10.2
    assert bench.journal.transcript["runs"][0]["setup"]["lane"]["tyre_loss"]["lane"] == {"a": 0.1, "b": 0, "c": 0}


def test_at_the_end_the_line_is_purged_and_the_lift_rises_only_once_the_rollers_stand(bench):
    history = []
    bench.watchers.append(lambda _: history.append((bench.rig.rollers.speed_kmh, bench.rig.rollers.lift_up)))
    bench.begin()
    state = bench.until(Step.DONE)
    assert (state.cue.prompt, state.is_free) == ("stop", False)

    state = bench.until(lambda state: state.cue.prompt == "drive_off")
    assert (bench.rig.bench.action, bench.rig.rollers.lift_height, bench.rig.rollers.relays) == ("purge", 1, set())
    assert [speed_kmh for (speed_kmh, was_up), (_, is_up) in pairwise(history) if was_up != is_up] == [0, 0]
    assert state.is_free


def test_a_second_vehicle_cannot_begin_until_the_first_may_leave(bench):
    bench.begin("dirty")
    first = bench.journal
    bench.until(Step.DONE)
    with pytest.raises(LaneBusyError):
        bench.begin(number="T-2")

    bench.until(lambda state: state.is_free)
    bench.begin("clean", number="T-2")
    assert (first.result["verdict"], bench.result()["verdict"]) == ("fail", "pass")


def test_a_vehicle_in_bad_condition_never_reaches_the_rollers(bench):
    bench.begin()
    bench.answer(no_gas_leak=False)

    result = bench.result()
    assert (result["verdict"], result["reason"], result["detail"]) == (
        "void",
        "vehicle_condition",
        {"items": ["no_gas_leak"]},
    )
    assert bench.rig.rollers.lift_up


def test_a_late_or_repeated_answer_changes_nothing(bench):
    bench.begin()
    bench.until(Step.DRIVE_ON)
    assert not bench.lane.answer("T-1", Step.CONDITION, {"tyres": False})
    assert not bench.lane.answer("T-0", Step.DRIVE_ON, {})
    assert bench.for_s(1).cue.step == Step.DRIVE_ON


def test_braking_is_inferred_and_restarts_the_timer_with_its_cause(bench):
    bench.begin()
    bench.until_timer(12)
    bench.rig.person.foot_on_brake_n = 2000
    state = bench.for_s(1.5)
    assert (state.cue.notice, state.cue.seconds_left) == ("brake", None)

    bench.rig.person.foot_on_brake_n = 0
    assert bench.result()["reason"] == "fast_pass"


def test_lifting_off_the_throttle_is_not_braking(bench):
    bench.begin()
    bench.until_timer(2)
    bench.watchers.append(lambda _: setattr(bench.rig.person, "target_kmh", 12))
    assert bench.for_s(6).cue.notice == "too_slow"
    assert not any(row["cells"][COLUMNS.index("brake")] for row in bench.journal.of_kind("row"))


def test_one_corrupt_speed_is_not_braking(bench):
    bench.begin()
    bench.until_timer(12)
    rollers = bench.rig.rollers
    wrong = DataFrame("BP", (rollers.speed_kmh + 3, rollers.force_n, 0))
    bench.rig.step = lambda _step_s: bench.rig.cables["dynamometer"].send(encode_data(wrong))
    assert bench.loop.turn().speed_kmh == pytest.approx(wrong.values[0])
    del bench.rig.step
    assert bench.result()["driven"]["ASM5025"]["restarts"] == []


def test_a_wired_brake_switch_restarts_the_timer(bench):
    bench.begin(lane={"brake_input": 2})
    bench.until_timer(12)
    bench.rig.dynamometer.input_byte = 0b010
    assert bench.for_s(1.1).cue.notice == "brake"


@pytest.mark.parametrize("car", ["clean", "dirty"])
def test_a_bi_fuel_vehicle_runs_twice_with_fresh_gas_checks(bench, tmp_path, car):
    bench.begin(car, fuel="petrol_lpg")
    result = bench.result()

    assert [(run["fuel"], run["verdict"]) for run in result["runs"]] == [
        (f, result["verdict"]) for f in ("petrol", "lpg")
    ]
    assert len(bench.journal.of_kind("gas_checks")) == 2
    write_folder(tmp_path, bench.journal.transcript["runs"])
    assert judge_folder(tmp_path) == result
    assert judge_folder(tmp_path / "lpg") == result["runs"][1]
