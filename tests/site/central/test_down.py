"""What comes down, what an enrolled lane may no longer change, and what locks it."""

import re
from datetime import datetime, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from lanes import __version__, official_time
from lanes.accounts.models import User
from lanes.central import acts
from lanes.central.models import Account, Flag, RuleChoice
from lanes.inspections.host import CannotBeginError
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.ledger.chain import append
from lanes.ledger.models import Record
from lanes.quality import clock
from lanes.runner.cues import Interruption, Step
from lanes.station.enrolment import enrolment
from lanes.station.models import Station
from lanes.station.parameters import Parameters
from lanes.station.rule_sets import choose_rules, rules_in_force
from tests.site.central.wire import ADDRESS, ON_BOTH, flags
from tests.site.station import PASSWORD, text_of

pytestmark = ON_BOTH


def locks(floor):
    floor.ready()
    return [each.code for each in floor.host.lock_outs()]


def code_in(page):
    return re.search(r'id="code">([^<]+)<', page)[1]


def test_a_station_is_added_and_its_lane_enrolled_from_the_pages(floor, wire, desk, manager):
    assert "letters and digits" in desk.change("new_station", name="East", code="E-1")
    desk.change("new_station", name="East", code="ｅ1", secret=PASSWORD, secret_again=PASSWORD)
    station = acts.Station.objects.get(code="E1")
    assert "Add an account first" in desk.send("station", station.pk, lane_code="2")
    person = {"name": "New", "badge": "N1", "role": "manager", "valid_until": "2099-01-01", "review": "on"}
    secrets = {"code": "New-Code", "code_again": "New-Code", "secret": PASSWORD, "secret_again": PASSWORD}
    desk.change("new_account", station.pk, **person, **secrets)
    code = code_in(desk.send("station", station.pk, lane_code="2"))

    assert "code is wrong" in text_of(manager.post(reverse("enrol"), {"address": ADDRESS, "code": code[::-1]}))
    manager.post(reverse("enrol"), {"address": ADDRESS, "code": code})

    assert (Station.load().name, Station.load().code, Station.load().lane_code) == ("East", "E1", "2")
    assert manager.get(reverse("today")).status_code == 302  # the lane's own account is disabled
    assert manager.login(username="new-code", password=PASSWORD)
    assert User.objects.get(username="new-code").has_perm("accounts.review")
    assert Parameters.load().lane_password == station.lane_password
    log = desk.look("acts")
    assert ("Lane enrolled" in log, "new-code" in log, PASSWORD in log) == (True, False, False)


def test_accounts_follow_the_server_and_keep_their_identity(linked, desk):
    inspector, manager = (Account.objects.get(username=name) for name in ("inspector", "manager"))
    ids = dict(User.objects.values_list("name", "pk"))
    Account.objects.filter(pk=manager.pk).update(username="moved")
    desk.change(
        "account", linked.station.pk, inspector.pk, valid_until="2020-01-01", code="manager", code_again="manager"
    )
    linked.wait(61)

    assert dict(User.objects.values_list("name", "pk")) == ids
    assert User.objects.get(username="manager").has_expired
    assert User.objects.get(username="moved").name == manager.name
    sealed = Record.objects.count()
    linked.wait(86_400)
    assert Record.objects.count() == sealed  # the daily refresh found nothing new


def test_parameters_and_rules_come_down_and_a_station_may_differ(floor, wire, desk):
    choose_rules("asm", "GB 18285-2018", official_time.today(), STAND_IN)
    wire.enrol()
    assert rules_in_force("asm").name == "DB44/592-2009"
    assert "Nothing was saved" in desk.change("parameters", password_tries=99)
    desk.change("station_parameters", wire.station.pk, five_point_months=1)
    desk.change("parameters", password_tries=5, five_point_months=3)
    form = desk.get("choose_rules", "asm", rules="DB44/592-2009").context["form"]
    entered = {field.name: field.value() for field in form} | {"limit_0": "0.5"}
    desk.send("choose_rules", "asm", query="?rules=DB44/592-2009", **entered)
    assert "limits version 2" in desk.look("rules")
    wire.wait(61)

    assert (Parameters.load().password_tries, Parameters.load().five_point_months) == (5, 1)
    rules = rules_in_force("asm")
    assert (rules.limits_version, next(iter(rules.limits.values()))["ASM5025"]["co_pct"]) == (2, 0.5)
    floor.inspect(by=User.objects.get(username="inspector"))
    RuleChoice.objects.update(chosen_at=timezone.now() - timedelta(days=30))
    wire.wait(1)
    assert flags() == []
    assert "Carried out" in desk.look("lane", wire.lane.pk)


