"""The six-month rule across sites, from passes that are judged here again."""

from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from instruments.simulators.road import Road, RoadVehicle
from lanes.central import acts
from lanes.central.models import Flag, Repeater, Sighting
from lanes.central.simulation.fleet import any_car
from lanes.central.simulation.month import a_pass
from lanes.inspections.samples import STAND_IN
from lanes.roadside import equipment, review
from lanes.roadside.evidence import RoadsideError
from lanes.roadside.models import Case, Device, Site, StoredPass
from lanes.roadside.rejudging import work_off_backlog
from lanes.roadside.samples import put_in_order
from lanes.roadside.times import site_time
from tests.site.central.wire import ON_BOTH, flags
from tests.site.roadside.road import AIR, PLATE, TWICE, Sender, clean, dirty

pytestmark = ON_BOTH


def seen(lane, day, *, is_dirty=True):
    at = datetime.fromisoformat(f"{day} 10:00")
    lane.watch_road(timezone.localtime(), "A site", [a_pass(lane.chance, at, PLATE, is_dirty=is_dirty)])
    lane.deliver()
    flags()
    return list(Repeater.objects.values_list("is_across_sites", "was_inspected_since"))


@pytest.fixture
def sender(linked):
    site = Site(name="North ramp", longitude=116.4, latitude=39.9, slope_deg=1.5)
    return Sender(equipment.add_device(Device(code="R1", maker="M", model="R", serial="1", simulated=True), site, None))


def test_one_exceedance_at_each_of_two_sites_fails_a_vehicle_until_a_clean_pass_turns_up_between(wire, desk):
    north, south = wire.other_lane(), wire.other_lane()
    assert seen(north, "2026-03-02") == []
    assert seen(south, "2026-09-03") == []  # a day too late
    assert seen(south, "2026-03-01") == [(True, False)]
    assert PLATE in desk.look("roadside")
    assert desk.look("vehicle", plate=PLATE).count('class="deciding"') == 2
    assert PLATE in desk.look("search", q=PLATE)
    north.watch_road(
        timezone.localtime(), "A site", [a_pass(north.chance, datetime.fromisoformat("2026-03-01 18:00"), PLATE)]
    )
    north.deliver()
    flags()
    assert Repeater.objects.count() == 0


def test_an_inspection_passed_at_any_lane_starts_a_new_count(wire):
    north, south, lane = (wire.other_lane() for _ in range(3))
    seen(north, "2026-03-02")
    assert seen(south, "2026-05-02") == [(True, False)]
    car = any_car(lane.chance, 1, 0.2).declared(plate=PLATE)
    for day, left in (("2026-06-01", [(True, True)]), ("2026-04-01", [])):
        lane.inspect(car, timezone.make_aware(datetime.fromisoformat(day)))
        lane.deliver()
        flags()
        assert list(Repeater.objects.values_list("is_across_sites", "was_inspected_since")) == left


def test_a_real_site_s_passes_come_to_the_same_outcomes_here_whatever_arrives_late(linked, sender):
    def outcomes():
        work_off_backlog()
        linked.wait(1)
        assert flags() == []
        here = list(Sighting.objects.order_by("serial").values_list("serial", "plate", "outcome", "over"))
        assert here == list(StoredPass.objects.order_by("id").values_list("id", "plate", "outcome", "over"))
        return [row[2] for row in here]

    sender.passes(dirty(without=(*AIR, "calibrated_at")), clean("2026-03-02 10:30:00", plate="京A00002"))
    assert outcomes() == ["calibration", "within"]
    sender.log("calibrations", {"began_at": "2026-03-02 09:50:00", "time": "2026-03-02 09:51:00", "outcome": "passed"})
    assert outcomes() == ["weather", "within"]
    sender.log("weather", {"time": "2026-03-02 09:55:00", **AIR})
    assert outcomes() == ["over", "within"]
    sender.passes(
        clean("2026-03-02 10:30:00.4", plate="京A00003", co_pct=0.2), clean("2026-03-02 09:50:30", plate="京A00004")
    )
    assert outcomes()[:3] == ["calibration", "headway", "headway"]
    review.correct_plate(StoredPass.objects.get(id=1), "京A00009", "blue", "Misread", STAND_IN)
    equipment.commission(sender.device, None)
    now = site_time() + timedelta(minutes=1)
    sender.passes(clean(f"{now:%Y-%m-%d %H:%M:%S}"))
    assert outcomes()[-1] == "calibration"  # its yearly checks have not been done
    put_in_order(sender.device)
    assert outcomes()[-1] == "within"


def test_a_site_s_case_is_flagged_when_another_site_saw_the_vehicle_clean_between(linked, sender):
    sender.passes(*TWICE)
    linked.wait(1)
    assert (flags(), Case.objects.count(), Repeater.objects.get().is_across_sites) == ([], 1, False)
    assert seen(linked.other_lane(), "2026-04-01", is_dirty=False) == []
    assert (Flag.objects.get().figures["problem"], Flag.objects.get().lane) == ("not_borne_out", linked.lane)


def test_a_pass_s_pictures_go_up_even_if_they_reach_the_site_late(linked, sender, desk):
    road = Road()
    one = road.pass_of(RoadVehicle(PLATE, "dirty"), site_time())
    sender.passes(one)
    linked.wait(1)
    assert linked.lane.wanted.count() == 3
    for sha256, content in road.media.items():
        sender.put(sha256, content)
    linked.wait(3600)
    flags()
    assert one["pictures"][0] in desk.look("vehicle", plate=PLATE)
    response = desk.get("file", linked.lane.pk, one["pictures"][0])
    assert (response.content, response["Content-Type"][:5]) == (road.media[one["pictures"][0]], "image")


def test_a_locked_site_issues_no_form_and_the_public_page_shows_a_form_s_own_pass(linked, sender, desk):
    sender.passes(*TWICE)
    acts.set_lock("", linked.lane, "Beam out of line")
    linked.wait(61)
    with pytest.raises(RoadsideError, match="Beam out of line"):
        review.report_on(StoredPass.objects.get(id=1), STAND_IN)
    acts.set_lock("", linked.lane, "")
    linked.wait(61)
    record = review.report_on(StoredPass.objects.get(id=1), STAND_IN)
    linked.wait(1)
    page = desk.look("proof", code=f"{record.statement}|{record.signature}")
    assert ("京A***01" in page, "2026-03-02" in page, flags()) == (True, True, [])
