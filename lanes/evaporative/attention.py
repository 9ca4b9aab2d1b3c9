"""What the manager's page of the day says of the enclosure."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from lanes import official_time
from lanes.evaporative import host as hosting
from lanes.evaporative.standing import Fitness
from lanes.quality.lock_outs import LockOut
from lanes.quality.reminders import NOTICE, WEEK, Reminder
from lanes.quality.standing import end_of


def _fitness() -> Fitness | None:
    host = hosting.running()
    return host.fitness() if host and host.shed.config.points else None


def enclosure_lock_out() -> LockOut | None:
    return next(fitness.lock_outs(), None) if (fitness := _fitness()) else None


def enclosure_reminders() -> Iterator[Reminder]:
    """What is due already is a lock-out."""
    if not (fitness := _fitness()):
        return
    now, settings = official_time.now(), fitness.settings
    for standing in fitness.standings.values():
        if standing.due_at and not standing.cause and now < standing.due_at <= now + WEEK:
            yield Reminder(standing.title, standing.due_at, reverse("enclosure_checks"))
    if settings.span_last_day and now < (due_at := end_of(settings.span_last_day)) <= now + NOTICE:
        yield Reminder(f"{_('Span gas')} {settings.span_serial}", due_at, reverse("enclosure_settings"))
