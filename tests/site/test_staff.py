"""The lane's password, wrong passwords, accounts and parameters."""

import json
from datetime import timedelta

import pytest
from django.forms import model_to_dict
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from lanes.accounts.models import Terminal, User
from lanes.ledger.models import Record
from lanes.station.parameters import Parameters
from lanes.station.rule_sets import rules_in_force
from lanes.station.start_up import close_lane, set_lane_password
from tests.site.station import PAGES, PASSWORD, text_of


def terminal(number):
    client = Client(REMOTE_ADDR=f"127.0.2.{number}")
    client.cookies["django_language"] = "en"
    return client


def sign_in(client, code, password=PASSWORD):
    return client.post(reverse("sign_in"), {"username": code, "password": password}).status_code


@pytest.fixture
def authority(floor, signed_in):
    return signed_in("authority")


def test_nothing_but_the_kiosk_works_until_the_lanes_password_is_given(inspector):
    set_lane_password("open the lane", None)
    assert inspector.get(reverse("tablet")).status_code == 200  # until the next start
    close_lane()
    plain = [route.name for route in PAGES if not route.pattern.converters]
    reached = {name for name in plain if inspector.get(reverse(name)).get("Location") != reverse("start")}
    assert reached == {"start", "lift_here", "set_language", "kiosk", "may_print", "pair", "trust", "lane_certificate"}

    assert "password is wrong" in text_of(inspector.post(reverse("start"), {"password": "guess"}))
    menu = text_of(inspector.post(reverse("start"), {"password": "open the lane"}, follow=True))
    for words in ("Test station", f"{timezone.localdate():%Y-%m-%d}", "Daily calibration", "Maintenance", "Training"):
        assert words in menu


def test_the_lanes_password_cannot_be_guessed_at(floor):
    set_lane_password("open the lane", None)
    close_lane()
    tries = [terminal(1).post(reverse("start"), {"password": text}) for text in ("a", "b", "c", "open the lane")]
    assert [response.status_code for response in tries] == [200, 200, 429, 429]


def test_three_wrong_passwords_lock_the_account_and_the_terminal_until_a_manager_lifts_each(inspector, manager):
    assert [sign_in(terminal(1), code, "wrong") for code in ("code-1", "CODE-1", "code-1 ")] == [200, 200, 429]
    assert [sign_in(terminal(1), "code-2"), sign_in(terminal(2), "code-1")] == [429, 429]
    assert inspector.get(reverse("tablet")).status_code == 302
    assert "locked after wrong passwords" in text_of(manager.get(reverse("today")))

    manager.post(reverse("lift_lock", args=["account", inspector.user.pk]))
    assert [sign_in(terminal(1), "code-1"), sign_in(terminal(2), "code-1")] == [429, 302]
    manager.post(reverse("lift_lock", args=["terminal", Terminal.objects.get().pk]))
    assert sign_in(terminal(1), "code-1") == 302
    assert [each.summary for each in Record.objects.filter(kind="sign_in_lock")] == 2 * ["locked"] + 2 * ["lifted"]


def test_only_wrong_passwords_in_a_row_count_and_someone_elses_sign_in_does_not_reset_them(inspector, manager):
    tries = [("code-1", "x"), ("code-1", "x"), ("code-1", PASSWORD), ("code-1", "x"), ("code-1", "x")]
    assert [sign_in(terminal(1), *each) for each in tries] == [200, 200, 302, 200, 200]
    assert [sign_in(terminal(1), "code-2"), sign_in(terminal(1), "code-1", "x")] == [302, 429]


def test_a_manager_can_lift_a_lock_at_the_terminal_itself_and_has_three_tries_too(inspector, manager, signed_in):
    signed_in("manager")
    for _ in range(3):
        sign_in(terminal(1), "code-1", "wrong")

    def lift(code, password=PASSWORD):
        return terminal(1).post(reverse("lift_here"), {"username": code, "password": password}).status_code

    assert [lift("code-1"), lift("code-3", "a"), lift("code-3", "b"), lift("code-3", "c"), lift("code-3")] == 5 * [429]
    assert lift("code-2") == 302
    assert sign_in(terminal(1), "code-1") == 302