def test_an_enrolled_lane_cannot_change_them_itself(linked):
    authority = linked.signed_in("authority")
    for route, args in (("new_account", ()), ("choose_rule_set", ["asm"]), ("parameters", ())):
        assert authority.post(reverse(route, args=args), {"offline_tests": 9999}).status_code == 403
    assert "This lane is enrolled" in text_of(authority.get(reverse("parameters")))
    assert authority.get(reverse("settings")).context["form"].fields["code"].disabled


def test_nothing_is_carried_out_during_a_test_and_all_of_it_just_after(floor, linked, desk):
    floor.ready()
    number = floor.host.begin(sample_vehicle("clean"), STAND_IN)
    desk.send("lane", linked.lane.pk, lock="", reason="<b>Under investigation</b>")
    desk.change("parameters", min_co_plus_co2_pct=9)
    linked.wait(61)
    assert linked.lane.records.filter(kind="opening", subject=number).exists()  # it is witnessed all the same
    assert (enrolment().directives["lock"], Parameters.load().min_co_plus_co2_pct) == ("", 6)

    floor.lane.interrupt(number, Interruption("stopped"))
    floor.until(Step.IDLE)
    linked.wait(1)
    assert (locks(floor), Parameters.load().min_co_plus_co2_pct) == (["authority"], 9)
    assert b"&lt;b&gt;Under investigation" in linked.signed_in("inspector").get(reverse("tablet")).content
    with pytest.raises(CannotBeginError, match="Under investigation"):
        floor.stopped()

    desk.send("lane", linked.lane.pk, unlock="")
    linked.signed_in("inspector").post(reverse("call_central"))
    assert locks(floor) == []


def test_the_licence_the_software_and_an_unknown_rule_set_each_lock(floor, linked, desk):
    desk.change("edit_station", linked.station.pk, licence="suspended")
    desk.change("settings", approved_software="0.0.1，9.9.9")
    linked.wait(61)
    assert locks(floor) == ["licence", "software"]
    desk.change("edit_station", linked.station.pk, licence="valid")
    desk.change("settings", approved_software=__version__)
    linked.wait(61)
    assert locks(floor) == []
    RuleChoice.objects.create(method="asm", rules="Of a later release", since=official_time.today())
    linked.wait(86_400)
    assert locks(floor) == ["software"]


def test_a_notice_shows_on_the_tablet_until_it_is_withdrawn(linked, desk):
    inspector, other = linked.signed_in("inspector"), linked.other_lane().row.station
    desk.change("notices", text="Inspection on Friday")
    desk.change("notices", text="For another station", station=other.pk)
    linked.wait(61)
    page = text_of(inspector.get(reverse("tablet")))
    assert ("Inspection on Friday" in page, "For another station" in page) == (True, False)
    desk.send("notices", withdraw=desk.get("notices").context["notices"][1].pk)
    linked.wait(61)
    assert "Inspection on Friday" not in text_of(inspector.get(reverse("tablet")))


