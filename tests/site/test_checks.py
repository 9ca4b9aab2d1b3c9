"""Checks through their pages: questions, records, paper, bottles, manual control and the manager's figures."""

import io
from datetime import timedelta

import pypdfium2
import pytest
from django.urls import reverse
from django.utils import timezone

from lanes.evidence.folder import judge_folder
from lanes.inspections import host as hosting
from lanes.inspections.export import export_inspection
from lanes.inspections.models import Inspection
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.inspections.verify import Verification
from lanes.ledger import keys
from lanes.ledger.models import Record
from lanes.methods.checks.catalogue import CHECKS
from lanes.quality import stock
from lanes.quality.models import CheckEntry, CheckRun
from lanes.quality.trends import warning_for
from lanes.runner.cues import Step
from lanes.runner.simulation import Simulation
from lanes.station.models import Station
from tests.site.station import Floor, post, text_of, words_on, work


@pytest.fixture
def technician(floor, signed_in):
    floor.ready()
    return signed_in("technician")


def reply(floor, client, **values):
    state = floor.lane.state()
    return post(client, "answer_check", number=state.number, step=state.check.question, **values)


@pytest.mark.parametrize("rig", ["car", "motorcycle"])
def test_every_check_of_a_rig_has_its_page_in_chinese(technician, rig):
    Station.objects.update(rig=rig)
    technician.cookies["django_language"] = "zh-hans"
    listed = text_of(technician.get(reverse("verification"))) + text_of(technician.get(reverse("checks")))
    for name, check in CHECKS[technician.get(reverse("checks")).context["rules"].name].items():
        assert f'?check={name}"' in listed or name == "by_hand"
        page = text_of(technician.get(reverse("checks"), {"check": name}))
        assert (f'data-check="{name}"' in page, check.title in page) == (True, False)


def test_a_guided_check_takes_what_is_typed_and_asks_again_for_what_is_doubtful(
    motorcycle_lane, floor, technician, manager
):
    post(technician, "begin_check", "sample_line")
    ticks = dict.fromkeys(("extension", "probe", "threaded", "filters", "low_flow"), "yes")
    typed = ticks | {"probe_mm": "４２０ mm", "hose_mm": "7500", "branches_pct": "3,5", "filter_pct": "98 %"}
    assert "could mean 7.5 or 7500" in reply(floor, technician, **typed | {"hose_mm": "7,500"})
    assert "Choose one" in reply(floor, technician, **typed | {"probe": ""})
    assert "Someone else" in reply(floor, manager, **typed)
    reply(floor, technician, **typed)
    floor.until(Step.IDLE)

    data = CheckRun.objects.get().sealed.data
    assert (data["result"]["verdict"], data["operator"]["badge"]) == ("pass", technician.user.badge)
    assert [data["parts"][0]["setup"]["values"][name] for name in ("probe_mm", "branches_pct")] == [420, 3.5]


def test_a_run_can_be_searched_printed_exported_and_verified_but_not_changed(
    bottles, floor, inspector, technician, tmp_path
):
    run, guided = floor.check("calibration", inspector), floor.check("rig", technician)

    def found(client, **asked):
        return list(client.get(reverse("check_runs"), asked).context["page"])

    today = timezone.localdate()
    assert found(technician, since=today, until=today) == [guided, run]
    assert found(technician, name="calibration", verdict="pass", q=inspector.user.name) == found(inspector) == [run]
    assert found(technician, until=today - timedelta(days=1)) == found(technician, since="0001-01-01") == []
    assert inspector.get(reverse("check_run", args=[guided.number])).status_code == 404
    assert "SIM-low, certificate SIM-0000" in text_of(inspector.get(reverse("check_run", args=[run.number])))
    lines = inspector.get(reverse("check_seconds", args=[run.number])).content.decode().splitlines()
    assert (lines[0].split(",")[:4], len(lines) > 150) == (["t_s", "roller_rpm", "speed_kmh", "load_kw"], True)

    inspector.post(reverse("issue_check", args=[run.number]))
    work()
    document = Record.objects.get(kind="document")
    paper = pypdfium2.PdfDocument(
        io.BytesIO(inspector.get(reverse("check_pdf", args=[run.number, document.pk])).content)
    )
    for words in ("Zero,spanandlow-gascheck", run.number, "SIMULATED", "A.2.3.2.1.9"):
        assert words in words_on(paper[0]).replace("\ufffe", "-")

    export_inspection(run, tmp_path / "out")
    assert judge_folder(tmp_path / "out") == run.sealed.data["result"]
    assert Verification(keys.public_key()).problems == []
    CheckRun.objects.filter(pk=run.pk).update(ended_at=timezone.now() + timedelta(days=1))
    CheckRun.objects.filter(pk=guided.pk).delete()
    changed, removed, *_rest = Verification(keys.public_key()).problems
    assert ("was changed: ended_at" in changed, "removed from the search index" in removed) == (True, True)


