"""The lessons of this process. Anyone may start one, so there are few, and each ends when nobody watches it."""

import logging
import secrets
import time
from collections import OrderedDict
from threading import Lock, Thread

from django.conf import settings

from lanes.inspections.samples import sample_vehicle
from lanes.ledger.chain import timestamp
from lanes.methods.catalogue import METHODS
from lanes.runner.config import Job
from lanes.runner.simulation import simulated_lane
from lanes.station.models import Station
from lanes.station.rule_sets import rules_in_force
from lanes.training.lesson import Lesson

logger = logging.getLogger(__name__)

COOKIE = "emlane_lesson"
MAX_RUNNING, MAX_KEPT = 2, 20
UNWATCHED_S, VERDICT_STAYS_S = 20, 6
TRAINEE = {"account": None, "name": "培训", "badge": "", "role": "inspector"}

_lessons: OrderedDict[str, Lesson] = OrderedDict()
_enrolling = Lock()


class SchoolFullError(Exception):
    pass


def lesson_for(key: str) -> Lesson | None:
    return _lessons.get(key)


def new_lesson(test: str, car: str, speed: float | None) -> Lesson:
    """A method that is switched off can still be practised, by its usual rules."""
    vehicle = sample_vehicle(car, test=test)
    method = vehicle["method"]
    job = Job("TRAINING", vehicle, simulated_lane(method), rules=rules_in_force(method) or METHODS[method].usual)
    return Lesson(job, car, {"station": Station.load().facts(), "inspector": TRAINEE, "opened_at": timestamp()}, speed)


def enrol(test: str, car: str, earlier_key: str) -> str:
    """Returns the new lesson's key. It takes the place of this browser's last."""
    with _enrolling:
        if earlier := _lessons.pop(earlier_key, None):
            earlier.is_over = True
        if sum(not lesson.is_over for lesson in _lessons.values()) >= MAX_RUNNING:
            raise SchoolFullError
        for key in [key for key, lesson in _lessons.items() if lesson.is_over][:-MAX_KEPT]:
            del _lessons[key]
        key, lesson = secrets.token_urlsafe(24), new_lesson(test, car, settings.DEMO_SPEED if settings.DEMO else 1)
        _lessons[key] = lesson
    Thread(target=_run, args=[lesson], name="lesson", daemon=True).start()
    return key


def _run(lesson: Lesson) -> None:
    ends_s = time.monotonic() + UNWATCHED_S
    try:
        while not lesson.is_over and time.monotonic() < ends_s:
            lesson.loop.turn()
            if lesson.record:
                ends_s = min(ends_s, time.monotonic() + VERDICT_STAYS_S)
            elif lesson.feed.is_watched_by("training"):
                ends_s = time.monotonic() + UNWATCHED_S
    except Exception:
        logger.exception("A lesson failed")
    finally:
        lesson.close()
