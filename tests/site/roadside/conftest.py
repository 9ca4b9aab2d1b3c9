import pytest

from lanes.roadside.equipment import add_device
from lanes.roadside.models import Device, Site
from tests.site.roadside.road import Sender


@pytest.fixture
def device(station, calendar):
    """One that is known only from files, so that no yearly check bears on it."""
    site = Site(name="North ramp", longitude=116.4, latitude=39.9, slope_deg=1.5)
    return add_device(Device(code="R1", maker="Maker", model="RS-1", serial="0001"), site, None)


@pytest.fixture
def sender(device):
    return Sender(device)


@pytest.fixture
def reviewer(signed_in, calendar):
    return signed_in("manager", "review")
