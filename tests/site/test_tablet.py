import json
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.db import OperationalError, transaction
from django.urls import reverse
from django.utils import timezone

from lanes.inspections.models import Entry, Inspection
from lanes.inspections.samples import sample_vehicle
from lanes.inspections.sealing import seal_inspection
from lanes.inspections.verify import Verification
from lanes.ledger import keys
from lanes.methods.asm.preparation import PREPARATION
from lanes.runner.cues import Step
from lanes.vehicles.models import CheckIn, join_queue, waiting_vehicles
from tests.site.station import answer, post, text_of

IN_ORDER = dict.fromkeys(PREPARATION.condition, "ok")
READY = dict.fromkeys(PREPARATION.checklist, "on") | {"warmth": "warm", "driver": "The driver"}


def begin(client, car="clean"):
    return post(client, "begin", join_queue(sample_vehicle(car)).pk)


def test_an_inspector_takes_a_vehicle_through_every_step(floor, inspector):
    begin(inspector, "dirty")
    steps = {"condition": IN_ORDER, "drive_on": {}, "obd": {"lamp_lit": "no"}, "checklist": READY, "start": {}}
    for step, data in steps.items():
        floor.until(Step(step), answering=False)
        answer(inspector, step, **data)
    floor.until(lambda state: state.cue.seconds_left == 40 and state.cue.step == Step.TESTING)
    assert "Measured" not in text_of(inspector.get(reverse("tablet")))
    floor.until(Step.DONE, answering=False)

    record, shown = Inspection.objects.get().sealed, text_of(inspector.get(reverse("panel")))
    assert all(text in shown for text in ("ASM5025 failed", record.data["vehicle"]["vin"]))
    assert (record.data["checklist"]["driver"], record.data["inspector"]["badge"]) == ("The driver", "B1")
    assert (record.data["simulated"], record.subject[:4]) == (True, "SIM-")
    assert inspector.user.username not in record.body
    assert not Entry.objects.exists()


def test_a_step_is_not_passed_until_all_of_it_is_answered(floor, inspector):
    begin(inspector)
    assert "Choose one" in answer(inspector, "condition", mechanical="ok")
    floor.until(Step.CHECKLIST)
    assert "Confirm this first" in answer(inspector, "checklist", **READY | {"restrained": ""})
    assert floor.lane.state().cue.step == Step.CHECKLIST


def test_a_failed_condition_is_recorded_and_the_vehicle_can_queue_again(floor, inspector):
    begin(inspector)
    answer(inspector, "condition", **IN_ORDER | {"tyres": "faulty"})
    floor.until(Step.DONE)

    inspection = Inspection.objects.get()
    assert (inspection.verdict, inspection.sealed.data["condition"]["tyres"]) == ("void", False)
    assert "tyre wear" in text_of(inspector.get(reverse("tablet")))
    inspector.post(reverse("check_in_again", args=[inspection.number]))
    assert waiting_vehicles().get().plate == inspection.plate


def test_two_inspectors_cannot_start_two_tests(floor, inspector, signed_in):
    begin(inspector)
    assert "Another vehicle is on the lane" in begin(signed_in("inspector"), "dirty")
    assert (Inspection.objects.count(), waiting_vehicles().count()) == (1, 1)


def test_another_inspector_may_stop_a_test_but_not_answer_for_it(floor, inspector, signed_in):
    begin(inspector)
    other = signed_in("inspector")
    assert "Another inspector is running" in answer(other, "condition", **IN_ORDER)
    assert floor.lane.state().cue.step == Step.CONDITION

    post(other, "stop")
    floor.until(Step.DONE)
    assert Inspection.objects.get().sealed.data["runs"][0]["setup"]["interruption"]["by"]["name"] == other.user.name


def test_the_wait_since_check_in_calls_for_a_warm_up(floor, inspector):
    check_in = join_queue(sample_vehicle("clean"))
    CheckIn.objects.update(checked_in_at=timezone.now() - timedelta(minutes=21))
    post(inspector, "begin", check_in.pk)
    floor.until(Step.WARM_UP_CHOICE)
    assert "Waited over 20 min" in text_of(inspector.get(reverse("panel")))


