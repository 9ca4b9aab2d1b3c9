"""What the manager's first page says of the roadside."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from lanes import official_time
from lanes.quality.reminders import NOTICE, Reminder
from lanes.roadside.equipment import devices_in_use
from lanes.roadside.models import Case, Import, cases_in_use
from lanes.roadside.standing import standing_of
from reports.explain.roadside import title_of_yearly


def roadside_attention() -> dict[str, Any]:
    devices = devices_in_use()
    standings = [standing_of(device) for device in devices.exclude(checked_from_s=None)]
    stuck = Import.objects.filter(device__in=devices, source=Import.FOLDER, state__in=(Import.PREVIEW, Import.FAILED))
    withdrawn = cases_in_use().filter(state=Case.WITHDRAWN, had_notice=True).order_by("-record")[:5]
    return {
        "open_cases": cases_in_use().filter(state=Case.OPEN).count(),
        "locked": [(each.device, lock_outs[0]) for each in standings if (lock_outs := each.lock_outs())],
        "stuck_files": stuck.count(),
        "void_notices": [case for case in withdrawn if official_time.now() - case.record.sealed_at < NOTICE],
    }


def roadside_reminders() -> Iterator[Reminder]:
    """What is due already is a lock-out."""
    now = official_time.now()
    for device in devices_in_use().exclude(checked_from_s=None):
        for what, due_at in standing_of(device).due():
            if now < due_at <= now + NOTICE:
                url = reverse("roadside_device", args=[device.code])
                yield Reminder(f"{device.code} · {title_of_yearly(what)}", due_at, url)
