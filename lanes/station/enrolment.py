"""This lane's tie to a central server. A stand-alone lane has none."""

from datetime import timedelta
from typing import Any

from django.db import models
from django.utils import timezone

from lanes import __version__, official_time
from lanes.exchange.messages import WRONG_CLOCK_S
from lanes.exchange.transport import Credentials, Transport, transport_for
from lanes.ledger.chain import open_ledger
from lanes.ledger.models import Record
from lanes.official_time import this_boot

LINK_LASTS = timedelta(minutes=3)  # since the server last answered
CENTRAL = {"account": None, "name": "中央服务器", "badge": "", "role": "authority"}  # as the ledger names it


class Enrolment(models.Model):
    """One row."""

    address = models.CharField(max_length=200)
    central_key = models.CharField(max_length=200)
    counted_after = models.PositiveBigIntegerField()  # tests before the enrolment or the last unlock do not count
    sent_through = models.PositiveBigIntegerField(default=0)

    revision = models.CharField(max_length=100, blank=True)
    directives = models.JSONField(default=dict)  # those that have no table of their own
    accounts = models.JSONField(default=dict)  # this lane's id of each, by the server's

    answered_at = models.DateTimeField(null=True)  # by the PC's clock
    trouble = models.JSONField(null=True)  # the last attempt's LinkError
    is_disowned = models.BooleanField(default=False)  # by the server's own signed word
    clock_compared_in = models.CharField(max_length=40, blank=True)  # which boot of the PC

    first_unused_code = models.PositiveIntegerField(default=1)
    is_unlocked_by_telephone = models.BooleanField(default=False)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_enrolment")]

    def __str__(self) -> str:
        return self.address

    def note(self, **changes: Any) -> None:
        """Only these columns: the link's thread and the pages each write their own."""
        Enrolment.objects.update(**changes)
        vars(self).update(changes)

    @property
    def has_link(self) -> bool:
        return bool(not self.trouble and self.answered_at and abs(timezone.now() - self.answered_at) < LINK_LASTS)

    @property
    def has_unproven_clock(self) -> bool:
        """One that was wrong may have been put right, or lost again, while the PC was off."""
        was_wrong = abs(official_time.offset().total_seconds()) > WRONG_CLOCK_S
        return was_wrong and self.clock_compared_in != this_boot().decode()

    def tests_unsent(self) -> int:
        after = max(self.sent_through, self.counted_after)
        return Record.objects.filter(sequence__gt=after, kind__in=("inspection", "evaporative")).count()

    @property
    def is_software_approved(self) -> bool:
        approved = self.directives.get("approved_software")
        return not self.directives.get("unknown_rules") and (not approved or __version__ in approved)

    def notices(self) -> list[str]:
        today = official_time.today().isoformat()
        return [notice["text"] for notice in self.directives.get("notices", ()) if notice["last_day"] >= today]


def enrolment() -> Enrolment | None:
    return Enrolment.objects.first()


def is_enrolled() -> bool:
    return Enrolment.objects.exists()


def transport_to(address: str, central_key: str) -> Transport:
    credentials = Credentials(address, open_ledger(), central_key, lambda: official_time.now().timestamp())
    return transport_for(credentials)
