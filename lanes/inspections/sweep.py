"""Sends outstanding tasks to the queue, and sends them again if the queue or the worker lost them."""

from datetime import timedelta

import django_rq
from django.db.models import Q
from django.utils import timezone
from redis.exceptions import RedisError

from lanes.inspections.jobs import LONGEST_RETRY, run_task
from lanes.inspections.models import outstanding_tasks

RESEND_AFTER = timedelta(seconds=15)
_BATCH = 100


def sweep() -> bool:
    """False if the queue cannot be reached."""
    now = timezone.now()
    due = outstanding_tasks().filter(Q(due_at__lte=now) | Q(due_at__gt=now + 2 * LONGEST_RETRY))
    for task_id in list(due.values_list("id", flat=True)[:_BATCH]):
        try:
            # A job that nobody takes expires as its successor is sent, so a dead worker does not fill the queue.
            ttl_s = 2 * int(RESEND_AFTER.total_seconds())
            django_rq.get_queue().enqueue(run_task, task_id, ttl=ttl_s, result_ttl=0, failure_ttl=3600)
        except (RedisError, OSError):
            return False
        due.filter(id=task_id).update(due_at=now + RESEND_AFTER)
    return True
