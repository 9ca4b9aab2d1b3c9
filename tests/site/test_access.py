"""One table holds every route and socket against every role."""

import pytest
from django.test import Client
from django.urls import reverse

from lanes.screens.models import COOKIE, Screen
from lanes.site import sockets
from tests.site.station import PAGES, PASSWORD, text_of

ROLES = {"authority", "technician", "manager", "inspector", "reviewer", "approver"}
PUBLIC = ROLES | {"nobody"}
TESTERS = {"manager", "inspector"}
READERS = {"authority", "manager", "reviewer", "approver"}
FITTERS = {"authority", "technician", "manager", "reviewer", "approver"}  # those two are technicians here
OPERATORS = TESTERS | {"authority"}
SERVICE = FITTERS - {"manager"}

ROUTES = {
    "home": ("get", PUBLIC),
    "start": ("get", PUBLIC),
    "menu": ("get", PUBLIC),
    "may_print": ("get", PUBLIC),
    "lift_here": ("get", PUBLIC),
    "sign_in": ("get", PUBLIC),
    "set_language": ("post", PUBLIC),
    "kiosk": ("get", PUBLIC),  # an unpaired screen is shown only its code
    **dict.fromkeys(("pair", "trust", "lane_certificate"), ("get", PUBLIC)),
    "invite_tablet": ("post", FITTERS),
    "tablet": ("get", TESTERS),
    "panel": ("get", TESTERS),
    "queue": ("get", TESTERS),
    "begin": ("post", TESTERS),
    "remove_check_in": ("post", TESTERS),
    "answer": ("post", TESTERS),
    "stop": ("post", ROLES),
    "call_off": ("post", TESTERS),
    "raise_lift": ("post", TESTERS),
    "look_up": ("get", TESTERS),
    "check_in": ("get", TESTERS),
    "check_in_preview": ("post", TESTERS),
    "check_in_again": ("post", TESTERS),
    "report_status": ("get", {"manager"}),  # and the inspector who ran it
    "pdf": ("get", READERS),  # likewise
    "newest_pdf": ("get", READERS),
    "today": ("get", READERS),
    "flags": ("get", READERS),
    "flag": ("get", READERS),
    "link": ("get", ROLES),
    "call_central": ("post", ROLES),
    "enrol": ("post", FITTERS),
    "unlock_by_telephone": ("post", ROLES),
    "retry_tasks": ("post", READERS),
    "records": ("get", READERS),
    "export": ("get", READERS),
    "record": ("get", READERS),
    "reports": ("get", READERS),
    "reprint": ("post", READERS),
    "issue": ("post", READERS),
    "review": ("post", {"reviewer"}),
    "approve": ("post", {"approver"}),
    "decide_referral": ("post", {"manager"}),
    "rule_sets": ("get", FITTERS),
    "choose_rule_set": ("get", {"authority"}),
    "settings": ("get", FITTERS),
    "ports": ("get", FITTERS),
    "port_act": ("post", FITTERS),
    "port_bytes": ("get", FITTERS),
    "port_capture": ("get", FITTERS),
    "screens": ("get", FITTERS),
    "unpair": ("post", FITTERS),
    "parameters": ("get", FITTERS),  # to look
    "accounts": ("get", {"authority", "manager"}),
    "new_account": ("get", {"authority"}),
    "account": ("get", {"authority"}),
    "lift_lock": ("post", {"authority", "manager"}),
    "checks": ("get", ROLES),
    "begin_check": ("post", ROLES),  # each check then has its own roles
    "answer_check": ("post", ROLES),
    "verification": ("get", FITTERS),
    "check_runs": ("get", ROLES),
    "check_run": ("get", ROLES),
    "check_seconds": ("get", ROLES),
    "issue_check": ("post", ROLES),
    "check_pdf": ("get", ROLES),
    "stock": ("get", ROLES),
    "add_bottle": ("get", FITTERS),
    "retire_bottle": ("post", FITTERS),
    "add_certificate": ("get", FITTERS),
    "status": ("get", ROLES),
    "maintenance_log": ("get", ROLES),
    "clock": ("get", SERVICE),
    "order": ("post", FITTERS),
    "change_simulator": ("post", ROLES),
    **{f"roadside{name}": ("get", ROLES - {"technician"}) for name in ("", "_passes", "_pass", "_media")},
    **{f"roadside_{name}": ("get", READERS) for name in ("export", "cases", "case", "papers", "pdf")},
    **{f"roadside_{name}": ("post", READERS) for name in ("issue_pass", "issue_case", "print")},
    **{
        f"roadside_{name}": ("post", {"reviewer"}) for name in ("plate", "inspection", "pictures", "confirm", "dismiss")
    },
    **{f"roadside_{name}": ("get", OPERATORS) for name in ("imports", "import", "bad_rows", "weather")},
    **{f"roadside_{name}": ("post", OPERATORS) for name in ("upload", "slice", "decide", "shift")},
    **{f"roadside_{name}": ("get", ROLES) for name in ("devices", "device", "move")},
    **{f"roadside_{name}": ("get", FITTERS) for name in ("new_site", "site", "new_device", "edit_device")},
    **{f"roadside_{name}": ("get", FITTERS) for name in ("certificate", "check")},
    "roadside_change_device": ("post", FITTERS),
    "roadside_calibration": ("post", ROLES),
    **dict.fromkeys(("evaporative", "enclosure_checks"), ("get", ROLES)),
    **{f"evaporative_{name}": ("get", TESTERS | READERS) for name in ("deadlines", "test", "trace", "pdf", "records")},
    "evaporative_issue": ("post", TESTERS | READERS),
    "evaporative_new": ("get", TESTERS),
    "evaporative_stop": ("post", ROLES),
    "enclosure_settings": ("get", FITTERS),
    "enclosure_check": ("get", FITTERS),
    "production_line": ("get", TESTERS | READERS),
    "production_test": ("get", TESTERS),
    "training": ("get", PUBLIC),
    "training_drive": ("get", PUBLIC),
    "training_result": ("get", PUBLIC),
    "training_report": ("get", PUBLIC),
    "kiosk_socket": ("socket", set()),  # only a paired screen
    "tablet_socket": ("socket", ROLES),
    "training_socket": ("socket", set()),  # only a lesson's own browser
    "sign_out": ("post", PUBLIC),
}


