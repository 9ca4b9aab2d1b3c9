"""Each lock-out is tripped, refuses a test through the server, and is cleared."""

from datetime import timedelta

import pytest
from django.forms import model_to_dict
from django.urls import reverse
from django.utils import timezone

from lanes.inspections import host as hosting
from lanes.inspections.models import Inspection
from lanes.inspections.samples import STAND_IN, sample_vehicle, stock_up
from lanes.inspections.verify import Verification
from lanes.ledger import keys
from lanes.ledger.models import Record
from lanes.quality.standing import History
from lanes.runner.cues import Interruption, Step
from lanes.runner.simulation import Simulation
from lanes.station.models import Station
from lanes.station.parameters import Parameters
from lanes.vehicles.models import join_queue, waiting_vehicles
from tests.site.station import Floor, post, text_of

pytestmark = pytest.mark.usefixtures("calendar", "bottles")


@pytest.fixture
def technician(floor, signed_in):
    return signed_in("technician")


@pytest.fixture
def motorcycles(motorcycle_lane):
    stock_up()


def attempt(floor, client, test=None):
    """What the inspector is told on trying to begin a test, or None if it began."""
    test = test or ("asm" if Station.load().rig == "car" else "motorcycle")
    waiting_vehicles().update(waiting=False)
    join_queue(sample_vehicle("clean", test=test))
    opened = Inspection.objects.count()
    response = client.post(reverse("begin", args=[waiting_vehicles().get().id]), headers={"HX-Request": "true"})
    if number := floor.lane.state().number:
        floor.lane.call_off(number)
        floor.until(Step.IDLE)
        return None
    assert (Inspection.objects.count(), waiting_vehicles().count()) == (opened, 1)
    return " ".join(map(str, response.context["messages"]))


def locks(floor):
    return [(each.code, each.check) for each in floor.host.lock_outs()]


def set_parameters(client, **changes):
    current = {name: value for name, value in model_to_dict(Parameters.load()).items() if value is not None}
    assert client.post(reverse("parameters"), current | changes).status_code == 302


def run_what_is_offered(floor, client):
    names = []
    while offer := client.get(reverse("checks")).context.get("offer"):
        assert floor.check(offer.check.name, client).verdict == "pass"
        assert offer.check.name not in names
        names.append(offer.check.name)
    return names


def test_an_analyser_that_is_warming_up(floor, inspector):
    floor.rig.bench.warm_up_left_s = 20
    floor.until(lambda state: "warming_up" in state.troubles_s)
    assert "analyser is warming up" in attempt(floor, inspector)
    assert "analyser is warming up" in post(inspector, "begin_check", "leak")
    assert 'data-left-s="60"' in text_of(inspector.get(reverse("menu")))

    floor.until(lambda state: "warming_up" not in state.troubles_s)
    assert attempt(floor, inspector) is None


def test_a_dynamometer_that_has_stood_for_thirty_minutes(floor, inspector, idle_switched_on):
    floor.ready()
    floor.lane.readiness.mark_warm(floor.lane.clock.now_s() - 1798, 15)
    assert attempt(floor, inspector) is None
    floor.until(lambda state: "cold" in state.troubles_s)
    assert "dynamometer is cold" in attempt(floor, inspector)
    assert "dynamometer is cold" in post(inspector, "begin_check", "coast_down")
    assert "dynamometer is cold" not in " ".join(each.why for each in floor.host.lock_outs({"method": "idle"}))

    assert run_what_is_offered(floor, inspector) == ["warm_up"]
    assert attempt(floor, inspector) is None


def test_a_new_car_lane_is_taken_through_all_that_is_due_and_each_falls_due_again(
    floor, inspector, technician, calendar
):
    floor.host.keeper.comes_checked = False
    floor.ready()
    assert "Leak check: it has not been done" in attempt(floor, inspector)
    assert "Leak check: it has not been done" in post(inspector, "begin_check", "calibration")
    assert run_what_is_offered(floor, inspector) == ["leak", "calibration", "parasitic_loss", "coast_down"]
    assert "may not run" in post(inspector, "begin_check", "five_point")
    assert "Cleared by: Service technician / Authority" in text_of(inspector.get(reverse("tablet")))
    assert run_what_is_offered(floor, technician) == ["five_point"]
    assert attempt(floor, inspector) is None

    calendar.wait(hours=15, minutes=59)
    assert locks(floor) == []
    calendar.wait(minutes=1)
    assert locks(floor) == [("overdue", "leak")]
    calendar.wait(hours=8)
    assert "low-gas check: it is overdue" in attempt(floor, inspector)
    assert run_what_is_offered(floor, inspector) == ["leak", "calibration"]
    assert attempt(floor, inspector) is None

    calendar.wait(days=5)
    assert ("overdue", "coast_down") not in locks(floor)
    calendar.wait(days=1)
    assert ("overdue", "coast_down") in locks(floor)
    calendar.wait(days=178)
    assert ("overdue", "five_point") in locks(floor)
    assert Verification(keys.public_key()).problems == []


