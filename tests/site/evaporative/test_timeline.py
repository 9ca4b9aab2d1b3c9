import re
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.urls import reverse
from django.utils import timezone

from lanes.evaporative.conduct import take_step
from lanes.evaporative.models import EvaporativeEntry, EvaporativeTest
from lanes.evaporative.sealing import index_problems
from lanes.inspections.host import CannotBeginError
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.inspections.verify import Verification
from lanes.ledger import keys
from lanes.runner.cues import Interruption
from lanes.runner.evaporative import clock
from tests.site.evaporative.hall import page
from tests.site.station import text_of, work

HOUR = 3600


def notes(book):
    return [note.get("cause", note["what"]) for note in book.notes]


def test_vehicles_soak_through_a_restart_and_one_is_measured_through_another(hall, inspector):
    first, second = hall.soaking("marginal", (50, 25)), hall.soaking("dirty")
    hall.skip(5 * HOUR)
    hall.restart()
    first, second = hall.host.books[first.number], hall.host.books[second.number]
    assert "May be done in" in page(inspector, second)
    with pytest.raises(CannotBeginError, match=r"too early for this step \(7.2.1\)"):
        take_step(hall.host, second, "refuel", {}, STAND_IN)

    hall.carry_on(first, "diurnal_started", minute=10)
    hall.carry_on(second, "refuelled")
    assert "粤E00002 has the enclosure." in page(inspector, second, step="diurnal", act="go")
    hall.restart(away_s=5)
    hall.carry_on(first := hall.host.books[first.number])

    result = hall.result(first)
    assert (result["verdict"], result["gaps"], notes(first).count("restarted")) == ("pass", [], 2)
    assert result["total_g"] == pytest.approx(1.12 + 0.74, rel=0.02)
    assert list(hall.host.books) == [second.number]
    work()
    assert [*Verification(keys.public_key()).problems, *index_problems()] == []
    EvaporativeTest.objects.filter(number=first.number).update(total_g=0.1)
    EvaporativeEntry.objects.all().delete()
    EvaporativeTest.objects.filter(number=second.number).delete()
    removed, changed = index_problems()
    assert second.number in removed
    assert "total_g" in changed


def test_a_long_outage_in_a_measured_hour_is_reported_as_a_gap(hall, inspector):
    hall.carry_on(book := hall.soaking(), "diurnal_started", minute=2)
    hall.restart(away_s=200)
    hall.run(60)

    assert re.search(r"Diurnal phase: there is no whole reading from [12]:\d\d to [56]:\d\d", page(inspector, book))
    inspector.post(reverse("evaporative_stop", args=[book.number]))
    hall.run(10)
    assert (hall.result(book)["reason"], hall.rig.enclosure.vehicle, hall.shed.work) == ("logging_gap", None, None)
    work()
    assert "The server started again." in page(inspector, book)


@pytest.mark.parametrize("spoil", ["dropped", "edited"])
def test_entries_that_were_touched_while_the_server_was_off_void_the_test(hall, spoil):
    book = hall.filled()
    last = EvaporativeEntry.objects.filter(id=EvaporativeEntry.objects.last().id)
    hall.restart(meanwhile=last.delete if spoil == "dropped" else lambda: last.update(body='["event", "", {}]'))

    assert (hall.result(book)["reason"], hall.host.books) == ("altered", {})


def test_a_deadline_is_warned_of_on_every_page_and_a_missed_one_names_its_clause(hall, inspector):
    book = hall.soaking()
    assert book.number not in text_of(inspector.get(reverse("tablet")))
    hall.skip(32 * HOUR)
    assert "For the drive to be in time" in text_of(inspector.get(reverse("tablet")))

    hall.skip(3.1 * HOUR)
    shown = page(inspector, book)
    assert [text in shown for text in ("Late by", "7.2.1", "The soak was too short or too long.")] == [True] * 3
    hall.host.interrupt(book.number, STAND_IN)
    assert hall.result(book)["reason"] == "soak_time"


