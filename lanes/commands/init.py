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

    from lanes.accounts.models import Role, User
    from lanes.commands import people
    from lanes.ledger.chain import append
    from lanes.station.changes import save_account
    from lanes.station.enrolment import is_enrolled
    from lanes.station.models import Station
    from lanes.station.start_up import set_lane_password

    if User.objects.exists() or is_enrolled():
        message = _("%(folder)s is already set up. Add people with: emlane account add")
        raise CommandError(message % {"folder": folder.root})
    station = Station.load()
    people.fill(station, "name", options.station, "--station")
    people.fill(station, "code", options.station_code, "--station-code")
    people.fill(station, "lane_code", options.lane, "--lane", default=station.lane_code)
    user = people.describe_person(options, default_role="manager")
    authority = None
    if user.role != Role.AUTHORITY:  # a lane with no central server still needs someone to keep its accounts
        authority = User(role=Role.AUTHORITY, name=_("Local authority"))
        people.fill(authority, "username", options.authority, "--authority", default="authority")
        if authority.username == user.username:
            raise CommandError(_("The authority needs a sign-in code of its own."))
        authority.set_password(people.ask_password(options, _("The authority's password: "), is_optional=True) or None)
    lane_password = people.ask_password(options, _("The lane's password: "), is_optional=True)
    with transaction.atomic():
        station.save()
        changes = {name: {"old": None, "new": getattr(station, name)} for name in ("name", "code", "lane_code")}
        append("settings", "station", {"by": None, "changes": changes})
        save_account(user, "added", review=True, approve=True)
        if authority:
            save_account(authority, "added", review=None, approve=None)
        if lane_password:
            set_lane_password(lane_password, None)
    if authority and not authority.has_usable_password():
        print(_("The authority's account has no password yet. Give it one with: emlane account password CODE"))
    print(_("The station is set up. Start the lane, sign in, and enter its ports under Settings:"))
    print(f"  emlane serve --data {shlex.quote(str(folder.root))}")
    return 0
