"""What the runner is told about its lane and about the vehicle to test."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from lanes.evidence.document import Section
from lanes.evidence.obd_setup import must_have_obd
from lanes.evidence.setup import rules_as_setup
from lanes.methods.asm.plan import TyreCorrection
from lanes.methods.asm.rules import DB44_592_2009
from lanes.methods.catalogue import METHODS
from lanes.methods.checks.coasting import loss_on
from lanes.methods.fuels import fuels_to_test
from lanes.methods.idle.plan import preconditioning_rpm
from lanes.methods.idle.rules import IdleRules
from lanes.methods.preparation import Preparation
from lanes.methods.rules import RuleSet

_OF_A_CAR = ("category", "seats", "gross_mass_kg", "built")
_JUDGED_VEHICLE_FACTS = {
    "asm": (*_OF_A_CAR, "kerb_mass_kg", "registered", "drive"),
    "idle": _OF_A_CAR,
    "motorcycle": ("kind", "displacement_ml", "registered", "gearbox"),
}


@dataclass(frozen=True)
class Connection:
    model: str
    port: str
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Wiring:
    analyser: Connection
    dynamometer: Connection
    tachometer: Connection
    weather: Connection
    obd: Connection | None = None


@dataclass(frozen=True)
class LaneConfig:
    roller_mm: int
    inertia_kg: float
    analyser_delay_s: int
    parasitic_curve: tuple[tuple[float, float], ...]  # (km/h, kW), by rising speed
    tyre_loss: TyreCorrection | None = None
    fan_relay: int | None = None
    brake_input: int | None = None
    valve_relay: int | None = None  # switches the probe from zero gas to a bottle (DB11/182 DA2.4)
    warm_up_s: int = 300

    def parasitic_kw(self, speed_kmh: float) -> float:
        return loss_on(self.parasitic_curve, speed_kmh)


def needed_instruments(method: str, vehicle: Mapping[str, Any]) -> set[str]:
    """Those whose fault keeps this vehicle's test from beginning, or voids it. The OBD adapter is never one."""
    preparation, needed = METHODS[method].preparation, {"analyser", "weather"}
    if preparation.uses_rollers:
        needed.add("dynamometer")
    if not preparation.chooses_tachometer or vehicle["gearbox"] == "manual":  # DB11/182 A2.1.2.8
        needed.add("tachometer")
    return needed


def run_setup(rules: RuleSet, vehicle: Mapping[str, Any], lane: Mapping[str, Any], fuel: str) -> dict[str, Any]:
    """The setup.json of one run, but for the weather and the OBD findings."""
    facts = {name: vehicle.get(name) for name in _JUDGED_VEHICLE_FACTS[rules.method]} | {"fuel": fuel}
    setup = rules_as_setup(rules) | {"vehicle": facts, "lane": lane}
    if isinstance(rules, IdleRules):
        is_closed_loop = (vehicle.get("fuel_supply"), vehicle.get("catalyst")) == ("closed_loop", "three_way")
        ends = [vehicle.get("lambda_lowest"), vehicle.get("lambda_highest")]
        facts |= {"closed_loop_catalyst": is_closed_loop, "lambda_range": ends if all(ends) else None}
        if rated_rpm := vehicle.get("rated_rpm"):
            setup["preconditioning_rpm"] = preconditioning_rpm(rules, rated_rpm, vehicle.get("neutral_limit_rpm"))
    return setup


def fuels_of(method: str, vehicle: Mapping[str, Any]) -> tuple[str, ...]:
    fuels = fuels_to_test(vehicle["fuel"])
    return fuels[:1] if method == "motorcycle" else fuels  # DB11/182 A2.2 tests on petrol


@dataclass(frozen=True)
class Job:
    number: str
    vehicle: Mapping[str, Any]  # as checked in
    lane: LaneConfig
    waited_s: float = 0.0
    rules: RuleSet = DB44_592_2009

    @property
    def method(self) -> str:
        return self.rules.method

    @property
    def preparation(self) -> Preparation:
        return METHODS[self.method].preparation

    @property
    def fuels(self) -> tuple[str, ...]:
        return fuels_of(self.method, self.vehicle)

    @property
    def reads_obd(self) -> bool:
        """A vehicle that must have OBD is read even if it was checked in as having none."""
        obd, setup = self.rules.obd, Section(self.setup(self.fuels[0]), "setup")
        return obd is not None and (self.vehicle["has_obd"] or must_have_obd(setup, obd))

    def setup(self, fuel: str) -> dict[str, Any]:
        return run_setup(self.rules, self.vehicle, asdict(self.lane), fuel)
