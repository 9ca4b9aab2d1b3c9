"""However a test ends, it is sealed with its rows, and the load comes off."""

import pytest

from lanes.runner import drive
from lanes.runner.cues import Interruption, Step
from lanes.runner.lane import Lane
from reports.explain import explain
from reports.terms import INSTRUMENTS

MISHAPS = {
    "silent": lambda cable: setattr(cable, "silent", True),
    "garbled": lambda cable: setattr(cable, "babbling", True),
    "unplugged": lambda cable: cable.unplug(),
}


@pytest.fixture
def running(bench):
    bench.begin("dirty")
    bench.until_timer(30)
    assert bench.rig.rollers.loaded
    return bench


def ends_void(bench):
    result = bench.result()
    bench.for_s(0.3)
    assert (result["verdict"], result["modes"]) == ("void", {})
    assert not bench.rig.rollers.loaded
    assert len(bench.journal.transcript["runs"][0]["rows"]) > 30
    return result


@pytest.mark.parametrize("fault", MISHAPS)
@pytest.mark.parametrize("instrument", ["analyser", "dynamometer", "tachometer", "weather"])
def test_a_faulty_instrument_voids_the_test_and_is_named(running, instrument, fault):
    cable = running.rig.cables[instrument]
    MISHAPS[fault](cable)
    running.until(Step.DONE, within_s=6)
    if (instrument, fault) == ("dynamometer", "unplugged"):  # nothing can reach it until it is back
        cable.plug_in()
        running.for_s(0.6)

    result = ends_void(running)
    assert (result["reason"], result["detail"]) == ("data_gap", {"instrument": instrument, "fault": fault})
    assert INSTRUMENTS[instrument] in explain(result)[-1].text
    assert running.state.outcome["instrument"] == instrument


@pytest.mark.parametrize(
    ("part", "name", "value", "reason", "detail"),
    [
        ("vehicle", "running", False, "engine_stalled", {}),
        ("bench", "blocked", True, "low_flow", {}),
        ("bench", "action", "idle", "data_gap", {"instrument": "analyser", "fault": "not_sampling"}),
        ("bench", "zero_drift_ppm", -900, "data_gap", {"instrument": "analyser", "fault": "below_zero"}),
        ("tachometer", "clamped_on", False, "data_gap", {"instrument": "tachometer", "fault": "no_signal"}),
    ],
)
def test_a_mishap_on_the_rig_voids_for_its_own_reason(bench, part, name, value, reason, detail):
    bench.begin("marginal")
    bench.until_timer(30)
    setattr(getattr(bench.rig, part), name, value)
    result = ends_void(bench)
    assert (result["reason"], result["detail"]) == (reason, detail)


def test_a_probe_that_falls_out_voids_as_diluted(bench):
    bench.begin("marginal")
    bench.until_timer(30)
    bench.watchers.append(lambda _: setattr(bench.rig, "probe_in", False))
    assert ends_void(bench)["reason"] == "diluted"


def test_stopping_a_failing_test_is_void_but_says_that_it_was_failing(running):
    running.lane.interrupt("T-1", Interruption("stopped"))
    result = ends_void(running)
    assert result["reason"] == "stopped"
    assert any("over a limit when the test ended" in reason.text for reason in explain(result, brief=True))


def test_a_store_that_refuses_rows_voids_the_test(running):
    running.journal.failing = True
    assert ends_void(running)["reason"] == "storage_fault"


def test_an_error_in_the_procedure_voids_the_test(running, monkeypatch):
    monkeypatch.setattr(drive, "_cue", lambda *_: 1 / 0)
    assert ends_void(running)["reason"] == "lane_fault"


def test_closing_the_lane_seals_the_test_and_releases_the_load_even_if_a_command_is_lost(running):
    obey, lost = running.rig.dynamometer._obey, ["BQ"]
    running.rig.dynamometer._obey = lambda command: lost.clear() if command.letters in lost else obey(command)
    running.lane.close()
    assert (running.journal.result["reason"], running.rig.rollers.loaded) == ("interrupted", False)


def test_a_new_process_releases_the_load_that_a_killed_one_left_on(running):
    for driver in running.lane.equipment.drivers.values():
        driver.link.close()
    running.rig.step()
    assert running.rig.rollers.loaded

    successor = Lane(running.simulation.wiring, running.simulation)
    successor.tick()
    running.rig.step()
    assert not running.rig.rollers.loaded
    successor.equipment.close()


def test_a_lane_with_no_dynamometer_can_be_cleared_and_its_lift_raised_later(running):
    running.rig.cables["dynamometer"].unplug()
    running.until(lambda state: state.is_free)
    running.answer()
    running.rig.cables["dynamometer"].plug_in()
    assert running.for_s(10).cue.step == Step.IDLE
    assert not running.rig.rollers.lift_up

    running.lane.raise_lift()
    running.for_s(10)
    assert running.rig.rollers.lift_up


def test_a_stop_between_two_fuels_keeps_the_first_fuels_failure(bench):
    bench.begin("dirty", fuel="petrol_cng")
    bench.until(Step.SWITCH_FUEL)
    bench.lane.interrupt("T-1", Interruption("stopped"))
    result = bench.result()
    assert [result["verdict"], *(run["reason"] for run in result["runs"])] == ["fail", "over_limit", "stopped"]


def test_stop_after_the_verdict_holds_the_lift_until_the_inspector_lets_it_rise(bench):
    bench.begin()
    assert bench.until(Step.DONE).can_stop
    bench.lane.interrupt("T-1", Interruption("stopped"))
    state = bench.for_s(30)
    assert (bench.rig.rollers.lift_up, state.is_free, state.outcome["verdict"]) == (False, False, "pass")

    bench.answer()
    bench.until(lambda state: state.cue.prompt == "drive_off")
    bench.answer()
    assert (bench.for_s(5).cue.prompt, bench.for_s(15).cue.prompt) == ("drive_off", "idle")
