from contextlib import closing
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.contrib.auth.models import Permission
from django.test import Client
from django.utils import timezone

from lanes.accounts.models import User
from lanes.datafolder import DataFolder
from lanes.inspections import host as hosting
from lanes.inspections.samples import STAND_IN, sample_station, stock_up
from lanes.quality import clock, keeper
from lanes.runner.simulation import Simulation
from lanes.station.models import Station
from lanes.station.rule_sets import choose_rules
from tests.site.evaporative.hall import Hall
from tests.site.station import PASSWORD, Floor


@pytest.fixture(autouse=True)
def data_folder(db, settings, tmp_path):
    settings.DATA_FOLDER = DataFolder(tmp_path / "data")
    return settings.DATA_FOLDER


@pytest.fixture(autouse=True)
def seeded_loads(monkeypatch):
    monkeypatch.setattr(keeper, "secrets", Mock(randbits=lambda _bits: 1))


@pytest.fixture
def station():
    station = sample_station("Test station", "T1")
    station.save()
    return station


@pytest.fixture
def floor(station, monkeypatch, one_core):
    """The lane as the web process holds it, but with no threads: the test turns it, in long steps."""
    host = hosting.LaneHost(Simulation(stride=5))
    monkeypatch.setattr(hosting, "_current", host)
    yield Floor(host)
    host.stop()


@pytest.fixture
def hall(floor, monkeypatch):
    with closing(Hall(floor, monkeypatch)) as hall:
        yield hall


@pytest.fixture
def signed_in():
    def sign_in(role, *permissions):
        number = User.objects.count() + 1
        user = User.objects.create_user(
            f"code-{number}", PASSWORD, name=f"{role} {number}", badge=f"B{number}", role=role
        )
        user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        client.cookies["django_language"], client.user = "en", user
        return client

    return sign_in


@pytest.fixture
def inspector(floor, signed_in):
    return signed_in("inspector")


@pytest.fixture
def manager(floor, signed_in):
    return signed_in("manager", "review", "approve")


@pytest.fixture
def motorcycle_lane(station):
    Station.objects.update(rig="motorcycle", roller_mm=530, inertia_kg=120)


@pytest.fixture
def idle_switched_on(station):
    choose_rules("idle", "GB 18285-2005", timezone.localdate(), STAND_IN)


@pytest.fixture
def bottles(station):
    stock_up()


class Calendar:
    """The PC's two clocks, which stand still at eight in the morning until the test moves them."""

    def __init__(self):
        self.now = timezone.localtime().replace(hour=8, minute=0, second=0, microsecond=0) + timedelta(days=1)
        self.uptime_s = 1000.0

    def wait(self, **span):
        self.set(**span)
        self.uptime_s += timedelta(**span).total_seconds()

    def set(self, **span):
        self.now += timedelta(**span)


@pytest.fixture
def calendar(monkeypatch, settings):
    calendar, settings.SESSION_COOKIE_AGE = Calendar(), 1000 * 86400
    monkeypatch.setattr(timezone, "now", lambda: calendar.now)
    monkeypatch.setattr(clock, "uptime_s", lambda: calendar.uptime_s)
    return calendar
