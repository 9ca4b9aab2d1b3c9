"""Carrying out what comes down (DB11/182 C2.1.5 to C2.1.7). Each change is sealed, and so goes up again."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from lanes import official_time
from lanes.accounts.models import User
from lanes.exchange import messages
from lanes.ledger.chain import append
from lanes.ledger.models import Record
from lanes.methods.catalogue import METHODS
from lanes.station import rule_sets
from lanes.station.changes import PERMISSIONS, changes_between, save_account
from lanes.station.enrolment import CENTRAL, Enrolment
from lanes.station.models import Station
from lanes.station.parameters import FIGURES, Parameters
from lanes.station.start_up import is_open, open_lane
from lanes.station.wrong_passwords import lift

_OF_A_PERSON = ("username", "password", "name", "badge", "role", "is_active", "valid_until")
_SEALED = ("lock", "notices", "approved_software", "public_address")


@transaction.atomic
def obey(link: Enrolment, directives: messages.Directives) -> None:
    _name_station(directives)
    _set_parameters(directives)
    accounts = _keep_accounts(directives.accounts, link.accounts)
    kept = directives.model_dump(mode="json", include={*_SEALED, "telephone_codes"})
    kept["unknown_rules"] = _choose_rules(directives.rule_choices)
    kept["rule_choices"] = [choice.id for choice in directives.rule_choices]
    old = {name: link.directives.get(name) or None for name in _SEALED}
    if changes := {
        name: {"old": old[name], "new": kept[name]} for name in _SEALED if old[name] != (kept[name] or None)
    }:
        append("directives", "central", {"by": CENTRAL, "changes": changes})
    link.note(revision=directives.revision, directives=kept, accounts=accounts, is_unlocked_by_telephone=False)


def _name_station(directives: messages.Directives) -> None:
    before, after = Station.load(), Station.load()
    after.name, after.code, after.lane_code = directives.station_name, directives.station_code, directives.lane_code
    if changes := changes_between(before, after, ("name", "code", "lane_code")):
        after.save()
        append("settings", "station", {"by": CENTRAL, "changes": changes})


def _set_parameters(directives: messages.Directives) -> None:
    before, after = Parameters.load(), Parameters.load()
    wanted: dict[str, Any] = {name: directives.parameters[name] for name in FIGURES if name in directives.parameters}
    wanted |= {"licence": directives.licence, "licence_until": directives.licence_until}
    vars(after).update(wanted | {"lane_password": directives.lane_password or before.lane_password})
    if changes := changes_between(before, after, [*wanted, "lane_password"]):
        if "licence" in changes:
            after.licence_changed_at = official_time.now()
        if "lane_password" in changes and is_open():
            open_lane()  # it is asked for at the next start
        after.save()
        append("parameters", "parameters", {"by": CENTRAL, "changes": changes})


def _keep_accounts(issued: Sequence[messages.Account], known: Mapping[str, int]) -> dict[str, int]:
    """A local account with an issued sign-in code becomes that account. Any other is disabled."""
    users = {user.pk: user for user in User.objects.all()}
    held = {str(account.id): users[pk] for account in issued if (pk := known.get(str(account.id))) in users}
    unclaimed = {user.username: user for user in users.values() if user not in held.values()}
    for account in issued:
        if str(account.id) not in held:
            held[str(account.id)] = unclaimed.pop(account.username, User())
    for account in issued:  # a code may pass from one person to another
        for holder in User.objects.filter(username=account.username).exclude(pk=held[str(account.id)].pk):
            User.objects.filter(pk=holder.pk).update(username=(former := f"former {holder.pk}"))
            users[holder.pk].username = former
    for account in issued:
        _keep_account(held[str(account.id)], account)
    for user in unclaimed.values():
        if user.is_active:
            user.is_active = False
            save_account(user, "disable", review=None, approve=None, by=CENTRAL)
    return {key: user.pk for key, user in held.items()}


def _keep_account(user: User, account: messages.Account) -> None:
    changes = changes_between(user, account, _OF_A_PERSON)
    granted = {name: getattr(account, name) for name in PERMISSIONS}
    had = set(user.user_permissions.values_list("codename", flat=True)) if user.pk else set()
    if changes or user.is_superuser or had != {name for name in PERMISSIONS if granted[name]}:
        vars(user).update(account.model_dump(include=set(_OF_A_PERSON)), is_superuser=False)
        save_account(user, "change" if user.pk else "added", by=CENTRAL, **granted)
    if "password" in changes:
        lift([user], CENTRAL)


def _choose_rules(choices: Sequence[messages.RuleChoice]) -> list[str]:
    """Returns the rule sets that this release does not have. The lane is locked while there are any."""
    subjects = [rule_sets.subject_of(method) for method in METHODS]
    sealed = {each.data.get("central") for each in Record.objects.filter(kind=rule_sets.KIND, subject__in=subjects)}
    unknown = []
    for choice in choices:
        if choice.method not in METHODS:
            continue
        if choice.rules and choice.rules not in METHODS[choice.method].newest:
            unknown.append(choice.rules)
        elif choice.id not in sealed:
            chosen = choice.model_dump(mode="json", exclude={"id", "method"})
            append(rule_sets.KIND, rule_sets.subject_of(choice.method), {"by": CENTRAL, "central": choice.id} | chosen)
    return unknown
