import pytest
from django.core.cache import cache
from django.utils import timezone

from lanes.exchange.http import HttpTransport
from lanes.uplink import host
from tests.site.central.wire import Desk, Wire


@pytest.fixture
def wire(monkeypatch):
    wire = Wire()
    cache.clear()
    monkeypatch.setattr(HttpTransport, "exchange", lambda _self, *request: wire.exchange(*request[:4]))
    monkeypatch.setattr(timezone, "now", wire.lane_now)
    monkeypatch.setattr(host, "current", lambda: wire.uplink)
    return wire


@pytest.fixture
def linked(floor, wire):
    wire.enrol()
    return wire


@pytest.fixture
def desk(wire):
    return Desk(wire)
