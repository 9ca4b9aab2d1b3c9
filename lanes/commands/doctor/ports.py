"""The instruments' ports, as the file system shows them. None is opened: that alone can reset an instrument."""

import grp
import os
import stat
from collections.abc import Iterator, Mapping
from pathlib import Path

from lanes.commands.doctor.finding import Finding, advice, mend, well
from lanes.runner.config import Connection, Wiring
from lanes.words import gettext as _
from reports import terms

BY_ID = Path("/dev/serial/by-id")
_NUMBERED_AS_PLUGGED = ("ttyUSB", "ttyACM")


def simulated() -> Iterator[Finding]:
    yield well(_("The demo runs on the simulated rig, so its ports and rig figures are not used."))


def of_the_station() -> Iterator[Finding]:
    from lanes.evaporative.models import Enclosure
    from lanes.station.models import Station

    enclosure = Enclosure.objects.first()
    its_ports = {"enclosure": enclosure.controller_port, "fid": enclosure.fid_port} if enclosure else {}
    return check(Station.load().wiring(), others=its_ports)


def check(wiring: Wiring, by_id: Path = BY_ID, others: Mapping[str, str] | None = None) -> Iterator[Finding]:
    taken: set[str] = set()
    ports = {kind: each.port for kind, each in vars(wiring).items() if isinstance(each, Connection)}
    for kind, port in {**ports, **(others or {})}.items():
        name = terms.term(terms.INSTRUMENTS, kind)
        if not port:
            yield mend(terms.fault_text(kind, "not_set_up"), _("Enter it under Settings."))
            continue
        if not port.startswith("/"):
            found = advice(_("It is not a device's path, so it was not checked."), _("See the status page."))
        elif (device := os.path.realpath(port)) in taken:
            found = mend(_("Another instrument is already on this port."), _("Give each its own under Settings."))
        else:
            taken.add(device)
            found = _of_device(Path(port), by_id)
        yield found._replace(what=f"{name} ({port}): {found.what}")


def _of_device(port: Path, by_id: Path) -> Finding:
    stable_names = sorted(by_id.glob("*"))
    if not os.access(port, os.F_OK):
        how = _("Plug its cable in, or change the port under Settings.")
        if stable_names:
            how += " " + _("Plugged in now: %(ports)s") % {"ports": " ".join(map(str, stable_names))}
        return mend(_("There is no such port."), how)
    found, device = port.stat(), port.resolve()
    if not stat.S_ISCHR(found.st_mode):
        return mend(_("It is not a serial port."), _("Plug its cable in, or change the port under Settings."))
    if not os.access(port, os.R_OK | os.W_OK):
        how = _("Run sudo usermod -aG %(group)s USER for the user who runs the lane, and restart the PC.")
        return mend(_("This user may not open it."), how % {"group": _group_of(found.st_gid)})
    if port.name.startswith(_NUMBERED_AS_PLUGGED):
        what = _("This name can go to another instrument when a cable is plugged in again.")
        if stable := next((each for each in stable_names if each.resolve() == device), None):
            return mend(what, _("Enter %(port)s under Settings.") % {"port": stable})
        return advice(what, _("Enter its name in /dev/serial/by-path under Settings, and keep it in that socket."))
    if str(device).startswith("/dev/pts/"):
        return advice(
            _("It is a simulator's, so records are marked as simulated."),
            _("Enter the instrument's own port under Settings."),
        )
    return well(_("It is there, and may be opened."))


def _group_of(group_id: int) -> str:
    try:
        return grp.getgrgid(group_id).gr_name if group_id else "dialout"
    except KeyError:
        return "dialout"
