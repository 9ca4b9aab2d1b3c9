"""ASM rule sets: limits and timings as data. A published version is never edited; a change is a new version."""

from dataclasses import asdict, dataclass, field
from datetime import date
from math import inf
from typing import Any, NamedTuple


class Pollutants(NamedTuple):
    co_pct: float
    hc_ppm: float
    no_ppm: float


@dataclass(frozen=True)
class ModeRule:
    name: str
    clause: str
    speed_kmh: float
    kg_per_kw: float  # AA.1


@dataclass(frozen=True)
class LimitBand:
    up_to_reference_mass_kg: float
    by_mode: tuple[Pollutants, ...]


def _under(clause: str) -> Any:
    return field(metadata={"clause": clause})


@dataclass(frozen=True)
class AsmRules:
    name: str
    version: int
    modes: tuple[ModeRule, ...]
    limits: dict[str, tuple[LimitBand, ...]] = _under("4, table 1")
    class_2_from_first_class: date = _under("4")
    class_2_from_second_class: date = _under("4")
    class_3_from: date = _under("4")
    max_gross_mass_kg: int = _under("3.1")
    first_class_max_seats: int = _under("3.3")
    first_class_max_gross_mass_kg: int = _under("3.3")
    reference_mass_added_kg: int = _under("3.6")
    reference_roller_mm: int = _under("AA.1")
    speed_band_kmh: float = _under("A.2.5.2")
    load_band_share: float = _under("A.2.5.2")
    load_band_kw: float = _under("A.2.3.1.3.1")
    settling_s: int = _under("A.2.5.2")
    max_off_target_s: int = _under("A.2.5.2")
    inertia_error_s: int = _under("A.2.1.1.1")
    max_inertia_restarts: int = _under("A.2.1.1.1")
    window_s: int = _under("A.2.6")
    fast_check_s: int = _under("table A.1")
    mode_s: int = _under("table A.1")
    drift_kmh: float = _under("A.2.5.2")
    fast_pass_share: float = _under("7.1.1")
    gross_multiple: float = _under("7.1.2")
    min_co_plus_co2_pct: float = _under("A.2.4.4")
    timeout_s: int = _under("none: the standard sets no bound")

    def clauses(self) -> dict[str, str]:
        return {name: spec.metadata["clause"] for name, spec in self.__dataclass_fields__.items() if spec.metadata}

    def as_json(self) -> dict[str, Any]:
        """Every value with its clause, for a record to keep. The heaviest mass band has no upper bound."""
        values = {key: value.isoformat() if isinstance(value, date) else value for key, value in asdict(self).items()}
        values["limits"] = {
            limit_class: [
                {
                    "up_to_reference_mass_kg": band.up_to_reference_mass_kg if band is not bands[-1] else None,
                    **{mode.name: limits._asdict() for mode, limits in zip(self.modes, band.by_mode, strict=True)},
                }
                for band in bands
            ]
            for limit_class, bands in self.limits.items()
        }
        return values | {"clauses": self.clauses()}


def _band(up_to_kg: float, *by_mode: tuple[float, int, int]) -> LimitBand:
    return LimitBand(up_to_kg, tuple(Pollutants(*limits) for limits in by_mode))


DB44_592_2009 = AsmRules(
    name="DB44/592-2009",
    version=1,
    modes=(ModeRule("ASM5025", "A.2.5.2", 25.0, 148), ModeRule("ASM2540", "A.2.5.3", 40.0, 185)),
    limits={
        "I": (
            _band(1250, (2.00, 200, 4000), (2.50, 200, 3500)),
            _band(1700, (1.50, 160, 2800), (2.00, 160, 2600)),
            _band(inf, (1.20, 130, 2100), (1.60, 130, 2000)),
        ),
        "II": (
            _band(1250, (0.95, 150, 1650), (0.90, 120, 1400)),
            _band(1700, (0.80, 115, 1250), (0.80, 110, 1150)),
            _band(inf, (0.75, 95, 950), (0.70, 100, 850)),
        ),
        "III": (
            _band(1305, (0.95, 150, 1650), (0.90, 120, 1400)),
            _band(1760, (0.80, 115, 1250), (0.80, 110, 1150)),
            _band(inf, (0.75, 95, 950), (0.70, 100, 850)),
        ),
    },
    class_2_from_first_class=date(2000, 7, 1),
    class_2_from_second_class=date(2001, 10, 1),
    class_3_from=date(2008, 7, 1),
    max_gross_mass_kg=3500,
    first_class_max_seats=6,
    first_class_max_gross_mass_kg=2500,
    reference_mass_added_kg=100,
    reference_roller_mm=218,
    speed_band_kmh=1.5,
    load_band_share=0.05,
    load_band_kw=0.2,
    settling_s=5,
    max_off_target_s=5,
    inertia_error_s=3,
    max_inertia_restarts=1,
    window_s=10,
    fast_check_s=25,
    mode_s=90,
    drift_kmh=0.5,
    fast_pass_share=0.5,
    gross_multiple=5,
    min_co_plus_co2_pct=6.0,
    timeout_s=300,
)

RULE_SETS = {(rules.name, rules.version): rules for rules in (DB44_592_2009,)}
