"""Child processes that are started again when they die, and that never outlive their parent."""

import ctypes
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import TracebackType

from lanes.words import gettext as _

FIRST_PAUSE_S, LONGEST_PAUSE_S = 0.2, 10.0
SETTLED_AFTER_S = 10.0
STOP_WITHIN_S = 8.0
_PR_SET_PDEATHSIG = 1


@dataclass
class Child:
    name: str
    command: Sequence[str]
    process: subprocess.Popen[bytes] | None = None
    started_at_s: float = 0.0
    restart_at_s: float = 0.0
    pause_s: float = FIRST_PAUSE_S


class Supervisor:
    def __init__(self, children: Sequence[Child], now_s: Callable[[], float] = time.monotonic) -> None:
        self.children, self._now_s = children, now_s

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        """In reverse order, so that the web process takes the load off first and the queue goes last."""
        for child in reversed(self.children):
            if child.process:
                child.process.terminate()
                try:
                    child.process.wait(STOP_WITHIN_S)
                except subprocess.TimeoutExpired:
                    child.process.kill()
                    child.process.wait()

    def tend(self) -> None:
        """Start whatever is not running. Call it from the main thread: a child dies with the thread that made it."""
        for child in self.children:
            if child.process and (status := child.process.poll()) is not None:
                self._bury(child, status)
            if not child.process and self._now_s() >= child.restart_at_s:
                child.process, child.started_at_s = spawn(child.command), self._now_s()

    def _bury(self, child: Child, status: int) -> None:
        settled = self._now_s() - child.started_at_s > SETTLED_AFTER_S
        child.pause_s = FIRST_PAUSE_S if settled else min(child.pause_s * 2, LONGEST_PAUSE_S)
        child.process, child.restart_at_s = None, self._now_s() + child.pause_s
        message = _("The %(name)s process ended with status %(status)d. Starting it again.")
        print(message % {"name": child.name, "status": status}, file=sys.stderr)


def spawn(command: Sequence[str]) -> subprocess.Popen[bytes]:
    prctl = ctypes.CDLL(None).prctl
    # In a session of its own, so that Ctrl-C reaches only the supervisor, which stops the children in order.
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, int(signal.SIGTERM)),
    )
