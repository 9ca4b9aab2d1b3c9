"""Starts the nightly backup in a process of its own. Import it only once Django has started."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from datetime import datetime

from django.utils import timezone

from lanes.backups.standing import Standing
from lanes.commands.processes import emlane
from lanes.commands.supervisor import STOP_WITHIN_S, spawn
from lanes.datafolder import DataFolder

AFTER_START_S = 300  # a lane that was off at night catches up, but starts first
LOOK_EVERY_S, AGAIN_AFTER_S = 60, 1800


class Nightly:
    def __init__(
        self,
        folder: DataFolder,
        language: str,
        now: Callable[[], datetime] = timezone.localtime,
        now_s: Callable[[], float] = time.monotonic,
        start: Callable[[Sequence[str]], subprocess.Popen[bytes]] = spawn,
    ) -> None:
        self._folder, self._now, self._now_s, self._start = folder, now, now_s, start
        self._command = emlane(language, "backup", "--nightly", "--data", str(folder.root))
        self._look_at_s = now_s() + AFTER_START_S
        self.process: subprocess.Popen[bytes] | None = None

    def tend(self) -> None:
        if self.process:
            if self.process.poll() is not None:
                self.process, self._look_at_s = None, self._now_s() + AGAIN_AFTER_S
        elif self._now_s() >= self._look_at_s:
            self._look_at_s = self._now_s() + LOOK_EVERY_S
            if Standing.load(self._folder).is_due(self._now()):
                try:
                    self.process = self._start(self._command)
                except OSError as error:  # the lane goes on without it
                    print(f"emlane backup: {error}", file=sys.stderr)

    def close(self) -> None:
        if self.process:
            self.process.terminate()
            try:
                self.process.wait(STOP_WITHIN_S)
            except subprocess.TimeoutExpired:
                self.process.kill()
