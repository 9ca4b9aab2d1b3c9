from dataclasses import replace

import pytest
from django.urls import reverse

from instruments.protocols.obd import MONITORS
from instruments.simulators.obd import healthy_ecus
from lanes.inspections.models import Inspection
from lanes.inspections.samples import sample_vehicle
from lanes.runner.cues import Step
from lanes.runner.simulation import Simulation
from reports import terms
from tests.site.station import answer, pages_of, text_of, words_on, work

FOUND = {"lamp_lit": "no", "communicates": "yes", "lamp_commanded": "no"}


@pytest.fixture
def by_hand(floor, manager, monkeypatch):
    wiring = replace(floor.host.simulation.wiring, obd=None)
    monkeypatch.setattr(Simulation, "wiring", wiring)
    floor.lane.rewire(wiring)
    floor.ready()
    floor.host.begin(sample_vehicle("clean"), manager.user.as_signatory())
    floor.until(Step.OBD_BY_HAND)
    return manager


def test_every_monitor_has_its_name():
    assert tuple(terms.MONITORS) == MONITORS


def test_with_no_adapter_the_findings_are_entered_and_marked_so(floor, by_hand):
    answer(by_hand, "obd_by_hand", codes="pO420，Ｐ0171 p0420", incomplete_monitors=["egr"], **FOUND)
    floor.until(Step.DONE)
    work()

    inspection = Inspection.objects.get()
    obd = inspection.sealed.data["result"]["obd"]
    assert (obd["by_hand"], obd["codes"], obd["incomplete_monitors"]) == (True, ["P0420", "P0171"], ["egr"])
    assert "手工录入" in words_on(pages_of(inspection)[0])
    assert "Entered by hand" in text_of(by_hand.get(reverse("record", args=[inspection.number])))


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"codes": "420"}, "is not a fault code"),
        ({"vins": "123"}, "17 digits"),
        ({"lamp_commanded": ""}, "Choose one"),
        ({"communicates": "no", "codes": "P0420"}, "nothing below"),
    ],
)
def test_impossible_findings_are_refused(floor, by_hand, changes, told):
    assert told in answer(by_hand, "obd_by_hand", **FOUND | changes)
    assert floor.lane.state().cue.step == Step.OBD_BY_HAND


def test_another_vin_is_on_the_tablet_the_record_and_the_report(floor, manager):
    floor.ready()
    number = floor.host.begin(sample_vehicle("clean"), manager.user.as_signatory())
    floor.until(Step.OBD)
    floor.rig.obd.ecus = healthy_ecus("1M8GDM9AXKP042788")
    floor.until(Step.OBD_REVIEW)
    assert "reports the VIN 1M8GDM9AXKP042788" in text_of(manager.get(reverse("panel")))

    floor.until(Step.DONE)
    work()
    assert "1M8GDM9AXKP042788 (differs" in text_of(manager.get(reverse("record", args=[number])))
    assert "1M8GDM9AXKP042788(与登记信息不符)" in words_on(pages_of(Inspection.objects.get())[0])
