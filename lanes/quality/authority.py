"""What only the authority lifts (DB11/182 C2.2.2): the licence, and the locks of a central server."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from lanes import __version__, official_time
from lanes.exchange.transport import LinkError
from lanes.quality.standing import end_of
from lanes.station.enrolment import Enrolment
from lanes.station.parameters import Licence, Parameters

BAR_CODES = ("licence", "authority", "software", "offline")


class Bar(NamedTuple):
    code: str
    why: str
    since: datetime | None = None


def bars(parameters: Parameters, link: Enrolment | None) -> Iterator[Bar]:
    """A telephone code lifts them all, for one allowance of tests or until the link is back."""
    is_waived = bool(link and link.is_unlocked_by_telephone)
    if not is_waived:
        yield from _of_the_licence(parameters)
    if not link:
        return
    if not is_waived and (reason := link.directives.get("lock")):
        yield Bar("authority", _("The authority has locked this lane: %(reason)s") % {"reason": reason})
    if not is_waived and link.is_disowned:
        yield Bar("authority", str(LinkError("unknown_lane")))
    if not is_waived and link.has_unproven_clock:
        yield Bar(
            "offline", _("The PC's clock was wrong, and has not been compared with central time since it started.")
        )
    if not is_waived and not link.is_software_approved:
        yield Bar("software", _("The authority has not approved emlane %(version)s.") % {"version": __version__})
    if not link.has_link and (unsent := link.tests_unsent()) >= max(parameters.offline_tests, is_waived):
        message = _("There is no link to the central server. Tests not sent: %(unsent)d. Allowed: %(allowed)d.")
        yield Bar("offline", message % {"unsent": unsent, "allowed": parameters.offline_tests})


def _of_the_licence(parameters: Parameters) -> Iterator[Bar]:
    if parameters.licence == Licence.SUSPENDED:
        yield Bar("licence", _("The station's licence is suspended."), parameters.licence_changed_at)
    elif parameters.licence == Licence.REVOKED:
        yield Bar("licence", _("The station's licence is revoked."), parameters.licence_changed_at)
    elif (until := parameters.licence_until) and until < official_time.today():
        yield Bar("licence", _("The station's licence has expired."), end_of(until))
