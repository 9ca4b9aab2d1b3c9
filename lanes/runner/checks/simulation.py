"""An operator on the simulated rig, who connects the bottles and hangs the weights that a check asks for."""

from collections.abc import Mapping
from typing import Any

from instruments.simulators.bench import ZERO_AIR
from instruments.simulators.exhaust import TUNES, Mixture
from instruments.simulators.rig import Rig
from instruments.simulators.rollers import CAR_BED, MOTORCYCLE_BED
from lanes.methods.checks import declaration as declared
from lanes.methods.checks.bottles import HEXANE_GRADES
from lanes.runner.checks.job import CheckJob
from lanes.runner.state import LaneState

_STAGED_LEAK = 0.01
_MATRIX_FIGURES = {"soaked_h": 8, "stood_min": 0}
_LOW_GAS_READING = {"hc_ppm": 102, "co_pct": 1.0, "co2_pct": 6.0, "no_ppm": 300, "o2_pct": 0}


class Operator:
    def __init__(self, rig: Rig) -> None:
        self._rig, self._true_leak_share = rig, 0.0
        self._is_leak_staged = False

    def watch(self, state: LaneState) -> None:
        rig, check = self._rig, state.check
        action = check.action if check else None
        self._stage_leak(isinstance(action, declared.Leak) and action.is_staged)
        is_weighing = isinstance(action, declared.Compare) and not action.at_kmh
        rig.rollers.hung_n = _weights_n(rig, action.ask) if is_weighing and isinstance(action, declared.Compare) else 0
        if not check:
            rig.at_probe, rig.bench.is_gas_steady, rig.bench.probe_kpa = None, False, 0
            return
        rig.vehicle, rig.rollers.bed = None, CAR_BED if check.job.rules.rig == "car" else MOTORCYCLE_BED
        if isinstance(action, declared.Span):
            rig.bench.span()
        if gas := state.cue.detail.get("gas"):
            self._feed(check.job, gas)

    def _stage_leak(self, is_staged: bool) -> None:
        bench = self._rig.bench
        if is_staged and not self._is_leak_staged:
            self._true_leak_share, bench.leak_share = bench.leak_share, _STAGED_LEAK
        elif self._is_leak_staged and not is_staged:
            bench.leak_share = self._true_leak_share
        self._is_leak_staged = is_staged

    def _feed(self, job: CheckJob, gas: declared.Gas) -> None:
        rig, mixture = self._rig, None
        if gas.grade == "exhaust":
            mixture = TUNES["motorcycle"]["dirty"].gas("petrol", 0)
        elif gas.grade != "air":
            mixture = Mixture(**job.blend(gas.grade))
            mixture = mixture._replace(
                hc_ppm=mixture.hc_ppm * (1 if gas.grade in HEXANE_GRADES else rig.bench.true_pef)
            )
        if gas.inlet == "valve" and job.lane.valve_relay and job.lane.valve_relay not in rig.rollers.relays:
            mixture = ZERO_AIR
        rig.bench.is_gas_steady, rig.bench.probe_kpa = gas.grade in job.bottles, gas.probe_kpa
        if gas.inlet != "port":
            rig.at_probe = mixture
        elif mixture and gas.grade != "zero":
            rig.bench.at_port = mixture


def _weights_n(rig: Rig, ask: declared.Ask) -> float:
    return rig.rollers.bed.max_absorber_n * ask.facts["share"] / 100


def routine_values(rig: Rig, ask: declared.Ask) -> Mapping[str, Any]:
    """What the simulated operator sees: the truth of the rig where it has one, and all else in order."""
    seen = {
        "pef": rig.bench.pef,
        "speed_kmh": round(rig.rollers.speed_kmh, 2),
        "force_n": rig.rollers.hung_n,
        "full_scale_n": rig.rollers.bed.max_absorber_n,
        **_LOW_GAS_READING,
        **_MATRIX_FIGURES,
        **ask.facts,
    }

    def in_order(value: declared.Value) -> float:
        if isinstance(value, declared.Tick):
            return True
        bounds = [bound for bound in (value.low, value.high) if bound is not None]
        return seen[value.name] if value.name in seen else sum(bounds) / len(bounds)

    return {value.name: in_order(value) for value in ask.values}
