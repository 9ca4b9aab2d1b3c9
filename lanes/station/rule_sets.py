"""Which rule set applies to this lane on a day. Each of the authority's choices is a sealed record."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.conf import settings
from django.db import transaction

from lanes import official_time
from lanes.ledger.chain import append
from lanes.ledger.models import Record
from lanes.methods.catalogue import METHODS
from lanes.methods.rules import LimitTable, RuleSet
from lanes.station.enrolment import enrolment
from lanes.station.models import METHODS_BY_RIG, Station
from lanes.station.parameters import Parameters

KIND = "rule_set"


@dataclass(frozen=True)
class Choice:
    since: date
    rules: RuleSet | None  # None switches the method off
    record: Record


def subject_of(method: str) -> str:
    return f"rules-{method}"


def choices_for(method: str) -> list[Choice]:
    """In the order in which they take effect. Of two for one day, the later holds."""
    records = list(Record.objects.filter(kind=KIND, subject=subject_of(method)))
    if records and (link := enrolment()):  # only what the central server has now counts
        by_id = {record.data.get("central"): record for record in records}
        records = [by_id[each] for each in link.directives.get("rule_choices", ()) if each in by_id]
    choices = [Choice(date.fromisoformat(each.data["since"]), rules_in(method, each.data), each) for each in records]
    return sorted(choices, key=lambda choice: choice.since)


def rules_in(method: str, chosen: Mapping[str, Any]) -> RuleSet | None:
    if not chosen["rules"]:
        return None
    rules = METHODS[method].newest[chosen["rules"]]
    return (
        replace(rules, limits=chosen["limits"], limits_version=chosen["limits_version"]) if chosen["limits"] else rules
    )


def rules_in_force(method: str, day: date | None = None) -> RuleSet | None:
    """A provisional rule set is in force only once the authority has chosen it."""
    begun = [choice for choice in choices_for(method) if choice.since <= (day or official_time.today())]
    rules = begun[-1].rules if begun else None if METHODS[method].usual.provisional else METHODS[method].usual
    return rules and replace(rules, min_co_plus_co2_pct=Parameters.load().min_co_plus_co2_pct)


def lane_rigs() -> tuple[str, ...]:
    """The demo's simulator turns into whichever rig the vehicle needs."""
    return tuple(METHODS_BY_RIG) if settings.DEMO else (Station.load().rig,)


def lane_methods() -> list[str]:
    return [method for rig in lane_rigs() for method in METHODS_BY_RIG[rig]]


@transaction.atomic
def choose_rules(
    method: str, name: str | None, since: date, by: Mapping[str, Any], limits: LimitTable | None = None
) -> None:
    entered = limits_entered(method, name, limits, [each.rules for each in choices_for(method)])
    old = rules_in_force(method, since)
    entered["old"] = old and {"rules": old.name, "limits": old.limits, "limits_version": old.limits_version}
    append(KIND, subject_of(method), {"by": by, "since": since.isoformat(), "rules": name} | entered)


def limits_entered(
    method: str, name: str | None, limits: LimitTable | None, chosen_before: Iterable[RuleSet | None]
) -> dict[str, Any]:
    """Limits that differ from every earlier table of this rule set get the next version number."""
    if not (name and limits and limits != METHODS[method].newest[name].limits):
        return {"limits": None, "limits_version": 1}
    earlier = [rules for rules in chosen_before if rules and rules.name == name]
    next_version = max((rules.limits_version for rules in earlier), default=1) + 1
    version = next((rules.limits_version for rules in earlier if rules.limits == limits), next_version)
    return {"limits": limits, "limits_version": version}