def test_off_line_it_tests_its_allowance_then_locks_and_a_telephone_code_gives_one_more(floor, linked, desk):
    desk.change("parameters", offline_tests=2)
    linked.wait(61)
    linked.is_cut, inspector = True, linked.signed_in("inspector")
    for _ in range(2):
        assert locks(floor) == []
        floor.stopped()
        linked.wait(31)
    assert locks(floor) == ["offline"]

    assert "code number <b>1</b>" in text_of(inspector.get(reverse("link")))
    for_another = code_in(desk.send("lane", linked.other_lane().row.pk, telephone="", number=1))
    assert "not the code" in text_of(inspector.post(reverse("unlock_by_telephone"), {"unlock_code": for_another}))
    code = code_in(desk.send("lane", linked.lane.pk, telephone="", number=1))
    inspector.post(reverse("unlock_by_telephone"), {"unlock_code": code.replace("-", " ")})
    floor.stopped(), floor.stopped()
    assert "not the code" in text_of(inspector.post(reverse("unlock_by_telephone"), {"unlock_code": code}))
    assert locks(floor) == ["offline"]

    linked.is_cut = False
    linked.wait(31)
    assert (locks(floor), flags(), linked.lane.tests.count()) == ([], [], 4)


def test_a_telephone_code_lifts_the_authority_s_lock_only_until_the_link_returns(floor, linked):
    acts.set_lock("", linked.lane, "Fees")
    linked.wait(61)
    linked.is_cut = True
    code = acts.read_out_code("", linked.lane, 1)
    linked.signed_in("inspector").post(reverse("unlock_by_telephone"), {"unlock_code": code})
    assert locks(floor) == []
    linked.is_cut = False
    linked.wait(61)
    assert locks(floor) == ["authority"]

    append("unlock", "central", {"number": 2, "by": STAND_IN})
    linked.wait(1)
    assert flags() == ["unlock"]


def test_with_no_allowance_a_lane_works_only_while_it_has_a_link(floor, linked, desk):
    desk.change("parameters", offline_tests=0)
    linked.wait(61)
    floor.stopped()
    assert locks(floor) == []
    linked.is_cut = True
    linked.wait(1)
    assert locks(floor) == ["offline"]


@pytest.mark.parametrize("hours", [30, -30])
def test_a_lane_with_a_wrong_clock_stamps_by_central_time_and_is_reported(wire, hours, request):
    wire.lane_ahead = timedelta(hours=hours)  # it was set while the PC was off
    floor = request.getfixturevalue("floor")
    wire.enrol()
    data, true_now = floor.stopped().sealed.data, timezone.localtime(timezone.now() - wire.lane_ahead)

    assert abs(datetime.fromisoformat(data["opened_at"]) - true_now) < timedelta(seconds=30)
    assert data["opened_at"][:10].replace("-", "") in data["number"]
    assert (flags(), round(Flag.objects.get().figures["seconds"] / 3600)) == (["clock"], hours)
    assert "clock is out by" in text_of(wire.signed_in("manager").get(reverse("today")))
    clock.ClockWatch().look()  # as at the next start
    assert locks(floor) == []


def test_setting_the_clock_of_a_running_lane_locks_it_and_does_not_move_its_stamps(floor, linked):
    before, linked.is_cut = official_time.now(), True
    linked.lane_ahead = timedelta(days=-2)
    assert "clock" in locks(floor)
    assert abs(official_time.now() - before) < timedelta(seconds=30)


def test_a_pc_whose_clock_was_wrong_must_compare_it_again_after_being_off(floor, linked):
    linked.lane_ahead, floor.host.keeper.clock.look = timedelta(hours=3), lambda: None
    linked.wait(61)
    assert locks(floor) == []
    enrolment().note(clock_compared_in="an earlier boot")
    assert locks(floor) == ["offline"]
    linked.wait(61)
    assert locks(floor) == []


def test_a_choice_that_the_server_has_lost_no_longer_counts_and_a_licence_may_have_no_end(linked, desk):
    acts.choose_rules("", "idle", "GB 18285-2005", official_time.today())
    linked.wait(61)
    assert rules_in_force("idle")
    RuleChoice.objects.all().delete()
    desk.change("edit_station", linked.station.pk, licence_until="9999-12-31")
    linked.wait(61)
    assert rules_in_force("idle") is None
    assert linked.signed_in("manager").get(reverse("today")).status_code == 200
