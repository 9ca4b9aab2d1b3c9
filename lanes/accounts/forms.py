from collections.abc import Mapping
from typing import Any

from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from lanes.accounts.models import User


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {"invalid_login": _("The sign-in code or password is wrong.")}


def username_as_typed(request: HttpRequest, credentials: Mapping[str, Any] | None) -> str:
    """Wrong passwords are counted for the account, however its code was spelled."""
    return str(User.normalize_username((credentials or {}).get("username") or request.POST.get("username", "")))
