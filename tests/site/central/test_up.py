"""What goes up: in order, once, whatever the link does, and held to the chain that came before."""

import json
from collections import Counter
from datetime import timedelta
from random import Random

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import IntegrityError, connection, connections, transaction
from django.urls import reverse
from django.utils import timezone

from lanes.central import acts, audit, look_ups
from lanes.central.models import File, Flag, HeldTest, Invitation, Lane, LookUp, Received, RuleChoice
from lanes.central.simulation.fleet import any_car
from lanes.evidence.judge import judge_stored_runs
from lanes.exchange import messages
from lanes.exchange.transport import Credentials, LinkError, Transport, transport_for
from lanes.inspections.documents import read_document
from lanes.inspections.verify import Verification
from lanes.ledger import keys
from lanes.ledger.chain import Draft, append, open_ledger, seal
from lanes.ledger.guards import guard, lacking
from lanes.ledger.head import Link, advance_head, head_path
from lanes.ledger.models import Record
from lanes.quality.events import log_maintenance
from lanes.station.enrolment import enrolment
from lanes.uplink import joining
from lanes.uplink.models import Refused
from tests.site.central.wire import ADDRESS, ON_BOTH, flags
from tests.site.station import text_of, work

pytestmark = ON_BOTH


def is_in_step():
    held = Received.objects.filter(lane__code="07").order_by("id")
    return list(held.values_list("sequence", "body")) == list(Record.objects.values_list("sequence", "body"))


def note(count=1):
    return [append("maintenance", "maintenance", {"n": n}) for n in range(count)]


def unguard():
    for name in ("update", "delete", "replace"):
        connection.cursor().execute(f"DROP TRIGGER ledger_no_{name}")


def rewrite(first, change):
    """As someone with the lane's key would: every record from there on is made again, linked and signed."""
    unguard()
    previous = Link(*Record.objects.filter(sequence__lt=first).values_list("sequence", "digest").last())
    records = list(Record.objects.filter(sequence__gte=first))
    for old in records:
        draft = Draft(old.kind, old.subject, old.data, old.summary)
        new = seal(open_ledger(), previous, change(draft) if old.sequence == first else draft, old.content["sealed_at"])
        new.save()
        previous = Link(new.sequence, new.digest)
    head_path().unlink()
    advance_head(open_ledger(), previous)


def test_every_kind_of_record_goes_up_with_its_report_and_raises_nothing(floor, wire, bottles):
    before = floor.inspect("dirty")
    wire.enrol()
    floor.inspect("clean"), floor.stopped(), floor.check("calibration", wire.signed_in("inspector"))
    log_maintenance("analyser", "Filter", "Element", {"name": "T"}, is_repair=False)
    work()
    wire.wait(1)

    assert is_in_step()
    assert flags() == []
    assert sorted(HeldTest.objects.values_list("verdict", flat=True)) == ["fail", "pass", "void"]
    document = before.later_records("document").get()
    assert bytes(File.objects.get(sha256=document.data["sha256"]).content) == read_document(document)
    assert (wire.lane.wanted.count(), wire.lane.checks.get().verdict) == (0, "pass")


def test_a_lost_reply_and_a_cut_link_leave_each_record_there_once(linked):
    chance = Random(3)
    for _ in range(40):
        note(chance.choice((0, 1, 70)))
        linked.is_cut, linked.loses_replies = chance.random() < 0.3, chance.random() < 0.4
        linked.wait(31)
    linked.is_cut = linked.loses_replies = False
    linked.wait(31)
    assert is_in_step()
    assert (flags(), enrolment().has_link) == ([], True)


def test_a_server_that_was_restored_from_a_backup_is_sent_what_it_lost(linked):
    with transaction.atomic(using="central"):
        note(37)
        linked.wait(1)
        transaction.set_rollback(True, using="central")
    assert not is_in_step()
    linked.wait(61)
    assert is_in_step()
    assert flags() == []


@pytest.mark.parametrize(
    ("damage", "cause"),
    [("body = body || ' '", "changed"), ("body = X'ff00fe'", "changed"), ("signature = 'AAAA'", "signature")],
)
def test_a_refused_record_shows_on_both_sides_holds_up_nothing_and_can_be_made_good(linked, desk, damage, cause):
    _first, bad, last = note(3)
    unguard()
    connection.cursor().execute(f"UPDATE ledger_record SET {damage} WHERE sequence = {bad.sequence}")
    linked.wait(1)
    linked.wait(61)

    assert Received.objects.filter(digest=last.digest).exists()
    assert [(each.sequence, each.cause) for each in Refused.objects.all()] == [(bad.sequence, cause)]
    why = str(Refused.objects.get())
    assert why in text_of(linked.signed_in("manager").get(reverse("link")))
    assert why in desk.look("lane", linked.lane.pk)
    assert (flags(), list(audit.problems(Counter()))) == ([], [])

    bad.save()
    linked.wait(3600)
    assert (Refused.objects.count(), "Refused records" in desk.look("home")) == (0, False)
    assert Received.objects.filter(digest=bad.digest).exists()


