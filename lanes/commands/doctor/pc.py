"""The checks that need no lane: fonts and the disk."""

import os
import shutil
from collections.abc import Iterator

from lanes.commands import system_packages
from lanes.commands.doctor.finding import Finding, advice, mend, well
from lanes.datafolder import DataFolder
from lanes.words import gettext as _

LEAST_FREE_GB, AMPLE_FREE_GB = 1, 5
LEAST_FREE_INODES = 10_000


def fonts() -> Iterator[Finding]:
    if missing := system_packages.missing():
        how = _("With no internet, run the bundle's installer again.")
        yield mend(system_packages.advice(missing), how)
    else:
        yield well(_("Pango and a Chinese font are installed."))


def disk(folder: DataFolder) -> Iterator[Finding]:
    nearest = next(path for path in (folder.root, *folder.root.parents) if os.access(path, os.F_OK))
    free_gb, volume = shutil.disk_usage(nearest).free / 1e9, os.statvfs(nearest)
    what = _("%(free_gb).1f GB are free for %(folder)s.") % {"free_gb": free_gb, "folder": folder.root}
    how = _("Move other files or the backups off this disk, or the data folder to a larger one. Remove no record.")
    if free_gb < LEAST_FREE_GB:
        yield mend(what, how)
    elif volume.f_files and volume.f_favail < LEAST_FREE_INODES:
        yield mend(_("The disk has room, but can hold hardly any more files."), how)
    else:
        yield advice(what, how) if free_gb < AMPLE_FREE_GB else well(what)
    if volume.f_flag & os.ST_RDONLY:
        how = _("Linux does this to a failing disk. Copy the data folder elsewhere, and have the disk checked.")
        yield mend(_("The disk is read-only."), how)
        return
    parts = (folder.database, *(folder.root / name for name in ("keys", "reports", "media", "run")))
    for path in (nearest, *parts):
        if os.access(path, os.F_OK) and not os.access(path, os.R_OK | os.W_OK):
            how = _("Run this as the user who runs the lane, who must own all of the data folder.")
            yield mend(_("%(file)s cannot be written.") % {"file": path}, how)
