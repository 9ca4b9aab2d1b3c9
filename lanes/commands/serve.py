"""emlane serve"""

import os
import signal
import socket
import ssl
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from lanes.backups import destination
from lanes.commands import handover, system_packages
from lanes.commands.boot import chosen_folder, start_django
from lanes.commands.errors import CommandError
from lanes.commands.supervisor import Supervisor
from lanes.datafolder import DataFolder
from lanes.network.addresses import EVERYWHERE, reachable_at, with_port
from lanes.words import gettext as _

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_ROUND_S = 0.1


def run(options: Namespace) -> int:
    folder = chosen_folder(options)
    if folder.demo_marker.exists():
        message = _("%(folder)s holds the demo, whose passwords are public. Run it with: emlane demo")
        raise CommandError(message % {"folder": folder.root})
    with folder.lock("serve"):
        port = claim_port(options.host, options.port)
        allow_any_name(options.host)
        _choose_https(options)
        destination.remember(folder, getattr(options, "backups", None))
        start_django(folder, options.language)
        from lanes.accounts.models import User
        from lanes.commands.nightly import Nightly
        from lanes.station.start_up import close_lane

        close_lane()
        if missing := system_packages.missing():
            print(system_packages.advice(missing), file=sys.stderr)
        if not User.objects.exists():
            print(_("Nobody can sign in yet. Set the station up with: emlane init"), file=sys.stderr)
        with closing(Nightly(folder, options.language)) as nightly, folder.lock(handover.OFFERED, wait=True):
            signals = serve(
                folder, options.host, port, lambda _shown: _announce_lane(options.host, port, folder), nightly.tend
            )
    if not signals:
        _start_afresh_after_restore(folder, options, port, signals)
    return 0


def _start_afresh_after_restore(folder: DataFolder, options: Namespace, port: int, signals: list[int]) -> None:
    """The same process, so that systemd and a terminal see no change. Its other options are in the environment."""
    from lanes.commands import processes

    print(_("The lane has stopped for a restore."), flush=True)
    while folder.is_locked(handover.ASKED) and not signals:
        time.sleep(_ROUND_S)
    if not signals:
        flags = [f"--data={folder.root}", f"--host={options.host}", f"--port={port}"]
        os.execv(sys.executable, processes.emlane(options.language, "serve", *flags))


def _choose_https(options: Namespace) -> None:
    given = {f"EMLANE_{name.upper()}": getattr(options, name, None) for name in ("tls_certificate", "tls_key")}
    os.environ |= {name: str(path.resolve()) for name, path in given.items() if path}
    os.environ["EMLANE_LISTENS_ON"] = options.host
    if getattr(options, "plain_http", False):
        os.environ["EMLANE_PLAIN_HTTP"] = "1"
    certificate, key = (os.environ.get(name) for name in given)
    if key and not certificate:
        raise CommandError(_("--tls-key needs --tls-certificate."))
    if certificate:
        refuse_unusable_certificate(certificate, key)


def refuse_unusable_certificate(certificate: Path | str, key: Path | str | None) -> None:
    try:
        ssl.create_default_context(ssl.Purpose.CLIENT_AUTH).load_cert_chain(certificate, key, password="")
    except OSError as error:
        raise CommandError(_("The certificate or its key cannot be used: %(cause)s") % {"cause": error}) from None


def _announce_lane(host: str, port: int, folder: DataFolder) -> None:
    from django.conf import settings

    scheme = "http" if host in _LOOPBACK or settings.PLAIN_HTTP else "https"
    announce(f"{scheme}://{with_port(reachable_at(host)[0], port)}", folder)
    if host in EVERYWHERE:
        print("  {:<9}\thttp://{}/".format(_("This PC"), with_port(EVERYWHERE[host], port)))
    if scheme == "https":
        print(_("Other devices must be paired: under Screens, or with emlane pair."))


def allow_any_name(host: str) -> None:
    if host not in _LOOPBACK:  # a station's PC has no fixed name
        os.environ.setdefault("EMLANE_ALLOWED_HOSTS", "*")


def stop_signals() -> list[int]:
    """It fills as they come."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup means it
            signal.signal(number, lambda received, _frame: signals.append(received))
    return signals


def shown_address(host: str, port: int, scheme: str = "http") -> str:
    shown = socket.gethostname() if host in EVERYWHERE else f"[{host}]" if ":" in host else host
    return f"{scheme}://{shown}:{port}"


def claim_port(host: str, port: int) -> int:
    """Refuses at once if the port is taken. Port 0 becomes a free one."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        message = _("Cannot listen on %(host)s:%(port)d (%(cause)s). Choose another with --port.")
        raise CommandError(
            message % {"host": host, "port": port, "cause": os.strerror(abs(error.errno or 0))}
        ) from None


def announce(address: str, folder: DataFolder, kiosk_query: str = "") -> None:
    print(_("emlane is running. Ctrl-C stops it. Data: %(folder)s") % {"folder": folder.root})
    for name, path in ((_("Kiosk"), f"/kiosk/{kiosk_query}"), (_("Tablet"), "/tablet/"), (_("Manager"), "/manage/")):
        print(f"  {name:<9}\t{address}{path}")


def serve(
    folder: DataFolder,
    host: str,
    port: int,
    when_ready: Callable[[str], None],
    meanwhile: Callable[[], None] = lambda: None,
) -> list[int]:
    """Returns the signals that have come. With none, it stopped because a restore asked."""
    from django.db import connection

    from lanes.commands import processes

    connection.close()
    signals, web, answering = stop_signals(), processes.web(host, port), None
    with processes.queue_and_worker(folder) as helpers, Supervisor([*helpers, web]) as supervisor:
        while not signals and not folder.is_locked(handover.ASKED):
            supervisor.tend()
            if web.process not in (None, answering) and _answers(EVERYWHERE.get(host, host), port):
                if answering:
                    print(_("The lane is answering again."), file=sys.stderr)
                else:
                    when_ready(shown_address(host, port))
                answering = web.process
            meanwhile()
            time.sleep(_ROUND_S)
    return signals


def _answers(host: str, port: int) -> bool:
    try:
        with closing(HTTPConnection(host, port, timeout=5)) as connection:
            connection.request("GET", "/start/")
            return connection.getresponse().status > 0
    except (OSError, HTTPException):
        return False
