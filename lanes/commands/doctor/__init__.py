"""emlane doctor. It only looks: it migrates nothing, opens no port, and calls no central server."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from lanes.commands.boot import act_as_owner, chosen_folder, refuse_half_restored, start_django, station_time
from lanes.commands.doctor import pc
from lanes.commands.doctor.finding import Finding, Grade, mend
from lanes.commands.errors import CommandError
from lanes.datafolder import DataFolder
from lanes.words import gettext as _

Check = tuple[str, Callable[[], Iterable[Finding]]]


def run(options: Namespace) -> int:
    folder = chosen_folder(options)
    if folder.central_database.exists():
        raise CommandError(_("%(folder)s holds a central server. Choose another folder.") % {"folder": folder.root})
    act_as_owner(folder)
    marks = {Grade.WELL: _("ok"), Grade.ADVICE: _("note"), Grade.MEND: _("MEND")}
    to_mend = 0
    for title, check in _checks(folder, options.language):
        for finding in _findings(check):
            print(f"[{marks[finding.grade]}]\t{title}: {finding.what}")
            if finding.how:
                print(f"\t→ {finding.how}")
            to_mend += finding.grade == Grade.MEND
    print(_("Things to mend: %(count)d.") % {"count": to_mend} if to_mend else _("Nothing needs mending."))
    return int(bool(to_mend))


def _findings(check: Callable[[], Iterable[Finding]]) -> Iterator[Finding]:
    try:
        yield from check()
    except Exception as error:  # it is run when things are broken, and the other checks must still be made
        yield mend(_("It could not be checked: %(cause)s") % {"cause": error}, _("Run emlane verify."))


def _checks(folder: DataFolder, language: str) -> Iterator[Check]:
    yield _("Fonts"), pc.fonts
    yield _("Disk"), partial(pc.disk, folder)
    if obstacle := _open(folder, language):
        yield _("Database"), lambda: [obstacle]
        return
    from lanes.commands.doctor import lane, ports, printer, queue
    from lanes.station.models import Station

    yield _("Database"), partial(lane.database, folder)
    yield _("Key"), partial(lane.key, folder)
    yield _("Ports"), lambda: ports.simulated() if folder.demo_marker.exists() else ports.of_the_station()
    yield _("Printer"), lambda: printer.check(Station.load().printer)
    yield _("Clock"), partial(lane.clock, folder)
    yield _("Task queue"), partial(queue.check, folder)
    yield _("Backups"), partial(lane.backups, folder)
    yield _("Central server"), partial(lane.central_link, folder)


def _open(folder: DataFolder, language: str) -> Finding | None:
    """What keeps the lane's own checks from being made."""
    try:
        station_time()
    except CommandError as error:
        return mend(str(error), _("Change it where the lane is started, or leave it out."))
    try:
        refuse_half_restored(folder)
        if not folder.database.is_file():
            what = _("%(folder)s holds no lane's database. Check --data.") % {"folder": folder.root}
            return mend(what, _("Set a new lane up with emlane init, or bring one back with emlane restore."))
        start_django(folder, language, migrate=False)
    except CommandError as error:
        return mend(str(error), _("Stop the lane, and run emlane restore."))
    except OSError as error:
        return mend(str(error), _("Run this as the user who runs the lane, who must own all of the data folder."))
    return None
