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
    station.name = people.ask(options.station, _("Station name"), "--station")
    station.code = people.ask(options.station_code, _("Station code"), "--station-code", station.code)
    station.lane_code = people.ask(options.lane, _("Lane number"), "--lane", station.lane_code)
    people.validate(station)
    user = people.describe_person(options)
    with transaction.atomic():
        station.save()
        changes = {name: {"old": None, "new": getattr(station, name)} for name in ("name", "code", "lane_code")}
        append("settings", "station", {"by": None, "changes": changes})
        people.enrol(user, review=True, approve=True)
    print(_("The station is set up. Start the lane, sign in, and enter its ports under Settings:"))
    print(f"  emlane serve --data {shlex.quote(str(folder.root))}")
    return 0
