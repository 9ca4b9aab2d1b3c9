"""A pass is timed by its site's own clock, with no zone. The index holds that as whole seconds."""

from datetime import datetime, timedelta

from django.utils import timezone

from lanes import official_time

_ORIGIN, _SECOND = datetime.fromisoformat("1970-01-01"), timedelta(seconds=1)
FOR_EVER_S = 1 << 40


def site_time(moment: datetime | None = None) -> datetime:
    return timezone.localtime(moment or official_time.now()).replace(tzinfo=None)


def second_of(moment: datetime) -> int:
    return (moment - _ORIGIN) // _SECOND


def moment_of(second: int) -> datetime:
    return _ORIGIN + second * _SECOND
