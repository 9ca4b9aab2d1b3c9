"""emlane demo --central: a month of simulated lanes, and one live lane to lock, unlock and watch."""

import os
import time
from argparse import Namespace
from collections.abc import Sequence

from lanes.commands import central, system_packages
from lanes.commands.boot import chosen_folder
from lanes.commands.errors import CommandError
from lanes.commands.supervisor import Child
from lanes.datafolder import DataFolder, default_root
from lanes.words import gettext as _

CENTRAL, CODE = "EMLANE_DEMO_CENTRAL", "EMLANE_DEMO_ENROLMENT_CODE"
CALL_IN_EVERY_S = 20


def run(options: Namespace, host: str, port: int) -> int:
    options.data = options.data or default_root("emlane-central-demo")
    folder = chosen_folder(options)
    if folder.central_database.exists() and not folder.demo_marker.exists():
        raise CommandError(_("%(folder)s holds a central server. Choose another folder.") % {"folder": folder.root})
    if folder.database.exists():
        raise CommandError(_("%(folder)s holds a real lane. Choose another folder.") % {"folder": folder.root})
    system_packages.install_missing()
    folder.secret()
    with folder.lock("serve"):
        folder.demo_marker.touch()
        for name in ("EMLANE_DATABASE_URL", "EMLANE_QUEUE_URL"):  # its made-up history must never reach a real one
            os.environ.pop(name, None)
        central.start(folder, options)
        from lanes.commands.central_serve import serve_central

        demo = _Demo(folder, options)
        asked = Namespace(host=host, port=port, web=1, workers=1, tls_certificate=None)
        serve_central(folder, asked, demo.when_ready, demo.meanwhile)
    return 0


class _Demo:
    def __init__(self, folder: DataFolder, options: Namespace) -> None:
        from lanes.central.models import Officer
        from lanes.central.simulation import month
        from lanes.commands.demo_data import PASSWORD

        self._folder, self._options, self._call_at_s = folder, options, 0.0
        if not Officer.objects.exists():
            print(_("Simulating a month at a few lanes…"))
            month.furnish(PASSWORD)
        month.keep_in_touch()

    def when_ready(self, address: str) -> Sequence[Child]:
        from lanes.central import acts
        from lanes.central.models import Authority, Officer, Station
        from lanes.central.simulation.month import add_station
        from lanes.commands import demo_data, processes

        Authority.objects.update(public_address=address)
        acts.log("", "settings", None, address)
        station = Station.objects.filter(code=demo_data.STATION_CODE).first() or add_station(
            demo_data.STATION_CODE, demo_data.STATION_NAME, demo_data.ACCOUNTS, Officer.objects.all()[0].password
        )
        os.environ |= {CENTRAL: address, CODE: "" if station.lanes.exists() else acts.invite("", station, "01")}
        self._call_at_s = 0
        central.announce(address, self._folder.root)
        print(_("Demo: sign in as authority, with the password demo."))
        options = self._options
        flags = [f"--data={self._folder.root / 'lane'}", f"--speed={options.speed}", "--port=0"]
        flags += [f"--{name}" for name in ("manual", "morning") if getattr(options, name)]
        return [Child("lane", processes.emlane(options.language, "demo", *flags))]

    def meanwhile(self) -> None:
        from lanes.central.simulation import month

        if time.monotonic() >= self._call_at_s:
            self._call_at_s = time.monotonic() + CALL_IN_EVERY_S
            month.keep_in_touch()


def enrol_if_asked() -> None:
    """In the live lane's own process. The server's port may differ from last time."""
    from lanes.exchange.transport import LinkError
    from lanes.uplink.joining import enrol
    from lanes.uplink.link import Uplink

    if address := os.environ.get(CENTRAL):
        try:
            enrol(address, os.environ[CODE], None)
            Uplink().call_now()
        except LinkError as error:
            print(error)
