"""`emlane demo` in real processes on loopback, which can be killed and started again."""

import os
import re
import select
import signal
import sqlite3
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import Any, Self, TypeVar

from benchmarks.served import EMLANE, Browser, of_process

Found = TypeVar("Found")

PATIENCE_S = 180
CHILDREN = {"web": "lanes.site.web", "worker": "lanes.site.worker", "queue": "unixsocket"}


def wait_for(what: str, look: Callable[[], Found | None], patience_s: float = PATIENCE_S) -> Found:
    give_up_s = time.monotonic() + patience_s
    while not (found := look()):
        if time.monotonic() > give_up_s:
            raise TimeoutError(f"Waited {patience_s:g} s for {what}.")
        time.sleep(0.05)
    return found


def comes_true(look: Callable[[], object], patience_s: float = PATIENCE_S) -> bool:
    with suppress(TimeoutError):
        return bool(wait_for("", look, patience_s))
    return False


def _children_of(pid: int) -> list[int]:
    threads = os.listdir(f"/proc/{pid}/task") if of_process(pid, "stat") else ()  # noqa: PTH208
    return [int(child) for thread in threads for child in of_process(pid, f"task/{thread}/children").split()]


def resident_mb(pid: int) -> float:
    return int(of_process(pid, "statm").split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


class Demo:
    def __init__(self, data: Path, speed: float, environment: Mapping[str, str] | None = None) -> None:
        self.data, self.address, self.kiosk_path = data, "", ""
        self.printed: list[str] = []
        own = {name: value for name, value in os.environ.items() if not name.startswith(("DJANGO_", "EMLANE_"))}
        self._speed, self._environment = speed, own | dict(environment or {})

    def __enter__(self) -> Self:
        self.start()
        try:
            self.await_answer()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_error: object) -> None:
        self._process.terminate()
        self._process.wait()
        self._reader.join()

    def start(self) -> None:
        """On the port that it had before."""
        flags = [f"--data={self.data}", f"--port={self.address.rpartition(':')[2] or 0}", f"--speed={self._speed}"]
        self._process = subprocess.Popen(
            [*EMLANE, "demo", "--manual", *flags],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=self._environment,
        )
        self._reader = Thread(target=self._read, args=(self._process,), daemon=True)
        self._reader.start()

    def _read(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdout
        with process.stdout:
            for line in process.stdout:
                self.printed.append(line)
                if found := re.search(r"(http://[\d.:]+)(/kiosk/\S*)", line):
                    self.kiosk_path, self.address = found[2], found[1]

    def await_answer(self) -> None:
        def answers() -> bool:
            if self._process.poll() is not None:
                raise RuntimeError("The lane ended:\n" + "".join(self.printed[-40:]))
            with suppress(OSError):
                return bool(self.address and Browser(self.address).get("/sign-in/"))
            return False

        wait_for("the lane to answer", answers)

    def pid_of(self, name: str) -> int:
        def find() -> int | None:
            children = _children_of(self._process.pid)
            return next((pid for pid in children if CHILDREN[name] in of_process(pid, "cmdline")), None)

        return wait_for(f"the {name} process", find)

    def kill(self, name: str) -> None:
        """One child, or with "all" the supervisor and all that it started, as a power cut does."""
        pids = [self._process.pid if name == "all" else self.pid_of(name)]
        handles = []
        for pid in pids:
            with suppress(ProcessLookupError, FileNotFoundError):
                handles.append(os.pidfd_open(pid))
                if name == "all":  # so that none sees another die, and tidies up
                    signal.pidfd_send_signal(handles[-1], signal.SIGSTOP)
                    pids += _children_of(pid)
        for handle in reversed(handles):
            with suppress(ProcessLookupError):
                signal.pidfd_send_signal(handle, signal.SIGKILL)
        for handle in handles:
            select.select([handle], [], [])
            os.close(handle)
        if name == "all":
            self._process.wait()

    @contextmanager
    def hung(self, name: str) -> Iterator[None]:
        """Worse than dead, since the supervisor sees nothing to start again."""
        signal.pidfd_send_signal(handle := os.pidfd_open(self.pid_of(name)), signal.SIGSTOP)
        try:
            yield
        finally:
            with suppress(ProcessLookupError):
                signal.pidfd_send_signal(handle, signal.SIGCONT)
            os.close(handle)

    def rows(self, query: str, *values: object) -> list[Any]:
        """Read only, so that the lane itself must mend what a kill left."""
        address = f"{(self.data / 'emlane.sqlite3').as_uri()}?mode=ro"
        with closing(sqlite3.connect(address, timeout=30, uri=True)) as database:
            return database.execute(query, values).fetchall()

    def outstanding_tasks(self) -> int:
        return len(self.rows("SELECT 1 FROM inspections_task WHERE done_at IS NULL"))

    def verify(self) -> list[str]:
        """What `emlane verify` objects to."""
        command = [*EMLANE, "verify", f"--data={self.data}"]
        done = subprocess.run(command, capture_output=True, text=True, env=self._environment, check=False)
        return ((done.stdout + done.stderr).splitlines() or ["It said nothing."]) if done.returncode else []
