"""During a run no emission value reaches a browser, in any form."""

import json
import re
from dataclasses import replace

import pytest
from django.db import transaction
from django.urls import reverse

from lanes.inspections import host as hosting
from lanes.inspections.models import Inspection
from lanes.inspections.samples import sample_vehicle
from lanes.methods.catalogue import METHODS
from lanes.runner.cues import Step
from lanes.runner.simulation import Simulation
from lanes.screens.feed import feed
from tests.site.station import Floor


def sent_during_a_run(test, share, inspector, monkeypatch):
    """Every frame, and the tablet's page now and then, for a vehicle whose pollutants are scaled by `share`."""
    host, sent, vehicle = hosting.LaneHost(Simulation(stride=3)), [], sample_vehicle("marginal", test=test)
    monkeypatch.setattr(hosting, "_current", host)
    floor = Floor(host)

    def note(state):
        if state.cue.step != Step.TESTING:
            return True
        sent.append({key: value for key, value in json.loads(feed.newest_frame()).items() if key != "sent_ms"})
        if len(sent) % 100 == 0:
            page = inspector.get(reverse("tablet")).content.decode()
            sent.append(re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", page))
        return False

    with transaction.atomic():
        floor.ready()
        host.begin(vehicle, inspector.user.as_signatory(), "marginal", METHODS[vehicle["method"]].usual)
        floor.until(Step.TESTING)
        tune = floor.rig.vehicle.tune
        floor.rig.vehicle.tune = replace(tune, **{name: value * share for name, value in vars(tune).items()})
        floor.until(note)
        floor.until(Step.DONE)
        result = Inspection.objects.get().sealed.data["result"]
        host.stop()
        transaction.set_rollback(True)
    return sent, result


@pytest.mark.parametrize("test", ["asm", "idle", "motorcycle", "moped"])
def test_what_browsers_are_sent_does_not_depend_on_the_exhaust(station, signed_in, monkeypatch, test):
    inspector = signed_in("inspector")
    (sent, result), (sent_if_cleaner, cleaner) = (
        sent_during_a_run(test, share, inspector, monkeypatch) for share in (1, 0.8)
    )

    assert sent == sent_if_cleaner
    assert len(sent) >= 10 * result["ended_s"] > 300
    assert all(
        cleaner["modes"][name]["result"]["hc_ppm"] < mode["result"]["hc_ppm"] for name, mode in result["modes"].items()
    )
