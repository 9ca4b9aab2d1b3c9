"""emlane restore"""

import shutil
import signal
from argparse import Namespace
from itertools import chain
from pathlib import Path

from lanes.backups import destination, making, numbers, restoring
from lanes.backups.giving_way import take_low_priority_beside
from lanes.backups.shelf import Backup, find_backup
from lanes.commands import verify
from lanes.commands.backup import warn_of_lacking
from lanes.commands.boot import (
    act_as_owner,
    chosen_folder,
    refuse_newer_release,
    set_django_up,
    start_django,
    station_time,
)
from lanes.commands.errors import CommandError
from lanes.commands.handover import sole_use_of
from lanes.datafolder import DataFolder
from lanes.evidence.values import tidy
from lanes.words import gettext as _

RESTORED, NUMBER_USED = "restore", "number_used"  # kinds of record


def run(options: Namespace) -> int:
    folder, given = chosen_folder(options), [_number(text) for text in options.last_number]
    if folder.central_database.exists():
        raise CommandError(_("%(folder)s holds a central server. Choose another folder.") % {"folder": folder.root})
    source = options.source.expanduser().resolve() if options.source else destination.usual(folder)
    act_as_owner(folder)
    take_low_priority_beside(folder)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    (backup := find_backup(source, folder)).check()
    print(_("Restoring from %(backup)s") % {"backup": backup.path})
    aside = restoring.place_to_set_aside(folder, station_time())
    if not options.replace and restoring.is_superseded(backup, folder):
        return _mend(backup, folder, aside, given, options.language)
    if not options.replace:
        _refuse_to_set_records_aside(backup, folder)
    folder.root.mkdir(mode=0o700, parents=True, exist_ok=True)
    with sole_use_of(folder):
        if not options.replace:  # the lane may have sealed one since
            _refuse_to_set_records_aside(backup, folder)
        return _replace(backup, folder, aside, given, options.language)


def _refuse_to_set_records_aside(backup: Backup, folder: DataFolder) -> None:
    if at_stake := restoring.records_at_stake(backup, folder):
        message = _(
            "%(folder)s has records that this backup does not: %(count)d. Nothing was changed. "
            "Restore into an empty folder, or add --replace to set them aside."
        )
        raise CommandError(message % {"folder": folder.root, "count": at_stake})


def _number(text: str) -> str:
    if not numbers.NUMBER.fullmatch(number := tidy(text)):
        message = _("%(text)s is not a record's number. Give it as a report prints it, such as 4401-01-20260105-0012.")
        raise CommandError(message % {"text": text})
    return number


def _mend(backup: Backup, folder: DataFolder, aside: Path, given: list[str], language: str) -> int:
    with making.explained(folder, folder.root):
        mended = restoring.mend(backup, folder, aside)
    warn_of_lacking(mended.lacking)
    message = _("The lane's database holds every record of the backup, so it was kept. Files put back: %(count)d.")
    print(message % {"count": len(mended.put_back)})
    _say_what_was_set_aside(aside)
    start_django(folder, language, migrate=bool(given))
    pass_over(given)
    if status := verify.report(folder):
        print(_("To go back to the backup's database, add --replace."))
    return status


def _replace(backup: Backup, folder: DataFolder, aside: Path, given: list[str], language: str) -> int:
    """The lane is made whole and verified beside the old one, which is untouched until then."""
    staged, at_stake = DataFolder(folder.root / ".restoring"), restoring.records_at_stake(backup, folder)
    shutil.rmtree(staged.root, ignore_errors=True)
    try:
        with making.explained(folder, folder.root):
            warn_of_lacking(restoring.stage(backup, folder, staged))
        set_django_up(staged, language, "lanes.site.settings")
        from django.db import connection

        from lanes.roadside.models import Import

        roots = (folder.root, *folder.root.glob(f"{restoring.SET_ASIDE}/*"), backup.store)
        _take_into_use(backup, at_stake, [*given, *chain.from_iterable(map(numbers.numbers_in, roots))])
        status, advice = verify.report(staged), _advice()
        known_imports = set(map(str, Import.objects.values_list("pk", flat=True)))
        connection.close()
        restoring.change_over(staged, folder, aside, known_imports)
    finally:
        shutil.rmtree(staged.root, ignore_errors=True)
    print(
        _("%(folder)s is restored to %(time)s.") % {"folder": folder.root, "time": f"{backup.made_at:%Y-%m-%d %H:%M}"}
    )
    _say_what_was_set_aside(aside)
    print(*advice, sep="\n")
    return status


def _take_into_use(backup: Backup, set_aside: int, seen_numbers: list[str]) -> None:
    """The restore is itself sealed, so that it cannot serve to drop a verdict unseen."""
    from django.core.management import call_command
    from django.db import DatabaseError

    from lanes.ledger.chain import append
    from lanes.ledger.keys import KeyUnusableError

    manifest = backup.manifest
    facts = {"made_at": manifest.made_at, "records": manifest.records, "ledger_sha256": manifest.ledger_sha256}
    try:
        refuse_newer_release(backup.path)
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        append(RESTORED, "ledger", {"backup": facts, "records_set_aside": set_aside})
        pass_over(seen_numbers)
    except KeyUnusableError as error:
        message = _("%(backup)s has no signing key. Nothing was changed. Choose an earlier backup.")
        raise CommandError(message % {"backup": backup.path}) from error
    except DatabaseError as error:
        raise CommandError(f"{backup.path}: {error}") from error


def pass_over(seen_numbers: list[str]) -> None:
    """A series goes on from the highest subject in the ledger, so sealing the last lost number skips them all."""
    from lanes import official_time
    from lanes.ledger.chain import append
    from lanes.ledger.models import Record

    for number in numbers.last_of_each_series(seen_numbers, official_time.today()):
        if not Record.objects.filter(subject=number).exists():
            append(NUMBER_USED, number, {})
            print(_("Today's numbers go on after %(number)s.") % {"number": number})


def _advice() -> list[str]:
    from lanes.roadside.models import Device
    from lanes.station.enrolment import is_enrolled

    advice = [_("Whatever was done after that time is not in this ledger. Run the day's checks again before testing.")]
    if Device.objects.exists():
        advice.append(_("Import the later roadside files again. Numbers of later passes and cases will be given anew."))
    if is_enrolled():
        advice.append(
            _("Tell the authority: the central server keeps the later records, and flags that they are gone.")
        )
    return advice


def _say_what_was_set_aside(aside: Path) -> None:
    if aside.exists():
        print(_("What was replaced is kept in %(folder)s. Do not remove it.") % {"folder": aside})
