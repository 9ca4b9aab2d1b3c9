"""emlane enrol"""

from argparse import Namespace

from lanes.commands.boot import chosen_folder, start_django
from lanes.commands.errors import CommandError
from lanes.commands.sync import catch_up
from lanes.exchange.transport import LinkError
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    start_django(folder := chosen_folder(options), options.language)
    from lanes.uplink.joining import enrol

    try:
        enrol(options.address, options.code, None)
    except LinkError as error:
        raise CommandError(str(error)) from None
    print(_("The lane is enrolled. Sign in with an account that the authority issued."))
    return catch_up(folder)