def test_a_proxy_that_takes_little_costs_only_the_record_that_is_too_large(linked, monkeypatch):
    passed_on = linked.exchange
    monkeypatch.setattr(linked, "exchange", lambda *sent: (413, {}, b"") if len(sent[2]) > 3000 else passed_on(*sent))
    note(9)
    large = append("maintenance", "maintenance", {"text": "x" * 4000})
    (last,) = note()
    linked.wait(1)
    assert (Refused.objects.get().sequence, Refused.objects.get().cause) == (large.sequence, "too_large")
    assert Received.objects.filter(kind="maintenance").count() == 10
    assert enrolment().sent_through == last.sequence


def test_a_lane_that_rewrites_and_signs_its_history_again_is_caught(floor, linked, desk):
    failed = floor.inspect("dirty")
    note(20)
    linked.wait(1)

    def clean_it(draft):
        data = json.loads(json.dumps(draft.data))
        for row in data["runs"][0]["rows"]:
            row[4:7] = [20, 0.1, 100]
        data["result"] = judge_stored_runs(data["runs"])
        return draft._replace(data=data, summary=data["result"]["verdict"])

    rewrite(failed.sealed.sequence, clean_it)
    type(failed).objects.update(verdict="pass")
    assert Verification(keys.public_key()).problems == []  # the lane's own check finds nothing
    linked.wait(61)

    assert flags() == ["fork"]
    flag = Flag.objects.get()
    assert flag.figures == {"sequence": failed.sealed.sequence}
    page = desk.look("flag", flag.pk)
    assert f"{failed.number} · Fail" in page
    assert f"{failed.number} · Pass" in page
    forged = Record.objects.get(sequence=failed.record_id)
    assert "cannot vouch" in desk.look("proof", code=f"{forged.statement}|{forged.signature}")


def test_a_rewriting_is_caught_from_the_next_record_alone_and_flagged_once(wire):
    lane, now = wire.other_lane(), timezone.localtime()
    for _ in range(3):
        lane.seal(now, "maintenance", "maintenance", {})
    lane.deliver()
    lane.head = Link(3, "f" * 64)
    for _ in range(3):
        lane.seal(now, "maintenance", "maintenance", {})
        lane.deliver()
    assert flags() == ["fork"]


def test_a_history_that_was_cut_short_or_has_a_hole_is_flagged(linked):
    records = note(4)
    linked.wait(1)
    unguard()
    Record.objects.filter(sequence__gte=records[2].sequence).delete()
    advance_head(open_ledger(), Link(records[3].sequence, records[3].digest))
    Lane.objects.update(uploaded_at_s=0)
    linked.wait(61)
    assert flags() == ["cut_short"]

    note(3)[1].delete()
    linked.wait(1)
    assert flags() == ["cut_short", "gap"]
    assert list(audit.problems(Counter())) == []


def test_a_lane_that_seals_a_false_result_or_its_own_limits_or_drops_a_result_is_flagged(wire):
    lane, now = wire.other_lane(), timezone.localtime()
    data = lane.inspect(any_car(lane.chance, 1, 3), now)
    lane.seal(now, "opening", "LOST", {})
    lane.seal(now, "opening", "FALSE", {})
    false = data | {"number": "FALSE", "result": data["result"] | {"verdict": "pass"}}
    lane.seal(now, "inspection", "FALSE", false | {"vehicle": any_car(lane.chance, 2).facts}, "pass")
    lane.deliver()
    assert {"vanished", "verdict"} <= set(flags())
    assert Flag.objects.get(code="verdict").record.subject == "FALSE"

    acts.choose_rules("", "asm", "GB 18285-2018", now.date() - timedelta(days=9))
    for days, is_flagged in ((6, False), (8, True)):  # for a week it may have had no link
        RuleChoice.objects.update(chosen_at=now - timedelta(days=days))
        lane.inspect(any_car(lane.chance, days, 0.3), now)
        lane.deliver()
        assert ("rules" in flags()) == is_flagged
    lane.inspect(any_car(lane.chance, 9, 0.3), now + timedelta(hours=1))
    lane.deliver()
    assert "postdated" in flags()