@pytest.mark.parametrize(("is_edited", "verdict"), [(False, "fail"), (True, "void")])
def test_pulling_the_plug_on_a_failing_check_leaves_it_on_record(station, signed_in, monkeypatch, is_edited, verdict):
    floor = Floor(hosting.LaneHost(Simulation()))
    floor.host.simulation.wear({"bearing"})
    floor.ready()
    floor.host.begin_check("coast_down", signed_in("inspector").user)
    floor.until(lambda state: state.check.stage == 3)
    monkeypatch.setattr(floor.host.scribe, "submit", lambda _write: None)
    floor.host.stop()
    if is_edited:
        CheckEntry.objects.filter(body__contains="indicated_kw").delete()

    hosting.LaneHost(Simulation()).stop()
    data = CheckRun.objects.get().sealed.data
    assert (data["result"]["verdict"], len(data["rows"]) > 10) == (verdict, True)


def bottle(**changes):
    blend = {"hc_ppm": "201", "co_pct": "0.5", "co2_pct": "6.02", "no_ppm": "298"}
    last_day = timezone.localdate() + timedelta(days=5)
    return {"grade": "low", "serial": "L-1", "certificate": "GBW-1", "last_day": last_day} | blend | changes


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"last_day": "2020-01-01"}, "has expired"),
        ({"no_ppm": ""}, "must be in the bottle"),
        ({"hc_ppm": "52"}, "HC is over 5 % from that"),
        ({"hc_ppm": "3,200"}, "could mean"),
        ({"co_pct": "5000"}, "Check the unit"),
    ],
)
def test_a_doubtful_bottle_is_refused(manager, changes, said):
    assert (said in text_of(manager.post(reverse("add_bottle"), bottle(**changes))), stock.all_bottles()) == (True, [])


def test_a_check_goes_by_the_certificate_and_refuses_an_expired_or_retired_bottle(calendar, bottles, floor, manager):
    manager.post(reverse("add_bottle"), bottle(hc_ppm="52", is_off_blend="on"))
    mine, usual = stock.bottles_in_use("low")
    assert "L-1" in text_of(manager.get(reverse("today")))
    low_gas = floor.check("calibration", manager).sealed.data["parts"][-1]["setup"]["points"][0]
    assert (low_gas["bottle"]["hc_ppm"], low_gas["reading"]["hc_ppm"]) == (52, pytest.approx(26.6, abs=1))

    calendar.wait(days=6)
    assert "L-1 expired on" in post(manager, "begin_check", "calibration", bottle_low=mine.facts["id"])
    manager.post(reverse("retire_bottle", args=[usual.facts["id"]]))
    assert "No such bottle" in post(manager, "begin_check", "calibration", bottle_low=usual.facts["id"])
    assert "L-1 expired on" in post(manager, "begin_check", "calibration")


def test_a_yearly_certificate_is_a_reminder_when_missing_and_a_month_before_it_ends(calendar, manager):
    def reminded():
        return [each.what for each in manager.get(reverse("today")).context["reminders"] if "Tachometer" in each.what]

    assert reminded() == ["Tachometer: yearly certificate"]
    manager.post(
        reverse("add_certificate"), {"instrument": "tachometer", "number": "J-1", "issued_on": timezone.localdate()}
    )
    calendar.wait(days=330)
    assert reminded() == []
    calendar.wait(days=8)
    assert reminded() == ["Tachometer: yearly certificate"]


