"""emlane migrate"""

from argparse import Namespace

from lanes import __version__
from lanes.commands.boot import act_as_owner, existing_folder, refuse_newer_release, start_django
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    act_as_owner(folder := existing_folder(options))
    with folder.lock("serve"):
        start_django(folder, options.language)
        refuse_newer_release(folder.database)
    print(_("The database is that of emlane %(version)s.") % {"version": __version__})
    return 0
