"""A real server on loopback, and a client of its pages and sockets."""

import os
import re
import signal
import sqlite3
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from http.cookiejar import CookieJar
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from websockets.sync.client import ClientConnection, connect

EMLANE = (sys.executable, "-m", "lanes", "--lang", "en")
PASSWORD = "a benchmark's password"


def set_up(data: Path) -> None:
    names = {"station": "Bench", "station-code": "B1", "lane": "1", "username": "manager", "name": "M", "badge": "B1"}
    flags = [f"--{name}={value}" for name, value in names.items()]
    init = [*EMLANE, "init", f"--data={data}", *flags, "--password-stdin"]
    subprocess.run(init, input=PASSWORD.encode(), stdout=subprocess.DEVNULL, check=True)


def stored(data: Path, query: str, *values: object) -> list[Any]:
    with closing(sqlite3.connect(data / "emlane.sqlite3", timeout=30)) as database, database:
        return database.execute(query, values).fetchall()


class Server:
    def __init__(self, process: "subprocess.Popen[str]", last_words: str) -> None:
        self.process, self.printed = process, ""
        for line in process.stdout or ():
            self.printed += line
            if last_words in line:
                break
        else:
            raise RuntimeError(f"The server did not start:\n{self.printed}")
        self.address = re.findall(r"http://[\d.:]+", self.printed)[0]
        self.kiosk_path = "".join(re.findall(r"/kiosk/\S*", self.printed))

    def pids(self) -> dict[int, str]:
        """It and all that it started, each with its command line."""
        pids = [self.process.pid]
        for pid in pids:
            pids += map(int, of_process(pid, f"task/{pid}/children").split())
        return {pid: of_process(pid, "cmdline") for pid in pids}

    def pid_of(self, name: str) -> int | None:
        return next((pid for pid, command in self.pids().items() if name in command), None)

    def megabytes(self) -> float:
        """Proportional set size, so that what the processes share counts once."""
        sizes_kb = (re.findall(r"^Pss: +(\d+)", of_process(pid, "smaps_rollup"), re.MULTILINE) for pid in self.pids())
        return sum(int(size[0]) for size in sizes_kb if size) * 1024 / 1e6


def of_process(pid: int, name: str) -> str:
    try:
        return Path(f"/proc/{pid}/{name}").read_text()
    except OSError:
        return ""


@contextmanager
def served(command: str, data: Path, *flags: str, environment: Mapping[str, str] | None = None) -> Iterator[Server]:
    own = {name: value for name, value in os.environ.items() if not name.startswith(("DJANGO_", "EMLANE_"))}
    words = [*EMLANE, command, f"--data={data}", "--port=0", *flags]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=environment or own) as process:
        try:
            yield Server(process, {"central": "Authority", "demo": "token"}.get(command, "/manage/"))
        finally:
            process.send_signal(signal.SIGTERM)
            process.communicate()


class Browser:
    def __init__(self, address: str) -> None:
        self.address, self._jar = address, CookieJar()
        self._opener = build_opener(HTTPCookieProcessor(self._jar), ProxyHandler({}))

    def get(self, path: str, data: bytes | None = None) -> str:
        with self._opener.open(self.address + path, data, timeout=60) as response:
            return str(response.read().decode())

    def post(self, path: str, **data: object) -> str:
        token = next(cookie.value for cookie in self._jar if cookie.name == "csrftoken")
        return self.get(path, urlencode(data | {"csrfmiddlewaretoken": token}).encode())

    def sign_in(self, username: str = "manager", password: str = PASSWORD) -> Self:
        self.get("/sign-in/")
        self.post("/sign-in/", username=username, password=password)
        return self

    @property
    def cookies(self) -> dict[str, str]:
        return {"Cookie": "; ".join(f"{cookie.name}={cookie.value}" for cookie in self._jar)}

    def socket(self, name: str, **options: Any) -> ClientConnection:
        address = f"{self.address.replace('http', 'ws')}/ws/{name}/"
        return connect(address, additional_headers=self.cookies, proxy=None, **{"max_queue": None} | options)
