"""The thread that keeps a lane ticking."""

import logging
from collections.abc import Callable, Sequence
from threading import Event, Thread

from lanes.runner.cues import Interruption
from lanes.runner.lane import Lane
from lanes.runner.state import LaneState

logger = logging.getLogger(__name__)

Watcher = Callable[[LaneState], None]

_PAUSE_AFTER_ERROR_S = 0.2


class LaneLoop:
    def __init__(self, lane: Lane, watchers: Sequence[Watcher]) -> None:
        self._lane, self._watchers = lane, watchers
        self._stopping = Event()
        self._thread = Thread(target=self._run, name="lane", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Returns once the load is off and the ports are closed."""
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()
        self._lane.close()

    def turn(self) -> LaneState:
        self._lane.clock.wait(self._lane.equipment.ports())
        state = self._lane.tick()
        for watch in self._watchers:
            watch(state)
        return state

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self.turn()
            except Exception:
                logger.exception("The lane's loop failed")
                self._recover()

    def _recover(self) -> None:
        """Closing a port releases the load, and the next tick opens it afresh."""
        if number := self._lane.state().number:
            self._lane.interrupt(number, Interruption("lane_fault"))
        self._lane.equipment.close()
        self._stopping.wait(_PAUSE_AFTER_ERROR_S)
