"""A check's question as a form, made from its declaration."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext

from lanes.fields import ReadingField, WholeField, YesOrNo
from lanes.methods.checks.declaration import Ask, Tick
from lanes.methods.checks.findings import unit_of
from reports.explain.check import GASES, GRADES
from reports.terms import term


class QuestionForm(forms.Form):
    use_required_attribute = False

    def __init__(self, ask: Ask, data: Any, initial: Mapping[str, Any] | None = None) -> None:
        figures = {name: f"{value:g}" for name, value in (initial or {}).items() if not isinstance(value, bool)}
        super().__init__(data, initial=figures)
        for value in ask.values:
            label = gettext(value.label)
            if isinstance(value, Tick):
                self.fields[value.name] = YesOrNo(label=label, help_text=value.clause)
            elif value.is_whole:
                self.fields[value.name] = WholeField(
                    min_value=int(value.possible[0]), max_value=int(value.possible[1]), label=label
                )
            else:
                label = f"{label} ({value.unit})" if value.unit else label
                self.fields[value.name] = ReadingField(*value.possible, label=label, unit=value.unit)


def blend_text(facts: Mapping[str, Any]) -> str:
    return " · ".join(f"{name} {facts[gas]:g} {unit_of(gas)}" for gas, name in GASES.items() if facts.get(gas))


def bottle_text(facts: Mapping[str, Any]) -> str:
    return f"{term(GRADES, facts['grade'])} {facts['serial']} · {blend_text(facts)}"
