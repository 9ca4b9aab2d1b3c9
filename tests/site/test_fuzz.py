"""Damaged forms, requests and records are refused or taken. None is a server error."""

import json
import re
from datetime import timedelta
from html import unescape

import pytest
from django.urls import reverse
from django.utils import timezone

from lanes.central.models import Flag, Received
from lanes.central.simulation.fleet import any_car
from lanes.central.simulation.month import a_pass
from tests.fuzz import damage
from tests.site.central.conftest import desk, wire  # noqa: F401
from tests.site.central.wire import ON_BOTH, flags
from tests.site.roadside.conftest import device, sender  # noqa: F401
from tests.site.roadside.road import AIR, API, dirty
from tests.site.station import PAGES

# The first would end the session. The second lists this PC's own serial ports.
LEFT_OUT = ("/sign-out/", "/manage/ports/", "/language/")
_FORM = re.compile(r"<form([^>]*)>(.*?)</form>", re.DOTALL)
_CONTROL = re.compile(r'<(?:input|select|textarea|button)\b[^>]*\bname="([^"]+)"([^>]*)>')


def attribute(name, text):
    return unescape(found[1]) if (found := re.search(rf'\b{name}="([^"]*)"', text)) else ""


def forms_on(url, page):
    for tag, inside in _FORM.findall(page):
        fields = {name: attribute("value", rest) for name, rest in _CONTROL.findall(inside)}
        fields.pop("csrfmiddlewaretoken", None)
        target = attribute("action", tag) or attribute("hx-post", tag) or attribute("hx-get", tag) or url
        if fields and not target.startswith(LEFT_OUT):
            yield ("post" if "post" in tag else "get", target, tuple(fields.items()))


def abuse(client, urls):
    forms = {form for url in urls for form in forms_on(url, client.get(url).content.decode(errors="replace"))}
    for chance in damage.rounds(2):
        for method, target, fields in sorted(forms):
            share = chance.choice((0.3, 1))
            sent = {name: chance.choice(damage.TEXTS) if chance.random() < share else value for name, value in fields}
            assert getattr(client, method)(target, sent).status_code < 500
    return len(forms)


@pytest.mark.parametrize("role", ["manager", "authority"])
def test_every_form_of_a_lane(device, floor, hall, bottles, signed_in, role):  # noqa: F811
    number = floor.stopped().number
    urls = [reverse(route.name) for route in PAGES if not route.pattern.converters] + [reverse("record", args=[number])]
    assert abuse(signed_in(role, "review", "approve"), [url for url in urls if not url.startswith(LEFT_OUT)]) > 15


@ON_BOTH
def test_every_form_of_the_central_server(floor, wire, desk):  # noqa: F811
    lane = wire.other_lane().row
    with wire.at_central():
        start = desk.client.get("/").content.decode()
        urls = {*re.findall(r'<a [^>]*href="(/[^"]*)"', start), reverse("central_proof")}
        assert abuse(desk.client, sorted(urls | {reverse("central_lane", args=[lane.pk])})) > 8


def test_a_roadside_devices_requests(sender):  # noqa: F811
    bodies = {
        "passes": {"passes": [dirty(pictures=["0" * 64])]},
        "weather": {"entries": [{"time": "2026-03-02 10:00:00", **AIR}]},
        "calibrations": {"entries": [{"time": "2026-03-02 10:00:00", "passed": True}]},
    }
    statuses = set()
    for chance in damage.rounds(150):
        route = chance.choice(("passes", *bodies))
        whole = json.dumps(damage.in_json(bodies[route], chance)).encode()
        body = damage.in_bytes(whole, chance) if chance.random() < 0.2 else whole
        statuses.add(sender.client.post(API + route, body, content_type="application/json").status_code)
    assert statuses == {200, 400, 422}


@ON_BOTH
def test_records_that_a_lane_has_signed_but_that_make_no_sense(floor, wire, desk):  # noqa: F811
    lane, at = wire.other_lane(), timezone.localtime() - timedelta(days=1)
    lane.check_gas(at)
    lane.inspect(any_car(lane.chance, 1), at)
    lane.watch_road(at, "North ramp", [a_pass(lane.chance, at, "粤X00001", is_dirty=True)])
    honest = [json.loads(record.body) for record in lane.unsent]
    for number, chance in enumerate(damage.rounds(40)):
        record = chance.choice(honest)
        subject = f"{record['subject']}-{number}"
        data = damage.in_json(record["data"] | {"number": subject}, chance)
        lane.seal(at, record["kind"], subject, data, record.get("summary"))
    lane.deliver()
    flags()
    assert Received.objects.count() + Flag.objects.filter(code="refused").count() >= lane.head.sequence
    with wire.at_central():
        pages = [reverse("central_record", args=[record.pk]) for record in Received.objects.all()]
        pages += [reverse("central_flag", args=[flag.pk]) for flag in Flag.objects.all()]
        assert {desk.client.get(page).status_code for page in ("/", *pages)} == {200}
