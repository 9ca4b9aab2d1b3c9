"""The authority's choice of a rule set, its first day and its limits."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import Http404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes import official_time
from lanes.evidence.setup import LIMIT_RANGES
from lanes.fields import AmountField, DayField, WholeField
from lanes.methods.arithmetic import round_half_even
from lanes.methods.catalogue import METHODS
from lanes.methods.rules import LimitTable, RuleSet
from reports import terms
from reports.explain import amount

FURTHEST_AHEAD = timedelta(days=2 * 366)


def limits_grid(limits: LimitTable, cell: Any) -> dict[str, Any]:
    """A table of limits for a page. `cell` is given the row, the mode and the gas."""
    widest = {mode: gases for modes in limits.values() for mode, gases in modes.items()}
    is_merged = all(len(modes) == 1 for modes in limits.values())  # one limit holds for both modes
    shown = dict(list(widest.items())[:1]) if is_merged else widest
    return {
        "modes": [] if is_merged else [(terms.term(terms.MODES, mode), len(gases)) for mode, gases in shown.items()],
        "gases": [_gas_label(gas) for gases in shown.values() for gas in gases],
        "rows": [
            (terms.limit_class_text(row), [cell(row, mode, gas) for mode, gases in modes.items() for gas in gases])
            for row, modes in limits.items()
        ],
    }


def _gas_label(gas: str) -> str:
    return f"{terms.POLLUTANTS[gas]} ({'%' if gas == 'co_pct' else 'ppm'})"


class RuleChoiceForm(forms.Form):
    use_required_attribute = False

    since = DayField(
        label=_("Applies from"), initial=official_time.today, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )

    def __init__(self, rules: RuleSet | None, data: Any) -> None:
        super().__init__(data)
        self.rules = rules
        self._names: dict[tuple[str, str, str], str] = {}
        if rules and rules.provisional:
            self.fields["accepted"] = forms.BooleanField(
                label=gettext("I have compared these rules with the standard, and switch them on for official reports"),
                error_messages={"required": gettext("Confirm this first.")},
            )
        for row, modes in (rules.limits if rules else {}).items():
            for mode, gases in modes.items():
                for gas, limit in gases.items():
                    self._add_limit(row, mode, gas, limit)

    def _add_limit(self, row: str, mode: str, gas: str, limit: float) -> None:
        name = self._names[row, mode, gas] = f"limit_{len(self._names)}"
        low, high = LIMIT_RANGES[gas]
        label = f"{terms.limit_class_text(row)} {terms.term(terms.MODES, mode)} {_gas_label(gas)}"
        field: forms.Field = AmountField(min_value=low, max_value=high, units="%")
        if gas != "co_pct":
            field = WholeField(min_value=int(low), max_value=int(high), unit="ppm")
        field.label, field.initial, field.widget.attrs["aria-label"] = label, amount(gas, limit), label
        self.fields[name] = field

    def grid(self) -> dict[str, Any] | None:
        return limits_grid(self.rules.limits, lambda *place: self[self._names[place]]) if self.rules else None

    def clean_since(self) -> date:
        since: date = self.cleaned_data["since"]
        if since < official_time.today():
            raise forms.ValidationError(gettext("Rules cannot apply to the past. Give today or a later day."))
        if since > official_time.today() + FURTHEST_AHEAD:
            raise forms.ValidationError(gettext("Give a day within the next two years."))
        return since

    def clean(self) -> dict[str, Any]:
        for name in self._names.values():
            if (limit := self.cleaned_data.get(name)) and round_half_even(limit, 2) != limit:
                self.add_error(name, gettext("CO is judged to two decimals."))
        return self.cleaned_data

    def limits(self) -> LimitTable:
        table: dict[str, dict[str, dict[str, float]]] = {}
        for (row, mode, gas), name in self._names.items():
            table.setdefault(row, {}).setdefault(mode, {})[gas] = self.cleaned_data[name]
        return table


def overview_of(method: str, rules: RuleSet | None) -> dict[str, Any]:
    overview = {"name": method, "offered": METHODS[method].newest.values()}
    if not rules:
        return overview
    grid = limits_grid(rules.limits, lambda row, mode, gas: amount(gas, rules.limits[row][mode][gas]))
    return overview | {"rules": rules, "grid": grid, "clauses": rules.clauses()}


def offered_rules(method: str, asked: Mapping[str, Any], in_force: RuleSet | None) -> RuleSet | None:
    """What the form starts from. With no rule set named, the method is switched off."""
    if not (name := asked.get("rules")):
        return None
    if name not in METHODS[method].newest:
        raise Http404
    return in_force if in_force and in_force.name == name and "published" not in asked else METHODS[method].newest[name]
