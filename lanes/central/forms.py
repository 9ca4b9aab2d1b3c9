"""What an officer enters."""

import re
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth.hashers import make_password
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes.accounts.forms import validate_password
from lanes.accounts.models import User
from lanes.central.models import Account, Authority, Notice, Officer, Station
from lanes.evidence.values import tidy
from lanes.exchange.signing import in_ascii
from lanes.fields import TextField, WholeField, day_picker
from lanes.office.staff_forms import PARAMETER_GROUPS, check_repeated, secret_field
from lanes.station.changes import changes_between
from lanes.station.parameters import FIGURES, Parameters

Groups = list[dict[str, Any]]


class CodeField(TextField):
    """It begins each record's number."""

    def to_python(self, value: Any) -> str:
        if (code := tidy(super().to_python(value)).upper()) and not re.fullmatch("[A-Z0-9]+", code):
            raise forms.ValidationError(gettext("Use only letters and digits."))
        return code


class LoggedForm(forms.ModelForm):  # type: ignore[type-arg]
    """It can say what it changed, for the log."""

    layout: tuple[tuple[Any, Any, tuple[str, ...]], ...]
    password_column = ""

    def groups(self) -> Groups:
        return [
            {"title": title, "hint": hint, "fields": [self[n] for n in names]} for title, hint, names in self.layout
        ]

    def clean(self) -> dict[str, Any]:
        super().clean()
        for name in self.fields.keys() & {"code", "secret"}:
            if f"{name}_again" in self.fields:
                check_repeated(self, name)
        return self.cleaned_data

    def save_changes(self) -> dict[str, Any]:
        instance, model = self.instance, type(self.instance)
        if password := self.cleaned_data.get("secret"):
            setattr(instance, self.password_column, make_password(password))
        names = [name for name in (*self.fields, "username", self.password_column) if hasattr(instance, name)]
        changes = changes_between(model.objects.filter(pk=instance.pk).first(), instance, dict.fromkeys(names))
        instance.save(
            update_fields=list(changes) if not instance._state.adding else None
        )  # a revision may have moved meanwhile
        return changes


class StationForm(LoggedForm):
    name = TextField(label=_("Station name"), max_length=60)
    code = CodeField(label=_("Station code"), max_length=12)
    licence_until = day_picker(_("Last day of the licence"), required=False)
    secret = secret_field(_("The lane's password"), validators=[validate_password])
    secret_again = secret_field(_("Password again"))

    password_column = "lane_password"
    layout = (
        (_("Station"), "", ("name", "code")),
        PARAMETER_GROUPS[0],
        PARAMETER_GROUPS[-1],
    )

    class Meta:
        model = Station
        fields = ["name", "code", "licence", "licence_until"]


class PersonForm(LoggedForm):
    name = TextField(label=_("Name"), max_length=40)
    code, code_again = secret_field(_("Sign-in code")), secret_field(_("Sign-in code again"))
    secret = secret_field(_("Password"), validators=[validate_password])
    secret_again = secret_field(_("Password again"))

    password_column = "password"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("code", "secret"):
            self.fields[name].required = self.instance._state.adding
        hint = (
            gettext("Leave them empty to keep them. Neither is ever shown.") if not self.instance._state.adding else ""
        )
        self.layout = (
            (_("Person"), "", tuple(self._meta.fields or ())),
            (_("Sign-in code and password"), hint, ("code", "code_again", "secret", "secret_again")),
        )

    def others(self) -> Any:
        return type(self.instance).objects.exclude(pk=self.instance.pk)

    def clean(self) -> dict[str, Any]:
        super().clean()
        if code := User.normalize_username(self.cleaned_data.get("code")):
            try:
                self.instance.username = User._meta.get_field("username").clean(code, None)
            except forms.ValidationError:
                self.add_error("code", gettext("Use up to 40 letters and digits, with no spaces."))
            if self.others().filter(username=code).exists():
                self.add_error("code", gettext("Choose another sign-in code."))
        return self.cleaned_data


class OfficerForm(PersonForm):
    class Meta:
        model = Officer
        fields = ["name", "is_active"]


