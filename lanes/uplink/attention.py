"""What the link has to tell the station."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from lanes import official_time
from lanes.exchange.messages import WRONG_CLOCK_S
from lanes.exchange.transport import LinkError
from lanes.station.enrolment import Enrolment
from lanes.uplink.models import Refused


def troubles_of(link: Enrolment | None) -> Iterator[str]:
    if not link:
        return
    if link.trouble:
        yield str(LinkError(*link.trouble))
    if refused := Refused.objects.count():
        yield _("Records that the central server has not taken: %(count)d.") % {"count": refused}
    if (out_s := abs(official_time.offset().total_seconds())) > WRONG_CLOCK_S:
        message = _("The PC's clock is out by %(seconds)d s. Have it mended. Records are stamped by central time.")
        yield message % {"seconds": out_s}
