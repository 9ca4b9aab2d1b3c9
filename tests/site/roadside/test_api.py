import hashlib
import json

import pytest
from django.core.cache import cache
from django.test import Client

from instruments.simulators.road import Road, RoadVehicle
from lanes.evidence.traffic.fields import CALIBRATIONS, PASSES, WEATHER
from lanes.ledger.models import Record
from lanes.roadside.api import delivery, routes
from lanes.roadside.equipment import renew_token
from lanes.roadside.models import Device, StoredPass
from lanes.roadside.times import site_time
from tests.site.roadside.road import AIR, API, TWICE, clean, dirty, outcomes, states


def test_every_pass_is_numbered_and_a_batch_sent_again_adds_nothing(sender):
    batch = [*TWICE, clean("2026-03-03 10:00:00", plate=None, co_pct=None)]
    first, records = sender.passes(*batch)["passes"], Record.objects.count()
    assert [(each["number"], each["verdict"], each["reason"], each["over"]) for each in first] == [
        ("R1-00000001", "over", None, ["no_ppm"]),
        ("R1-00000002", "over", None, ["no_ppm"]),
        ("R1-00000003", "invalid", "no_plume", []),
    ]
    assert sender.passes(*batch)["passes"] == [each | {"status": "repeated"} for each in first]
    assert (Record.objects.count(), states()) == (records, ["open"])


@pytest.mark.parametrize(
    ("item", "field", "cause"),
    [
        (clean(no_pmm=3), "no_pmm", "no such field"),
        (clean(slope_deg=3), "slope_deg", "no such field"),
        (clean(co_pct=1100), "co_pct", "100"),
        (clean(co_pct=float("nan")), "co_pct", "not a number"),
        (clean(co_pct=True), "co_pct", "give a number"),
        (clean(plate="\ud800"), "plate", "give a number"),
        (clean("2026-03-02 10:00"), "time", "has no seconds"),
        (clean(without=["time"]), "time", "empty"),
        (clean(pictures=["../secret"]), "picture_1", "SHA-256"),
        (clean(pictures=["0" * 64] * 4), "pictures", "at most three"),
        ("text", "", "object"),
    ],
)
def test_a_bad_item_is_named_and_the_rest_are_sealed(sender, item, field, cause):
    receipt = sender.passes(item, dirty("2026-03-05 10:00:00"))
    (refused,) = receipt["refused"]
    assert (refused["place"], refused["field"], outcomes()) == (0, field, ["over"])
    assert cause in refused["cause"]


def test_a_pass_sent_again_with_other_values_is_refused_and_one_with_fewer_is_a_repeat(sender):
    sender.passes(dirty())
    changes = {"no_ppm": 9, "plate": "京B00002", "plate_colour": "green", "fuel": "diesel", "weather": "rain"}
    refused = sender.passes(*(dirty(**{name: value}) for name, value in changes.items()))["refused"]
    assert ["on record as R1-00000001" in each["cause"] for each in refused] == [True] * len(changes)
    assert sender.passes(dirty(without=["lane", "fuel", *AIR]))["passes"][0]["status"] == "repeated"
    unmeasured = [{"time": "2026-03-03 10:00:00", "reference": reference} for reference in "ABA"]
    assert [each["status"] for each in sender.passes(*unmeasured)["passes"]] == ["added", "added", "repeated"]


def test_a_shower_in_the_log_interrupts_the_days_entry_and_does_not_end_it(sender):
    day, shower = {"time": "2026-03-02 00:00", "until": "2026-03-02 23:59", **AIR}, {"time": "2026-03-02 09:00"}
    sender.log("weather", day, shower | {"until": "2026-03-02 09:30", "weather": "rain"})
    sender.passes(*(clean(f"2026-03-02 {clock}:00", without=AIR) for clock in ("08:50", "09:10", "10:00")))
    assert outcomes() == ["within", "weather", "within"]


def test_only_the_devices_present_token_is_admitted(sender, device):
    assert sender.client.get(API + "status").json()["device"] == "R1"
    assert not Record.objects.filter(body__contains=sender.token).exists()
    renew_token(device, None)
    for client in (sender.client, Client(), Client(headers={"Authorization": "Bearer "})):
        assert client.post(API + "passes", {"passes": TWICE}, content_type="application/json").status_code == 401
    assert outcomes() == []


def test_what_is_past_a_limit_or_is_no_batch_is_refused_whole(sender):
    def refusal(body):
        response = sender.client.post(API + "passes", body, content_type="application/json")
        return response.status_code, response.json()["detail"]

    assert refusal({"passes": [clean()] * 501}) == (
        422,
        "passes: List should have at most 500 items after validation, not 501",
    )
    assert refusal({"passes": [clean(reference="x" * (1 << 20))]}) == (
        413,
        "The batch is larger than the limit of 1 MiB.",
    )
    assert refusal(json.dumps({"passes": TWICE}, ensure_ascii=False).encode("gbk"))[0] == 400
    assert [refusal(body)[0] for body in ("{", "[]", '{"passes": 1}', "")] == [400, 422, 422, 422]
    assert outcomes() == []