def test_a_figure_that_would_void_the_test_is_asked_about_and_a_second_tap_does_nothing(hall, inspector):
    hall.carry_on(book := hall.open(), "purge_ended")
    typed = {"step": "fill_1", "act": "go", "litres_1": "２５ L", "fuel_c_1": "12,5"}

    assert "50 % [38 ~ 42] (7.1.5)" in page(inspector, book, **typed)
    assert "filled_1" not in book.events
    assert "This test will be void." in page(inspector, book, **typed, as_it_is="on")
    page(inspector, book, **typed)
    assert book.step.name == "heat_build_1"
    assert hall.shed.work is None

    page(inspector, book, step="heat_build_1", act="go")
    assert "This test will be void." not in page(inspector, book, step="heat_build_1", act="back")
    assert (book.step.name, hall.shed.work) == ("fill_1", None)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda hall: hall.rig.controller.broken_sensors.add("tank_1"), "tank_sensor"),
        (lambda hall: setattr(hall.rig.cables["enclosure"], "silent", True), "instrument"),
        (lambda hall: hall.floor.host.scribe.submit(lambda: 1 / hall.is_stored), "storage"),
    ],
)
def test_the_heater_goes_off_on_a_fault_and_the_record_says_so(hall, spoil, cause):
    hall.carry_on(book := hall.filled(), "heat_build_1_started")
    hall.run(60)
    tank, hall.is_stored = hall.rig.enclosure.vehicle.tanks[0], False
    assert tank.power_pct > 0

    spoil(hall)
    hall.run(25)
    assert (tank.power_pct, notes(book)) == (0, [cause])
    hall.is_stored = True


def test_the_heater_goes_off_as_the_server_stops(hall):
    hall.carry_on(hall.filled(), "heat_build_1_started", minute=1)
    assert hall.rig.controller.outputs["heater_1"] > 0

    hall.shed.close()
    assert hall.rig.controller.outputs["heater_1"] == 0
    assert len(hall.host.books) == 1


def test_a_heater_that_warms_nothing_stays_off_until_somebody_has_looked(hall, inspector):
    hall.carry_on(book := hall.filled(), "heat_build_1_started")
    (tank,) = hall.rig.enclosure.vehicle.tanks
    tank.pad_share = 0
    hall.until(lambda: hall.shed.cue.trouble)
    hall.run(60)
    hall.restart()
    hall.run(20)
    assert tank.power_pct == 0
    assert "Check its pad" in page(inspector, book)

    page(inspector, book, step="heat_build_1", question="heater_reset", act="go")
    hall.run(20)
    assert tank.power_pct > 0


@pytest.mark.parametrize("trouble", [{"span_bottle_ppmc": 30}, {"faults": {1}}])
def test_an_empty_bottle_or_a_flame_out_holds_the_test_with_no_gas_flowing(hall, inspector, trouble):
    hall.carry_on(book := hall.soaking(), "diurnal_begun")
    hall.until(lambda: hall.shed.cue.prompt == "spanning")
    vars(hall.rig.fid).update(trouble)
    hall.until(lambda: hall.shed.cue.question)
    hall.run(20)

    assert "Check its bottles." in page(inspector, book)
    assert (hall.rig.fid.gain < 1.1, hall.rig.fid.gas) == (True, "SMGA")


def test_the_rollers_take_the_road_load_and_a_broken_off_preparatory_drive_is_driven_again(hall, inspector):
    book, rig, lane = hall.open(), hall.floor.rig, hall.floor.lane
    take_step(hall.host, book, "preparation", {"purge": "driving", "area_c": 25}, STAND_IN)
    hall.carry_on(book, "purge_started", minute=1)

    at_the_rollers_n = rig.rollers.force_n + rig.rollers.bed.parasitic_force_n(rig.rollers.speed_kmh)
    assert at_the_rollers_n == pytest.approx(120 + 0.6 * 60 + 0.035 * 60**2, rel=0.04)
    assert "An evaporative test has the rollers." in text_of(inspector.get(reverse("tablet")))
    with pytest.raises(CannotBeginError):
        hall.floor.host.begin(sample_vehicle("clean"), STAND_IN)

    rig.person.foot_on_brake_n = 1500
    hall.run(5)
    assert (lane.state().cue.prompt, lane.state().as_frame()["cycle"]["excursions"]) == ("too_slow", 1)
    rig.cables["dynamometer"].silent = True
    hall.floor.until(lambda state: state.faults and not rig.rollers.loaded)
    rig.cables["dynamometer"].silent = False
    hall.floor.until(lambda state: state.cycle and rig.rollers.loaded)
    inspector.post(reverse("stop"))
    hall.floor.until(lambda state: state.speed_kmh == 0)
    assert (rig.rollers.loaded, rig.rollers.lift_up) == (False, False)
    assert (book.step.name, book.drives, notes(book)) == ("purge", {}, ["drive_broken_off"])


