import pytest
from django.urls import reverse

from lanes.inspections.models import Inspection
from lanes.ledger.models import Record
from lanes.runner.cues import Step
from lanes.vehicles.models import CheckIn, waiting_vehicles
from tests.site.station import as_typed, pages_of, post, text_of, words_on, work

pytestmark = pytest.mark.usefixtures("idle_switched_on")

REASON = "牵引力控制无法关闭"


def check_in(client, **changes):
    return client.post(reverse("check_in"), as_typed(**changes))


def decide(manager, decision):
    manager.post(reverse("decide_referral", args=[CheckIn.objects.last().pk]), {"decision": decision})


@pytest.mark.parametrize("build", [{"drive": "full_time_4wd"}, {"gross_mass_kg": 3501}])
def test_a_vehicle_that_cannot_take_asm_goes_to_idle_with_no_approval(floor, inspector, build):
    assert list(check_in(inspector, rated_rpm="", **build).context["form"].errors) == ["rated_rpm"]
    check_in(inspector, **build)
    floor.ready()
    post(inspector, "begin", CheckIn.objects.get().pk)
    assert floor.lane.state().job.method == "idle"


def test_one_that_could_needs_a_reason_and_the_managers_approval_and_both_are_printed(floor, inspector, manager):
    assert list(check_in(inspector, method="idle").context["form"].errors) == ["idle_reason"]
    check_in(inspector, method="idle", idle_reason=REASON)
    floor.ready()
    assert "not yet approved" in post(inspector, "begin", CheckIn.objects.get().pk)
    assert REASON in text_of(manager.get(reverse("today")))

    decide(manager, "approve")
    post(inspector, "begin", waiting_vehicles().get().pk)
    floor.until(Step.IDLE)
    work()
    inspection = Inspection.objects.get()
    assert inspection.sealed.data["referral"]["approval"]["record"] == Record.objects.get(kind="referral").digest
    (page,) = pages_of(inspection)
    assert all(
        text in words_on(page) for text in ("双怠速法排气", REASON, "manager2", "inspector1", "暂行规则", "0.97–1.03")
    )
    assert inspector.get(reverse("look_up"), {"q": inspection.plate}).context["form"]["method"].value() == "asm"


def test_a_refusal_is_sealed_and_the_vehicle_takes_asm(inspector, manager):
    check_in(inspector, method="idle", idle_reason=REASON)
    for decision in ("refuse", "approve"):
        decide(manager, decision)
    assert (Record.objects.get(kind="referral").summary, waiting_vehicles().get().vehicle["method"]) == (
        "refused",
        "asm",
    )


def test_calling_a_car_that_failed_asm_four_wheel_drive_is_no_way_round(floor, inspector):
    check_in(inspector)
    floor.ready()
    post(inspector, "begin", CheckIn.objects.get().pk, car="dirty")
    floor.until(Step.IDLE)
    assert list(check_in(inspector, drive="full_time_4wd").context["form"].errors) == ["idle_reason"]


def test_records_of_two_methods_are_exported_one_method_at_a_time(floor, manager):
    floor.stopped()
    floor.inspect(test="idle")
    url = reverse("export", args=["csv"])
    assert manager.get(url).status_code == 400
    assert "High idle λ" in text_of(manager.get(url, {"method": "idle"}))
