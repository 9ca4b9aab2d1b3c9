"""emlane init"""

import shlex
from argparse import Namespace

from lanes.commands.boot import chosen_folder, start_django
from lanes.commands.errors import CommandError
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    folder = chosen_folder(options)
    if folder.demo_marker.exists():
        raise CommandError(_("%(folder)s holds the demo. Choose another folder.") % {"folder": folder.root})
    start_django(folder, options.language)
    from django.db import transaction

    from lanes.accounts.models import User
    from lanes.commands import people
    from lanes.ledger.chain import append
    from lanes.station.models import Station

    if User.objects.exists():
        message = _("%(folder)s is already set up. Add people with: emlane account add")
        raise CommandError(message % {"folder": folder.root})
    station = Station.load()
    people.fill(station, "name", options.station, "--station")
    people.fill(station, "code", options.station_code, "--station-code")
    people.fill(station, "lane_code", options.lane, "--lane", default=station.lane_code)
    user = people.describe_person(options, default_role="manager")
    with transaction.atomic():
        station.save()
        changes = {name: {"old": None, "new": getattr(station, name)} for name in ("name", "code", "lane_code")}
        append("settings", "station", {"by": None, "changes": changes})
        people.save_account(user, "added", review=True, approve=True)
    print(_("The station is set up. Start the lane, sign in, and enter its ports under Settings:"))
    print(f"  emlane serve --data {shlex.quote(str(folder.root))}")
    return 0
