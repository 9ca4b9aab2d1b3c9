"""emlane replay"""

from argparse import Namespace
from dataclasses import asdict, is_dataclass
from pathlib import Path
from typing import Any

from instruments.drivers.capture import Capture, CaptureError, outcome_of, play, read_capture
from instruments.drivers.port import Fault
from lanes.commands.errors import CommandError
from lanes.words import gettext as _

MAX_BYTES = 8 << 20


def run(options: Namespace) -> int:
    capture = _read(options.file)
    for at_s, event in play(capture):
        print(f"{at_s:9.3f}  {_in_words(event)}")
    outcome = outcome_of(capture)
    print(_("Readings: %(readings)d. Faults: %(faults)d.") % (outcome | {"faults": len(outcome["faults"])}))
    if capture.expected not in (None, outcome):
        raise CommandError(_("The driver does not give what the capture's first line expects."), status=1)
    return 0


def _read(path: Path) -> Capture:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise CommandError(_("%(file)s is larger than 8 MB.") % {"file": path})
        # Only comments can be other than ASCII, so it does not matter whether they are GBK.
        is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        capture = read_capture(content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace"))
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from None
    except CaptureError as error:
        message = _("%(file)s is not a capture that can be read: see its line %(line)d.")
        raise CommandError(message % {"file": path, "line": error.line}) from None
    if not capture.can_be_played:
        raise CommandError(_("%(file)s names no model whose driver can play it.") % {"file": path})
    return capture


def _in_words(event: Any) -> str:
    if isinstance(event, Fault):
        return _("Fault: %(fault)s") % {"fault": event.value}
    if is_dataclass(event) and not isinstance(event, type):
        return " ".join(f"{name}={value}" for name, value in asdict(event).items())
    return f"{event:g}"
