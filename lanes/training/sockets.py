"""The trainee's socket: frames out, and the pedals in."""

import json
from contextlib import suppress
from typing import Any

from lanes.screens.feed import Feed
from lanes.screens.sockets import FeedSocket
from lanes.training.lesson import FAULTS, Lesson
from lanes.training.school import COOKIE, lesson_for


class TrainingSocket(FeedSocket):
    kind, min_interval_s = "training", 0.03
    _lesson: Lesson | None = None

    def is_allowed(self) -> bool:
        self._lesson = self._lesson or lesson_for(self.scope["cookies"].get(COOKIE, ""))
        return self._lesson is not None and not self._lesson.is_over

    @property
    def feed(self) -> Feed:
        assert self._lesson
        return self._lesson.feed

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        with suppress(ValueError, RecursionError):
            if self._lesson and isinstance(controls := json.loads(text_data or ""), dict):
                obey(self._lesson, controls)


def obey(lesson: Lesson, controls: dict[str, Any]) -> None:
    if isinstance(pedal := controls.get("pedal"), int | float) and 0 <= pedal <= 1:
        lesson.pedal, lesson.is_braking = pedal, controls.get("brake") is True
    if isinstance(fault := controls.get("fault"), str) and fault in FAULTS:
        lesson.hand_fault(fault)
