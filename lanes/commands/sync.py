"""emlane sync"""

from argparse import Namespace

from lanes.commands.boot import existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.datafolder import DataFolder, FolderInUseError
from lanes.exchange.transport import LinkError
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    start_django(folder := existing_folder(options), options.language)
    return catch_up(folder)


def catch_up(folder: DataFolder) -> int:
    from lanes.station.enrolment import enrolment
    from lanes.uplink.attention import troubles_of
    from lanes.uplink.link import Uplink

    if not enrolment():
        raise CommandError(_("This lane is not enrolled. Enrol it with: emlane enrol ADDRESS CODE"))
    try:
        with folder.lock("lane"):  # only the process that owns the lane knows whether a test is running
            Uplink().catch_up()
    except FolderInUseError:
        print(_("The lane is running, and keeps in touch with the central server by itself."))
        return 0
    except LinkError as error:
        raise CommandError(str(error), status=1) from None
    print(*troubles_of(enrolment()), _("The lane and the central server are in step."), sep="\n")
    return 0
