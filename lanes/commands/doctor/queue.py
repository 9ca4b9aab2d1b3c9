"""The queue, its worker, and the tasks that wait for them."""

import os
from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from redis import Redis
from redis.exceptions import RedisError

from lanes.commands.doctor.finding import Finding, advice, mend, well
from lanes.commands.processes import queue_program
from lanes.datafolder import DataFolder
from lanes.inspections.models import outstanding_tasks
from lanes.words import gettext as _

TIMEOUT_S = 3
STUCK_AFTER = timedelta(minutes=1)


def check(folder: DataFolder) -> Iterator[Finding]:
    is_running = folder.is_locked("serve")
    if is_running or settings.QUEUE_URL:
        yield _of_the_server(folder, is_running=is_running)
    elif os.access(queue_program(), os.X_OK):
        yield well(_("It is installed, and starts with the lane."))
    else:
        yield mend(_("The queue's program cannot be run."), _("Install emlane again."))
    waiting = outstanding_tasks()
    stuck = waiting.filter(Q(failures__gt=0) | Q(created_at__lt=timezone.now() - STUCK_AFTER))
    what = _("Reports waiting to be made or printed: %(count)d.") % {"count": waiting.count()}
    if failed := stuck.exclude(error="").last():
        yield mend(f"{what} {failed.error}", _("Mend the cause. They are then tried again by themselves."))
    elif is_running and stuck.exists():
        yield mend(what, _restart())
    elif not is_running and waiting.exists():
        yield advice(what, _("They are taken up when the lane starts."))


def _restart() -> str:
    return _("Restart the lane between tests, and read what it logs: journalctl -u emlane")


def _of_the_server(folder: DataFolder, *, is_running: bool) -> Finding:
    address = settings.QUEUE_URL or f"unix://{folder.queue_socket}"
    try:
        with Redis.from_url(address, socket_timeout=TIMEOUT_S, socket_connect_timeout=TIMEOUT_S) as server:
            has_worker = server.exists("rq:workers:default")
    except (RedisError, OSError, ValueError):
        how = (
            _("Start the server that EMLANE_QUEUE_URL names, or leave that out.") if settings.QUEUE_URL else _restart()
        )
        return mend(_("The queue cannot be reached."), how)
    if is_running and not has_worker:
        return mend(_("It has no worker, unless the lane has only just started."), _restart())
    return well(_("It answers."))
