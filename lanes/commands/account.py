"""emlane account"""

from argparse import Namespace

from lanes.commands.boot import existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    start_django(existing_folder(options), options.language)
    from lanes.accounts.models import User

    if options.action == "list":
        for user in User.objects.order_by("id"):
            rights = sorted(right.removeprefix("accounts.") for right in user.get_user_permissions())
            print(
                user.username, user.name, user.badge, user.role, *rights, *["disabled"] * (not user.is_active), sep="\t"
            )
        return 0
    if not options.username:
        raise CommandError(_("Give the account's sign-in code."))
    (_add if options.action == "add" else _change)(options)
    print(_("Done."))
    return 0


def _add(options: Namespace) -> None:
    from django.db import transaction

    from lanes.commands import people

    user = people.describe_person(options)
    with transaction.atomic():
        people.enrol(user, review=options.review, approve=options.approve)


def _change(options: Namespace) -> None:
    from axes.utils import reset
    from django.db import transaction

    from lanes.accounts.models import User
    from lanes.commands import people

    user = User.objects.filter(username=User.normalize_username(options.username)).first()
    if not user:
        raise CommandError(_("There is no account %(code)s.") % {"code": options.username})
    if options.action == "password":
        user.set_password(people.ask_password(options))
    else:
        user.is_active = options.action == "enable"
    with transaction.atomic():
        user.save()
        reset(username=user.username)
        people.note_change(user, options.action)
