from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

MIN_PASSWORD_LENGTH = 8


def hidden_as_typed(**attrs: str) -> forms.PasswordInput:
    """A sign-in code is as secret as a password (DB11/182 C2.1.5.4)."""
    return forms.PasswordInput({"autocomplete": "off", "autocapitalize": "none", **attrs})


def validate_password(password: str) -> None:
    if len(password) < MIN_PASSWORD_LENGTH:  # Django's own message has no Chinese
        message = gettext("A password has at least %(length)d characters.")
        raise forms.ValidationError(message % {"length": MIN_PASSWORD_LENGTH})
    password_validation.validate_password(password)


class SignInForm(AuthenticationForm):
    username = forms.CharField(widget=hidden_as_typed(autofocus="autofocus"))
    error_messages = AuthenticationForm.error_messages | {"invalid_login": _("The sign-in code or password is wrong.")}

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if user.has_expired:
            message = gettext("This account expired on %(day)s. Ask the authority to renew it.")
            raise forms.ValidationError(message % {"day": user.valid_until.isoformat()}, code="expired")