def test_a_file_that_never_gets_through_holds_up_no_other(floor, linked, monkeypatch):
    floor.stopped(), floor.stopped()
    work()
    stuck, passed_on = Record.objects.filter(kind="document")[0].data["sha256"], linked.exchange
    monkeypatch.setattr(linked, "exchange", lambda *sent: (504, {}, b"") if stuck in sent[1] else passed_on(*sent))
    for _ in range(5):
        linked.wait(31)
    assert (File.objects.count(), linked.lane.wanted.get().sha256, enrolment().has_link) == (1, stuck, True)


def test_a_server_that_has_forgotten_a_lane_locks_it_until_it_enrols_again(floor, wire):
    acts.Authority.load()
    with transaction.atomic(using="central"):
        wire.enrol()
        transaction.set_rollback(True, using="central")
    wire.wait(61)
    wire.is_cut = True
    wire.wait(61)
    assert "authority" in [each.code for each in floor.host.lock_outs()]
    wire.is_cut = False
    wire.enrol()
    assert is_in_step()
    assert "authority" not in [each.code for each in floor.host.lock_outs()]


@pytest.mark.parametrize(
    "kind", ["inspection", "check", "passes", "case", "document", "device", "unlock", "correction"]
)
def test_signed_nonsense_is_flagged_and_shown_and_holds_up_nothing(wire, desk, kind):
    lane, now = wire.other_lane(), timezone.localtime()
    sound = lane.inspect(any_car(lane.chance, 1, 0.3), now)
    for data in (
        {},
        sound | {"vehicle": sound["vehicle"] | {"plate": "\0" * 99}, "runs": sound["runs"]},
        sound | {"runs": 7},
    ):
        lane.seal(now, kind, sound["number"], data)
    lane.inspect(any_car(lane.chance, 2, 0.3), now)
    lane.deliver()
    assert "verdict" in flags()
    assert HeldTest.objects.count() == 2
    for record in Received.objects.all():
        assert "SHA-256" in desk.look("record", record.pk)
    assert desk.look("flag", Flag.objects.first().pk)


@pytest.mark.parametrize("change", ["UPDATE {} SET id = id", "DELETE FROM {}", "TRUNCATE {} CASCADE"])
@pytest.mark.parametrize("table", ["central_received", "central_file", "central_act", "central_lookup"])
def test_postgresql_itself_refuses_to_change_what_was_received(table, change):
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic(using="central"):
        connections["central"].cursor().execute(change.format(table))


def test_verify_finds_what_was_changed_behind_the_guards(linked):
    first, second, _third = note(3)
    linked.wait(1)
    cursor = connections["central"].cursor()
    cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE central_received DISABLE TRIGGER USER")
    cursor.execute(f"UPDATE central_received SET body = body || ' ' WHERE sequence = {first.sequence}")
    cursor.execute(f"DELETE FROM central_received WHERE sequence = {second.sequence}")
    problems = list(audit.problems(Counter()))
    assert [problem.rpartition(": ")[2] for problem in problems] == [
        "its content was changed.",
        f"Record {second.sequence} was removed.",
    ]
    assert len(audit.missing_guards()) == 3
    guard("central", "central_received", "central_received")
    assert lacking("central", "central_received", "central_received") == []


def test_a_code_enrols_one_key_once_however_it_is_typed(floor, wire):
    code = acts.invite("", wire.station, "07")
    for wrong in ("", "0000-0000-0000-0000"):
        with pytest.raises(LinkError, match="code is wrong"):
            joining.enrol(ADDRESS, wrong, None)
    wire.loses_replies = True
    with pytest.raises(LinkError):
        joining.enrol(ADDRESS, code, None)
    wire.loses_replies = False
    joining.enrol(f" {ADDRESS}/ ", code.lower().replace("-", " ").replace("0", "ｏ"), None)
    assert (enrolment().address, Lane.objects.count()) == (ADDRESS, 1)
    assert not any(code.replace("-", "").encode() in body for _method, _route, body, _headers in wire.requests)

    with pytest.raises(LinkError, match="has been used"):
        wire.transport_of(None, Ed25519PrivateKey.generate()).enrol(code, 0)
    late = acts.invite("", wire.station, "08")
    Invitation.objects.update(expires_at=timezone.now())
    with pytest.raises(LinkError, match="run out"):
        wire.transport_of(None, Ed25519PrivateKey.generate()).enrol(late, 0)


