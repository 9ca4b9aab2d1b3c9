import re

import pytest
from django.urls import reverse

from lanes.runner.cues import Step
from lanes.vehicles import models
from lanes.vehicles.identity import check_digit
from lanes.vehicles.models import CheckIn, waiting_vehicles
from tests.site.station import as_typed, text_of


def check_in(client, **changes):
    return client.post(reverse("check_in"), as_typed(**changes))


@pytest.mark.parametrize(
    ("typed", "plate"),
    [
        ("粤a12345", "粤A12345"),
        (" 粤Ａ　１２３４５ ", "粤A12345"),
        ("粤A·12345", "粤A12345"),
        ("粤A•123-45", "粤A12345"),
        ("粤b·f12345", "粤BF12345"),
        ("京A 12345D", "京A12345D"),
        ("粤OI23O5", "粤O12305"),
        ("粤Z·A123港", "粤ZA123港"),
        ("粵AP12345", "粤AP12345"),
        ("粤A1234学", "粤A1234学"),
    ],
)
def test_a_plate_is_taken_as_people_type_it(inspector, typed, plate):
    check_in(inspector, plate=typed, plate_colour="green" if len(plate) == 8 else "blue")
    assert CheckIn.objects.get().plate == plate


def test_numbers_dates_and_vins_are_taken_as_people_type_them(inspector):
    check_in(
        inspector,
        vin="1m8gdm9a xkpO42788",
        kerb_mass_kg="１，３００kg",
        displacement_l="1600 mL",
        registered="20180518",
    )
    vehicle = CheckIn.objects.get().vehicle
    expected = {"vin": "1M8GDM9AXKP042788", "kerb_mass_kg": 1300, "displacement_l": 1.6, "registered": "2018-05-18"}
    assert {name: vehicle[name] for name in expected} == expected


def test_the_check_digit_of_a_published_vin():
    assert check_digit("1M8GDM9A0KP042788") == "X"


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        ("plate", "A12345"),
        ("plate", "粤A1234567"),
        ("vin", "1M8GDM9AXKP04278"),
        ("vin", "1M8GDM9AXKP04278Q"),
        ("registered", "2999-01-01"),
        ("registered", "2018-02-30"),
        ("gross_mass_kg", "1200"),
        ("axle_mass_kg", "1900"),
        ("kerb_mass_kg", "1.3"),
        ("displacement_l", "16"),
        ("plate_colour", "green"),
        ("tyre_pressure_kpa", "2.3"),
        ("displacement_l", "nan"),
        ("built", "2019-01"),
        ("built", "2018-13"),
        ("lambda_highest", "9"),
        ("seats", "12"),
        ("gears", ""),
        ("owner_name", " \u200b "),
        ("stop_start", "on"),
    ],
)
def test_an_impossible_field_is_refused_at_the_field_with_the_rest_kept(inspector, field, typed):
    response = check_in(inspector, model="Kept as typed", **{field: typed})
    assert list(response.context["form"].errors) == [field]
    assert 'value="Kept as typed"' in text_of(response)
    assert not CheckIn.objects.exists()


@pytest.mark.parametrize(
    "vehicle", [{"vin": "1M8GDM9A1KP042788"}, {"vin": "CA7220-00123", "registered": "1999-01-01", "built": "1998年7月"}]
)
def test_an_odd_vin_warns_until_it_is_confirmed(inspector, vehicle):
    for _ in range(2):
        response = check_in(inspector, **vehicle)
    assert not CheckIn.objects.exists()

    confirmation = re.search(r'type="checkbox" name="accepted_vin" value="(\w+)"', text_of(response))
    check_in(inspector, accepted_vin=confirmation[1], **vehicle)
    assert CheckIn.objects.exists()


@pytest.mark.parametrize(
    ("facts", "told"),
    [
        ({"fuel": "diesel"}, "diesel"),
        ({"drive": "full_time_4wd"}, "has not switched this test on"),
        ({"gross_mass_kg": 3501}, "3,500 kg"),
    ],
)
def test_a_vehicle_outside_the_standard_is_told_so_before_the_rest_is_typed(inspector, facts, told):
    assert told in text_of(inspector.post(reverse("check_in_preview"), facts))
    assert "required" not in text_of(inspector.post(reverse("check_in"), facts)).partition("<main>")[2]
    assert told in text_of(check_in(inspector, **facts))
    assert not CheckIn.objects.exists()


def test_the_limit_class_and_loads_are_shown_while_typing(inspector):
    shown = text_of(inspector.post(reverse("check_in_preview"), as_typed(registered="2005-01-01")))
    assert all(fact in shown for fact in ("Class II<", "1400 kg", "9.5 kW", "7.6 kW"))


@pytest.mark.parametrize("typed", ["粤a·00001", as_typed()["vin"].lower()])
def test_a_returning_vehicle_is_a_plate_and_a_tap(inspector, typed):
    check_in(inspector, owner_name="Returning owner")
    waiting_vehicles().update(waiting=False)

    form = inspector.get(reverse("look_up"), {"q": typed}).context["form"]
    inspector.post(reverse("check_in"), {field.name: field.value() or "" for field in form})
    assert waiting_vehicles().get().vehicle == CheckIn.objects.first().vehicle


def test_one_number_on_plates_of_two_colours_is_two_vehicles(inspector):
    check_in(inspector)
    check_in(inspector, plate_colour="yellow", vin="1M8GDM9AXKP042788")
    assert len(inspector.get(reverse("look_up"), {"q": "粤A00001"}).context["found"]) == 2


def test_the_queue_takes_a_vehicle_once_and_has_a_limit(inspector, monkeypatch):
    check_in(inspector)
    assert "already waiting" in text_of(check_in(inspector))
    monkeypatch.setattr(models, "MAX_WAITING", 1)
    assert "queue is full" in text_of(check_in(inspector, plate="粤B00002", vin="1M8GDM9AXKP042788"))


def test_the_next_vehicle_is_checked_in_while_one_is_on_the_rollers(floor, inspector):
    check_in(inspector)
    inspector.post(reverse("begin", args=[CheckIn.objects.get().pk]))
    floor.until(Step.TESTING)

    check_in(inspector, plate="粤B00002", vin="1M8GDM9AXKP042788")
    assert waiting_vehicles().get().plate == "粤B00002"
    assert floor.until(Step.DONE).outcome["verdict"] == "pass"
