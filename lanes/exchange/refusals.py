"""Why a record did not reach the central server, in the same words on both sides."""

from lanes.words import gettext
from lanes.words import gettext_noop as _

CAUSES = {
    "too_large": _("It is larger than the central server takes."),
    "changed": _("Its content was changed after it was sealed."),
    "signature": _("It is not signed with this lane's key."),
    "unreadable": _("It is not a record that emlane writes."),
    "newer_format": _("It was written by a newer release than the central server's."),
    "file": _("A file that it names is missing, changed or too large."),
}


def refusal_text(cause: str) -> str:
    return gettext(CAUSES.get(cause, cause))
