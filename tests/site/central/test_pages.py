"""Who may see the authority's pages, what search finds, and what the public is told."""

from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import zxingcpp
from django.test import Client
from django.urls import URLPattern, reverse
from django.utils import timezone

from lanes.central import officers
from lanes.central.models import HeldTest, Officer, Received
from lanes.central.simulation.fleet import any_car
from lanes.central.urls import urlpatterns
from tests.site.central.wire import ON_BOTH, Desk, flags
from tests.site.station import PASSWORD, pages_of, work

pytestmark = ON_BOTH

PUBLIC = {"central_sign_in", "central_sign_out", "set_language", "central_proof"}


def test_every_page_but_the_public_ones_needs_an_officer(linked, desk):
    at_the_lane, nobody = linked.signed_in("authority"), Client()
    with linked.at_central():
        for route in (each for each in urlpatterns if isinstance(each, URLPattern) and each.name not in PUBLIC):
            url = reverse(route.name, kwargs=dict.fromkeys(route.pattern.converters, 999_999))
            for stranger in (nobody, at_the_lane):
                assert stranger.get(url)["Location"].startswith("/sign-in/"), route.name
                assert stranger.post(url).status_code in (302, 405)
            assert desk.client.get(url + "?page=x&q=%00&plate=%00").status_code == (
                404 if route.pattern.converters else 200
            )


def test_a_station_s_account_does_not_sign_in_here_and_wrong_passwords_lock_for_a_while(wire, desk):
    def is_let_in(code, password):
        return "Sign out" in Desk(wire, signed_in=False).send("sign_in", username=code, password=password)

    assert not is_let_in("authority", PASSWORD)
    assert not any(is_let_in("officer", "wrong") for _ in range(officers.PASSWORD_TRIES))
    assert not is_let_in("officer", PASSWORD)
    Officer.objects.update(tried_at=timezone.now() - officers.LOCKED_FOR)
    assert is_let_in("Officer ", PASSWORD)


def test_an_officer_adds_another_and_cannot_shut_themselves_out(desk):
    secrets = {"secret": PASSWORD + "!", "secret_again": PASSWORD + "!"}
    assert "Choose another" in desk.change("new_officer", name="B", code="officer", code_again="officer", **secrets)
    desk.change("new_officer", name="B", code="b", code_again="b", **secrets)
    desk.change("officer", Officer.objects.get(username="officer").pk, is_active=False, **secrets)
    assert all(each.is_active and each.check_password(PASSWORD + "!") for each in Officer.objects.all())
    assert "Add an officer" in desk.look("officers")


def test_search_reaches_across_stations(wire, desk):
    east, west, now = wire.other_lane(), wire.other_lane(), timezone.localtime()
    first = east.inspect(car := any_car(east.chance, 1, 3), now - timedelta(days=9))
    west.inspect(car, now)
    west.inspect(any_car(west.chance, 2, 0.3), now)
    west.check_gas(now)
    east.deliver(), west.deliver(), flags()

    def found(**asked):
        return len(desk.get("search", **asked).context["page"].rows)

    assert (found(), found(q=car.facts["plate"].lower()), found(q=car.facts["vin"]), found(q=first["number"])) == (
        3,
        2,
        2,
        1,
    )
    assert (found(station=west.row.station_id), found(verdict="pass"), found(since=now.date()), found(q="%")) == (
        2,
        1,
        2,
        0,
    )
    check = Received.objects.get(kind="check")
    assert "Equipment check" in desk.look("search", q=check.subject)
    for record in (check, HeldTest.objects.first().record):
        assert "with the same result" in desk.look("record", record.pk)
    assert "50 %" in desk.look("home", q="S2")


def test_the_qr_code_on_a_report_opens_a_page_that_proves_it_and_hides_the_owner(floor, linked, desk):
    desk.change("settings", public_address="https://emissions.example.org/")
    linked.wait(61)
    inspection, public = floor.inspect(), Desk(linked, signed_in=False)
    work()
    (code,) = zxingcpp.read_barcodes(pages_of(inspection)[0].render(scale=3).to_pil())
    assert code.text.startswith("https://emissions.example.org/proof/?code=")
    token = parse_qs(urlsplit(code.text).query)["code"][0]
    assert "has not sent it yet" in public.look("proof", code=token)

    linked.wait(1)
    vehicle = inspection.sealed.data["vehicle"]
    for pasted in (token, code.text):
        page = public.look("proof", code=pasted)
        assert all(text in page for text in (inspection.number, "Pass", "simulated test", "粤A***01"))
        assert not any(vehicle[name] in page for name in ("plate", "vin", "owner_name", "owner_contact"))
    assert "No such report" in public.look("proof", code=token.replace("|pass|", "|fail|"))
    assert "not the text" in public.look("proof", code=inspection.number)


def test_the_log_and_a_record_with_no_sheet_are_put_into_words(linked, desk):
    assert "Key " in desk.look("acts").partition("Lane enrolled")[2].partition("</tr>")[0]
    for record in Received.objects.all():
        assert "not in a form" not in desk.look("record", record.pk), record.kind
    account = Received.objects.filter(kind="account").first()
    in_words, _summary, as_sealed = desk.look("record", account.pk).partition("As it was sealed")
    assert account.data["account"]["name"] in in_words
    assert (account.subject in in_words.partition("<main")[2], "changes" in as_sealed) == (False, True)