def test_an_account_works_through_its_last_day(calendar, inspector):
    User.objects.update(valid_until=timezone.localdate())
    assert sign_in(terminal(1), "code-1") == 302
    calendar.wait(days=1)
    assert inspector.get(reverse("tablet")).status_code == 302
    for _ in range(4):  # the right password is not a wrong one
        assert "expired on" in text_of(
            terminal(1).post(reverse("sign_in"), {"username": "code-1", "password": PASSWORD})
        )


def new_account(**changes):
    secrets = {"code": "Zq7Xk", "code_again": "Zq7Xk", "secret": PASSWORD, "secret_again": PASSWORD}
    last_day = timezone.localdate() + timedelta(days=90)
    return (
        {"name": "New", "badge": "N1", "role": "inspector", "valid_until": last_day, "is_active": "on"}
        | secrets
        | changes
    )


def test_the_authority_adds_and_changes_an_account_and_no_code_is_ever_shown_or_sealed(authority):
    authority.post(reverse("new_account"), new_account())
    url = reverse("account", args=[User.objects.get(badge="N1").pk])
    blank = dict.fromkeys(("code", "code_again", "secret", "secret_again"), "")
    authority.post(url, new_account(role="manager", review="on", **blank))
    client = terminal(1)
    assert sign_in(client, "zq7xk") == 302

    added, changed = (record.data for record in Record.objects.filter(kind="account"))
    assert changed["changes"] == {"role": {"old": "inspector", "new": "manager"}, "review": {"old": False, "new": True}}
    assert (added["by"]["name"], added["changes"]["password"]) == (authority.user.name, {"old": None, "new": "•••"})
    pages = [authority.get(url), authority.get(reverse("accounts")), client.get(reverse("today"))]
    pages += [authority.post(url, new_account(name="")), terminal(2).post(reverse("sign_in"), {"username": "Zq7Xk"})]
    assert "zq7xk" not in (json.dumps(added) + "".join(map(text_of, pages))).lower()


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"code_again": "other"}, "code_again"),
        ({"secret": "short", "secret_again": "short"}, "secret"),
        ({"code": "code-1", "code_again": "code-1"}, "code"),
        ({"code": "b1", "code_again": "b1"}, "code"),
        ({"code": "a b", "code_again": "a b"}, "code"),
        ({"badge": "ZQ7XK"}, "badge"),
        ({"valid_until": ""}, "valid_until"),
    ],
)
def test_a_bad_account_is_refused_at_its_field(authority, changes, field):
    assert set(authority.post(reverse("new_account"), new_account(**changes)).context["form"].errors) == {field}


def test_the_authority_cannot_shut_itself_out(authority):
    authority.post(reverse("account", args=[authority.user.pk]), new_account(is_active="", valid_until="2020-01-01"))
    assert authority.get(reverse("new_account")).status_code == 200


def test_a_parameter_is_sealed_with_its_old_and_new_value_and_takes_effect(authority, manager):
    current = {name: value for name, value in model_to_dict(Parameters.load()).items() if value is not None}
    changed = current | {"min_co_plus_co2_pct": 7.5, "password_tries": 1}
    assert manager.post(reverse("parameters"), changed).status_code == 403
    assert (
        "password_tries"
        in authority.post(reverse("parameters"), changed | {"password_tries": 0}).context["form"].errors
    )
    authority.post(reverse("parameters"), changed)

    changes = Record.objects.get(kind="parameters").data["changes"]
    assert changes == {"min_co_plus_co2_pct": {"old": 6, "new": 7.5}, "password_tries": {"old": 3, "new": 1}}
    assert (rules_in_force("asm").min_co_plus_co2_pct, sign_in(terminal(1), "nobody")) == (7.5, 429)
    assert "3 → 1" in text_of(manager.get(reverse("parameters")))
