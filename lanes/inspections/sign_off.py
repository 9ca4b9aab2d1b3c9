"""Review, then approval. Each is a new record that points at the inspection's."""

from django.db import transaction
from django.utils.translation import gettext as _

from lanes.accounts.models import User
from lanes.inspections.documents import request_report
from lanes.inspections.models import Inspection
from lanes.ledger import keys
from lanes.ledger.audit import damage
from lanes.ledger.chain import append
from lanes.ledger.models import Record

REVIEWED, APPROVED = "reviewed", "approved"
_COMES_AFTER = {REVIEWED: set(), APPROVED: {REVIEWED}}


class SignOffError(Exception):
    pass


def sign_offs_of(inspection: Inspection) -> dict[str, Record]:
    return {record.summary: record for record in inspection.later_records("sign_off")}


def objection(inspection: Inspection, stage: str, user: User) -> str | None:
    """Why this person cannot do this stage now."""
    done = sign_offs_of(inspection)
    if stage in done:
        return _("This has already been signed.")
    if done.keys() != _COMES_AFTER[stage]:
        return _("It must be reviewed before it is approved.")
    if damage(inspection.sealed, keys.public_key()):
        return _("This record is damaged, and cannot be signed.")
    if inspection.sealed.data["inspector"]["account"] == user.pk:
        return _("The inspector who ran a test cannot sign it off.")
    return None


@transaction.atomic
def sign_off(inspection: Inspection, stage: str, user: User) -> None:
    if reason := objection(inspection, stage, user):
        raise SignOffError(reason)
    append("sign_off", inspection.number, {"of": inspection.sealed.digest, "by": user.as_signatory()}, summary=stage)
    inspection.signed_off = stage
    inspection.save(update_fields=["signed_off"])
    if stage == APPROVED:
        request_report(inspection, then_print=True)
