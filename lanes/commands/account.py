"""emlane account: for whoever has the PC's console. In the browser only the authority keeps accounts."""

from argparse import Namespace
from typing import TYPE_CHECKING

from lanes.commands.boot import existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.evidence.errors import BadValueError
from lanes.evidence.values import parse_date, tidy
from lanes.words import gettext as _

if TYPE_CHECKING:
    from lanes.accounts.models import User

_DETAILS = ("name", "badge", "role", "review", "approve", "until")
_OF_THE_LANE = ("list", "unlock", "lane-password")


def run(options: Namespace) -> int:
    given = [name for name in _DETAILS if getattr(options, name) is not None]
    if given and options.action not in ("add", "change"):
        raise CommandError(_("--%(option)s goes with add or change.") % {"option": given[0]})
    if options.action == "change" and not given:
        raise CommandError(_("Say what to change, such as --role or --review."))
    if options.action not in _OF_THE_LANE and not options.username:
        raise CommandError(_("Give the account's sign-in code."))
    start_django(existing_folder(options), options.language)
    if options.action == "list":
        _list()
        return 0
    from lanes.station.enrolment import is_enrolled

    if options.action != "unlock" and is_enrolled():
        raise CommandError(_("This lane is enrolled. The authority changes this on the central server."))
    {"add": _add, "unlock": _unlock, "lane-password": _set_lane_password}.get(options.action, _change)(options)
    print(_("Done."))
    return 0


def _list() -> None:
    from lanes.accounts.models import User

    for user in User.objects.order_by("id"):
        states = {"disabled": not user.is_active, "expired": user.has_expired, "locked": user.locked_at}
        marks = [*user.user_permissions.values_list("codename", flat=True), *filter(states.get, states)]
        print(user.name, user.badge, user.role, user.valid_until or "", *marks, sep="\t")


def _add(options: Namespace) -> None:
    from lanes.commands import people

    _save(people.describe_person(options, default_role="inspector"), "added", options)


def _find(code_or_badge: str) -> "User":
    from lanes.accounts.models import User

    user = User.objects.filter(username=User.normalize_username(code_or_badge)).first()
    if not (user := user or User.objects.exclude(badge="").filter(badge__iexact=tidy(code_or_badge)).first()):
        raise CommandError(_("No account has that sign-in code or badge number."))
    return user


def _change(options: Namespace) -> None:
    from lanes.commands import people
    from lanes.station.wrong_passwords import lift

    user = _find(options.username)
    if options.action == "password":
        user.set_password(people.ask_password(options))
    elif options.action == "change":
        for name in ("name", "badge", "role"):
            if (value := getattr(options, name)) is not None:
                people.fill(user, name, value, f"--{name}")
    else:
        user.is_active = options.action == "enable"
    _save(user, options.action, options)
    if options.action in ("password", "enable"):
        lift([user], None)


def _save(user: "User", change: str, options: Namespace) -> None:
    from lanes.station.changes import save_account

    try:
        if options.until is not None:
            user.valid_until = None if options.until == "never" else parse_date(tidy(options.until))
    except BadValueError as error:
        raise CommandError(f"--until: {error}") from None
    save_account(user, change, review=options.review, approve=options.approve)


def _unlock(options: Namespace) -> None:
    from lanes.accounts.models import Terminal, User
    from lanes.station.wrong_passwords import lift

    lift([*([_find(options.username)] if options.username else User.objects.all()), *Terminal.objects.all()], None)


def _set_lane_password(options: Namespace) -> None:
    from lanes.commands import people
    from lanes.station.start_up import set_lane_password

    set_lane_password(people.ask_password(options, _("The lane's password: ")), None)
