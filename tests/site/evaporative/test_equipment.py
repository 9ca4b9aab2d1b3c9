import pytest
from django.urls import reverse

from instruments.protocols import modbus
from lanes.evaporative import host as hosting
from lanes.evaporative.conduct import obstacles_to_opening
from lanes.evaporative.models import Enclosure
from lanes.evidence.folder import judge_folder
from lanes.inspections.export import export_inspection
from lanes.inspections.host import CannotBeginError
from lanes.inspections.samples import STAND_IN
from lanes.inspections.verify import Verification
from lanes.ledger import keys
from lanes.ledger.models import Record
from lanes.quality.events import log_maintenance
from lanes.quality.models import CheckRun
from tests.site.station import pages_of, text_of, words_on, work

VOLUME = {"length_m": "6.4", "width_m": "2.6", "height_m": "2.5", "fittings_m3": "1.6"}
ANSWERS = {
    "fid_response": [{"is_tuned": "yes", "bottles_stood": "yes", "response_s": "1.2"}, *[{"bottle_ppmc": "240"}] * 2],
    "fid_curve": [
        {"gas_count": "5", "degree": "2", "fuel_h2_pct": "40", "air_kpa": "100"},
        *({"bottle_ppmc": ppmc} for ppmc in (50, 100, 150, 200, 250)),
    ],
    "propane": [{"propane_g": "4.02"}],
}


def run_check(hall, client, name, meanwhile=lambda: None):
    url, answers, shed = reverse("enclosure_check", args=[name]), iter(ANSWERS.get(name, ())), hall.shed
    client.post(url, VOLUME | {"act": "go"})
    while shed.work:
        if shed.cue.question:
            client.post(url, {"act": "go", "number": shed.work.number, "step": shed.cue.question} | next(answers))
        elif shed.cue.prompt == "standing" and shed.cue.seconds_left > 600:
            meanwhile()
            hall.skip(shed.cue.seconds_left - 500)
        hall.run(5)
    hall.floor.host.scribe.catch_up()
    return CheckRun.objects.get(id=CheckRun.objects.first().id, name=name)


def locks(hall):
    return [each.why for each in obstacles_to_opening(hall.host)]


def test_annex_a_unlocks_a_new_enclosure_until_a_check_falls_due(calendar, hall, manager, tmp_path):
    hall.floor.host.keeper.comes_checked = False
    assert len(locks(hall)) == 5
    with pytest.raises(CannotBeginError, match="Enclosure volume: it has not been done"):
        hall.open()

    names = ("enclosure_volume", "fid_response", "fid_curve", "enclosure_background", "propane")
    runs = {name: run_check(hall, manager, name) for name in names}
    assert ([run.verdict for run in runs.values()], locks(hall)) == (["pass"] * 5, [])
    assert runs["propane"].sealed.data["parts"][0]["setup"]["fid_curve"] == runs["fid_curve"].figures["fid_curve"]
    assert runs["propane"].sealed.data["result"]["findings"][0]["value"] == pytest.approx(4.02, rel=0.005)
    assert Verification(keys.public_key()).problems == []
    export_inspection(runs["propane"], tmp_path / "out")
    assert judge_folder(tmp_path / "out") == runs["propane"].sealed.data["result"]
    assert '<td class="load">100</td><td>300.00</td>' in text_of(
        manager.get(reverse("check_run", args=[runs["fid_curve"]]))
    )

    calendar.wait(days=29)
    assert (locks(hall), "FID calibration curve" in text_of(manager.get(reverse("today")))) == ([], True)
    calendar.wait(days=1)
    assert locks(hall) == ["FID calibration curve: it is overdue.", "Propane recovery and retention: it is overdue."]
    log_maintenance("enclosure", "New seal", "", STAND_IN, is_repair=True)
    assert "Background emission: it has not been done since the repair." in locks(hall)


@pytest.mark.parametrize(
    ("name", "part", "fault", "value", "failed"),
    [
        ("propane", "enclosure", "leak_per_h", 0.02, ["retained_g"]),
        ("enclosure_background", "enclosure", "background_g_per_h", 0.12, ["background_g"]),
        ("fid_response", "fid", "nitrogen_factor", 0.93, ["response_factor"]),
    ],
)
def test_a_failed_check_locks_the_enclosure_until_it_passes(hall, manager, name, part, fault, value, failed):
    sound = getattr(getattr(hall.rig, part), fault)
    setattr(getattr(hall.rig, part), fault, value)
    assert run_check(hall, manager, name).sealed.data["result"]["failed"] == failed
    assert "it failed." in text_of(manager.get(reverse("today")))
    with pytest.raises(CannotBeginError, match="it failed"):
        hall.open()

    setattr(getattr(hall.rig, part), fault, sound)
    assert (run_check(hall, manager, name).verdict, locks(hall)) == ("pass", [])


