"""The checks that read the lane's own state: its database, key, clock, backups and central link."""

import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from django.utils import timezone

from lanes import official_time
from lanes.backups import destination, files
from lanes.backups.errors import BackupError
from lanes.backups.making import database_bytes
from lanes.backups.shelf import Shelf
from lanes.backups.standing import Standing
from lanes.commands.doctor.finding import Finding, advice, mend, well
from lanes.datafolder import DataFolder
from lanes.exchange.messages import WRONG_CLOCK_S
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of, removed
from lanes.ledger.head import read_head
from lanes.ledger.models import Record
from lanes.quality.clock import TOLERANCE, clock_was_set
from lanes.station.enrolment import enrolment
from lanes.station.models import Station
from lanes.uplink.attention import troubles_of
from lanes.words import gettext as _


def database(folder: DataFolder) -> Iterator[Finding]:
    state = _("The lane is running.") if folder.is_running else _("The lane is not running.")
    if Station.load().name:
        yield well(state)
    else:
        yield mend(_("The station is not set up."), _("Run: %(command)s") % {"command": "emlane init"})


def key(folder: DataFolder) -> Iterator[Finding]:
    """Only the end of the chain. `verify` reads all of it."""
    restore, private = _("Run: %(command)s") % {"command": "emlane restore"}, files.private_fingerprint(folder.root)
    if not private or private != files.public_fingerprint(folder.root):
        path = keys.public_key_path() if private else keys.private_key_path()
        yield mend(_("The key %(file)s is missing or damaged. Restore it from a backup.") % {"file": path}, restore)
        return
    head, last = read_head(keys.public_key()), Record.objects.last()
    if last and (problem := damage(last, keys.public_key())):
        yield mend(f"{name_of(last)}: {problem}", _("Run emlane verify."))
    elif not head:
        what = _("%(file)s is missing or was changed, so the newest records may have been removed.")
        yield mend(what % {"file": files.HEAD}, restore)
    elif head.sequence > (newest := last.sequence if last else 0):
        yield mend(removed(newest + 1, head.sequence), restore)
    else:
        yield well(_("%(key)s signs this ledger.") % {"key": private})
    path = keys.private_key_path()
    if all(each.stat().st_mode & (stat.S_IROTH | stat.S_IXOTH) for each in (path, path.parent, folder.root)):
        yield mend(_("Other users of this PC can read it."), _("Run: %(command)s") % {"command": f"chmod 600 {path}"})


def _last_seen(folder: DataFolder) -> datetime | None:
    seen = [record.sealed_at - official_time.offset() for record in Record.objects.reverse()[:1] if record.is_readable]
    with suppress(OSError, ValueError):
        seen.append(datetime.fromisoformat((folder.root / "clock.mark").read_text(encoding="ascii")).astimezone())
    return max(seen, default=None)


def clock(folder: DataFolder) -> Iterator[Finding]:
    last, now = _last_seen(folder), timezone.localtime()
    shown = f"{now:%Y-%m-%d %H:%M:%S} ({timezone.get_current_timezone_name()})"
    set_it = _("Set it with timedatectl. If it goes wrong whenever the PC is off, change the PC's battery.")
    if last and now < last - TOLERANCE:
        what = _("It says %(now)s, but the lane has already seen %(last)s.")
        yield mend(what % {"now": shown, "last": f"{timezone.localtime(last):%Y-%m-%d %H:%M:%S}"}, set_it)
    elif clock_was_set():
        how = _("A technician or the authority must confirm the time. The locked lane's page leads there.")
        yield mend(_("It was set, and the lane is locked for that."), how)
    elif abs(out_s := official_time.offset().total_seconds()) > WRONG_CLOCK_S:
        what = _("The PC's clock is out by %(seconds)d s. Have it mended. Records are stamped by central time.")
        yield mend(what % {"seconds": abs(out_s)}, set_it)
    else:
        yield well(_("It says %(now)s. Compare that with a reliable clock.") % {"now": shown})


def backups(folder: DataFolder) -> Iterator[Finding]:
    if folder.demo_marker.exists():
        return
    place, standing, now = destination.usual(folder), Standing.load(folder), timezone.localtime()
    first, back_up = Record.objects.first(), _("Run: %(command)s") % {"command": "emlane backup"}
    elsewhere = _("Name a folder on another disk in EMLANE_BACKUPS, or with emlane serve --backups.")
    try:
        destination.check_is_there(folder, place)
        destination.check_room(place if place.exists() else folder.root, database_bytes(folder))
    except BackupError as error:
        yield mend(str(error), elsewhere)
        return
    if place.exists() and not os.access(place, os.W_OK | os.X_OK):
        yield mend(_("%(file)s cannot be written.") % {"file": place}, _("Give it to the user who runs the lane."))
    elif troubles := list(standing.troubles(now, first.sealed_at if first and first.is_readable else None)):
        yield mend(" ".join(troubles), back_up)
    elif not standing.good_at:
        yield advice(standing.last_good(now), back_up)
    elif not Shelf.of(folder, place).backups():
        yield mend(_("%(folder)s has no backup of this lane.") % {"folder": place}, back_up)
    else:
        yield well(standing.last_good(now))
    if destination.shares_a_disk(folder, place):
        yield advice(
            _("%(folder)s is on the lane's own disk, and would be lost with it.") % {"folder": place}, elsewhere
        )


def central_link(folder: DataFolder) -> Iterator[Finding]:
    """As the lane last found it. Calling in would carry out directives."""
    if not (link := enrolment()):
        return
    how = _("Check the network and %(address)s. Then use Contact it now under Maintenance, or emlane sync.")
    how %= {"address": link.address}
    if troubles := list(troubles_of(link)):
        yield mend(" ".join(troubles), how)
    elif folder.is_running and not link.has_link:
        yield mend(_("The central server has not answered in the last minutes."), how)
    else:
        waiting = Record.objects.filter(sequence__gt=link.sent_through).count()
        yield well(_("No trouble at the last contact. Records still to be sent: %(count)d.") % {"count": waiting})
    if not link.is_software_approved:
        yield mend(_("The authority has not approved this release."), _("Install one that it has approved."))