def test_a_broken_off_test_drive_voids_the_test_and_frees_the_enclosure(hall):
    hall.carry_on(book := hall.soaking(), "drive_started")
    hall.floor.lane.interrupt(book.number, Interruption("data_gap"))
    hall.run(10)

    assert (hall.result(book)["reason"], hall.result(book)["diurnal_g"] > 0.4, hall.shed.work) == (
        "data_gap",
        True,
        None,
    )


def test_the_door_starts_the_hot_soak_and_engine_off_is_then_asked_for(hall, inspector):
    hall.carry_on(book := hall.soaking(), "diurnal_ended")
    book.mark("drive_started")
    hall.run(1180)
    book.mark("drive_ended")
    assert "ready for the hot soak" in page(inspector, book)
    for is_sealed in (False, True, False, True):  # it did not seat at first
        hall.rig.enclosure.is_sealed = is_sealed
        hall.run(20)
    assert (notes(book), hall.rig.enclosure.purging, len(book.rows_of("hot_soak")) <= 2) == (
        ["sealed_again"],
        False,
        True,
    )

    hall.until(lambda: not hall.shed.work)
    assert "Enter how long before" in page(inspector, book)
    assert "not sealed in time" in page(inspector, book, step="engine_off", act="go", before_sealing_s="121")
    assert "as entered after sealing" in page(inspector, book, step="engine_off", act="go", before_sealing_s="30")
    assert hall.result(book)["verdict"] == "pass"


def test_an_hour_does_not_start_with_one_tank_still_too_cold(hall):
    hall.carry_on(book := hall.filled("clean", (50, 50)), "heat_build_1_connected")
    hall.rig.enclosure.vehicle.tanks[1].fuel_k = 289.5
    hall.until(lambda: hall.shed.answer(book.number, "capped", {}))
    hall.until(lambda: hall.shed.cue.prompt != "warming")

    assert hall.shed.cue.prompt == "too_warm" or book.rows_of("heat_build_1")[0]["fuel_k"] >= 288


def test_a_vehicle_is_told_when_another_needs_the_enclosure_first(hall, inspector):
    soaked = hall.soaking()
    hall.skip(10 * HOUR)
    assert "needs the enclosure" not in page(inspector, soaked)

    hall.carry_on(other := hall.filled("dirty"), "heat_build_1_ended")
    assert "粤E00003 needs the enclosure" in page(inspector, soaked)
    hall.carry_on(other, "filled_2")
    hall.skip(1.2 * HOUR)
    assert "will be void" not in page(inspector, other, step="heat_build_2", act="back")  # 7.1.9 times the start


def test_a_clock_that_was_set_back_runs_on_from_the_last_entry_until_it_is_put_right(monkeypatch):
    wall = Mock(time=lambda: wall.wall_s, clock_gettime=lambda _clock: wall.booted_s, wall_s=1000.0, booted_s=0.0)
    monkeypatch.setattr(clock, "time", wall)
    steady = clock.SteadyClock(timezone.get_current_timezone())
    assert not steady.catch_up_with(steady.now())
    assert steady.catch_up_with(steady.now() + timedelta(seconds=500))

    seen = []
    for wall.booted_s, wall.wall_s in ((10, 1010), (20, 1900), (30, 9000)):
        seen.append(steady.now().timestamp())
    assert seen == [1510, 1900, 1910]
