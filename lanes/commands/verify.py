"""emlane verify"""

from argparse import Namespace
from pathlib import Path

from lanes.commands.boot import existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.datafolder import DataFolder
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    folder = existing_folder(options)
    start_django(folder, options.language, migrate=False)  # a check must not mend what it checks
    return report(folder, options.key)


def report(folder: DataFolder, key_file: Path | None = None) -> int:
    """Of the folder that Django was started on."""
    from django.db import DatabaseError

    from lanes.evaporative.sealing import index_problems
    from lanes.inspections.verify import Verification
    from lanes.ledger import keys
    from lanes.ledger.guards import missing_guards
    from lanes.roadside.audit import RoadsideAudit

    try:
        key = keys.public_key(key_file)
        verification, unguarded = Verification(key), missing_guards()
        roadside = RoadsideAudit()
        verification.problems += [*roadside.problems, *index_problems()]
    except keys.KeyUnusableError as error:
        raise CommandError(str(error), status=1) from error
    except DatabaseError as error:
        raise CommandError(f"{folder.database}: {error}", status=1) from error
    for problem in verification.problems:
        print(problem)
    if unguarded:
        print(_("Warning: the database's guards were removed (%(guards)s).") % {"guards": ", ".join(unguarded)})
    if verification.problems:
        print(_("NOT VERIFIED. Problems found: %(count)d.") % {"count": len(verification.problems)})
        return 1
    counts = verification.counts
    judged = counts["inspection"] + counts["check"] + counts["evaporative"]
    facts = {"records": counts.total(), "tests": judged, "reports": counts["document"]}
    message = _("Verified with key %(key)s. Records: %(records)d. Judged again: %(tests)d. PDFs: %(reports)d.")
    print(message % (facts | {"key": keys.fingerprint(key)}))
    if (counts := roadside.counts)["passes"]:
        print(_("Roadside passes judged again: %(judged)d. Cases: %(cases)d.") % counts)
    if (waiting := counts["passes"] - counts["judged"]) or counts["unsettled"]:
        message = _(
            "Warning: not checked, as the server has yet to judge them: %(passes)d passes, %(vehicles)d vehicles."
        )
        print(message % {"passes": waiting, "vehicles": counts["unsettled"]})
    return 0
