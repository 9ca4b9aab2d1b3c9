"""A lane calls in: its clock and its chain are compared with what is known here, and it is given its directives."""

import json
from typing import Any

from django.db.models import Q
from django.utils import timezone

from lanes.central.flags import note_fork, raise_flag
from lanes.central.models import Authority, Lane, Notice, RuleChoice
from lanes.exchange import messages, signing
from lanes.station.parameters import FIGURES, Parameters

CODES_AHEAD = 20


def revision_for(authority: Authority, lane: Lane) -> str:
    return f"{authority.revision}.{lane.station.revision}"


def figures_of(*layers: dict[str, Any]) -> dict[str, Any]:
    """The defaults, under each layer in turn."""
    defaults = Parameters()
    return {
        name: next((each[name] for each in reversed(layers) if name in each), getattr(defaults, name))
        for name in FIGURES
    }


def answer(authority: Authority, lane: Lane, contact: messages.Contact, signed_at_s: int) -> messages.Answer:
    now = timezone.now()
    lane.pc_ahead_s = round((contact.pc_time - now).total_seconds())
    told = contact.model_dump(include={"software", "newest_sequence", "revision"})
    Lane.objects.filter(pk=lane.pk).update(contacted_at=now, pc_ahead_s=lane.pc_ahead_s, **told)
    if lane.has_wrong_clock:  # D6.8. It is raised again if the error changes by some minutes
        raise_flag(lane.pk, "clock", round(lane.pc_ahead_s / 600), seconds=lane.pc_ahead_s)
    # A request that was held up on its way knows nothing of the records that overtook it.
    if contact.newest_sequence < lane.held and signed_at_s > lane.uploaded_at_s:
        raise_flag(lane.pk, "cut_short", lane.held, held=lane.held, newest=contact.newest_sequence)
    is_current = not contact.afresh and contact.revision == revision_for(authority, lane)
    directives = None if is_current else directives_for(authority, lane, contact.first_unused_code)
    return messages.Answer(time=now, resume_after=_last_in_common(lane, contact), directives=directives)


def _last_in_common(lane: Lane, contact: messages.Contact) -> int:
    claimed = {(landmark.sequence, landmark.digest) for landmark in contact.landmarks}
    places = [sequence for sequence, _digest in claimed]
    held = set(lane.records.filter(sequence__in=places).values_list("sequence", "digest"))
    if unknown := claimed - held:
        unknown -= set(lane.refusals.filter(sequence__in=places).values_list("sequence", "digest"))
    if differing := {sequence for sequence, _digest in unknown} & {sequence for sequence, _digest in held}:
        note_fork(lane.pk, min(differing))
    before = min((sequence for sequence, _digest in unknown), default=None)
    return max((sequence for sequence in places if before is None or sequence < before), default=0)


def directives_for(authority: Authority, lane: Lane, first_unused_code: int = 1) -> messages.Directives:
    """The revision was read before the rest, so a change meanwhile is only sent once more."""
    station = lane.station
    notices = Notice.objects.filter(Q(station=None) | Q(station=station), last_day__gte=timezone.localdate())
    first_code = max(first_unused_code, max(lane.codes_read_out, default=0) + 1)  # one that was not used is void
    codes = {
        number: signing.telephone_code(authority.telephone_secret, lane.fingerprint, number)
        for number in range(first_code, first_code + CODES_AHEAD)
    }
    return messages.Directives(
        revision=revision_for(authority, lane),
        station_name=station.name,
        station_code=station.code,
        lane_code=lane.code,
        licence=station.licence,  # type: ignore[arg-type]
        licence_until=station.licence_until,
        lane_password=station.lane_password,
        parameters=figures_of(authority.parameters, station.parameters),
        accounts=[messages.Account.model_validate(each, from_attributes=True) for each in station.accounts.all()],
        rule_choices=[as_message(choice) for choice in RuleChoice.objects.all()],
        approved_software=authority.approved_software,
        notices=[messages.Notice.model_validate(each, from_attributes=True) for each in notices],
        lock=lane.lock,
        telephone_codes={n: signing.telephone_digest(lane.fingerprint, n, code) for n, code in codes.items()},
        public_address=authority.public_address,
    )


def as_message(choice: RuleChoice) -> messages.RuleChoice:
    chosen = {name: getattr(choice, name) for name in ("id", "method", "since", "limits_version")}
    return messages.RuleChoice(rules=choice.rules or None, limits=json.loads(choice.limits), **chosen)
