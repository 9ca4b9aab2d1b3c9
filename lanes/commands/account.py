"""emlane account"""

from argparse import Namespace

from lanes.commands.boot import existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.words import gettext as _

_DETAILS = ("name", "badge", "role", "review", "approve")


def run(options: Namespace) -> int:
    given = [name for name in _DETAILS if getattr(options, name) is not None]
    if given and options.action not in ("add", "change"):
        raise CommandError(_("--%(option)s goes with add or change.") % {"option": given[0]})
    if options.action == "change" and not given:
        raise CommandError(_("Say what to change, such as --role or --review."))
    if options.action != "list" and not options.username:
        raise CommandError(_("Give the account's sign-in code."))
    start_django(existing_folder(options), options.language)
    if options.action == "list":
        _list()
        return 0
    (_add if options.action == "add" else _change)(options)
    print(_("Done."))
    return 0


def _list() -> None:
    from lanes.accounts.models import User

    for user in User.objects.order_by("id"):
        marks = [*user.user_permissions.values_list("codename", flat=True), *([] if user.is_active else ["disabled"])]
        print(user.username, user.name, user.badge, user.role, *marks, sep="\t")


def _add(options: Namespace) -> None:
    from lanes.commands import people

    user = people.describe_person(options, default_role="inspector")
    people.save_account(user, "added", review=options.review, approve=options.approve)


def _change(options: Namespace) -> None:
    from axes.utils import reset

    from lanes.accounts.models import User
    from lanes.commands import people

    user = User.objects.filter(username=User.normalize_username(options.username)).first()
    if not user:
        raise CommandError(_("There is no account %(code)s.") % {"code": options.username})
    if options.action == "password":
        user.set_password(people.ask_password(options))
    elif options.action == "change":
        for name in ("name", "badge", "role"):
            if (value := getattr(options, name)) is not None:
                people.fill(user, name, value, f"--{name}")
    else:
        user.is_active = options.action == "enable"
    people.save_account(user, options.action, review=options.review, approve=options.approve)
    reset(username=user.username)
