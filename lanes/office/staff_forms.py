from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes import official_time
from lanes.accounts.forms import hidden_as_typed, validate_password
from lanes.accounts.models import User
from lanes.evaporative.models import has_enclosure
from lanes.fields import TextField, day_picker
from lanes.ledger.chain import append
from lanes.ledger.models import Record
from lanes.station.changes import PERMISSIONS, Signatory, changes_between, save_account
from lanes.station.parameters import Parameters
from lanes.station.rule_sets import lane_rigs
from lanes.station.start_up import set_lane_password


def secret_field(label: Any, **kwargs: Any) -> forms.CharField:
    widget = hidden_as_typed(autocomplete="new-password")
    widget.render_value = False
    return forms.CharField(label=label, required=False, strip=False, max_length=128, widget=widget, **kwargs)


def check_repeated(form: forms.BaseForm, name: str) -> None:
    """What is hidden as it is typed is typed twice."""
    if name not in form.errors and form.cleaned_data.get(name) != form.cleaned_data.get(f"{name}_again"):
        form.add_error(f"{name}_again", gettext("The two entries differ."))


class AccountForm(forms.ModelForm):  # type: ignore[type-arg]
    instance: User

    name = TextField(label=_("Name"), max_length=40)
    badge = TextField(label=_("Badge number"), max_length=20)
    valid_until = day_picker(_("Last day of the account"), required=False)
    review = forms.BooleanField(label=_("May review inspections"), required=False)
    approve = forms.BooleanField(label=_("May approve inspections"), required=False)
    code, code_again = secret_field(_("Sign-in code")), secret_field(_("Sign-in code again"))
    secret = secret_field(_("Password"), validators=[validate_password])
    secret_again = secret_field(_("Password again"))

    class Meta:
        model = User
        fields = ["name", "badge", "role", "valid_until", "is_active"]

    def __init__(self, data: Any, *, by: User, instance: User | None = None) -> None:
        held = instance.user_permissions.values_list("codename", flat=True) if instance else ()
        super().__init__(data, instance=instance, initial=dict.fromkeys(held, True))
        self._by = by
        for name in ("code", "secret", "valid_until"):
            self.fields[name].required = instance is None
        self.fields["badge"].required = instance is None or bool(instance.badge)
        if instance == by:  # or the lane could be left with nobody to keep its accounts
            for name in ("role", "is_active", "valid_until"):
                self.fields[name].disabled = True

    def groups(self) -> list[dict[str, Any]]:
        hint = gettext("Leave them empty to keep them. Neither is ever shown.") if self.instance.pk else ""
        person = ("name", "badge", "role", "valid_until", "is_active", *PERMISSIONS)
        return [
            {"title": gettext("Person"), "fields": [self[name] for name in person]},
            {
                "title": gettext("Sign-in code and password"),
                "hint": hint,
                "fields": [self[name] for name in ("code", "code_again", "secret", "secret_again")],
            },
        ]

    def clean(self) -> dict[str, Any]:
        for name in ("code", "secret"):
            check_repeated(self, name)
        if code := User.normalize_username(self.cleaned_data.get("code")):
            try:
                self.instance.username = User._meta.get_field("username").clean(code, self.instance)
            except forms.ValidationError:
                self.add_error("code", gettext("Use up to 40 letters and digits, with no spaces."))
            others = User.objects.exclude(pk=self.instance.pk)
            if (others.filter(username=code) | others.filter(badge__iexact=code)).exists():
                self.add_error("code", gettext("Choose another sign-in code."))
        return self.cleaned_data

    def save_sealed(self) -> None:
        if password := self.cleaned_data["secret"]:
            self.instance.set_password(password)
        permissions = {name: self.cleaned_data[name] for name in PERMISSIONS}
        change = "change" if self.instance.pk else "added"
        if self.has_changed():
            save_account(self.instance, change, by=self._by.as_signatory(), **permissions)


