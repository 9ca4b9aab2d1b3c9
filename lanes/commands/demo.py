"""emlane demo"""

import os
import subprocess
import sys
from argparse import Namespace

from lanes.commands import demo_central, system_packages
from lanes.commands.boot import chosen_folder, start_django
from lanes.commands.errors import CommandError
from lanes.commands.serve import announce, claim_port, serve
from lanes.datafolder import DataFolder, default_root
from lanes.words import gettext as _

HOST = "127.0.0.1"  # never anywhere else: the demo's passwords are public
USUAL_PORT, USUAL_CENTRAL_PORT = 8000, 8100


def run(options: Namespace) -> int:
    if getattr(options, "central", False):
        return demo_central.run(options, HOST, _port(options.port, USUAL_CENTRAL_PORT))
    options.data = options.data or default_root("emlane-demo")
    folder = chosen_folder(options)
    if (folder.database.exists() or folder.central_database.exists()) and not folder.demo_marker.exists():
        raise CommandError(_("%(folder)s holds a real lane. Choose another folder.") % {"folder": folder.root})
    system_packages.install_missing()
    folder.secret()
    with folder.lock("serve"):
        port = _port(options.port)
        folder.demo_marker.touch()
        os.environ |= {"EMLANE_DEMO_SPEED": str(options.speed), "EMLANE_DEMO_AUTOPILOT": f"{not options.manual:d}"}
        os.environ["EMLANE_DEMO_MORNING"] = f"{options.morning:d}"
        start_django(folder, options.language)
        from lanes.commands import demo_data
        from lanes.commands.demo_road import DemoRoad

        kiosk_query = f"?key={demo_data.furnish(is_morning=options.morning)}"
        demo_central.enrol_if_asked()
        token, is_new = demo_data.furnish_roadside()
        road = DemoRoad(token, is_new=is_new)

        def when_ready(address: str) -> None:
            road.address = address
            _announce(address, folder, kiosk_query, token)
            if not options.manual:
                _open_browser(f"{address}/kiosk/{kiosk_query}")

        serve(folder, HOST, port, when_ready, road.drive)
    return 0


def _port(chosen: int | None, usual: int = USUAL_PORT) -> int:
    if chosen is not None:
        return claim_port(HOST, chosen)
    try:
        return claim_port(HOST, usual)
    except CommandError:
        return claim_port(HOST, 0)


def _announce(address: str, folder: DataFolder, kiosk_query: str, token: str) -> None:
    from lanes.commands.demo_data import ACCOUNTS, PASSWORD

    announce(address, folder, kiosk_query)
    print("  {:<9}\t{}/roadside/".format(_("Roadside"), address))
    print("  {:<9}\t{}/evaporative/".format(_("Evaporative"), address))
    print(_("Demo sign-ins (code / password):"))
    for username in ACCOUNTS:
        print(f"  {username} / {PASSWORD}")
    print(_("The lane's password: ") + PASSWORD)
    print(_("The roadside device's token: ") + token)
    print(_("Open the kiosk to watch simulated vehicles being tested. Sign in on the tablet to take over."))


def _open_browser(address: str) -> None:
    if sys.stdout.isatty() and (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        command = [sys.executable, "-m", "webbrowser", address]
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True)