def test_a_wrong_volume_fails_the_propane_at_once_and_an_opened_door_voids_a_check(hall, manager):
    hall.rig.enclosure.volume_m3 = 38
    run_check(hall, manager, "enclosure_volume")
    assert locks(hall) == ["Propane recovery and retention: it has not been done since the volume was measured."]
    propane = run_check(hall, manager, "propane").sealed.data
    assert (propane["result"]["failed"], propane["duration_s"] < 3600) == (["recovered_g"], True)

    opened = run_check(hall, manager, "enclosure_background", lambda: setattr(hall.rig.enclosure, "is_sealed", False))
    assert (opened.verdict, opened.sealed.data["result"]["reason"]) == ("void", "door_opened")


def test_a_production_line_test_has_a_record_and_a_printout(hall, inspector):
    typed = {"plate": "=1+1 <i>", "model": "SL7161", "remarks": "", "vents_closed": "yes", "was_steady": "yes"}
    typed |= {"applied_kpa": "3,65", "held_s": "300", "final_kpa": "3.1 kPa"}
    shown = text_of(inspector.post(reverse("production_test", args=["fuel_leak"]), typed, follow=True))
    work()

    assert "Look for the leak" in shown
    assert "=1+1 &lt;i&gt;" in inspector.get(reverse("production_line")).content.decode()
    printed = words_on(pages_of(CheckRun.objects.get())[0])
    assert [text in printed for text in ("泄漏试验", "=1+1<i>", "压力降(kPa)0.55", "未通过")] == [True] * 4
    assert locks(hall) == []


def as_typed(rig, **changes):
    typed = {field.name: field.default for field in Enclosure._meta.fields if field.has_default()}
    typed |= dict.fromkeys(("enclosure_serial", "fid_serial", "fid_model", "span_serial"), "A1")
    typed |= {"controller_port": rig.cables["enclosure"].path, "fid_port": rig.cables["fid"].path}
    for name in (*modbus.INPUTS, *modbus.OUTPUTS):
        typed |= {f"{name}_{part}": value for part, value in vars(rig.points[name]).items()}
    return (
        {name: value for name, value in typed.items() if name != "points"} | {"span_last_day": "2099-01-01"} | changes
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fid_port": "tcp://203.0.113.9:7700"}, "an address on your own network"),
        ({"heater_2_address": 0}, "Another point is at this address."),
        ({"heater_1_scale": 0.001}, "cannot be told apart or held"),
        ({"air_1_scale": 0}, "cannot be told apart or held"),
        ({"tank_2_address": ""}, "Each tank needs a sensor and a heater"),
        ({"span_ppmc": 100}, "60 to 100 %"),
    ],
)
def test_settings_that_cannot_work_are_refused(hall, manager, changes, message):
    assert message in text_of(manager.post(reverse("enclosure_settings"), as_typed(hall.rig, **changes)))
    assert not Enclosure.objects.exists()


def test_saved_settings_are_sealed_and_wire_the_enclosure(hall, manager, monkeypatch):
    hall.shed.close()
    monkeypatch.setattr(hosting, "SteadyClock", lambda *_wall: hall.simulation)
    monkeypatch.setattr(hosting, "_current", host := hosting.EnclosureHost(hall.floor.host))
    assert "The enclosure is not set up." in text_of(manager.get(reverse("evaporative")))

    manager.post(reverse("enclosure_settings"), as_typed(hall.rig, ppmc_per_unit=3, span_last_day="2020-01-01"))
    for _ in range(40):
        host.turn()
    shown = text_of(manager.get(reverse("evaporative")))
    host.stop()

    assert [text in shown for text in ("297.6 K", "11.", "The bottle A1 expired", "Simulated")] == [True] * 4
    assert Record.objects.get(kind="settings", subject="enclosure").data["changes"]["ppmc_per_unit"]["new"] == 3