def test_a_motorcycle_lane_spans_daily_and_times_its_cells_weekly(motorcycles, floor, inspector, calendar):
    floor.host.keeper.comes_checked = False
    floor.ready()
    assert run_what_is_offered(floor, inspector) == ["leak", "calibration", "parasitic_loss", "coast_down"]
    calendar.wait(days=1)
    assert run_what_is_offered(floor, inspector) == ["leak", "zero_span"]
    calendar.wait(days=6)
    assert [check for _code, check in locks(floor)] == ["leak", "calibration", "coast_down"]


def test_a_failed_leak_check(floor, inspector):
    floor.host.simulation.wear({"leak"})
    floor.check("leak", inspector)
    assert "Leak check: it failed" in attempt(floor, inspector)
    assert "filter bowl's seal" in text_of(inspector.get(reverse("tablet")))

    floor.host.simulation.wear(set())
    assert run_what_is_offered(floor, inspector) == ["leak"]
    assert attempt(floor, inspector) is None


def test_a_failed_calibration_leads_to_the_five_point_check(motorcycles, floor, inspector):
    floor.host.simulation.wear({"no_cell"})
    assert floor.check("calibration", inspector).verdict == "fail"
    assert "it failed" in attempt(floor, inspector)
    assert "Next step: Five-point check" in text_of(inspector.get(reverse("checks")))

    floor.host.simulation.wear(set())
    assert run_what_is_offered(floor, inspector) == ["five_point", "calibration"]
    assert attempt(floor, inspector) is None


def test_a_failed_coast_down_leads_to_the_parasitic_loss_and_that_to_a_technician(
    motorcycles, floor, inspector, technician
):
    floor.host.simulation.wear({"bearing"})
    assert floor.check("coast_down", inspector).verdict == "fail"
    assert "coast-down: it failed" in attempt(floor, inspector)
    assert "a failed check calls for it" in post(inspector, "begin_check", "coast_down")
    assert floor.check("parasitic_loss", inspector).verdict == "fail"

    floor.host.simulation.wear(set())
    assert "may not run" in post(inspector, "begin_check", "parasitic_loss")
    assert run_what_is_offered(floor, technician) == ["parasitic_loss", "coast_down"]
    assert attempt(floor, inspector) is None


def test_coast_downs_cannot_be_repeated_until_one_passes(motorcycles, floor, inspector, signed_in):
    set_parameters(signed_in("authority"), coast_down_tries=1)
    floor.rig.rollers.absorber_share = 0.8
    floor.check("coast_down", inspector)
    floor.check("parasitic_loss", inspector)
    assert "may not run" in post(inspector, "begin_check", "coast_down")


def test_the_measured_loss_corrects_the_load(motorcycles, floor, inspector):
    floor.rig.rollers.extra_drag_share = 0.005  # 4.5 N, which is within what the standard allows
    assert floor.check("parasitic_loss", inspector).verdict == "pass"
    assert locks(floor) == [("new_curve", "coast_down")]
    floor.check("coast_down", inspector)

    run = floor.inspect(test="motorcycle").sealed.data["runs"][0]
    row = dict(zip(run["columns"], run["rows"][-1], strict=True))
    assert row["parasitic_kw"] == pytest.approx((9 + 4.5) * 25 / 3600, abs=0.004)


def test_a_failed_verification(floor, inspector, technician):
    floor.rig.rollers.force_gain = 1.05
    floor.check("force", technician)
    assert "Force calibration: it failed" in attempt(floor, inspector)
    floor.rig.rollers.force_gain = 1
    assert run_what_is_offered(floor, technician) == ["force"]
    assert attempt(floor, inspector) is None


