"""What the inspector is asked at each step. A step with no form here needs only a tap."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_noop

from lanes.fields import OneOf, TextField
from lanes.methods.machine import ENGINE_RUNNING_RPM
from lanes.runner.state import LaneState
from reports import terms
from reports.explain import clause_for

_FINDINGS = {"ok": gettext_noop("In order"), "faulty": gettext_noop("Faulty")}
_WARMTH = {"warm": gettext_noop("Warm and running"), **terms.WARM_UP_CAUSES}


class StepForm(forms.Form):
    use_required_attribute = False

    def __init__(self, state: LaneState, data: Mapping[str, Any] | None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        assert state.job
        self.state, self.job = state, state.job
        self.fields = self.make_fields()

    def make_fields(self) -> dict[str, forms.Field]:
        return {}

    def answer(self) -> dict[str, Any]:
        return self.cleaned_data

    def _cite(self, clause: str) -> str:
        return "" if self.job.rules.provisional else clause_for(self.job.vehicle.get("kind"), clause)

    def _tick(self, label: str, clause: str) -> forms.BooleanField:
        return forms.BooleanField(
            label=label, help_text=self._cite(clause), error_messages={"required": gettext("Confirm this first.")}
        )


class ConditionForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        return {
            item: OneOf(_FINDINGS, label=gettext(terms.CONDITION[item]), help_text=self._cite(clause))
            for item, clause in self.job.preparation.condition.items()
        }

    def answer(self) -> dict[str, Any]:
        return {item: finding == "ok" for item, finding in self.cleaned_data.items()}


class ChecklistForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        preparation = self.job.preparation
        fields: dict[str, forms.Field] = {
            item: self._tick(gettext(terms.CHECKLIST[item]), clause) for item, clause in preparation.checklist.items()
        }
        if preparation.warms_up_after_waiting:
            fields["warmth"] = OneOf(_WARMTH, label=gettext("Before it came in"), help_text=self._cite("A.2.4.1.3"))
        return fields | {"driver": TextField(label=gettext("Driver's name"), max_length=30)}

    def answer(self) -> dict[str, Any]:
        warmth = self.cleaned_data.get("warmth", "warm")
        return {
            "confirmed": list(self.job.preparation.checklist),
            "driver": self.cleaned_data["driver"],
            "warm_up_cause": "" if warmth == "warm" else warmth,
        }


class TachometerForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        may_skip = self.job.vehicle["gearbox"] != "manual"
        pickups = {name: words for name, words in terms.PICKUPS.items() if may_skip or name != "skipped"}
        usual = "two_stroke" if self.job.vehicle.get("strokes") == 2 else "four_stroke"
        return {
            "ignition": OneOf(terms.IGNITIONS, label=gettext("Ignition cycle"), initial=usual, required=False),
            "pickup": OneOf(pickups, label=gettext("Tachometer"), help_text="C2.2.5"),
        }

    def clean(self) -> dict[str, Any]:
        known = self.cleaned_data
        if known.get("pickup", "skipped") == "skipped":
            return known | {"ignition": None}
        if not known.get("ignition"):
            self.add_error("ignition", gettext("Choose one."))
        if (self.state.rpm or 0) < ENGINE_RUNNING_RPM:
            self.add_error("pickup", gettext("The tachometer shows no running engine. Start it, or adjust the pickup."))
        return known | {"rpm": self.state.rpm}


class WarmUpForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        label, clause = gettext("Warm-up method"), self._cite("A.2.4.1.3")
        return {"method": OneOf(terms.WARM_UP_METHODS, label=label, help_text=clause, initial="loaded")}


class StartForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        if not self.state.cue.detail.get("confirm_fan"):
            return {}
        clause = "A2.3.7" if self.job.method == "motorcycle" else "A.2.3.1.6.3"
        return {"fan": self._tick(gettext("The cooling fan is on, and is not aimed at the catalyst"), clause)}
