"""What must hold before a two-speed idle test. But for the oil, it is borrowed from the ASM test."""

from lanes.methods.asm import preparation as asm
from lanes.methods.preparation import Preparation

PREPARATION = Preparation(
    condition=dict.fromkeys(("mechanical", "no_gas_leak", "no_fluid_leak"), ""),
    checklist=dict.fromkeys(("sensors_fitted", "accessories_off", "in_neutral"), ""),
    max_ambient=asm.PREPARATION.max_ambient,
    background_under=asm.PREPARATION.background_under,
    hc_residue_ppm=asm.PREPARATION.hc_residue_ppm,
    uses_rollers=False,
    min_oil_c=80.0,
)
