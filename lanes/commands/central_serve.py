"""One machine's share of a central server: web processes, workers and the sweep. Import it once Django has started."""

import socket
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Sequence

from django.db import DatabaseError, InterfaceError, connection
from redis.exceptions import RedisError

from lanes.central.jobs import sweep
from lanes.commands import processes
from lanes.commands.errors import CommandError
from lanes.commands.serve import allow_any_name, claim_port, refuse_unusable_certificate, shown_address, stop_signals
from lanes.commands.supervisor import Child, Supervisor
from lanes.datafolder import DataFolder
from lanes.network.addresses import EVERYWHERE
from lanes.words import gettext as _

ROUND_S, COMPLAIN_AFTER_S = 0.25, 5
THREADS = 4  # in each web process, so that a lane on a slow line holds up no other


def _web(options: Namespace, port: int) -> Child:
    host = f"[{options.host}]" if ":" in options.host else options.host
    flags = {"bind": f"{host}:{port}", "workers": options.web, "threads": THREADS, "timeout": 120}
    flags |= {"graceful-timeout": 5, "log-level": "warning", "config": "python:lanes.central"}  # none from this folder
    if options.tls_certificate:
        flags |= {"certfile": options.tls_certificate, "keyfile": options.tls_key or options.tls_certificate}
        refuse_unusable_certificate(options.tls_certificate, options.tls_key)
    words = [f"--{name}={value}" for name, value in flags.items()]
    return Child(
        "web", [*processes.PYTHON, "gunicorn", *words, "--preload", "--no-control-socket", "lanes.central.wsgi"]
    )


def _listens(host: str, port: int) -> bool:
    try:
        socket.create_connection((EVERYWHERE.get(host, host), port), timeout=1).close()
    except OSError:
        return False
    return True


class _Sweeper:
    def __init__(self) -> None:
        self._failing_since_s: float | None = None
        self._has_complained = False

    def sweep(self) -> None:
        try:
            sweep()
        except (DatabaseError, InterfaceError, RedisError, OSError) as error:
            connection.close()
            self._failing_since_s = self._failing_since_s or time.monotonic()
            if not self._has_complained and time.monotonic() - self._failing_since_s > COMPLAIN_AFTER_S:
                message = _("The queue or the database cannot be reached, and work is waiting: %(cause)s")
                print(message % {"cause": error}, file=sys.stderr)
                self._has_complained = True
        else:
            self._failing_since_s, self._has_complained = None, False


def serve_central(
    folder: DataFolder,
    options: Namespace,
    when_ready: Callable[[str], Sequence[Child] | None],
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    """`when_ready` is given the address, or none where there are only workers. It may return more to look after."""
    if not (options.web or options.workers):
        raise CommandError(_("With no web process and no worker there is nothing to run."))
    port = claim_port(options.host, options.port) if options.web else 0
    allow_any_name(options.host)
    web = [_web(options, port)] if options.web else []
    workers = [Child("worker", [*processes.PYTHON, "lanes.central.worker"]) for _each in range(options.workers)]
    signals, sweeper, is_announced = stop_signals(), _Sweeper(), False
    with (
        processes.queue(folder, is_wanted=bool(workers)) as queue,
        Supervisor([*queue, *workers, *web]) as supervisor,
    ):
        while not signals:
            supervisor.tend()
            if not is_announced and (not web or _listens(options.host, port)):
                address = shown_address(options.host, port, "https" if options.tls_certificate else "http")
                supervisor.children = [*supervisor.children, *(when_ready(address if web else "") or ())]
                is_announced = True
            if workers:
                sweeper.sweep()
            meanwhile()
            time.sleep(ROUND_S)
