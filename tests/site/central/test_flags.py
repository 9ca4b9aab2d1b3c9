"""Each flag has a guilty case that raises it, and honest work raises few."""

from dataclasses import replace
from datetime import timedelta
from itertools import count

import pytest
from django.urls import reverse
from django.utils import timezone

from instruments.simulators.exhaust import Tune
from lanes.central import acts, examination
from lanes.central.models import Flag, HeldTest, Pending
from lanes.central.simulation.conduct import CHEATS, honest_visit
from lanes.central.simulation.drive import Conduct
from lanes.central.simulation.fleet import any_car
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.oversight.models import OwnFlag
from lanes.oversight.own import OwnWatch
from lanes.oversight.rules.alone import findings_in
from lanes.oversight.rules.runs import runs_in
from lanes.oversight.wording import title_of
from lanes.runner.cues import Interruption, Step
from tests.site.central.wire import ON_BOTH, flags
from tests.site.station import text_of

pytestmark = ON_BOTH


def days_ago(days):
    return timezone.localtime() - timedelta(days=days)


@pytest.fixture
def idle_allowed():
    acts.choose_rules("", "idle", "GB 18285-2005", days_ago(9).date())


@pytest.mark.parametrize("code", CHEATS)
def test_a_guilty_case_raises_its_flag_with_its_evidence_and_changes_no_verdict(wire, desk, idle_allowed, code):
    lane = wire.other_lane()
    CHEATS[code](lane, days_ago(3), 1)
    sealed = [record.body for record in lane.unsent if '"kind":"inspection"' in record.body]
    lane.deliver()

    assert set(flags()) == {code}
    page = desk.look("flag", (flag := Flag.objects.first()).pk)
    assert title_of(code) in page
    assert 'class="plot"' in page
    assert ("evidence-chart" in page) == (code != "obd_vin")
    desk.send("flag", flag.pk, outcome="upheld", note="Seen on video")
    assert "Seen on video" in desk.look("flag", flag.pk)
    assert [test.record.body for test in HeldTest.objects.order_by("pk")] == sealed
    assert title_of(code) in desk.look("record", flag.test_id)


@pytest.mark.parametrize("code", ["edited", "obd_changed", "easier_method", "quick_retest", "repeated"])
def test_the_later_test_is_flagged_once_whichever_is_examined_first_or_twice(wire, idle_allowed, code):
    lane = wire.other_lane()
    CHEATS[code](lane, days_ago(3), 1)
    lane.deliver()
    waiting = list(Pending.objects.order_by("-pk"))
    for _ in range(2):
        Pending.objects.bulk_create(waiting, ignore_conflicts=True)
        for each in waiting:
            examination.examine([each.pk])
    flag = Flag.objects.get()
    assert (flag.code, flag.test.opened_at > flag.other.opened_at) == (code, True)


def test_a_car_that_fails_at_one_station_and_is_edited_at_another_is_flagged_there(wire):
    first, second = wire.other_lane(), wire.other_lane()
    first.inspect(car := any_car(first.chance, 1, 3), days_ago(5))
    second.inspect(car, days_ago(4), Conduct(stopped_at_s=2))  # a void test between hides nothing
    second.inspect(car.declared(drive="rear"), days_ago(3))
    second.deliver(), first.deliver()
    assert flags() == ["edited"]
    assert Flag.objects.get().lane == second.row


def test_one_copy_of_a_calibration_does_not_flag_the_make_that_it_was_copied_from(wire):
    lane = wire.other_lane()
    original = any_car(lane.chance, 1, 0.3).declared(has_obd=True)
    own = [original.declared(vin=f"LZASM0A00C000000{n}", plate=f"粤C0000{n}", maker="A") for n in range(4)]
    for car in (*own[:2], original.declared(vin="LZBSM0A00C0000009", maker="B"), *own[2:]):
        lane.inspect(car, days_ago(3))
        lane.deliver()
        flags()
    assert [flag.test.profile["maker"] for flag in Flag.objects.all()] == ["B"]


