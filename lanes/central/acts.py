"""What an officer does. Each act is logged, and moves the revision that tells the lanes to ask."""

import hmac
import json
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from django.db import IntegrityError
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from lanes.central.models import Act, Authority, Invitation, Lane, RuleChoice, Station, atomic
from lanes.central.rules import rules_of
from lanes.exchange import messages, signing
from lanes.exchange.transport import LinkError
from lanes.methods.rules import LimitTable
from lanes.signatures import fingerprint
from lanes.station.rule_sets import limits_entered

INVITATION_LASTS = timedelta(days=7)


class ActError(Exception):
    pass


def log(
    by: str, what: str, station: Station | None = None, about: object = "", changes: Mapping[str, Any] | None = None
) -> None:
    """In the act's own transaction. With no station it bears on all."""
    Act.objects.create(by=by, what=what, station=station, about=str(about)[:300], changes=changes or {})
    Authority.load()
    (Station.objects.filter(pk=station.pk) if station else Authority.objects).update(revision=F("revision") + 1)


def invite(by: str, station: Station, lane_code: str) -> str:
    """Returns the one-time code, which is not kept. An earlier one for that lane stops working."""
    if station.lanes.filter(code=lane_code, retired_at=None).exists():
        raise ActError(_("The station has a lane with that number. Retire it first, if its PC was replaced."))
    if not any(account.is_active and not account.has_expired for account in station.accounts.all()):
        raise ActError(_("Add an account first. Enrolling disables the lane's own."))
    code, expires_at = signing.new_enrolment_code(), timezone.now() + INVITATION_LASTS
    with atomic():
        station.invitations.filter(lane_code=lane_code, lane=None).delete()
        secrets = {"name": signing.invitation_of(code), "secret": signing.secret_of(code)}
        Invitation.objects.create(station=station, lane_code=lane_code, expires_at=expires_at, **secrets)
        log(by, "invited", station, lane_code)
    return code


def admit(authority: Authority, application: messages.Application) -> messages.Admission:
    """The same key may use its code again, since the reply may have been lost."""
    with atomic():
        invitation = Invitation.objects.select_for_update().filter(name=application.invitation).first()
        if not invitation or not hmac.compare_digest(
            application.proof, signing.proof(invitation.secret, application.key)
        ):
            raise LinkError("bad_code")
        if not invitation.lane and invitation.expires_at > timezone.now():
            invitation.lane = _new_lane(invitation, application)
            invitation.save()
        if not invitation.lane or invitation.lane.key != application.key or invitation.lane.retired_at:
            raise LinkError("bad_code")
    key = authority.signing_key.public_key().public_bytes_raw().hex()
    return messages.Admission(key=key, proof=signing.proof(invitation.secret, application.key, key))


def _new_lane(invitation: Invitation, application: messages.Application) -> Lane:
    name = fingerprint(Ed25519PublicKey.from_public_bytes(bytes.fromhex(application.key)))
    lane = Lane(station=invitation.station, code=invitation.lane_code, key=application.key, fingerprint=name)
    lane.enrolled_after = application.newest_sequence
    try:
        lane.save()
    except IntegrityError:
        raise LinkError("enrolled") from None
    log("", "enrolled", lane.station, f"{lane.code} {name}")
    return lane


def set_lock(by: str, lane: Lane, reason: str) -> None:
    """No reason unlocks it."""
    with atomic():
        Lane.objects.filter(pk=lane.pk).update(lock=reason)
        log(by, "locked" if reason else "unlocked", lane.station, f"{lane.code} {reason}")


def retire(by: str, lane: Lane, *, is_retired: bool = True) -> None:
    """Its key then reaches nothing. Its records stay."""
    try:
        with atomic():
            Lane.objects.filter(pk=lane.pk).update(retired_at=timezone.now() if is_retired else None)
            log(by, "retired" if is_retired else "reinstated", lane.station, lane.code)
    except IntegrityError:
        raise ActError(_("The station has a lane with that number. Retire it first, if its PC was replaced.")) from None


def read_out_code(by: str, lane: Lane, number: int) -> str:
    with atomic():
        read_out = Lane.objects.select_for_update(no_key=True).get(pk=lane.pk).codes_read_out
        Lane.objects.filter(pk=lane.pk).update(codes_read_out=sorted({*read_out, number}))
        log(by, "telephone", lane.station, f"{lane.code} #{number}")
    return signing.telephone_code(Authority.load().telephone_secret, lane.fingerprint, number)


def choose_rules(by: str, method: str, name: str | None, since: date, limits: LimitTable | None = None) -> None:
    with atomic():
        log(by, "rules", None, f"{method} {name or '—'} {since}")  # first: it locks out a second officer's choice
        entered = limits_entered(method, name, limits, map(rules_of, RuleChoice.objects.filter(method=method)))
        entered["limits"] = json.dumps(entered["limits"], ensure_ascii=False)
        RuleChoice.objects.create(method=method, rules=name or "", since=since, chosen_by=by, **entered)
