"""What falls due soon."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.urls import reverse
from django.utils.translation import gettext as _

from lanes import official_time
from lanes.accounts.models import User
from lanes.quality import stock
from lanes.quality.standing import History, end_of
from reports import terms
from reports.explain.check import GRADES, title_of, title_of_certificate

WEEK = timedelta(days=7)
NOTICE = timedelta(days=30)  # for what has to be ordered or sent away


@dataclass(frozen=True)
class Reminder:
    what: str
    due_at: datetime | None  # None where there is nothing on record
    url: str

    @property
    def is_overdue(self) -> bool:
        return self.due_at is None or self.due_at <= official_time.now()


def reminders(history: History) -> list[Reminder]:
    """The soonest first. A check that is due already is a lock-out, and is not repeated here."""
    now = official_time.now()
    found = [each for each, notice in _all(history) if each.due_at is None or each.due_at <= now + notice]
    return soonest_first(found)


def soonest_first(found: list[Reminder]) -> list[Reminder]:
    return sorted(found, key=lambda each: (each.due_at is not None, each.due_at))


def _all(history: History) -> Iterator[tuple[Reminder, timedelta]]:
    for name, standing in history.standings.items():
        if standing.due_at and not standing.cause:
            url = f"{reverse('checks')}?check={name}"
            yield Reminder(title_of(history.rules.name, name), standing.due_at, url), WEEK
    for bottle in stock.bottles_in_use():
        what = f"{terms.term(GRADES, bottle.facts['grade'])} {bottle.facts['serial']}"
        yield Reminder(what, end_of(bottle.last_day), reverse("stock")), NOTICE
    for instrument in stock.CERTIFIED_INSTRUMENTS:
        certificate = stock.certificate_of(instrument)
        what = title_of_certificate(instrument)
        yield Reminder(what, end_of(certificate.last_day) if certificate else None, reverse("stock")), NOTICE
    if until := history.parameters.licence_until:
        yield Reminder(_("The station's licence"), end_of(until), reverse("parameters")), NOTICE
    for account in User.objects.filter(is_active=True, valid_until__gte=official_time.today()):
        assert account.valid_until
        what = _("The account of %(name)s") % {"name": account.name}
        yield Reminder(what, end_of(account.valid_until), reverse("accounts")), WEEK
