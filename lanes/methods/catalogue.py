"""The methods, and the rule sets of each."""

from collections.abc import Mapping
from dataclasses import dataclass

from lanes.methods.asm import preparation as asm_preparation
from lanes.methods.asm import rules as asm
from lanes.methods.idle import preparation as idle_preparation
from lanes.methods.idle import rules as idle
from lanes.methods.motorcycle import preparation as motorcycle_preparation
from lanes.methods.motorcycle import rules as motorcycle
from lanes.methods.preparation import Preparation
from lanes.methods.rules import RuleSet


@dataclass(frozen=True)
class Method:
    preparation: Preparation
    rule_sets: tuple[RuleSet, ...]  # the usual one first, and each one's versions in order

    @property
    def newest(self) -> Mapping[str, RuleSet]:
        return {rules.name: rules for rules in self.rule_sets}

    @property
    def usual(self) -> RuleSet:
        return self.newest[self.rule_sets[0].name]


METHODS = {
    "asm": Method(asm_preparation.PREPARATION, (asm.DB44_592_2009, asm.GB_18285_2018)),
    "idle": Method(idle_preparation.PREPARATION, (idle.GB_18285_2005, idle.GB_18285_2018)),
    "motorcycle": Method(motorcycle_preparation.PREPARATION, (motorcycle.DB11_182_2008,)),
}
