"""Form fields that take what a gloved hand types on a Chinese keyboard."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext, gettext_lazy

from lanes.evidence.errors import BadValueError
from lanes.evidence.values import parse_date, readings_of_number, tidy


class TextField(forms.CharField):
    """Kept as typed, but on one line and with no invisible characters."""

    def to_python(self, value: Any) -> str:
        text = " ".join(str(value or "").split())
        return "".join(letter for letter in text if unicodedata.category(letter) not in ("Cc", "Cf", "Cs")).strip()


def _explain_range(field: forms.Field, message: Any, low: float, high: float) -> None:
    """One message for every way of being wrong, which says what would be right."""
    text = format_lazy(message, low=low, high=high)
    field.error_messages |= dict.fromkeys(("invalid", "min_value", "max_value"), text)


class WholeField(forms.IntegerField):
    widget = forms.TextInput(attrs={"inputmode": "numeric"})

    def __init__(self, *, min_value: int, max_value: int, unit: str = "", **kwargs: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **kwargs)
        self._unit = unit
        _explain_range(self, gettext_lazy("Give a whole number from {low} to {high}."), min_value, max_value)

    def to_python(self, value: Any) -> int | None:
        text = tidy(str(value or "")).lower().removesuffix(self._unit).strip()
        # In a whole number, 1,300 can only be thousands.
        readings = readings_of_number(text) if "," in text or " " in text else []
        return super().to_python(readings[-1] if readings else text)


class LitresField(forms.FloatField):
    """The registration certificate gives millilitres, and no engine is 300 litres."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def __init__(self, *, min_value: float, max_value: float, **kwargs: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **kwargs)
        _explain_range(self, gettext_lazy("Give litres, from {low} to {high}, or millilitres."), min_value, max_value)

    def to_python(self, value: Any) -> Any:
        text = tidy(str(value or "")).replace("。", ".").replace(",", ".")
        amount = super().to_python(re.sub(r"(?i)(?<=\d)\s*(ml|cc|l|t)$", "", text))
        return amount / 1000 if amount and amount >= 300 else amount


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
