"""emlane export"""

from argparse import Namespace
from pathlib import Path

from lanes.commands.boot import existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.evidence.values import tidy
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    start_django(existing_folder(options), options.language, migrate=False)
    if options.folder.exists() and any(options.folder.iterdir()):
        raise CommandError(_("%(folder)s is not empty. Name a new folder.") % {"folder": options.folder})
    export_record(tidy(options.record), options.folder)
    print(options.folder)
    return 0


def export_record(number: str, folder: Path) -> None:
    from django.db import DatabaseError

    from lanes.evaporative.models import EvaporativeTest
    from lanes.inspections.documents import DocumentError
    from lanes.inspections.export import export_inspection, export_sealed
    from lanes.inspections.models import sealed_inspections
    from lanes.ledger.keys import KeyUnusableError
    from lanes.ledger.media import MediaError
    from lanes.quality.models import sealed_runs
    from lanes.roadside.evidence import RoadsideError
    from lanes.roadside.export import reported_as, write_evidence_folder

    try:
        found = (sealed.filter(number__iexact=number).first() for sealed in (sealed_inspections(), sealed_runs()))
        if inspection := next(filter(None, found), None):
            export_inspection(inspection, folder)
        elif test := EvaporativeTest.objects.exclude(record=None).filter(number__iexact=number).first():
            export_sealed(test.sealed, folder)
        elif record := reported_as(number.upper()):
            write_evidence_folder(record, folder)
        else:
            raise CommandError(_("There is no record %(number)s.") % {"number": number})
    except (DatabaseError, DocumentError, KeyUnusableError, MediaError, RoadsideError) as error:
        raise CommandError(str(error), status=1) from error
