"""A PostgreSQL server of its own, on a Unix socket in a scratch folder. The tests use it too."""

import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

import psycopg

USER = "emlane"


def _program(name: str) -> str:
    packaged = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    if not (found := str(packaged[-1]) if packaged else shutil.which(name)):
        raise RuntimeError("PostgreSQL is not installed. Run scripts/setup --dev.")
    return found


class Postgres:
    def __init__(self, folder: Path, *, is_durable: bool) -> None:
        self.folder, self._settings = folder, [] if is_durable else ["--fsync=off"]
        self._as: dict[str, Any] = {"cwd": folder}
        if os.geteuid() == 0:  # it will not run as root
            shutil.chown(folder, "nobody")
            self._as["user"] = "nobody"
        initdb = [_program("initdb"), "-D", "data", "-U", USER, "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run(initdb, stdout=subprocess.DEVNULL, check=True, **self._as)
        self.start()

    def start(self) -> None:
        command = [_program("postgres"), "-D", "data", "-k", str(self.folder), "--listen_addresses=", *self._settings]
        command += ["--log_min_messages=log", "--log_min_error_statement=panic", "--log_checkpoints=off"]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **self._as)
        said = ""
        for line in self.process.stderr or ():
            said += line
            if "ready to accept connections" in line:
                # Somebody must go on reading, or it would stop once the pipe is full.
                subprocess.Popen(["cat"], stdin=self.process.stderr, stdout=subprocess.DEVNULL)
                return
        raise RuntimeError(f"PostgreSQL did not start:\n{said}")

    def stop(self) -> None:
        self.process.send_signal(signal.SIGINT)
        self.process.wait()

    def url(self, name: str = "postgres") -> str:
        return f"postgresql://{USER}@{quote(str(self.folder), safe='')}/{name}"

    def new_database(self, name: str) -> str:
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@contextmanager
def own_postgres(*, is_durable: bool = True) -> Iterator[Postgres]:
    with tempfile.TemporaryDirectory(prefix="emlane-postgres-") as folder:
        server = Postgres(Path(folder), is_durable=is_durable)
        try:
            yield server
        finally:
            server.stop()
