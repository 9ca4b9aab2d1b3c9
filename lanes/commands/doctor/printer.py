"""The printer, as CUPS sees it. Nothing is printed."""

import os
import subprocess
from collections.abc import Iterator

from lanes.commands.doctor.finding import Finding, advice, mend, well
from lanes.words import gettext as _
from reports.printing import TIMEOUT_S


def _lpstat(*arguments: str) -> tuple[bool, str]:
    english = os.environ | {"LC_ALL": "C", "LANG": "C", "LANGUAGE": ""}
    done = subprocess.run(
        ["lpstat", *arguments], capture_output=True, text=True, errors="replace", timeout=TIMEOUT_S, env=english
    )
    return done.returncode == 0, done.stdout


def check(printer: str) -> Iterator[Finding]:
    if not printer:
        yield advice(_("With no printer named, reports are stored and not printed."), _("Enter it under Settings."))
        return
    try:
        yield from _of_queue(printer)
    except FileNotFoundError:
        what = _("CUPS is not installed. Install the packages cups and cups-client.")
        yield mend(what, _("With no internet, run the bundle's installer again."))
    except subprocess.TimeoutExpired:
        yield _silent()


def _run(command: str) -> str:
    return _("Run: %(command)s") % {"command": command}


def _silent() -> Finding:
    return mend(_("CUPS did not answer."), _run("sudo systemctl restart cups"))


def _of_queue(printer: str) -> Iterator[Finding]:
    facts = {"printer": printer}
    if "is running" not in _lpstat("-r")[1]:
        yield _silent()
        return
    is_known, state = _lpstat("-p", printer)
    if not is_known:
        how = _("Add it in CUPS, or enter under Settings a name that lpstat -p lists.")
        yield mend(_("CUPS has no printer %(printer)s.") % facts, how)
    elif f"{printer} disabled".lower() in state.lower():
        how = _("Check its power, cable and paper.") + " " + _run(f"sudo cupsenable {printer}")
        yield mend(_("%(printer)s is stopped.") % facts, how)
    elif "not accepting" in _lpstat("-a", printer)[1]:
        yield mend(_("%(printer)s refuses jobs.") % facts, _run(f"sudo cupsaccept {printer}"))
    elif jobs := len(_lpstat("-o", printer)[1].splitlines()):
        what = _("Jobs waiting for %(printer)s: %(count)d.") % {"printer": printer, "count": jobs}
        yield advice(what, _("Check its power, cable and paper."))
    else:
        yield well(_("%(printer)s takes jobs.") % facts)