def test_manual_control_is_by_role(floor, inspector, manager, technician):
    def order(client, what, **more):
        said = post(client, "order", number=floor.lane.state().number, order=what, **more)
        post(client, "order", number=floor.lane.state().number)  # its page is still there
        began_s = floor.lane.clock.now_s()
        floor.until(lambda state: state.clock_s > began_s + 2)
        return said

    assert "may not run" in post(inspector, "begin_check", "by_hand")
    post(manager, "begin_check", "by_hand")
    order(manager, "gas:probe")
    assert floor.rig.bench.action == "probe"
    assert "Only a technician" in order(manager, "motor:20", rollers_clear="on")
    assert "has ended" in post(technician, "order", number=floor.lane.state().number, order="gas:closed")
    floor.until(Step.IDLE)  # the manager's page has stopped speaking

    post(technician, "begin_check", "by_hand")
    assert "Lower the lift first" in order(technician, "motor:20", rollers_clear="on")
    order(technician, "lift:0")
    assert "rollers are clear first" in order(technician, "motor:20")
    assert "outside the possible range" in order(technician, "load:", load_kw="99")
    order(technician, "motor:20", rollers_clear="on")
    assert (floor.rig.rollers.motor_on, "does not move" in order(technician, "lift:1")) == (True, True)
    floor.until(Step.IDLE)
    assert (floor.rig.rollers.motor_on, floor.rig.bench.action) == (False, "idle")
    assert [each["control"] for each in CheckRun.objects.first().sealed.data["orders"]] == ["lift", "motor"]


@pytest.mark.parametrize(
    ("shares", "warning"),
    [
        ([0.1, -0.2, 0.15, -0.1, 0.2], None),
        ([0.5, 0.5, 0.5, 0.5, 0.5], None),
        ([0.1, -0.75], "near"),
        ([-0.05, -0.2, -0.35, -0.5, -0.65], "drifting"),
        ([0.9, 0.6, 0.4, 0.1, 0.05], None),
        ([1.2], None),
    ],
)
def test_a_control_chart_warns_of_what_is_near_or_heading_for_its_limit(shares, warning):
    assert warning_for(shares) == warning


def test_the_manager_is_warned_before_a_coast_down_fails(motorcycle_lane, floor, manager):
    floor.rig.rollers.absorber_share = 0.945
    assert floor.check("coast_down", manager).verdict == "pass"
    page = manager.get(reverse("today"))
    assert {chart["title"]: chart["warning"] for chart in page.context["charts"]}["Coast-down at 25 km/h"] == "near"
    assert ("Near its limit" in text_of(page), page.context["lock_outs"]) == (True, [])


def test_the_managers_rates(floor, inspector, manager):
    floor.inspect("dirty", by=inspector.user)
    floor.stopped(by=inspector.user)
    floor.host.begin(sample_vehicle("dirty"), manager.user.as_signatory(), "clean")  # its retest
    floor.host.simulation.mishap = "brakes_once"
    floor.until(Step.IDLE)
    assert list(Inspection.objects.values_list("verdict", "retries")) == [("pass", 1), ("void", 0), ("fail", 0)]

    context = manager.get(reverse("today")).context
    rates = [
        [(r["person"], r["count"], r["void_pct"], r["retry_pct"]) for r in context[by]]
        for by in ("by_inspector", "by_driver")
    ]
    assert rates == [[(inspector.user.name, 2, 50, 0), (manager.user.name, 1, 0, 100)], [("Driver", 2, 0, 50)]]
    assert (context["throughput"]["first_pass_pct"], context["throughput"]["per_day"]) == (0, 2)


def test_a_screen_can_be_printed_except_during_a_test(floor, manager):
    def printable():
        return manager.get(reverse("may_print")).json()["may_print"], "data-testing" not in text_of(
            manager.get(reverse("today"))
        )

    floor.ready()
    assert printable() == (True, True)
    floor.host.begin(sample_vehicle("clean"), STAND_IN)
    assert printable() == (False, False)
