"""The page that finds the instruments, and the settings of the models that need some."""

import os
from contextlib import closing
from types import SimpleNamespace

import pytest
from django.urls import reverse

from instruments.drivers.capture import read_capture
from instruments.simulators.rig import STEP_S, Rig
from lanes.inspections import host as hosting
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.ledger.models import Record
from lanes.office import survey
from lanes.station.models import Station
from tests.site.station import text_of


@pytest.fixture
def pc(station, monkeypatch, tmp_path, one_core):
    """A real lane with no ports set, and an analyser and a dynamometer on two USB adapters."""
    rig, clock = Rig(models={"analyser": "nha503", "dynamometer": "nhc03"}), SimpleNamespace(now_s=0.0)
    adapters = []
    for number, (kind, serial) in enumerate((("analyser", "A1"), ("dynamometer", None))):
        device = os.path.realpath(rig.cables[kind].path)
        for folder in ("by-id", "by-path"):
            (tmp_path / folder).mkdir(exist_ok=True)
            (tmp_path / folder / kind).symlink_to(device)
        usb = {"vid": 0x1A86, "pid": 0x7523, "product": "USB Serial", "location": f"1-{number}"}
        adapters.append(SimpleNamespace(device=device, serial_number=serial, **usb))
    monkeypatch.setattr(survey, "LINKS", tmp_path)
    monkeypatch.setattr(survey, "comports", lambda: adapters)
    monkeypatch.setattr(survey, "survey", survey.Survey(lambda: clock.now_s))
    monkeypatch.setattr(survey.Survey, "_start", lambda _self: None)
    monkeypatch.setattr(
        hosting, "SystemClock", lambda: SimpleNamespace(now_s=lambda: clock.now_s, wait=lambda _ports: run(STEP_S))
    )

    def run(seconds):
        for _ in range(round(seconds / STEP_S)):
            clock.now_s += STEP_S
            rig.step()
            survey.survey.turn()

    monkeypatch.setattr(hosting, "_current", host := hosting.LaneHost())
    with closing(rig):
        yield SimpleNamespace(run=run, host=host, links=tmp_path)
        run(survey.UNWATCHED_FOR_S + 1)
        host.stop()


def test_the_instruments_are_found_read_and_remembered_by_their_adapters(pc, signed_in):
    technician, act = signed_in("technician"), reverse("port_act")
    technician.post(act, {"do": "find"})
    pc.run(8)
    page = text_of(technician.get(reverse("ports")))
    assert all(text in page for text in ("Nanhua NHA-503", "O₂ 2", "Nanhua NHC-03", "0.0 km/h", "leave it in that one"))

    paths = [str(pc.links / "by-id/analyser"), str(pc.links / "by-path/dynamometer")]
    for path in paths:
        technician.post(act, {"do": "use", "port": path})
    station = Station.load()
    assert (station.analyser_model, station.dynamometer_model) == ("nha503", "nhc03")
    assert [station.analyser_port, station.dynamometer_port] == paths
    assert Record.objects.last().data["changes"]["dynamometer_model"] == {"old": "xincheng", "new": "nhc03"}
    for _ in range(60):
        state = pc.host.loop.turn()
    assert not {"analyser", "dynamometer"} & state.faults.keys()

    assert "> 08 43 07 00 00 00 52" in text_of(technician.get(reverse("port_bytes"), {"port": paths[1]}))
    saved = read_capture(technician.get(reverse("port_capture"), {"port": paths[1]}).content.decode())
    assert (saved.model, saved.expected["readings"] > 5) == ("nhc03", True)
    technician.post(act, {"do": "forget", "port": paths[0]})
    assert Station.load().analyser_port == ""


def test_only_a_listed_port_is_opened_and_only_while_somebody_looks(pc, signed_in):
    technician, path = signed_in("technician"), str(pc.links / "by-id/analyser")
    assert (
        technician.post(reverse("port_act"), {"do": "find", "port": str(pc.links / "by-path/analyser")}).status_code
        == 404
    )
    technician.post(reverse("port_act"), {"do": "listen", "port": path, "baud": 9600})
    pc.run(2)
    assert survey.survey.finders()[path].traffic == []
    pc.run(survey.UNWATCHED_FOR_S + 1)
    assert survey.survey.finders() == {}


def test_no_reading_or_byte_is_shown_during_a_test(floor, manager):
    floor.ready()
    asked = {"port": floor.lane.equipment.wiring.analyser.port}
    assert "< 06 60" in text_of(manager.get(reverse("port_bytes"), asked))
    floor.host.begin(sample_vehicle("clean"), STAND_IN)
    for route in ("ports", "port_bytes", "port_capture"):
        page = text_of(manager.get(reverse(route), asked))
        assert ("not shown during a test" in page, "06 60" in page, "ppm" in page) == (True, False, False)


def save(client, **changes):
    form = client.get(reverse("settings")).context["form"]
    standing = {field.name: field.value() for field in form} | changes
    return text_of(client.post(reverse("settings"), {k: v for k, v in standing.items() if v is not None}, follow=True))


def test_the_settings_refuse_what_the_instruments_cannot_do(manager):
    assert "no known relays" in save(manager, dynamometer_model="nhc03", fan_relay=1)
    assert "and not both" in save(manager, weather_model="modbus", weather_entered_kpa=100)
    entered = {"weather_model": "modbus", "weather_pressure_at": "", "weather_entered_kpa": 100.5}
    assert "needs a barometer" in save(manager, rig="motorcycle", roller_mm=530, inertia_kg=120, **entered)
    assert "Saved" in save(manager, **entered)
    assert Station.load().wiring().weather.options["entered_kpa"] == 100.5


def test_only_a_technician_switches_a_doubtful_command_on(manager, signed_in):
    for client, options in ((manager, {}), (signed_in("technician"), {"switched_on": ["read_state"]})):
        save(client, analyser_model="nha503", doubtful_commands=["read_state"])
        assert Station.load().wiring().analyser.options == options


def test_the_report_says_that_a_pressure_was_entered(floor, manager):
    station = floor.lane.equipment.weather
    accept = station._accept
    station._accept = lambda weather: accept(type(weather)(20, 50, 100.5, True))
    floor.until(lambda state: state.clock_s > 2)
    assert "Pressure, as entered" in text_of(manager.get(reverse("record", args=[floor.inspect().number])))


@pytest.mark.parametrize(("kind", "unit"), [("fid", "ppmC"), ("enclosure", "kPa")])
def test_the_enclosures_instruments_are_read_and_their_captures_play(hall, manager, monkeypatch, kind, unit):
    monkeypatch.setattr(survey, "comports", list)
    driver = hall.host.shed.drivers[kind]
    while driver.readings_taken < 3:
        hall.host.turn()
    assert unit in text_of(manager.get(reverse("ports")))
    capture = read_capture(manager.get(reverse("port_capture"), {"port": driver.link.address}).content.decode())
    assert capture.expected["last"] == repr(driver.reading)