def test_a_device_past_its_rate_is_told_when_to_come_back(sender, monkeypatch):
    cache.clear()
    monkeypatch.setattr(routes.throttle, "num_requests", 2)
    monkeypatch.setattr(routes.throttle, "timer", lambda: 0.0)
    responses = [sender.client.get(API + "status") for _ in range(3)]
    assert ([each.status_code for each in responses], responses[2]["Retry-After"]) == ([200, 200, 429], "60")


def test_pictures_and_a_video_are_asked_for_until_they_have_come(sender, monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)  # as WeasyPrint leaves it
    road, video = Road(fleet_size=0), b"\0\0\0\x18ftypmp42"
    seen = road.pass_of(RoadVehicle("京A00001", "dirty"), site_time()) | {"video": hashlib.sha256(video).hexdigest()}
    files = road.media | {seen["video"]: video}
    assert sender.passes(seen)["missing_media"] == list(files)
    for sha256, content in files.items():
        assert sender.put(sha256, content[:-1]).status_code == 422
        assert sender.put(sha256, content).json() == {"sha256": sha256}
    assert sender.passes(seen)["missing_media"] == []
    for content in (b"<svg onload=alert(1)>", files[seen["pictures"][0]][:900]):
        assert sender.put(hashlib.sha256(content).hexdigest(), content).status_code == 422


def test_logs_that_come_later_make_passes_valid_and_open_their_case(sender):
    sender.passes(
        *(dirty(time, without=[*AIR, "calibrated_at"]) for time in ("2026-03-02 10:00:00", "2026-03-02 10:30:00"))
    )
    assert outcomes() == ["calibration"] * 2
    assert sender.log("calibrations", {"time": "2026-03-02 09:00:00", "outcome": "passed"})["added"] == 1
    assert outcomes() == ["weather"] * 2
    assert sender.log("weather", {"time": "2026-03-02 09:15", **AIR})["added"] == 1
    assert (outcomes(), states()) == (["over", "weather"], [])
    assert sender.log("weather", *({"time": f"2026-03-02 {hour}:15", **AIR} for hour in ("09", "10")))["repeated"] == 1
    assert states() == ["open"]


def test_a_failed_or_spoiled_calibration_voids_what_follows_until_the_next(sender):
    def at(clock):
        return f"2026-03-02 {clock}"

    sender.passes(
        *(clean(at(clock), without=["calibrated_at"]) for clock in ("08:10:00", "09:10:00", "10:10:00", "11:10:00"))
    )
    sender.log(
        "calibrations",
        {"time": at("08:00:00"), "outcome": "passed"},
        {"time": at("09:00:00"), "outcome": "failed"},
        {"began_at": at("10:00:00"), "time": at("10:01:00"), "outcome": "passed"},
        {"time": at("11:00:00"), "outcome": "passed"},
    )
    assert outcomes() == ["within", "calibration", "within", "within"]
    sender.passes(clean(at("10:00:30"), without=["calibrated_at"]), clean(at("11:20:00"), calibrated_at=None))
    assert (outcomes(), states()) == (["within", *["calibration"] * 3, "within", "calibration"], [])


def test_the_device_is_prompted_to_calibrate_before_two_hours_are_up(sender, calendar):
    def status(**later):
        calendar.wait(**later)
        found = sender.client.get(API + "status").json()
        return found["calibrate_now"], found["locked_by"]

    assert status() == (True, ["calibration"])
    sender.log("calibrations", {"time": site_time().isoformat(), "outcome": "passed"})
    assert [status(minutes=109), status(minutes=1), status(minutes=10)] == [
        (False, []),
        (True, []),
        (True, ["calibration"]),
    ]


def test_hc_is_turned_into_hexane_by_the_factor_that_the_device_then_had(sender):
    Device.objects.update(hc_to_hexane=0.5)
    sender.passes(clean(hc_ppm=800), clean("2026-03-03 10:00:00", hc_ppm=802))
    Device.objects.update(hc_to_hexane=1)
    assert (outcomes(), StoredPass.objects.last().as_read.hc_ppm, states()) == (["within", "over"], 802, [])


def test_the_openapi_document_names_just_the_fields_that_are_taken(client):
    schemas = client.get(API + "openapi.json").json()["components"]["schemas"]
    for name, kind in (("Passes", PASSES), ("WeatherLog", WEATHER), ("CalibrationLog", CALIBRATIONS)):
        (batch,) = schemas[name]["properties"].values()
        assert set(batch["items"]["properties"]) == delivery.FIELDS_TAKEN[kind]
