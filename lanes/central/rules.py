"""The rules that the authority has chosen, and whether a test was judged by them."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from lanes.central.contact import as_message
from lanes.central.models import RuleChoice
from lanes.methods.catalogue import METHODS
from lanes.methods.rules import RuleSet
from lanes.station.rule_sets import rules_in

REACHES_A_LANE_WITHIN = timedelta(days=7)


def rules_of(choice: RuleChoice) -> RuleSet | None:
    return rules_in(choice.method, as_message(choice).model_dump())


def in_force(method: str, choices: Sequence[RuleChoice], day: date) -> RuleSet | None:
    """As a lane reads the same choices."""
    if begun := sorted((each for each in choices if each.since <= day), key=lambda each: each.since):
        return rules_of(begun[-1])
    return None if METHODS[method].usual.provisional else METHODS[method].usual


def were_in_force(setup: Mapping[str, Any], opened_at: datetime, choices: Sequence[RuleChoice]) -> bool:
    """A lane with no link goes on by the choices that had reached it."""
    own = [choice for choice in choices if choice.method == setup["method"]]
    surely_known = sum(choice.chosen_at < opened_at - REACHES_A_LANE_WITHIN for choice in own)
    for known in range(surely_known, len(own) + 1):
        rules = in_force(setup["method"], own[:known], opened_at.date())
        if rules and rules.name == setup["rules"]:
            limits = setup["parameters"].get("limits") or METHODS[rules.method].newest[rules.name].limits
            if limits == rules.limits:
                return True
    return False