def test_a_lane_believes_only_its_own_server_and_only_its_answer_to_this_request(linked):
    replies = []
    linked.meddle = lambda reply: replies.append(reply) or reply
    linked.uplink.call_now()
    acts.set_lock("", linked.lane, "Suspended")
    linked.wait(61)
    for meddle in (lambda _reply: replies[0], lambda reply: (*reply[:2], reply[2].replace(b"Suspended", b""))):
        linked.meddle = meddle
        with pytest.raises(LinkError, match="not this lane's central server"):
            linked.uplink.call_now()
    linked.meddle = lambda _reply: replies[0]
    with pytest.raises(LinkError, match="enrolled already"):
        joining.enrol("http://own.test", "ANY", None)
    assert (enrolment().directives["lock"], enrolment().address) == ("Suspended", ADDRESS)


def test_a_key_reaches_only_its_own_lane_and_a_retired_one_nothing(floor, linked):
    floor.stopped()
    work()
    other = linked.other_lane()
    theirs = linked.transport_of(other)
    document = Record.objects.get(kind="document")
    ours = [messages.SealedRecord.model_validate(each, from_attributes=True) for each in Record.objects.all()]
    assert {outcome.cause for outcome in theirs.send_records(ours)} == {"signature"}
    linked.transport_of(None, open_ledger()).send_records(ours)
    assert (theirs.wanted_files(0), linked.lane.wanted.count()) == ([], 1)
    with pytest.raises(LinkError, match="names that file"):
        theirs.send_file(document.data["sha256"], read_document(document))

    method, route, body, headers = linked.requests[-1]
    for forged in (headers | {"Emlane-Lane": linked.lane.fingerprint}, headers | {"Emlane-Signature": ""}, {}):
        assert linked.exchange(method, route, body, forged)[0] == 401
    acts.retire("", other.row)
    with pytest.raises(LinkError, match="retired"):
        theirs.wanted_files(0)


def test_requests_that_are_too_large_or_malformed_are_refused_in_words(wire):
    transport = wire.transport_of(wire.other_lane())
    assert transport.signed("POST", "contact", b" " * (2 << 20))[0] == 413
    for body in (b"{", b"[]", b'{"records": [{"sequence": -1}]}', b'{"records": [{"body": "\\ud800"}]}'):
        status, _headers, reply = transport.signed("POST", "records", body)
        assert (status, json.loads(reply)["code"]) == (422, "invalid")
    lone = {"records": [{"sequence": 1, "digest": "", "signature": "", "body": "\ud800"}]}
    assert transport.signed("POST", "records", json.dumps(lone).encode())[0] == 200
    described = json.loads(wire.exchange("GET", "openapi.json", b"", {})[2])
    assert len(described["paths"]) == 6


def test_a_vehicle_that_another_lane_tested_is_looked_up_and_the_look_up_is_logged(linked, desk, monkeypatch):
    other, inspector = linked.other_lane(), linked.signed_in("inspector")
    other.inspect(car := any_car(other.chance, 5, 3), timezone.localtime())
    other.deliver()
    flags()

    response = inspector.get(reverse("look_up"), {"q": car.facts["plate"].lower()})
    form = response.context["form"]
    assert (form["vin"].value(), form["test_kind"].value()) == (car.facts["vin"], "retest")
    typed = {field.name: field.value() or "" for field in form} | {"odometer_km": 1}
    assert inspector.post(reverse("check_in"), typed).status_code == 302
    assert linked.exchange(*linked.requests[-1])[0] == 401  # played again by someone who overheard it

    inspector.get(reverse("look_up"), {"q": car.facts["plate"]})  # the lane now knows it
    monkeypatch.setattr(look_ups, "LOOK_UPS_A_DAY", 1)
    assert "asked too often" in text_of(inspector.get(reverse("look_up"), {"q": "粤A99999"}))
    assert list(LookUp.objects.values_list("text", "found")) == [("粤A99999", None), (car.facts["plate"], 1)]
    assert "Issued inspector" in desk.look("look_ups", q=car.facts["plate"])
    linked.is_cut = True
    assert "Enter the details by hand" in text_of(inspector.get(reverse("look_up"), {"q": "粤A99998"}))


def test_a_region_s_own_platform_is_found_by_its_scheme(monkeypatch, tmp_path):
    (package := tmp_path / "region-1.dist-info").mkdir()
    (package / "METADATA").write_text("Name: region\nVersion: 1\n")
    (package / "entry_points.txt").write_text(f"[emlane.transports]\nregion = {__name__}:Regional\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert isinstance(transport_for(Credentials("region://platform", open_ledger(), "", float)), Regional)
    with pytest.raises(LinkError, match="address"):
        transport_for(Credentials("ftp://platform", open_ledger(), "", float))


Regional = type("Regional", (Transport,), dict.fromkeys(Transport.__abstractmethods__))