_CAR_FIGURES = tuple(f"coast_{kmh}_{end}_kmh" for kmh in (40, 25) for end in ("from", "to"))
_OF_ONE_RIG = {
    "motorcycle": ("calibration_days",),
    "car": ("five_point_months", *_CAR_FIGURES, "coast_lowest_kw", "coast_highest_kw", "coast_tolerance_pct"),
}
_EVAPORATIVE = ("evaporative_limit_g", "cycle_within_kmh", "cycle_within_s", "enclosure_check_days")
PARAMETER_GROUPS = (
    (_("Licence"), _("A lane whose licence is not in force tests nothing."), ("licence", "licence_until")),
    (
        _("Access and tests"),
        _("A stand-alone lane has no central server, and does not count its tests against that number."),
        ("password_tries", "min_co_plus_co2_pct", "offline_tests"),
    ),
    (
        _("Intervals of the checks"),
        _("DB44/592 wants the five-point check monthly at a busy station."),
        (
            *("daily_check_hours", "calibration_days", "five_point_months"),
            *("coast_down_days", "coast_down_tries", "parasitic_loss_days"),
        ),
    ),
    (_("A car dynamometer's coast-down"), _("DB44/592 gives no figures for it."), _OF_ONE_RIG["car"][1:]),
    (
        _("Evaporative test"),
        _("HJ/T 26.3 sets no limit, and leaves the drive's tolerance to HJ/T 26.1."),
        _EVAPORATIVE,
    ),
    (
        _("The lane's password"),
        _("It is asked for at each start. Leave it empty to keep it."),
        ("secret", "secret_again"),
    ),
)


class ParametersForm(forms.ModelForm):  # type: ignore[type-arg]
    instance: Parameters

    licence_until = day_picker(_("Last day of the licence"), required=False)
    secret = secret_field(_("The lane's password"), validators=[validate_password])
    secret_again = secret_field(_("Password again"))

    class Meta:
        model = Parameters
        fields = [name for _title, _hint, names in PARAMETER_GROUPS[:-1] for name in names]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for rig in _OF_ONE_RIG.keys() - lane_rigs():
            for name in _OF_ONE_RIG[rig]:
                del self.fields[name]
        for name in () if has_enclosure() else _EVAPORATIVE:
            del self.fields[name]

    def groups(self) -> list[dict[str, Any]]:
        return [
            {"title": title, "hint": hint, "fields": fields}
            for title, hint, names in PARAMETER_GROUPS
            if (fields := [self[name] for name in names if name in self.fields])
        ]

    def clean(self) -> dict[str, Any]:
        check_repeated(self, "secret")
        if self.cleaned_data.get("coast_lowest_kw", 0) > self.cleaned_data.get("coast_highest_kw", 100):
            self.add_error("coast_highest_kw", gettext("The highest load is under the lowest."))
        return self.cleaned_data

    @transaction.atomic
    def save_sealed(self, by: Signatory) -> None:
        before = Parameters.load()
        if changes := changes_between(before, self.instance, (name for name in self.fields if hasattr(before, name))):
            if "licence" in changes:
                self.instance.licence_changed_at = official_time.now()
            self.save()
            append("parameters", "parameters", {"by": by, "changes": changes})
        if password := self.cleaned_data["secret"]:
            set_lane_password(password, by)


def describe(changes: Mapping[str, Any], fields: Mapping[str, forms.Field]) -> list[tuple[Any, Any, Any]]:
    """In the words of the form that made them."""
    aliases = {"username": "code", "password": "secret", "lane_password": "secret"}

    def shown(field: forms.Field | None, value: Any) -> Any:
        if isinstance(value, bool):
            return gettext("Yes") if value else gettext("No")
        value = " ".join(value) if isinstance(value, list) else value
        return "—" if value in (None, "") else dict(getattr(field, "choices", ())).get(value, value)

    described = []
    for name, change in changes.items():
        field = fields.get(aliases.get(name, name))
        described.append((field.label if field else name, shown(field, change["old"]), shown(field, change["new"])))
    return described


def describe_changes(records: Iterable[Record], form: forms.BaseForm) -> Iterator[dict[str, Any]]:
    return ({"record": record, "changes": describe(record.data.get("changes", {}), form.fields)} for record in records)
