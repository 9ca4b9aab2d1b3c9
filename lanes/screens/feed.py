"""Hands the lane's newest state from its thread to the sockets. Nothing queues: a slow screen skips frames."""

import asyncio
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from lanes.runner.cues import Step
from lanes.runner.state import LaneState

QUIET_FOR_S = 0.04


class Feed:
    def __init__(self) -> None:
        self._state: LaneState | None = None
        self._told_at_s = 0.0
        self._frame: tuple[LaneState | None, int, str] = (None, 0, "")
        self._listeners: dict[asyncio.Event, tuple[asyncio.AbstractEventLoop, str]] = {}
        self._queue_revision = time.time_ns()  # differs after a restart, so that screens look again

    def publish(self, state: LaneState) -> None:
        """A tick that brought no new speed is held back for a moment, so that the next speed finds the way clear."""
        last, self._state = self._state, state
        is_same = last and (last.speed_kmh, last.cue.step, last.cue.prompt) == (
            state.speed_kmh,
            state.cue.step,
            state.cue.prompt,
        )
        if is_same and 0 <= state.clock_s - self._told_at_s < QUIET_FOR_S:
            return
        self._told_at_s = state.clock_s
        for event, (loop, _kind) in self._listeners.copy().items():
            if not event.is_set():
                with suppress(RuntimeError):  # its loop has closed
                    loop.call_soon_threadsafe(event.set)

    def queue_changed(self) -> None:
        self._queue_revision += 1

    def view_keys(self, state: LaneState) -> dict[str, str]:
        """Each part of the tablet is fetched again when its key changes."""
        queue = f"{self._queue_revision}:{state.is_free:d}"
        idle = ":".join([queue, *map("=".join, state.faults.items())])
        return {"panel": idle if state.cue.step == Step.IDLE else state.revision, "queue": queue}

    def newest_frame(self) -> str | None:
        if (state := self._state) is None:
            return None
        if self._frame[0] is not state or self._frame[1] != self._queue_revision:  # made once for all the screens
            stamp = {"keys": self.view_keys(state), "sent_ms": round(time.monotonic() * 1000)}
            self._frame = state, self._queue_revision, json.dumps(state.as_frame() | stamp)
        return self._frame[2]

    def is_watched_by(self, kind: str) -> bool:
        return any(listener == kind for _loop, listener in self._listeners.copy().values())

    @contextmanager
    def listen(self, kind: str) -> Iterator[asyncio.Event]:
        event = asyncio.Event()
        self._listeners[event] = (asyncio.get_running_loop(), kind)
        try:
            yield event
        finally:
            del self._listeners[event]


feed = Feed()