def test_a_span_that_was_stopped_before_its_proof(floor, inspector):
    floor.ready()
    post(inspector, "begin_check", "calibration")
    floor.until(lambda state: state.cue.phase == "spanning")
    post(inspector, "stop")
    floor.until(Step.IDLE)
    assert "no low-gas check has proved it" in attempt(floor, inspector)
    assert run_what_is_offered(floor, inspector) == ["calibration"]
    assert attempt(floor, inspector) is None


@pytest.mark.parametrize("trouble", ["background_air", "hc_residue"])
def test_an_inspection_given_up_on_failed_gas_checks(motorcycles, floor, inspector, trouble):
    bench, clean = floor.rig.bench, floor.rig.bench.room_air
    if trouble == "background_air":
        bench.room_air = clean._replace(no_ppm=40)
    else:
        floor.host.loop._watchers.append(lambda _state: setattr(bench, "hang_up_ppm", 30))
    floor.ready()
    number = floor.host.begin(sample_vehicle("clean", test="motorcycle"), STAND_IN)
    floor.until(lambda _state: Inspection.objects.get().entries.filter(body__contains=trouble).exists())
    floor.lane.interrupt(number, Interruption("stopped"))
    floor.until(Step.IDLE)
    assert (locks(floor), attempt(floor, inspector) is None) == ([(trouble, "air")], False)
    assert floor.check("air", inspector).verdict == "fail"

    bench.room_air, floor.host.loop._watchers[2:] = clean, []
    assert run_what_is_offered(floor, inspector) == ["air"]
    assert attempt(floor, inspector) is None


def test_low_flow(floor, inspector):
    floor.ready()
    floor.host.begin(sample_vehicle("clean"), STAND_IN)
    floor.until(lambda state: state.cue.step == Step.TESTING and state.cue.seconds_left == 85)
    floor.host.simulation.wear({"filter"})
    floor.until(Step.IDLE)
    assert "Sample flow is low" in attempt(floor, inspector)

    floor.host.simulation.wear(set())
    assert run_what_is_offered(floor, inspector) == ["air"]
    assert attempt(floor, inspector) is None


def test_an_instrument_fault(floor, inspector, calendar):
    floor.ready()
    floor.rig.cables["weather"].unplug()
    noticed_s = floor.until(lambda state: state.faults).clock_s
    floor.until(lambda state: state.clock_s > noticed_s + 5)
    assert "Weather station: the cable is unplugged" in attempt(floor, inspector)
    assert (calendar.now - floor.host.lock_outs()[0].since).seconds == 5
    assert "weather/unplugged" in text_of(inspector.get(reverse("status")))

    floor.rig.cables["weather"].plug_in()
    floor.ready()
    assert attempt(floor, inspector) is None


def confirm_clock(client):
    change = client.get(reverse("clock")).context["change"].sequence
    return client.post(reverse("clock"), {"reason": "A new battery", "is_right": "on", "change": change})


@pytest.mark.parametrize(("minutes", "said"), [(90, "forward by 1:30:00"), (-1, "back by 0:01:00")])
def test_the_clock_being_set_while_the_lane_runs(floor, inspector, technician, calendar, minutes, said):
    floor.ready()
    calendar.set(minutes=minutes)
    assert said in attempt(floor, inspector)
    assert said in post(inspector, "begin_check", "leak")
    calendar.set(minutes=-minutes)
    assert "clock was set" in attempt(floor, inspector)  # putting it back does not undo it

    confirm_clock(technician)
    assert attempt(floor, inspector) is None


@pytest.mark.parametrize(("hours", "keeps_mark"), [(-1, True), (-3, False), (9, True)])
def test_the_clock_being_set_back_across_a_restart(signed_in, calendar, monkeypatch, data_folder, hours, keeps_mark):
    before = hosting.LaneHost(Simulation())
    calendar.wait(hours=2)  # after the last record
    before.lock_outs()
    before.stop()
    calendar.set(hours=hours)
    if not keeps_mark:
        (data_folder.root / "clock.mark").unlink()

    floor, inspector = Floor(hosting.LaneHost(Simulation())), signed_in("inspector")
    monkeypatch.setattr(hosting, "_current", floor.host)
    floor.ready()
    if hours < 0:
        assert "set back by 1:00:00" in attempt(floor, inspector)
        confirm_clock(signed_in("authority"))
    assert attempt(floor, inspector) is None
    floor.host.stop()


def test_a_check_dated_by_a_clock_that_was_ahead_does_not_count(floor, inspector, technician, calendar):
    floor.check("leak", inspector)
    floor.host.keeper.comes_checked = False
    calendar.set(days=-3)
    confirm_clock(technician)
    assert ("postdated", "leak") in locks(floor)


