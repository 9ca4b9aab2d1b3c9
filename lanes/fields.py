"""Form fields that take what a gloved hand types on a Chinese keyboard."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext, gettext_lazy, gettext_noop

from lanes.evidence.errors import BadValueError
from lanes.evidence.values import parse_date, parse_number, readings_of_number, tidy

# Django's own Chinese for this speaks of a database field. Named here, it gets ours.
gettext_noop("This field is required.")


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


class AmountField(forms.FloatField):
    widget = forms.TextInput(attrs={"inputmode": "decimal"})
    range_message = gettext_lazy("Give a number from {low} to {high}.")

    def __init__(self, *, min_value: float, max_value: float, units: str = "", **kwargs: Any) -> None:
        """`units` is a pattern for those that may be typed after the number."""
        super().__init__(min_value=min_value, max_value=max_value, **kwargs)
        self._units = units
        _explain_range(self, self.range_message, min_value, max_value)

    def to_python(self, value: Any) -> Any:
        text = tidy(str(value or "")).replace("。", ".").replace(",", ".")
        return super().to_python(re.sub(rf"(?i)(?<=\d)\s*({self._units})$", "", text))


class ReadingField(forms.Field):
    """A figure that is judged. 3,200 could be two numbers, so it is asked for again and never guessed."""

    def __init__(self, low: float, high: float, *, unit: str = "", **kwargs: Any) -> None:
        # A tablet's number pad has no minus sign.
        super().__init__(widget=forms.TextInput({"inputmode": "decimal"} if low >= 0 else {}), **kwargs)
        self._low, self._high, self._unit = low, high, tidy(unit).lower()

    def to_python(self, value: Any) -> float | None:
        text = tidy(str(value or "")).replace("。", ".").lower().removesuffix(self._unit).strip()
        try:
            return parse_number(text, self._low, self._high, decimal_mark="") if text else None
        except BadValueError as error:
            raise forms.ValidationError(str(error)) from None


class LitresField(AmountField):
    """The registration certificate gives millilitres, and no engine is 300 litres."""

    range_message = gettext_lazy("Give litres, from {low} to {high}, or millilitres.")

    def to_python(self, value: Any) -> Any:
        amount = super().to_python(value)
        return amount / 1000 if amount and amount >= 300 else amount


class DayField(forms.Field):
    widget = forms.TextInput(attrs={"inputmode": "numeric", "placeholder": "YYYY-MM-DD"})

    def to_python(self, value: Any) -> date | None:
        try:
            return parse_date(text) if (text := tidy(str(value or ""))) else None
        except BadValueError as error:
            raise forms.ValidationError(str(error)) from None


def day_picker(label: Any, *, required: bool = True) -> DayField:
    return DayField(label=label, required=required, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class MonthOrDayField(DayField):
    """A maker's plate gives only the year and the month, which is read as its first day."""

    widget = forms.TextInput(attrs={"inputmode": "numeric", "placeholder": "YYYY-MM"})

    def to_python(self, value: Any) -> date | None:
        month = re.fullmatch(r"(\d{4})(?:\s*[-/.年]\s*(\d{1,2})\s*月?|(\d\d))", tidy(str(value or "")))
        return super().to_python(f"{month[1]}-{int(month[2] or month[3]):02d}-01" if month else value)


class Buttons(forms.RadioSelect):
    template_name = "forms/buttons.html"


class OneOf(forms.ChoiceField):
    widget = Buttons

    def __init__(self, terms: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(choices=lambda: [(key, gettext(term)) for key, term in terms.items()], **kwargs)

    default_error_messages = {"required": gettext_lazy("Choose one.")}


class YesOrNo(OneOf):
    def __init__(self, words: tuple[str, str] = (gettext_noop("Yes"), gettext_noop("No")), **kwargs: Any) -> None:
        super().__init__(dict(zip(("yes", "no"), words, strict=True)), **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return {True: "yes", False: "no"}[value] if isinstance(value, bool) else value

    def clean(self, value: Any) -> bool | None:
        answer = super().clean(self.prepare_value(value))
        return answer == "yes" if answer else None


class OneNumberOf(forms.TypedChoiceField):
    widget = Buttons
    default_error_messages = OneOf.default_error_messages

    def __init__(self, numbers: Iterable[int], **kwargs: Any) -> None:
        super().__init__(choices=[(number, str(number)) for number in numbers], coerce=int, **kwargs)


class SomeOf(forms.MultipleChoiceField):
    def __init__(self, terms: Mapping[str, str], **kwargs: Any) -> None:
        widget = forms.CheckboxSelectMultiple()
        widget.template_name = Buttons.template_name
        choices = [(key, gettext(term)) for key, term in terms.items()]
        super().__init__(choices=choices, widget=widget, required=False, **kwargs)
