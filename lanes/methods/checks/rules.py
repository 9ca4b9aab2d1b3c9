"""Each standard's figures for the checks that both have."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lanes.methods.asm import preparation as asm
from lanes.methods.checks import bottles, tolerances
from lanes.methods.checks.tolerances import Tolerances
from lanes.methods.motorcycle import preparation as motorcycle
from lanes.methods.preparation import Preparation


class Span(NamedTuple):
    mode_kmh: int  # the test speed that it stands for
    from_kmh: float
    to_kmh: float


@dataclass(frozen=True, kw_only=True)
class CheckRules:
    name: str
    rig: str
    preparation: Preparation
    blends: Mapping[str, bottles.Blend]
    accuracy: Tolerances
    five_point: Tolerances
    interference: Tolerances
    coast_spans: tuple[Span, ...]
    coast_load_kw: tuple[float, float]
    coast_tolerance_pct: float
    max_parasitic_kw: float | None
    speed_error_kmh: float
    five_point_settling_s: int
    in_use_from_kmh: float  # slower than this, the dynamometer counts as standing idle
    clauses: Mapping[str, str]  # a figure that the standard lacks has none, or names the one it is borrowed from

    def clause(self, topic: str) -> str:
        return self.clauses.get(topic, "")


MAX_IDLE_S = 30 * 60  # DB11/182 C2.1.4, DB44/592 A.2.4.2.6
MAX_PARASITIC_GROWTH = 2.0  # DB11/182 E1.2

DB11_182_2008 = CheckRules(
    name="DB11/182-2008",
    rig="motorcycle",
    preparation=motorcycle.PREPARATION,
    blends=bottles.DB11_BLENDS,
    accuracy=tolerances.DB11_ACCURACY,
    five_point=tolerances.DB11_FIVE_POINT,
    interference=tolerances.DB11_INTERFERENCE,
    coast_spans=(Span(40, 48, 32), Span(25, 33, 17)),
    coast_load_kw=(0.5, 3.0),
    coast_tolerance_pct=7,
    max_parasitic_kw=0.25,
    speed_error_kmh=0.3,
    five_point_settling_s=60,
    in_use_from_kmh=15,  # under the slowest mode, BP20
    clauses={
        "warm_up": "C2.1.4",
        "leak": "D3.1.8",
        "zero": "D3.1.7.2",
        "zero_span": "A2.3.2",
        "calibration": "E2.1",
        "cell_response": "E2.1.3",
        "air": "D3.2.1",
        "coast_down": "E1.1",
        "parasitic_loss": "E1.2",
        "speed": "D1.4.2",
        "force": "D1.4.1",
        "load_accuracy": "D1.4.3",
        "system_response": "D2.7.1",
        "manual": "C2.5",
    },
)
DB44_592_2009 = CheckRules(
    name="DB44/592-2009",
    rig="car",
    preparation=asm.PREPARATION,
    blends=bottles.DB44_BLENDS,
    accuracy=tolerances.DB44_ACCURACY,
    five_point=tolerances.DB44_FIVE_POINT,
    interference=tolerances.DB44_INTERFERENCE,
    # The standard has no figures for a coast-down. These are what lanes use, and the authority may change them.
    coast_spans=(Span(40, 50, 30), Span(25, 35, 15)),
    coast_load_kw=(4.0, 18.0),
    coast_tolerance_pct=7,
    max_parasitic_kw=None,
    speed_error_kmh=0.2,
    five_point_settling_s=30,  # at least 20 s, and a slow line needs the rest
    in_use_from_kmh=23.5,  # ASM5025's 25 km/h, less its band
    clauses={
        "warm_up": "A.2.4.2.6",
        "leak": "A.2.4.2.3",
        "zero": "A.2.4.2.4",
        "calibration": "A.2.4.2.4",
        "cell_response": "DB11/182 E2.1.3",
        "air": "A.2.4.2.2",
        "parasitic_loss": "A.2.3.1.3.3",
        "speed": "A.2.3.1.6.1",
        "force": "DB11/182 D1.4.1",
        "load_accuracy": "A.2.3.1.3.4",
        "system_response": "A.2.3.2.1.8",
    },
)
RULES_BY_RIG = {rules.rig: rules for rules in (DB44_592_2009, DB11_182_2008)}
