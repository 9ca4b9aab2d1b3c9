"""What a report needs from the operating system: Pango and a Chinese font."""

import ctypes
import os
import shutil
import subprocess

from lanes.commands.errors import CommandError
from lanes.words import gettext as _
from reports.fonts import has_chinese_font

_LIBRARIES = {
    "libpango-1.0.so.0": "libpango-1.0-0",
    "libpangoft2-1.0.so.0": "libpangoft2-1.0-0",
    "libharfbuzz-subset.so.0": "libharfbuzz-subset0",
}
_OPTIONAL = {"libharfbuzz-subset0"}  # it only makes a PDF faster, and older releases do not package it


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _absent() -> list[str]:
    packages = [package for library, package in _LIBRARIES.items() if not _loads(library)]
    return packages + ([] if has_chinese_font() else ["fontconfig", "fonts-noto-cjk"])


def missing() -> list[str]:
    return [package for package in _absent() if package not in _OPTIONAL]


def advice(packages: list[str]) -> str:
    return _("Reports cannot be made until you run: sudo apt-get install %(packages)s") % {
        "packages": " ".join(packages)
    }


def install_missing() -> None:
    if not (packages := missing()):
        return
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    if not all(map(shutil.which, ("apt-get", *as_root))):
        raise CommandError(advice(packages))
    print(_("Installing: %(packages)s") % {"packages": " ".join(packages)}, flush=True)
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
    install = [*apt, "install", "-y", "--no-install-recommends"]
    for command in ([*apt, "update"], [*install, *packages], [*install, *_OPTIONAL]):
        subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
    if still_missing := missing():
        raise CommandError(advice(still_missing))


if __name__ == "__main__":
    try:
        install_missing()
    except CommandError as failure:
        raise SystemExit(str(failure)) from None
