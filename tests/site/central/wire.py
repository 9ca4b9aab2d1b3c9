"""A lane and its central server in one process, with real signed requests between them."""

from contextlib import contextmanager
from datetime import timedelta
from random import Random
from unittest.mock import patch

import pytest
from django.contrib.auth.hashers import make_password
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import timezone

from lanes.accounts.models import User
from lanes.central import acts, jobs
from lanes.central import settings as central_settings
from lanes.central.models import Flag, Lane, Officer, Station
from lanes.central.simulation.month import add_station, deliver, enrolled
from lanes.exchange.http import ROOT, HttpTransport
from lanes.exchange.transport import Credentials, LinkError
from lanes.uplink import host, joining
from lanes.uplink.link import Uplink
from tests.site.station import PASSWORD, text_of

ON_BOTH = pytest.mark.django_db(databases=["default", "central"])
ADDRESS = "http://central.test"
STAFF = {role: (f"Issued {role}", role) for role in ("inspector", "manager", "authority")}
_OF_THE_API = ("ROOT_URLCONF", "MIDDLEWARE", "DATA_UPLOAD_MAX_MEMORY_SIZE")
_OF_THE_PAGES = (*_OF_THE_API, "TEMPLATES", "AUTHENTICATION_BACKENDS", "LOGIN_URL", "LOGIN_REDIRECT_URL")


def flags():
    jobs.work_off()
    return sorted(Flag.objects.values_list("code", flat=True))


class Wire:
    def __init__(self):
        self.is_cut, self.loses_replies, self.meddle, self.requests = False, False, lambda reply: reply, []
        self.lane_ahead, self.now_s, self._client = timedelta(), 0.0, Client()
        self._true_now = timezone.now
        self.station = add_station("C1", "Central's name", STAFF, make_password(PASSWORD))
        self.uplink = Uplink(host.between_tests, lambda: self.now_s)
        self._chance = Random(1)

    def lane_now(self):
        return self._true_now() + self.lane_ahead

    @contextmanager
    def at_central(self, names=_OF_THE_PAGES):
        its_own = {name: getattr(central_settings, name) for name in names}
        with override_settings(**its_own), patch.object(timezone, "now", self._true_now):
            yield

    def exchange(self, method, route, body, headers):
        if self.is_cut:
            raise LinkError("unreachable")
        self.requests.append((method, route, body, headers))
        with self.at_central(_OF_THE_API):
            response = self._client.generic(method, ROOT + route, body, "application/json", headers=headers)
        if self.loses_replies:
            raise LinkError("unreachable")
        return self.meddle((response.status_code, dict(response.headers), response.content))

    def enrol(self):
        joining.enrol(ADDRESS, acts.invite("", self.station, "07"), None)
        self.uplink.catch_up()

    @property
    def lane(self):
        return Lane.objects.get(station=self.station, code="07")

    def wait(self, seconds):
        """The lane's thread, for that long."""
        self.now_s += seconds
        while self.uplink.tend():
            pass

    def signed_in(self, role):
        client = Client()
        client.force_login(User.objects.get(username=role), "django.contrib.auth.backends.ModelBackend")
        client.cookies["django_language"], client.user = "en", User.objects.get(username=role)
        return client

    def other_lane(self):
        """A simulated one, at a station of its own."""
        code = f"S{Station.objects.count()}"
        simulated, lane = enrolled(add_station(code, f"Station {code}", STAFF, "!"), "01", self._chance)
        simulated.row, simulated.deliver = lane, lambda: deliver(simulated, lane)
        return simulated

    def transport_of(self, simulated, key=None):
        central_key = acts.Authority.load().signing_key.public_key().public_bytes_raw().hex()
        return HttpTransport(
            Credentials(ADDRESS, key or simulated.key, central_key, lambda: self._true_now().timestamp())
        )


class Desk:
    """A browser at the central server."""

    def __init__(self, wire, *, signed_in=True):
        self._wire, self.client = wire, Client()
        self.client.cookies["django_language"] = "en"
        if signed_in:
            Officer.objects.create(username="officer", name="An officer", password=make_password(PASSWORD))
            self.send("sign_in", username="officer", password=PASSWORD)

    def get(self, route, *args, **query):
        with self._wire.at_central():
            return self.client.get(reverse(f"central_{route}", args=args), query)

    def look(self, route, *args, **query):
        response = self.get(route, *args, **query)
        assert response.status_code == 200
        return text_of(response)

    def send(self, route, *args, query="", **data):
        with self._wire.at_central():
            return text_of(self.client.post(reverse(f"central_{route}", args=args) + query, data, follow=True))

    def change(self, route, *args, **changes):
        """As the form stands, but for these."""
        form = self.get(route, *args).context["form"]
        standing = {field.name: field.value() for field in form} | changes
        return self.send(route, *args, **{name: v for name, v in standing.items() if v is not None and v is not False})
