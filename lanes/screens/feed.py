"""Hands the lane's newest state from its thread to the sockets. Nothing queues: a slow screen skips frames."""

import asyncio
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from lanes.runner.cues import Step
from lanes.runner.state import LaneState


class Feed:
    def __init__(self) -> None:
        self._state: LaneState | None = None
        self._listeners: dict[asyncio.Event, tuple[asyncio.AbstractEventLoop, str]] = {}
        self._queue_revision = time.time_ns()  # differs after a restart, so that screens look again

    def publish(self, state: LaneState) -> None:
        self._state = state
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
        return json.dumps(state.as_frame() | {"keys": self.view_keys(state), "sent_ms": round(time.monotonic() * 1000)})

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