def test_the_table_has_every_route():
    assert set(ROUTES) == {route.name for route in (*PAGES, *sockets.routes)}


@pytest.mark.parametrize("role", sorted(PUBLIC))
def test_each_role_reaches_its_own_routes_and_no_others(floor, hall, signed_in, role):
    arguments = {
        "number": floor.stopped().number,
        "sequence": 99,
        "check_in_id": 99,
        "screen_id": 99,
        "extension": "csv",
        "method": "asm",
        "name": "no_such_check",
        "account_id": 99,
        "kind": "terminal",
        "locked_id": 99,
    } | dict.fromkeys(("serial", "sha256", "import_id", "site_id", "code", "flag_id"), 99)
    permission = {"reviewer": "review", "approver": "approve"}.get(role)
    client = Client() if role == "nobody" else signed_in("technician", permission) if permission else signed_in(role)

    reached = set()
    for name, (method, _roles) in ROUTES.items():
        if method == "socket":
            socket = next(route for route in sockets.routes if route.name == name).callback.consumer_class()
            socket.scope = {"cookies": {key: cookie.value for key, cookie in client.cookies.items()}}
            reached |= {name} if socket.is_allowed() else set()
            continue
        wanted = next(route for route in PAGES if route.name == name).pattern.converters
        response = getattr(client, method)(reverse(name, kwargs={key: arguments[key] for key in wanted}))
        assert response.status_code in (200, 204, 302, 403, 404), name
        if response.status_code != 403 and "sign-in/?next=" not in response.get("Location", ""):
            reached.add(name)

    assert reached == {name for name, (_method, roles) in ROUTES.items() if role in roles}


def test_an_inspector_sees_the_report_of_their_own_test(floor, inspector):
    assert inspector.get(reverse("report_status", args=[floor.stopped(by=inspector.user).number])).status_code == 200


def test_a_post_from_another_site_is_refused(floor, inspector):
    strict = Client(enforce_csrf_checks=True)
    strict.cookies = inspector.cookies
    response = strict.post(reverse("stop"))
    assert (response.status_code, "Nothing was changed" in text_of(response)) == (403, True)


def test_a_tablet_whose_session_ended_is_sent_to_sign_in(client):
    assert client.get(reverse("panel"), headers={"HX-Request": "true"})["HX-Redirect"] == reverse("sign_in")


def test_a_sign_in_code_is_taken_as_a_tablet_types_it(inspector, client):
    assert client.post(reverse("sign_in"), {"username": " Ｃode-1", "password": PASSWORD}).status_code == 302


def test_a_kiosk_is_paired_by_its_code_and_can_be_unpaired(manager, client):
    code = client.get(reverse("kiosk")).context["code"]
    assert client.get(reverse("kiosk")).context["code"] == code
    assert "No screen is showing" in text_of(manager.post(reverse("screens"), {"code": "no such"}))

    manager.post(reverse("screens"), {"code": code, "name": "Lane 1"})
    assert 'id="trace"' in text_of(client.get(reverse("kiosk")))

    manager.post(reverse("unpair", args=[Screen.objects.get().pk]))
    assert "code" in client.get(reverse("kiosk")).context


def test_strangers_cannot_fill_the_table_of_screens_or_choose_their_key(client):
    for _ in range(30):
        client.cookies[COOKIE] = "chosen"
        assert client.get(reverse("kiosk")).cookies[COOKIE].value != "chosen"
    assert Screen.objects.count() == 20


def test_pages_are_chinese_until_english_is_chosen(client):
    assert "操作员代码" in text_of(client.get(reverse("sign_in"), headers={"Accept-Language": "en"}))
    client.post(reverse("set_language"), {"language": "en"})
    assert "Sign-in code" in text_of(client.get(reverse("sign_in")))
