"""What the inspector is asked at each step. A step with no form here needs only a tap."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy, gettext_noop

from lanes.methods.asm.preparation import CHECKLIST_CLAUSES, CONDITION_CLAUSES, condition_items
from lanes.runner.cues import Step
from lanes.runner.state import LaneState
from lanes.vehicles.fields import OneOf, TextField
from reports import terms

_FINDINGS = {"ok": gettext_noop("In order"), "faulty": gettext_noop("Faulty")}
_WARMTH = {"warm": gettext_noop("Warm and running"), **terms.WARM_UP_CAUSES}


def _tick(label: str, clause: str) -> forms.BooleanField:
    return forms.BooleanField(
        label=label, help_text=clause, error_messages={"required": gettext("Confirm this first.")}
    )


class StepForm(forms.Form):
    use_required_attribute = False

    def __init__(self, state: LaneState, data: Mapping[str, Any] | None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.fields = self.fields_for(state) | self.fields

    def fields_for(self, state: LaneState) -> dict[str, forms.Field]:
        return {}

    def answer(self) -> dict[str, Any]:
        return self.cleaned_data


class ConditionForm(StepForm):
    def fields_for(self, state: LaneState) -> dict[str, forms.Field]:
        assert state.job
        return {
            item: OneOf(_FINDINGS, label=gettext(terms.CONDITION[item]), help_text=CONDITION_CLAUSES[item])
            for item in condition_items(has_obd=state.job.vehicle["has_obd"])
        }

    def answer(self) -> dict[str, Any]:
        return {item: finding == "ok" for item, finding in self.cleaned_data.items()}


class ChecklistForm(StepForm):
    warmth = OneOf(_WARMTH, label=gettext_lazy("Before it came in"), help_text="A.2.4.1.3")
    driver = TextField(label=gettext_lazy("Driver's name"), max_length=30)

    def fields_for(self, state: LaneState) -> dict[str, forms.Field]:
        return {item: _tick(gettext(terms.CHECKLIST[item]), clause) for item, clause in CHECKLIST_CLAUSES.items()}

    def answer(self) -> dict[str, Any]:
        warmth = self.cleaned_data["warmth"]
        return {
            "confirmed": list(CHECKLIST_CLAUSES),
            "driver": self.cleaned_data["driver"],
            "warm_up_cause": "" if warmth == "warm" else warmth,
        }


class WarmUpForm(StepForm):
    method = OneOf(terms.WARM_UP_METHODS, label=gettext_lazy("Warm-up method"), help_text="A.2.4.1.3", initial="loaded")


class StartForm(StepForm):
    def fields_for(self, state: LaneState) -> dict[str, forms.Field]:
        if not state.cue.detail.get("confirm_fan"):
            return {}
        return {"fan": _tick(gettext("The cooling fan is on, and is not aimed at the catalyst"), "A.2.3.1.6.3")}


_FORMS = {
    Step.CONDITION: ConditionForm,
    Step.CHECKLIST: ChecklistForm,
    Step.WARM_UP_CHOICE: WarmUpForm,
    Step.START: StartForm,
}


def form_for(state: LaneState, data: Mapping[str, Any] | None = None, **kwargs: Any) -> StepForm:
    return _FORMS.get(state.cue.step, StepForm)(state, data, **kwargs)