def test_rows_are_stored_as_they_come_so_a_crash_leaves_an_interrupted_test(floor, inspector):
    begin(inspector, "dirty")
    floor.until(lambda state: state.cue.step == Step.TESTING and state.cue.seconds_left == 50)
    stored = Entry.objects.filter(body__startswith='["row"').count()

    seal_inspection(Inspection.objects.get().number, abandoned=True)

    data = Inspection.objects.get().sealed.data
    assert (data["result"]["verdict"], data["result"]["reason"]) == ("void", "interrupted")
    assert len(data["runs"][0]["rows"]) == stored > 40
    assert data["result"]["driven"]["ASM5025"]["windows_over"] == 16


def test_rows_edited_after_a_crash_are_not_sealed_as_true(floor, inspector):
    begin(inspector, "dirty")
    floor.until(lambda state: state.cue.step == Step.TESTING and state.cue.seconds_left == 50)
    for entry in Entry.objects.filter(body__startswith='["row"'):
        kind, at, row = json.loads(entry.body)
        row["cells"][4:7] = 10, 0.05, 100
        Entry.objects.filter(id=entry.pk).update(body=json.dumps([kind, at, row]))

    result = seal_inspection(Inspection.objects.get().number, abandoned=True).sealed.data["result"]
    assert (result["verdict"], result["reason"]) == ("void", "altered")


def test_a_full_disk_voids_the_test_and_loses_no_row(floor, inspector, monkeypatch):
    begin(inspector)
    floor.until(lambda state: state.cue.step == Step.TESTING and state.cue.seconds_left == 80)
    stored = Entry.objects.filter(body__startswith='["row"').count()
    with monkeypatch.context() as full:
        full.setattr(Entry, "save", Mock(side_effect=OperationalError("disk is full")))
        state = floor.until(lambda state: state.cue.prompt == "drive_off")
        assert (state.cue.step, state.storage_failing, floor.rig.rollers.loaded) == (Step.SEALING, True, False)
        assert "cannot save" in begin(inspector, "dirty")

    floor.until(Step.DONE)
    data = Inspection.objects.get().sealed.data
    assert (data["result"]["reason"], len(data["runs"][0]["rows"])) == ("storage_fault", stored + 1)


def test_a_lane_that_has_lost_its_key_tests_nothing(floor, inspector):
    floor.stopped()
    keys.private_key_path().unlink()
    assert "signing.key is missing" in begin(inspector)


@pytest.mark.parametrize("route", ["answer", "stop"])
def test_a_tap_meant_for_an_earlier_test_does_nothing(floor, inspector, route):
    earlier = floor.stopped()
    floor.ready()
    begin(inspector)
    post(inspector, route, number=earlier.number, step="condition", **IN_ORDER)
    assert floor.lane.state().cue.step == Step.CONDITION


def test_an_inspection_that_is_erased_before_it_is_sealed_is_missed(floor, inspector):
    begin(inspector, "dirty")
    floor.until(Step.TESTING)
    assert Verification(keys.public_key()).problems == []

    with transaction.atomic():
        Entry.objects.all().delete()
        Inspection.objects.all().delete()
        assert "was begun, and has been removed" in Verification(keys.public_key()).problems[0]
        transaction.set_rollback(True)


def test_a_faulty_instrument_locks_the_lane_until_it_answers(floor, inspector):
    floor.rig.cables["analyser"].unplug()
    floor.until(lambda state: list(state.faults) == ["analyser"])
    panel = begin(inspector)
    assert all(text in panel for text in ("The lane is locked", "Exhaust analyser: the cable is unplugged"))
    assert not Inspection.objects.exists()

    floor.rig.cables["analyser"].plug_in()
    floor.ready()
    assert "Look over the vehicle" in post(inspector, "begin", waiting_vehicles().get().pk)


def test_a_vehicle_begun_by_mistake_gets_its_place_back(floor, inspector):
    begin(inspector)
    behind = join_queue(sample_vehicle("dirty"))
    post(inspector, "call_off", number=Inspection.objects.get().number)
    floor.until(Step.IDLE, answering=False)

    assert [check_in.plate for check_in in waiting_vehicles()] == ["粤A00001", behind.plate]
    assert Inspection.objects.get().sealed.data["result"]["reason"] == "called_off"


def test_after_a_restart_the_tablet_says_which_test_was_cut_off(floor, inspector):
    begin(inspector)
    floor.until(Step.TESTING)
    floor.lane.close()
    floor.until(Step.IDLE)
    panel = text_of(inspector.get(reverse("tablet")))
    assert all(text in panel for text in ("粤A00001 was cut off", "Queue it again", "My reports today"))
