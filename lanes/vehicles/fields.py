"""Form fields that take what a gloved hand types on a Chinese keyboard."""

import unicodedata
from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy

from lanes.evidence.errors import BadValueError
from lanes.evidence.values import parse_date, readings_of_number, tidy


class TextField(forms.CharField):
    """Kept as typed, but on one line and with no invisible characters."""

    def to_python(self, value: Any) -> str:
        text = " ".join(str(value or "").split())
        return "".join(letter for letter in text if unicodedata.category(letter) not in ("Cc", "Cf", "Cs")).strip()


class WholeField(forms.IntegerField):
    widget = forms.TextInput(attrs={"inputmode": "numeric"})

    def to_python(self, value: Any) -> int | None:
        text = tidy(str(value or ""))
        # In a whole number, 1,300 can only be thousands.
        readings = readings_of_number(text) if "," in text or " " in text else []
        return super().to_python(readings[-1] if readings else text)


class DecimalField(forms.FloatField):
    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(tidy(str(value or "")).replace("。", ".").replace(",", "."))


class DayField(forms.Field):
    widget = forms.TextInput(attrs={"inputmode": "numeric", "placeholder": "YYYY-MM-DD"})

    def to_python(self, value: Any) -> date | None:
        try:
            return parse_date(text) if (text := tidy(str(value or ""))) else None
        except BadValueError as error:
            raise forms.ValidationError(str(error)) from None


class Buttons(forms.RadioSelect):
    template_name = "forms/buttons.html"


class OneOf(forms.ChoiceField):
    widget = Buttons

    def __init__(self, terms: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(choices=lambda: [(key, gettext(term)) for key, term in terms.items()], **kwargs)

    default_error_messages = {"required": gettext_lazy("Choose one.")}