@pytest.mark.parametrize("state", ["suspended", "revoked", "expired"])
def test_the_licence(floor, inspector, manager, signed_in, calendar, state):
    authority, today = signed_in("authority"), timezone.localdate()
    floor.ready()
    set_parameters(authority, licence_until=today)
    assert attempt(floor, inspector) is None
    if state == "expired":
        calendar.wait(days=1)
    else:
        set_parameters(authority, licence=state)
    assert state in attempt(floor, inspector)
    assert manager.post(reverse("parameters"), {"licence": "valid"}).status_code == 403

    set_parameters(authority, licence="valid", licence_until=today + timedelta(days=365))
    assert attempt(floor, inspector) is None


def test_an_analyser_that_was_repaired(floor, inspector, technician):
    floor.ready()
    entry = {"instrument": "analyser", "cause": "Slow NO", "parts": "<b>NO cell</b>"}
    inspector.post(reverse("maintenance_log"), entry | {"is_repair": "no"})
    assert attempt(floor, inspector) is None
    technician.post(reverse("maintenance_log"), entry | {"is_repair": "yes"})
    assert "not been done since the repair" in attempt(floor, inspector)
    assert b"&lt;b&gt;NO cell" in inspector.get(reverse("maintenance_log")).content

    assert run_what_is_offered(floor, inspector) == ["leak", "calibration"]
    assert attempt(floor, inspector) is None


def test_a_lock_never_cuts_into_a_running_test(floor, inspector, technician, signed_in, calendar):
    inspector.user.valid_until = timezone.localdate()
    inspector.user.save()
    floor.ready()
    number = floor.host.begin(sample_vehicle("clean"), inspector.user.as_signatory())
    floor.until(Step.TESTING)
    set_parameters(signed_in("authority"), licence="suspended")
    technician.post(reverse("maintenance_log"), {"instrument": "analyser", "cause": "x", "is_repair": "yes"})
    calendar.set(days=1)
    assert {"licence", "clock", "repaired"} <= {code for code, _check in locks(floor)}
    assert inspector.get(reverse("tablet")).status_code == 200

    floor.until(Step.IDLE)
    assert Inspection.objects.get(number=number).verdict == "pass"
    assert inspector.get(reverse("tablet")).status_code == 302


def test_a_check_counts_only_for_the_instrument_that_took_it(floor, inspector):
    floor.check("leak", inspector)

    def cause(*, simulated):
        return History(Station.load(), Parameters.load(), simulated=simulated).standings["leak"].cause

    assert (cause(simulated=True), cause(simulated=False)) == (None, "never")
    Station.objects.update(analyser_serial="another")
    assert cause(simulated=True) == "never"


def test_a_test_and_a_check_never_share_the_lane(floor, inspector):
    floor.ready()
    post(inspector, "begin_check", "leak")
    with pytest.raises(hosting.CannotBeginError, match="being checked"):
        floor.host.begin(sample_vehicle("clean"), STAND_IN)
    floor.until(Step.IDLE)
    floor.host.begin(sample_vehicle("clean"), STAND_IN)
    assert "Another vehicle" in post(inspector, "begin_check", "leak")
    assert Record.objects.filter(kind="check_opening").count() == 1


def test_the_analysers_own_diagnosis(floor, inspector):
    floor.rig.bench.leak_share = 0.1
    floor.rig.bench.begin("leak_check")  # at its keypad
    floor.until(lambda state: "leak_failed" in state.troubles_s)
    assert "reports leak_failed" in attempt(floor, inspector)
    floor.rig.bench.leak_share = 0
    assert run_what_is_offered(floor, inspector) == ["leak"]
    assert attempt(floor, inspector) is None


def test_a_line_that_was_pricked_for_a_check_that_was_then_stopped(motorcycles, floor, technician):
    floor.ready()
    post(technician, "begin_check", "leak_detection")
    post(technician, "stop")
    floor.until(Step.IDLE)
    assert locks(floor) == [("follows_failure", "leak")]


def test_only_service_may_rename_equipment_that_has_been_checked(floor, manager, technician):
    floor.check("leak", manager)
    current = {name: value for name, value in model_to_dict(Station.load()).items() if value is not None}
    for client, serial in ((manager, "SIM-A1"), (technician, "X2")):
        assert client.post(reverse("settings"), current | {"analyser_serial": "X2"}).status_code == 302
        assert Station.load().analyser_serial == serial
