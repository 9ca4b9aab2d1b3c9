"""Everything but the rows that an ASM verdict depends on."""

from dataclasses import dataclass

from lanes.methods.asm.plan import TyreCorrection
from lanes.methods.asm.rules import AsmRules
from lanes.methods.cars import AsmCar
from lanes.methods.corrections import Ambient


@dataclass(frozen=True)
class AsmSetup:
    rules: AsmRules
    vehicle: AsmCar
    ambient: Ambient | None  # None only where the test ended before its first row
    tyres: TyreCorrection | None = None
    analyser_delay_s: int = 0
    starts_in_mode: bool = False
