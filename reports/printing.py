"""Handing a PDF to CUPS."""

import subprocess
from pathlib import Path

from django.utils.translation import gettext as _

TIMEOUT_S = 20


class PrintError(Exception):
    pass


def send_to_printer(printer: str, file: Path, title: str) -> None:
    """Once CUPS has the job it keeps it, even while the printer is off or out of paper."""
    command = ["lp", "-d", printer, "-t", title, "-o", "media=A4", "--", str(file)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=TIMEOUT_S, check=False)
    except FileNotFoundError:
        raise PrintError(_("CUPS is not installed. Install the packages cups and cups-client.")) from None
    except subprocess.TimeoutExpired:
        raise PrintError(_("CUPS did not answer.")) from None
    if done.returncode:
        message = _("The printer %(printer)s did not take the job: %(cause)s")
        raise PrintError(message % {"printer": printer, "cause": done.stderr.strip()})