def test_the_gas_on_which_a_real_lane_passed_a_car_is_flagged(wire):
    lane = wire.other_lane()
    data = lane.inspect(any_car(lane.chance, 1, 0.3), days_ago(1))
    for place, row in enumerate(data["runs"][0]["rows"]):
        row[7:9] = [8.3 + place % 2 / 100, 6.4]
    assert [finding.code for finding in findings_in(data, runs_in(data))] == ["diluted"]


def test_a_thousand_honest_tests_raise_under_one_in_a_hundred(wire):
    lanes, serials, tests = [wire.other_lane() for _ in range(5)], count(1), 0
    while tests < 1000:
        lane = lanes[(serial := next(serials)) % len(lanes)]
        tests += honest_visit(lane, days_ago(29 - serial / 35), serial, timezone.localtime())
    for lane in lanes:
        for day in range(12):
            lane.check_gas(days_ago(day + 1))
        lane.deliver()
    assert len(flags()) < 10
    assert HeldTest.objects.filter(verdict="fail").count() > 100
    assert HeldTest.objects.filter(verdict="void").count() > 10


def test_lanes_that_stand_apart_from_their_peers_are_flagged(wire, desk):
    lanes = [wire.other_lane() for _ in range(5)]
    for place, lane in enumerate(lanes):
        for serial in range(40):
            wear = 3 if serial % 3 == 0 and place != 0 else 0.3
            lane.inspect(any_car(lane.chance, 100 * place + serial, wear), days_ago(1 + serial / 2))
        for day in range(10):
            lane.check_gas(days_ago(day + 1), -0.8 * (place == 1), 0.002 if place == 2 else 0.15)
        lane.deliver()
    flags(), flags()
    raised = {(flag.code, flag.lane) for flag in Flag.objects.all()}
    assert raised == {("pass_rate", lanes[0].row), ("gas_bias", lanes[1].row), ("gas_steady", lanes[2].row)}
    assert Flag.objects.count() == 3
    for flag in Flag.objects.all():
        assert "<circle" in desk.look("flag", flag.pk)


def test_the_lane_s_own_manager_sees_a_flag_and_the_authority_sees_the_explanation(floor, linked, desk):
    floor.ready()
    number = floor.host.begin(sample_vehicle("dirty"), STAND_IN, "dirty")
    floor.until(lambda state: state.cue.step == Step.TESTING and (state.cue.seconds_left or 99) < 70)
    floor.lane.interrupt(number, Interruption("stopped"))
    floor.until(Step.IDLE)
    floor.inspect("clean")
    OwnWatch().examine_some()

    manager, flag = linked.signed_in("manager"), OwnFlag.objects.get()
    assert "flags to look into" in text_of(manager.get(reverse("today")))
    assert "Ended while failing" in text_of(manager.get(reverse("flags")))
    assert "<polyline" in text_of(manager.get(reverse("flag", args=[flag.pk])))
    manager.post(reverse("flag", args=[flag.pk]), {"note": "A chock came loose"})
    linked.wait(1)
    assert flags() == ["cut_off"]
    assert "A chock came loose" in desk.look("flag", Flag.objects.get().pk)


def test_an_idle_test_that_is_stopped_after_its_first_mode_has_failed_counts_as_failing(wire, desk, idle_allowed):
    lane = wire.other_lane()
    car = replace(any_car(lane.chance, 1, 0.3), tune=Tune(0.6, 20, 100, 0.6, 20)).declared(method="idle")
    assert lane.inspect(car, days_ago(2), Conduct(stopped_at_s=100))["result"]["verdict"] == "void"
    lane.inspect(car.declared(lambda_lowest=0.9, lambda_highest=1.2), days_ago(1))
    lane.deliver()
    assert flags() == ["cut_off", "edited"]
    assert all(title_of(flag.code) in desk.look("flag", flag.pk) for flag in Flag.objects.all())
