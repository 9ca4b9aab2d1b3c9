"""The OBD check of an inspection, through the adapter's driver."""

from dataclasses import replace

import pytest

from instruments.simulators.obd import healthy_ecus
from lanes.runner.cues import Interruption, Step
from lanes.runner.sampler import COLUMNS
from tests.bench import VEHICLE

NATIONAL = "GB 18285-2018"


def connect(bench, rules=None, *, vehicle=None, **of_the_gearbox):
    bench.begin(rules=rules, **vehicle or {})
    bench.until(Step.OBD)
    bench.rig.obd.ecus[1] = replace(bench.rig.obd.ecus[1], **of_the_gearbox)


def test_every_control_unit_is_read_and_its_speeds_are_logged_through_the_test(bench):
    connect(bench)
    assert bench.result()["obd"]["verdict"] == "pass"

    found = bench.journal.transcript["obd"]
    assert [bool(ecu["calids"] and ecu["cvns"]) for ecu in found["ecus"]] == [True, True]
    assert (found["vins"], found["other_vins"], found["by_hand"]) == ([VEHICLE["vin"]], [], False)
    row = dict(zip(COLUMNS, bench.journal.of_kind("row")[-1]["cells"], strict=True))
    assert (row["obd_speed_kmh"], row["obd_rpm"]) == pytest.approx((row["speed_kmh"], row["rpm"]), rel=0.05)


def test_a_code_in_any_control_unit_turns_the_vehicle_away_under_db44(bench):
    connect(bench, codes=("P0700",))
    result = bench.result()
    assert (result["verdict"], result["reason"], result["obd"]["codes"]) == ("void", "obd_codes", ["P0700"])
    assert not bench.journal.of_kind("row")


def test_a_failed_obd_is_shown_and_the_exhaust_is_still_tested(bench):
    connect(bench, NATIONAL, lamp_on=True)
    assert bench.until(Step.OBD_REVIEW).cue.detail["judged"]["causes"] == ["lamp_on", "lamp_disagrees"]
    result = bench.result()
    assert (result["verdict"], result["reason"], result["exhaust"]["verdict"]) == ("fail", "obd", "pass")


def test_stop_cannot_take_back_a_failed_obd(bench):
    connect(bench, NATIONAL, lamp_on=True)
    bench.until(Step.OBD_REVIEW)
    bench.lane.interrupt("T-1", Interruption("stopped"))
    assert bench.result()["verdict"] == "fail"


def test_a_vehicle_that_must_have_obd_is_read_even_if_checked_in_without(bench):
    connect(bench, NATIONAL, vehicle={"has_obd": False})
    bench.rig.obd.ecus = []
    assert bench.until(Step.OBD_TROUBLE).cue.detail == {"adapter_fault": None}
    bench.answer(next="no_communication")
    assert bench.result()["obd"]["causes"] == ["no_communication"]


def test_a_dead_adapter_cannot_fail_a_vehicle(bench):
    connect(bench, NATIONAL)
    bench.rig.obd.powered = False
    assert bench.until(Step.OBD_TROUBLE).cue.detail == {"adapter_fault": "silent"}
    bench.answer(next="no_communication")
    assert bench.state.cue.step == Step.OBD

    bench.rig.obd.powered = True
    assert bench.result()["verdict"] == "pass"
    assert len(bench.journal.transcript["obd_troubles"]) == 1


def test_another_vin_is_shown_and_recorded(bench):
    connect(bench)
    bench.rig.obd.ecus = healthy_ecus("LZZDEM0A0C0000009")
    bench.until(Step.OBD_REVIEW)
    assert bench.result()["verdict"] == "pass"
    assert bench.journal.transcript["obd"]["other_vins"] == ["LZZDEM0A0C0000009"]


def test_an_adapter_pulled_out_during_the_test_leaves_empty_cells_and_the_verdict(bench):
    connect(bench)
    bench.until_timer(5)
    bench.rig.cables["obd"].unplug()
    assert bench.result()["verdict"] == "pass"
    assert bench.journal.of_kind("row")[-1]["cells"][-2:] == [None, None]
