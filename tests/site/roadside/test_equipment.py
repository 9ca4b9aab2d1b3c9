from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from lanes.evidence.folder import judge_folder
from lanes.inspections.export import export_inspection
from lanes.methods.checks.remote import BLENDS
from lanes.quality.models import CheckRun
from lanes.roadside.checking import running_on
from lanes.roadside.equipment import save_device
from lanes.roadside.models import Device, Site, StoredPass
from lanes.roadside.standing import standing_of
from lanes.roadside.times import site_time
from tests.site.roadside.road import AIR, API, Sender, clean, dirty, look, outcomes, send, states
from tests.site.station import text_of, work

CHECKS, CERTIFICATES = ["static", "dynamic", "repeatability", "stability"], ["beam", "speed_meter", "weather_sensors"]


class Crew:
    """A manager who sets a device up and checks it, through the pages."""

    def __init__(self, client, calendar):
        self.client, self.calendar = client, calendar
        send(client, "new_site", name="Gate", longitude="116.4", latitude="39.9", slope_deg="1,5", lanes=2)

    def add_device(self, set_up="horizontal", hc_gas="propane"):
        facts = {"maker": "M", "model": "X", "serial": "1", "hc_to_hexane": 1, "calibration_lasts_min": 120}
        send(self.client, "new_device", code="r2", site=Site.objects.get().pk, set_up=set_up, hc_gas=hc_gas, **facts)
        self.device = Device.objects.get(code="R2")
        self.sender = Sender(self.device)
        for grade in (grade for grade in BLENDS if grade.startswith(hc_gas)):
            self.add_bottle(grade)
        return self

    def add_bottle(self, grade, **changes):
        facts = {"grade": grade, "serial": grade, "certificate": "C", "last_day": timezone.localdate() + timedelta(800)}
        return text_of(self.client.post(reverse("add_bottle"), facts | BLENDS[grade] | changes))

    def calibrate(self, outcome="passed"):
        self.calendar.wait(minutes=1)
        send(self.client, "calibration", "R2")
        return send(self.client, "calibration", "R2", outcome=outcome)

    def answer(self, **changes):
        running = running_on(self.device)
        seen = {"speed_kmh": 40} | BLENDS[running.shot.grade] | changes
        step = f"{running.run.number}/{len(running.points)}"
        return send(self.client, "check", "R2", running.run.name, act="answer", step=step, **seen)

    def check(self, name, *readings):
        """`readings` are the first points' departures from the bottle."""
        self.calibrate()
        page = send(self.client, "check", "R2", name, act="begin")
        assert running_on(self.device), page
        while running := running_on(self.device):
            self.calendar.wait(seconds=running.wait_s + 1)
            self.answer(**readings[len(running.points)] if len(running.points) < len(readings) else {})
        return CheckRun.objects.first()

    def locks(self):
        return [each.code for each in standing_of(self.device).lock_outs()]

    def next_pass(self):
        self.calendar.wait(minutes=1)
        return self.sender.passes(clean(str(site_time()), without=["calibrated_at"]))["passes"][0]["verdict"]


@pytest.fixture
def crew(station, reviewer, calendar):
    return Crew(reviewer, calendar)


def test_a_new_device_measures_only_while_every_check_and_certificate_holds(crew, calendar, tmp_path):
    assert crew.add_device().locks() == ["calibration", *CHECKS, *CERTIFICATES]
    assert "no calibration in date" in send(crew.client, "check", "R2", "static", act="begin")
    crew.calibrate()
    assert "Run and pass: Static accuracy" in send(crew.client, "check", "R2", "dynamic", act="begin")
    assert [crew.check(name).verdict for name in CHECKS] == ["pass"] * 4
    assert (crew.locks(), crew.next_pass()) == (CERTIFICATES, "invalid")
    assert "Not in order at that time: Remote-sensing analyser" in look(crew.client, "pass", 1)
    for instrument in CERTIFICATES:
        send(crew.client, "certificate", "R2", instrument=instrument, number="N1", issued_on=timezone.localdate())
    assert (crew.locks(), outcomes()) == ([], ["within"])

    run = crew.check("dynamic", {"co_pct": 0.58})
    assert (run.verdict, crew.locks(), crew.next_pass()) == ("fail", ["static", "dynamic"], "invalid")
    export_inspection(run, tmp_path / "run")
    assert judge_folder(tmp_path / "run")["verdict"] == "fail"
    crew.client.post(reverse("issue_check", args=[run.number]))
    work()
    assert "Report · " in text_of(crew.client.get(reverse("check_run", args=[run.number])))
    assert [crew.check(name).verdict for name in CHECKS[:2]] + [crew.next_pass()] == ["pass", "pass", "within"]

    calendar.wait(days=366)
    crew.calibrate()
    assert (crew.locks(), crew.next_pass(), states()) == ([*CHECKS, *CERTIFICATES], "invalid", [])


