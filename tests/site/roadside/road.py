"""Passes, and the three ways in which they come."""

import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from lanes.roadside import imports
from lanes.roadside.audit import RoadsideAudit
from lanes.roadside.equipment import renew_token
from lanes.roadside.models import Case, Import, StoredPass
from tests.site.station import text_of

API = "/api/roadside/v1/"
PLATE = "京A00001"
AIR = {"wind_ms": 2, "temperature_c": 18, "humidity_pct": 50, "weather": "clear"}


def clean(time="2026-03-02 10:00:00", *, without=(), **changes):
    seen = {"time": time, "lane": 1, "plate": PLATE, "plate_colour": "blue", "fuel": "petrol", "speed_kmh": 42}
    seen |= {"accel_ms2": 0.25, "co_pct": 0.11, "co2_pct": 14.2, "hc_ppm": 27, "no_ppm": 90, **AIR}
    seen |= {"calibrated_at": f"{time[:13]}:00:00"} | changes
    return {name: value for name, value in seen.items() if name not in without}


def dirty(time="2026-03-02 10:00:00", **changes):
    return clean(time, **{"no_ppm": 1900} | changes)


TWICE = [dirty(), dirty("2026-05-11 10:00:00")]


def as_csv(rows, encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text).writerows([rows[0], *(row.values() for row in rows)])
    return text.getvalue().encode(encoding)


def outcomes():
    return list(StoredPass.objects.order_by("second", "id").values_list("outcome", flat=True))


def states():
    """Of the cases, oldest first, once the whole store has been worked out again from the ledger."""
    assert RoadsideAudit().problems == []
    return list(Case.objects.reverse().values_list("state", flat=True))


class Sender:
    def __init__(self, device):
        self.device, self.token = device, renew_token(device, None)
        self.client = Client(True, headers={"Authorization": f"Bearer {self.token}", "Accept-Language": "en"})

    def post(self, route, **body):
        return self.client.post(API + route, body, content_type="application/json")

    def passes(self, *passes):
        return self.post("passes", passes=passes).json()

    def log(self, name, *entries):
        return self.post(name, entries=entries).json()

    def put(self, sha256, content):
        return self.client.put(f"{API}media/{sha256}", content)


def upload(client, content, name="passes.csv"):
    """Its preview."""
    sent = {"device": "R1", "file": SimpleUploadedFile(name, content)}
    return text_of(client.post(reverse("roadside_upload"), sent, follow=True))


def decide(client, act, **answers):
    url = reverse("roadside_decide", args=[Import.objects.first().pk])
    page = client.post(url, {"act": act, **answers})["Location"]
    imports.work()
    return text_of(client.get(page))


def take_in(client, content):
    upload(client, content)
    return decide(client, "take")


def send(client, route, *args, **data):
    return text_of(client.post(reverse(f"roadside_{route}", args=args), data, follow=True))


def look(client, route, *args, **query):
    return text_of(client.get(reverse(f"roadside_{route}" if route else "roadside", args=args), query))


def confirm(client, **changes):
    case = Case.objects.first()
    scope = {"sequence": case.record_id, "category": "M", "fuel": "petrol", "saw_papers": "on"} | changes
    return send(client, "confirm", case.number, **scope)


def dismiss(client, cause):
    case = Case.objects.first()
    return send(client, "dismiss", case.number, sequence=case.record_id, cause=cause, reason="Looked at")