class AccountForm(PersonForm):
    badge = TextField(label=_("Badge number"), max_length=20)
    valid_until = day_picker(_("Last day of the account"))

    class Meta:
        model = Account
        fields = ["name", "badge", "role", "valid_until", "is_active", "review", "approve"]

    def others(self) -> Any:
        return super().others().filter(station=self.instance.station)

    def clean(self) -> dict[str, Any]:
        badge, codes = super().clean().get("badge"), {self.instance.username}
        if badge and User.normalize_username(badge) in codes | {*self.others().values_list("username", flat=True)}:
            self.add_error(
                "badge", gettext("The badge number is printed on reports, so it cannot be the sign-in code.")
            )
        elif badge and self.others().filter(badge__iexact=badge).exists():
            self.add_error("badge", gettext("Someone else has this badge number."))
        return self.cleaned_data


class AuthorityForm(LoggedForm):
    name = TextField(label=_("The authority's name"), max_length=60, required=False)
    public_address = TextField(label=_("Public address of this server"), max_length=60, required=False)
    approved_software = TextField(label=_("Approved versions of emlane"), max_length=200, required=False)

    layout = (
        (
            _("The authority"),
            _("With a public address, the QR code on each new report opens the page that proves it."),
            ("name", "public_address"),
        ),
        (_("Software"), _("A lane with any other version is locked. Empty approves all."), ("approved_software",)),
    )

    class Meta:
        model = Authority
        fields = ["name", "public_address", "approved_software"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["approved_software"] = " ".join(self.instance.approved_software)

    def clean_public_address(self) -> str:
        address = in_ascii(self.cleaned_data["public_address"]).rstrip("/")
        if address and not re.fullmatch(r"https?://[\w.\-\[\]:]+(/[\w.~\-]+)*", address, re.ASCII):
            raise forms.ValidationError(
                gettext("Give the central server's address, such as https://central.example:8100.")
            )
        return address

    def clean_approved_software(self) -> list[str]:
        versions = re.findall(r"[^\s,;、]+", in_ascii(self.cleaned_data["approved_software"]))
        if not all(re.fullmatch(r"\d+\.\d+\.\d+[\w.+]*", version, re.ASCII) for version in versions):
            raise forms.ValidationError(gettext("Give whole version numbers, such as 0.1.0, with spaces between."))
        return versions


class FiguresForm(forms.ModelForm):  # type: ignore[type-arg]
    """Table C.1. It is checked as a lane's own form is, and never saved as one."""

    class Meta:
        model = Parameters
        fields = FIGURES

    def groups(self) -> Groups:
        groups = [(title, hint, [name for name in names if name in FIGURES]) for title, hint, names in PARAMETER_GROUPS]
        return [
            {"title": title, "hint": "" if "offline_tests" in names else hint, "fields": [self[name] for name in names]}
            for title, hint, names in groups
            if names
        ]

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("coast_lowest_kw", 0) > self.cleaned_data.get("coast_highest_kw", 100):
            self.add_error("coast_highest_kw", gettext("The highest load is under the lowest."))
        return self.cleaned_data


class NoticeForm(forms.ModelForm):  # type: ignore[type-arg]
    text = TextField(label=_("Notice to lanes"), max_length=300, widget=forms.Textarea({"rows": 2}))
    station = forms.ModelChoiceField(Station.objects.all(), label=_("Station"), required=False, empty_label=_("All"))
    last_day = day_picker(_("Shown until"))

    class Meta:
        model = Notice
        fields = ["text", "station", "last_day"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["last_day"] = timezone.localdate() + timedelta(days=7)

    def clean_last_day(self) -> Any:
        if self.cleaned_data["last_day"] < timezone.localdate():
            raise forms.ValidationError(gettext("Give today or a later day."))
        return self.cleaned_data["last_day"]


class InviteForm(forms.Form):
    lane_code = CodeField(label=_("Lane number"), max_length=4)


class LockForm(forms.Form):
    reason = TextField(label=_("Reason, as the lane will show it"), max_length=200)


class TelephoneForm(forms.Form):
    number = WholeField(label=_("The code number that the lane reads out"), min_value=1, max_value=99_999)