@pytest.mark.parametrize(
    ("hc_gas", "name", "readings", "verdict"),
    [
        ("propane", "static", [{"co_pct": 0.75, "hc_ppm": 600, "no_ppm": 550, "co2_pct": 16.17}], "pass"),
        ("propane", "static", [{"co_pct": 0.76}], "fail"),
        ("propane", "static", [{}, {"hc_ppm": 1651}], "fail"),
        ("butadiene", "static", [{"hc_ppm": 10}, {}, {}, {"hc_ppm": 176}], "pass"),
        ("butadiene", "static", [{"hc_ppm": 11}], "fail"),
        ("propane", "repeatability", [{"no_ppm": 500 + step} for step in (22, -22) * 3], "pass"),
        ("propane", "repeatability", [{"no_ppm": 500 + step} for step in (23, -23) * 3], "fail"),
        ("propane", "stability", [{}, {}, {}, {}, {"no_ppm": 551}], "fail"),
    ],
)
def test_the_bounds_of_table_b1(crew, hc_gas, name, readings, verdict):
    assert crew.add_device(hc_gas=hc_gas).check(name, *readings).verdict == verdict


def test_a_gantry_is_checked_left_middle_and_right(crew):
    crew.add_device("vertical").check("static")
    run = crew.check("dynamic", {"co_pct": 0.575}, {}, {"co_pct": 0.42})
    points = run.sealed.data["parts"][0]["setup"]["points"]
    assert ([point["label"] for point in points], run.verdict) == (["left", "middle", "right"], "fail")


def test_the_hour_of_the_stability_check_cannot_be_hurried_and_a_stopped_one_clears_nothing(crew):
    crew.add_device().calibrate()
    send(crew.client, "check", "R2", "stability", act="begin")
    crew.answer()
    assert "not yet time" in crew.answer()
    send(crew.client, "check", "R2", "stability", act="stop", step=f"{CheckRun.objects.get().number}/1")
    assert (CheckRun.objects.get().verdict, "stability" in crew.locks()) == ("void", True)


def test_a_bottle_over_three_per_cent_from_the_table_is_queried(crew):
    assert "CO is over 3 % from that" in crew.add_device().add_bottle("propane_1", serial="B2", co_pct=0.516)


def test_a_calibration_during_which_a_vehicle_passed_must_be_done_again(sender, device, reviewer, calendar):
    send(reviewer, "calibration", "R1")
    calendar.wait(seconds=20)
    sender.passes(clean(str(site_time()), without=["calibrated_at"]))
    calendar.wait(seconds=20)
    assert "must be done again" in send(reviewer, "calibration", "R1", outcome="passed")
    assert sender.client.get(API + "status").json()["calibrate_now"]


def test_a_mobile_device_takes_its_new_sites_slope_and_needs_a_new_calibration(sender, device, reviewer, calendar):
    def pass_now():
        calendar.wait(minutes=1)
        sender.passes(clean(str(site_time()), without=["calibrated_at"]))
        calendar.wait(minutes=1)

    device.set_up = "mobile"
    save_device(device, None)
    sender.log("calibrations", {"time": str(site_time()), "outcome": "passed"})
    pass_now()
    send(reviewer, "new_site", name="Hill", longitude=116, latitude=40, slope_deg=4, lanes=1)
    hill = Site.objects.last().pk
    assert "still at its last site" in send(reviewer, "move", "R1", site=hill, since="2026-01-01T00:00")
    assert "since it was moved" in send(reviewer, "move", "R1", site=hill)
    pass_now()
    sender.log("calibrations", {"time": str(site_time()), "outcome": "passed"})
    pass_now()
    sender.passes(clean())
    assert [stored.as_read.slope_deg for stored in StoredPass.objects.order_by("id")] == [1.5, 4, 4, 1.5]
    assert (outcomes(), states()) == (["within", "within", "calibration", "within"], [])


def test_the_live_page_shows_the_shift_the_weather_the_countdown_and_the_shares(sender, signed_in, calendar):
    operator = signed_in("inspector")
    send(operator, "shift", "R1")
    send(operator, "weather", "R1", **AIR | {"temperature_c": "18.5"})
    sender.log("calibrations", {"time": str(site_time()), "outcome": "passed"})
    for seen, changes in ((clean, {}), (dirty, {}), (clean, {"plate": None}), (clean, {"accel_ms2": -2})):
        calendar.wait(minutes=5)
        sender.passes(seen(str(site_time()), without=[*AIR, "calibrated_at"], **changes))
    page = look(operator, "")
    for words in (
        f"{operator.user.name} is on shift",
        "18.5 °C",
        "100:00",
        "75 %",
        "VSP out of range",
        "Plate not read",
    ):
        assert words in page
    assert [page.count(f'<tr class="{verdict}">') for verdict in ("within", "over", "invalid")] == [2, 1, 1]
    assert page.count('<rect class="fail"') == 1
    assert f"{operator.user.name} {operator.user.badge}" in look(operator, "pass", 1)
    calendar.wait(minutes=95)
    assert "about to run out" in look(operator, "")


def test_a_search_finds_a_plate_without_its_province_and_pages_through_the_rest(sender, reviewer):
    def found(**query):
        response = reviewer.get(reverse("roadside_passes"), query)
        return [stored.id for stored in response.context["passes"]], response.context["older"]

    sender.passes(*(clean(lane=lane, plate=f"京B{lane:05d}") for lane in range(1, 53)), dirty("2026-03-03 23:59:59"))
    first, older = found()
    assert first + found(before=older)[0] == list(range(53, 0, -1))
    assert found(plate="b 00007")[0] == [7]
    assert found(verdict="over")[0] == found(first_day="2026-03-03", last_day="2026-03-03")[0] == [53]
    assert found(verdict="invalid")[0] == found(last_day="9999-12-31", plate="x")[0] == found(first_day="soon")[0] == []
