"""Signing in to the central server."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.backends import BaseBackend
from django.contrib.auth.hashers import make_password
from django.http import HttpRequest
from django.utils import timezone

from lanes.accounts.models import User
from lanes.central.models import Officer, atomic

PASSWORD_TRIES, LOCKED_FOR = 5, timedelta(minutes=15)


class OfficerBackend(BaseBackend):
    def authenticate(self, request: HttpRequest | None, username: str = "", password: str = "", **_more: Any) -> Any:
        """Wrong passwords in a row lock the account for a while. Each try is counted before it is checked."""
        with atomic():
            officer = Officer.objects.select_for_update().filter(username=User.normalize_username(username)).first()
            if officer and officer.tried_at and timezone.now() - officer.tried_at > LOCKED_FOR:
                officer.wrong_passwords = 0
            if may_try := officer and officer.is_active and officer.wrong_passwords < PASSWORD_TRIES:
                officer.wrong_passwords, officer.tried_at = officer.wrong_passwords + 1, timezone.now()
                officer.save(update_fields=["wrong_passwords", "tried_at"])
        if not (officer and may_try):
            make_password(password)  # so that the time taken does not tell which codes exist
            return None
        if not officer.check_password(password):
            return None
        Officer.objects.filter(pk=officer.pk).update(wrong_passwords=0)
        return officer

    def get_user(self, user_id: Any) -> Any:
        return Officer.objects.filter(pk=user_id, is_active=True).first()
