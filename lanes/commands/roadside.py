"""emlane roadside"""

import json
from argparse import Namespace
from importlib import import_module
from typing import TYPE_CHECKING

from lanes.commands.boot import chosen_folder, existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.evidence.errors import EvidenceError
from lanes.words import gettext as _

if TYPE_CHECKING:
    from lanes.roadside.models import Device


def run(options: Namespace) -> int:
    if options.action != "import":
        start_django(existing_folder(options), options.language, migrate=False)
        return _cases(options) if options.action == "cases" else _export(options)
    if not options.file.is_file():
        raise CommandError(_("%(file)s: there is no such file.") % {"file": options.file})
    start_django(chosen_folder(options), options.language)
    try:
        status: int = import_module("lanes.commands.roadside_import").import_file(options)
    except EvidenceError as error:
        raise CommandError(str(error)) from None
    return status


def devices_named(code: str | None) -> list["Device"]:
    """With no code, all."""
    from lanes.roadside.equipment import devices_in_use

    devices = list(devices_in_use())
    if code and devices and not (named := [device for device in devices if device.code == code.upper()]):
        message = _("There is no device %(code)s. There are: %(codes)s.")
        raise CommandError(message % {"code": code, "codes": ", ".join(device.code for device in devices)})
    return named if code and devices else devices


def _cases(options: Namespace) -> int:
    from lanes.roadside.models import StoredPass, cases_in_use
    from reports import terms

    for case in cases_in_use().reverse().iterator():
        times = {
            stored.id: stored.as_read.time.isoformat() for stored in StoredPass.objects.filter(id__in=case.serials)
        }
        pairs = {gas: [times[serial] for serial in pair] for gas, pair in case.pairs.items()}
        if options.json:
            facts = {name: getattr(case, name) for name in ("number", "state", "plate", "plate_colour")}
            print(json.dumps(facts | {"pollutants": list(pairs), "pairs": pairs}))
        else:
            words = (terms.term(terms.PLATE_COLOURS, case.plate_colour), terms.term(terms.CASE_STATES, case.state))
            print(case.number, case.plate, *words, " ".join(terms.POLLUTANTS[gas] for gas in pairs), sep="\t")
    return 0


def _export(options: Namespace) -> int:
    from lanes.ledger.keys import KeyUnusableError
    from lanes.roadside.evidence import RoadsideError
    from lanes.roadside.export import lines_of
    from lanes.roadside.search import Search
    from reports.roadside_sheet import WRITERS

    if not (write := WRITERS.get(options.file.suffix.lower().lstrip("."))):
        raise CommandError(_("Name a file that ends in .csv or .xlsx."))
    serials = Search(devices_named(options.device), "", options.first_day, options.last_day).serials()
    with options.file.open("xb") as file:
        try:
            write(file, lines_of(serials))
        except BaseException as error:
            options.file.unlink()  # half of it would pass for the whole
            if isinstance(error, RoadsideError | KeyUnusableError):
                raise CommandError(str(error), status=1) from error
            raise
    print(_("Passes written to %(file)s: %(count)d.") % {"file": options.file, "count": len(serials)})
    return 0
