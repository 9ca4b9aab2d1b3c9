"""The real `emlane` command, in real processes on loopback."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

EMLANE = [sys.executable, "-m", "lanes"]


def clean_environment(**extra):
    ours = ("EMLANE_", "DJANGO_", "LC_", "LANG")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return kept | {"LANG": "C.UTF-8"} | extra


def emlane(*arguments, stdin="", **environment):
    command = [*EMLANE, *map(str, arguments)]
    env = clean_environment(**environment)
    return subprocess.run(command, input=stdin, capture_output=True, text=True, env=env, timeout=150, check=False)


def children_of(pid):
    """Each child's command line, by its process id."""
    pids = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return {int(child): Path(f"/proc/{child}/cmdline").read_text().replace("\0", " ") for child in pids}


class Server:
    """`emlane serve` or `emlane demo`, from its start until it has printed its addresses."""

    def __init__(self, *arguments, port=0, command=EMLANE, cwd=None, ready="/manage/"):
        self.process = subprocess.Popen(
            [*command, *map(str, arguments), "--port", str(port)],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=clean_environment(),
            cwd=cwd,
        )
        self.printed = ""
        self.read_until(ready)
        self.kiosk_url = "".join(re.findall(r"http://\S+/kiosk/\S*", self.printed)[:1])
        self.central_url = "".join(re.findall(r"(https?://\S+)/proof/", self.printed)[:1])
        self.url = self.kiosk_url.partition("/kiosk/")[0]

    def read_until(self, text):
        for line in self.process.stdout:
            self.printed += line
            if text in line:
                return
        raise AssertionError(f"It ended without saying {text!r}:\n{self.printed}")

    def child(self, name):
        return next(pid for pid, command in children_of(self.process.pid).items() if name in command)

    def kill(self):
        """It and all that it started, as a power cut does."""
        pids = [self.process.pid]
        for pid in pids:
            os.kill(pid, signal.SIGSTOP)
            pids += children_of(pid)
        for pid in pids:
            os.kill(pid, signal.SIGKILL)
        self.printed += self.process.communicate()[0]

    def stop(self):
        if not self.process.stdout.closed:
            self.process.send_signal(signal.SIGINT)
            self.printed += self.process.stdout.read()
            self.process.stdout.close()
        return self.process.wait(60)

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.stop()
