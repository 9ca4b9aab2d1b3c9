import csv
import io

import pytest
from django import forms
from django.urls import reverse

from lanes.inspections.models import Inspection
from lanes.inspections.samples import sample_vehicle
from lanes.runner.cues import Step
from lanes.station.models import Station
from lanes.vehicles.models import CheckIn, join_queue, waiting_vehicles
from lanes.vehicles.motorcycle_form import MotorcycleForm
from tests.site.station import answer, as_typed, pages_of, post, text_of, words_on, work

pytestmark = pytest.mark.usefixtures("motorcycle_lane")

OF_C2_2_3 = ["plate", "kind", "owner_name", "owner_contact", "owner_address", "vin", "maker", "model", "registered"]


def check_in(client, test="motorcycle", **changes):
    return client.post(reverse("check_in"), as_typed(test, **changes))


def begin(client, test="motorcycle"):
    post(client, "begin", join_queue(sample_vehicle("clean", test=test)).pk)


def test_typed_details_are_confirmed_or_corrected_before_they_are_stored(inspector):
    shown = check_in(inspector, displacement_ml="１２５ｃｃ")
    assert all(text in text_of(shown) for text in ("Are these details right?", "Class II", "0.85 kW", "0.69 kW"))
    kept = {field.name: field.value() or "" for field in shown.context["form"]}
    assert 'value="１２５ｃｃ"' in text_of(inspector.post(reverse("check_in"), kept | {"correct": ""}))
    assert not CheckIn.objects.exists()

    inspector.post(reverse("check_in"), kept | {"confirmed": ""})
    assert CheckIn.objects.get().vehicle == sample_vehicle("clean", test="motorcycle") | {"displacement_ml": 125}


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        *((name, "") for name in (*OF_C2_2_3, "gearbox", "fuel_supply", "displacement_ml", "odometer_km", "cylinders")),
        ("displacement_ml", "900"),
        ("displacement_ml", "0.05"),
        ("registered", "2999-01-01"),
        ("cylinders", "7"),
        ("kerb_mass_kg", "400"),
        ("model_year", "2020"),
        ("exhaust_type", "separate"),
    ],
)
def test_a_missing_or_impossible_field_is_refused_at_the_field_with_the_rest_kept(inspector, field, typed):
    response = check_in(inspector, "moped", confirmed="", engine_number="Kept as typed", **{field: typed})
    assert list(response.context["form"].errors) == [field]
    assert 'value="Kept as typed"' in text_of(response)
    assert not CheckIn.objects.exists()


def test_a_returning_motorcycle_needs_no_second_confirmation(inspector):
    check_in(inspector, confirmed="")
    waiting_vehicles().update(waiting=False)
    form = inspector.get(reverse("look_up"), {"q": "粤A00201"}).context["form"]
    inspector.post(reverse("check_in"), {field.name: field.value() or "" for field in form} | {"odometer_km": 9999})
    assert waiting_vehicles().get().vehicle == CheckIn.objects.first().vehicle | {"odometer_km": 9999}


def test_the_same_models_details_fill_only_the_empty_fields(inspector):
    check_in(inspector, confirmed="")
    typed = {"model": "sl150 1", "plate": "京B11111", "gearbox": "automatic"}
    assert "Use its details" in text_of(inspector.post(reverse("check_in_preview"), typed))
    assert "Use its details" not in text_of(inspector.post(reverse("check_in_preview"), {"model": "other"}))

    form = inspector.post(reverse("check_in"), typed | {"reuse": ""}).context["form"]
    values = [form[name].value() for name in ("plate", "gearbox", "displacement_ml", "canister", "owner_name", "vin")]
    assert (values, form.errors) == (["京B11111", "automatic", 149, "no", None, None], {})


def test_a_car_in_the_queue_is_not_tested_on_a_motorcycle_rig(floor, inspector):
    floor.ready()
    assert "not built for this kind" in post(inspector, "begin", join_queue(sample_vehicle("clean")).pk)
    assert (Inspection.objects.count(), waiting_vehicles().count()) == (0, 1)


def test_a_failed_visual_inspection_stops_the_test_and_cites_the_mopeds_own_clause(floor, inspector):
    floor.ready()
    begin(inspector, "moped")
    findings = dict.fromkeys(floor.lane.state().job.preparation.condition, "ok") | {"controls_complete": "faulty"}
    answer(inspector, "condition", **findings)
    floor.until(Step.DONE)

    assert Inspection.objects.get().sealed.data["result"]["detail"] == {"items": ["controls_complete"]}
    assert "B2.1.2.1" in text_of(inspector.get(reverse("panel")))


def test_a_geared_bike_cannot_skip_the_tachometer_or_go_on_without_its_signal(floor, inspector):
    floor.ready()
    begin(inspector)
    floor.until(Step.TACHOMETER)
    answer(inspector, "tachometer", pickup="skipped")
    floor.rig.tachometer.clamped_on = False
    floor.until(lambda state: not state.rpm, answering=False)
    assert "no running engine" in answer(inspector, "tachometer", pickup="contact", ignition="dis")

    floor.rig.tachometer.clamped_on = True
    floor.until(lambda state: state.rpm, answering=False)
    answer(inspector, "tachometer", pickup="non_contact", ignition="dis")
    floor.until(Step.DONE)
    expected = {"pickup": "non_contact", "ignition": "dis", "rpm": pytest.approx(1400, abs=30)}
    assert Inspection.objects.get().sealed.data["tachometer"] == expected


@pytest.mark.parametrize(
    ("language", "copies"),
    [("zh-hans", ["车主联", "主管部门联", "检测场联"]), ("en", ["Owner's", "Authority's", "Station's"])],
)
def test_form_ca_is_three_pages_even_for_a_failed_retest_with_the_longest_names(floor, language, copies):
    texts = {name: field for name, field in MotorcycleForm.base_fields.items() if isinstance(field, forms.CharField)}
    longest = {name: "鑫" * field.max_length for name, field in texts.items() if "vin" not in name and name != "plate"}
    Station.objects.update(name="鑫" * 60, report_language=language)
    first, retest = (floor.inspect("dirty", "moped", **longest) for _ in range(2))
    work()

    pages = [words_on(page) for page in pages_of(retest)]
    assert [copy in page for copy, page in zip(copies, pages, strict=True)] == [True] * 3
    measured = retest.sealed.data["result"]["modes"]["BP30"]["result"]
    assert all(f"570{measured['hc_ppm']}" in page and first.number in page for page in pages)


def test_the_export_holds_every_item_of_annex_aa_with_the_void_attempt(floor, manager):
    floor.ready()
    check_in = join_queue(sample_vehicle("dirty", test="motorcycle"))
    floor.host.begin_waiting(check_in.pk, manager.user.as_signatory(), "dirty", "brakes_once")
    floor.until(Step.IDLE)

    lines = list(csv.DictReader(io.StringIO(manager.get(reverse("export", args=["csv"])).content.decode("utf-8-sig"))))
    counts = {"AA1": 17, "AA2": 3, "AA3": 7, "AA4": 11}
    items = {heading.partition(" ")[0] for heading in lines[0] if heading.startswith("AA")}
    assert items == {f"{part}({item})" for part, count in counts.items() for item in range(1, count + 1)}
    assert [heading for heading, value in lines[-1].items() if not value] == ["First test"]
    assert {line["Attempt"] for line in lines} == {"", "1", "2", "3"}
    page = text_of(manager.get(reverse("record", args=[Inspection.objects.get().number])))
    assert all(text in page for text in ("because the vehicle braked", "Interrupted", "carburettor's setting"))
