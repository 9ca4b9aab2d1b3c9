"""What a device on the station's network may reach."""

from datetime import UTC, datetime
from io import StringIO
from ipaddress import ip_address
from urllib.parse import urlsplit

import pytest
from cryptography.x509 import IPAddress
from cryptography.x509.verification import PolicyBuilder, Store, VerificationError
from django.core.management import call_command
from django.db.models import F
from django.test import Client
from django.urls import reverse

from lanes.network import certificates
from lanes.screens.models import CODE_LIFETIME, COOKIE, Invitation, Screen
from lanes.screens.sockets import TabletSocket
from tests.site.station import PAGES, PASSWORD, text_of

AWAY = "192.0.2.7"
OPEN_TO_ALL = {"trust", "lane_certificate", "set_language", "pair", "kiosk"}


@pytest.fixture
def tablet(db):
    client = Client(REMOTE_ADDR=AWAY)
    client.cookies["django_language"] = "en"
    return client


def invitation(manager, name="Bay 1"):
    link = urlsplit(manager.post(reverse("invite_tablet"), {"tablet": name}).context["pair"]["link"])
    assert link.scheme == "https"
    return f"{link.path}?{link.query}"


def test_the_settings_pass_the_deployment_checks():
    call_command("check", deploy=True, fail_level="WARNING", stdout=(said := StringIO()))
    assert "no issues" in said.getvalue()


def test_a_stranger_is_sent_to_https_and_there_is_shown_only_a_code(tablet):
    for name in {route.name for route in PAGES if not route.pattern.converters} - OPEN_TO_ALL:
        assert tablet.get(reverse(name))["Location"] == f"https://testserver{reverse(name)}"
        for response in (tablet.get(reverse(name), secure=True), tablet.post(reverse(name), secure=True)):
            assert (response.status_code, "Pair this screen" in text_of(response)) == (403, True), name
    assert Screen.objects.count() == 1


def test_a_stranger_cannot_lock_an_account(tablet, inspector, client):
    for _ in range(4):
        tablet.post(reverse("sign_in"), {"username": "code-1", "password": "guess"}, secure=True)
    assert client.post(reverse("sign_in"), {"username": "code-1", "password": PASSWORD}).status_code == 302


def test_a_roadside_device_needs_its_token_and_neither_https_nor_pairing(tablet):
    assert tablet.post("/api/roadside/v1/passes", {}, "application/json").status_code == 401


def test_a_qr_code_pairs_one_tablet_and_only_at_a_tap(manager, tablet):
    link, late = invitation(manager, "<b>Bay 1"), Client(REMOTE_ADDR=AWAY)
    assert "&lt;b&gt;Bay 1" in tablet.get(link, secure=True).content.decode()
    assert not Screen.objects.exists()

    cookie = tablet.post(link, secure=True).cookies[COOKIE]
    assert (cookie["secure"], cookie["httponly"], cookie.value in link) == (True, True, False)
    assert tablet.get(reverse("sign_in"), secure=True).status_code == 200
    assert late.post(link, secure=True).status_code == 404
    assert [screen.name for screen in Screen.objects.all()] == ["<b>Bay 1"]


def test_an_old_code_and_a_strangers_own_key_pair_nothing(manager, tablet):
    link = invitation(manager)
    Invitation.objects.update(made_at=F("made_at") - CODE_LIFETIME)
    own_key = tablet.get("/", secure=True).cookies[COOKIE].value
    for address in (link, reverse("pair", query={"key": own_key}), reverse("pair")):
        assert "more than ten minutes old" in text_of(tablet.post(address, secure=True))
    assert tablet.get(reverse("sign_in"), secure=True).status_code == 403


def test_unpairing_a_lost_tablet_ends_its_pages_and_its_feed(floor, inspector, manager, tablet):
    tablet.post(invitation(manager), secure=True)
    signed_in = tablet.post(
        reverse("sign_in"), {"username": inspector.user.username, "password": PASSWORD}, secure=True
    )
    assert signed_in.cookies["sessionid"]["secure"]
    socket = TabletSocket()
    socket.scope = {"client": [AWAY, 1], "cookies": {name: each.value for name, each in tablet.cookies.items()}}
    assert (tablet.get(reverse("tablet"), secure=True).status_code, socket.is_allowed()) == (200, True)

    manager.post(reverse("unpair", args=[Screen.objects.get().pk]))
    assert tablet.get(reverse("panel"), secure=True, headers={"HX-Request": "true"})["HX-Redirect"] == "/"
    assert (tablet.get(reverse("tablet"), secure=True).status_code, socket.is_allowed()) == (403, False)


def test_an_office_pc_is_paired_by_its_code(manager, tablet):
    manager.post(reverse("screens"), {"code": tablet.get("/", secure=True).context["code"]})
    assert tablet.get(reverse("sign_in"), secure=True).status_code == 200


def test_the_lanes_own_pc_and_a_lane_on_plain_http_need_neither(tablet, client, settings):
    assert not client.get(reverse("sign_in")).cookies["csrftoken"]["secure"]
    settings.PLAIN_HTTP = True
    assert tablet.get(reverse("sign_in")).status_code == 200


@pytest.mark.parametrize(
    ("address", "is_taken"), [("192.168.1.10", True), ("10.3.0.9", True), ("fd00::5", True), ("198.51.100.9", False)]
)
def test_the_lanes_authority_speaks_only_for_private_addresses(tmp_path, address, is_taken):
    issuer, now = certificates.authority(tmp_path), datetime(2031, 5, 1, tzinfo=UTC)
    verifier = PolicyBuilder().store(Store([issuer.certificate])).time(now)
    own = certificates.issue(issuer, ip_address(address), now).certificate
    assert certificates.covers(issuer, address) == is_taken
    if is_taken:
        assert verifier.build_server_verifier(IPAddress(ip_address(address))).verify(own, [])
    else:
        with pytest.raises(VerificationError, match="name constraint"):
            verifier.build_server_verifier(IPAddress(ip_address(address))).verify(own, [])


def test_the_authority_is_kept_private_and_a_damaged_one_is_not_replaced(tmp_path):
    assert certificates.authority(tmp_path).fingerprint == certificates.authority(tmp_path).fingerprint
    path = certificates.authority_path(tmp_path)
    assert path.stat().st_mode & 0o077 == 0
    path.write_bytes(cut := path.read_bytes()[:300])
    with pytest.raises(certificates.CertificateUnusableError, match=r"authority\.pem"):
        certificates.authority(tmp_path)
    assert path.read_bytes() == cut
