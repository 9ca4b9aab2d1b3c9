"""Wrong passwords in a row lock the account and the terminal, until someone lifts it (DB11/182 C2.1.5.3)."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from threading import Lock

from django.db import transaction

from lanes import official_time
from lanes.accounts.models import Terminal, User
from lanes.ledger.chain import append
from lanes.ledger.keys import KeyUnusableError
from lanes.station.changes import Signatory
from lanes.station.parameters import Parameters

Guarded = User | Terminal

_trying = Lock()  # or tries sent together would all be the first


class SignInLockedError(Exception):
    pass


def terminal_at(address: str) -> Terminal:
    return Terminal.objects.filter(address=address).first() or Terminal(address=address)


def try_password(is_right: Callable[[], bool], address: str, code: str = "", *, to_lift: bool = False) -> bool:
    """`to_lift` is the one use of a locked terminal. It is then only the account that counts the tries."""
    with _trying:
        account = User.objects.filter(username=User.normalize_username(code)).first()
        guarded: list[Guarded] = [*([] if to_lift else [terminal_at(address)]), *([account] if account else [])]
        if any(each.locked_at for each in guarded):
            raise SignInLockedError
        was_right, most = is_right(), Parameters.load().password_tries
        for each in guarded:
            _count(each, 0 if was_right else each.wrong_passwords + 1, most, address)
        if any(each.locked_at for each in guarded):
            raise SignInLockedError
        return was_right


def _count(guarded: Guarded, count: int, most: int, address: str) -> None:
    if count == guarded.wrong_passwords:
        return
    guarded.wrong_passwords, guarded.locked_at = count, official_time.now() if count >= most else None
    if isinstance(guarded, User):
        guarded.tried_from = address
        guarded.save(update_fields=["wrong_passwords", "locked_at", "tried_from"])
    else:
        guarded.save()
    if guarded.locked_at:
        _seal("locked", guarded, None)


@transaction.atomic
def lift(locked: Iterable[Guarded], by: Signatory) -> None:
    for each in locked:
        if each.locked_at:
            _seal("lifted", each, by)
        type(each).objects.filter(pk=each.pk).update(wrong_passwords=0, locked_at=None)


def _seal(summary: str, guarded: Guarded, by: Signatory) -> None:
    what = {"account": guarded.as_signatory()} if isinstance(guarded, User) else {"terminal": guarded.address}
    with suppress(KeyUnusableError):  # a lane that has lost its key must still let its manager in
        append("sign_in_lock", "sign-in", what | {"by": by}, summary)
