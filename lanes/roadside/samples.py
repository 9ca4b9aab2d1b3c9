"""A made-up site and device, for the demo and the self-test."""

from datetime import datetime, timedelta
from typing import Any

from instruments.simulators import road
from lanes import official_time
from lanes.inspections.samples import STAND_IN
from lanes.methods.checks import remote
from lanes.methods.roadside.fitness import CERTIFICATES, YEARLY_CHECKS
from lanes.methods.roadside.logs import PASSED, Calibration
from lanes.quality import stock
from lanes.roadside.checking import begin_check, bottles_for, running_on
from lanes.roadside.equipment import add_certificate, add_device, commission
from lanes.roadside.logs import add_calibrations
from lanes.roadside.models import SIMULATED_CODE, Device, Site
from lanes.roadside.standing import standing_of
from lanes.roadside.times import site_time


def sample_device() -> Device:
    if device := Device.objects.filter(code=SIMULATED_CODE, simulated=True).first():
        return device
    site = Site(name="模拟路段", longitude=113.26436, latitude=23.12908, slope_deg=road.SLOPE_DEG, lanes=road.LANES)
    facts = {"maker": "emlane", "model": "SIM-R1", "serial": "SIM-R1-001", "hc_to_hexane": road.HC_TO_HEXANE}
    return add_device(Device(code=SIMULATED_CODE, simulated=True, **facts), site, STAND_IN)


def calibration_ending(at: datetime) -> dict[str, Any]:
    return {"began_at": (at - timedelta(milliseconds=200)).isoformat(), "time": at.isoformat(), "outcome": PASSED}


def put_in_order(device: Device) -> None:
    """Bottles, certificates and the yearly checks, as far as it lacks them."""
    today = official_time.today()
    held = {bottle.facts["grade"] for bottle in bottles_for(device, YEARLY_CHECKS[0])}
    for grade, blend in remote.TABLES[device.hc_gas].items():
        if grade not in held:
            facts = {"grade": grade, "serial": f"SIM-{grade}", "certificate": "SIM-0000", "simulated": True}
            stock.add_bottle(facts | dict(blend), today + timedelta(days=300), STAND_IN)
    now = site_time()
    troubles = [trouble.what for trouble in standing_of(device).fitness.troubles(now)]
    if troubles and not running_on(device):
        add_calibrations(device, [Calibration(now, now, PASSED)], {"way": "page", "by": STAND_IN})
        for what in troubles:
            if what in CERTIFICATES:
                add_certificate(device, what, "SIM-0000", today, STAND_IN)
            else:
                _pass_check(device, what)
    if device.checked_from_s is None:
        commission(device, STAND_IN)


def _pass_check(device: Device, check: str) -> None:
    running = begin_check(device, check, STAND_IN)
    for number, shot in enumerate(running.shots):
        reading = {
            gas: round(value * (1.02 - 0.01 * (number % 3)), 2) for gas, value in remote.BLENDS[shot.grade].items()
        }
        running.answer({figure.name: reading.get(figure.name, 40) for figure in shot.ask.values})
