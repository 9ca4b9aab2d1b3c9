"""A lane's key and chain, in memory."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import datetime, timedelta
from random import Random
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from lanes import __version__
from lanes.central.simulation.calibration import calibration_parts
from lanes.central.simulation.drive import Conduct, rows_of
from lanes.central.simulation.fleet import Car
from lanes.evidence.check import judge_stored_check
from lanes.evidence.judge import judge_stored_runs
from lanes.evidence.roadside import COLUMNS as PASS_COLUMNS
from lanes.evidence.roadside import cells_of
from lanes.exchange.messages import SealedRecord
from lanes.inspections.samples import STAND_IN, STAND_IN_DRIVER, sample_station
from lanes.ledger.chain import Draft, seal
from lanes.ledger.head import ORIGIN, Link
from lanes.methods.catalogue import METHODS
from lanes.methods.checks.rules import RULES_BY_RIG
from lanes.methods.roadside.passes import Pass
from lanes.roadside.models import RULES, Device, Site
from lanes.runner.checks.transcript import transcribe_check
from lanes.runner.config import Job
from lanes.runner.sampler import COLUMNS
from lanes.runner.simulation import SIMULATED_LANE
from lanes.runner.transcript import Entry, transcribe

_INSPECTOR = STAND_IN | {"account": 1}
_INSTRUMENTS = dict.fromkeys(("dynamometer", "analyser", "tachometer", "weather"), "emlane")


class SimulatedLane:
    def __init__(self, station_name: str, station_code: str, code: str, chance: Random) -> None:
        self.key, self.chance = Ed25519PrivateKey.from_private_bytes(chance.randbytes(32)), chance
        self.station = sample_station(station_name, station_code).facts() | {"lane_code": code}
        self.head, self.unsent, self._passes = ORIGIN, list[SealedRecord](), 0

    def seal(self, at: datetime, kind: str, subject: str, data: Mapping[str, Any], summary: str | None = None) -> None:
        record = seal(self.key, self.head, Draft(kind, subject, data, summary), _stamp(at))
        self.head = Link(record.sequence, record.digest)
        self.unsent.append(SealedRecord.model_validate(record, from_attributes=True))

    def _heading(self, at: datetime, letter: str = "") -> dict[str, Any]:
        number = (
            f"SIM-{self.station['code']}-{self.station['lane_code']}-{at:%Y%m%d}-{letter}{self.head.sequence + 1:04d}"
        )
        facts = {"number": number, "software": f"emlane {__version__}", "simulated": True, "opened_at": _stamp(at)}
        return facts | {"station": self.station, "instruments": _INSTRUMENTS}

    def inspect(self, car: Car, at: datetime, conduct: Conduct | None = None) -> dict[str, Any]:
        """Returns what was sealed."""
        conduct, facts = conduct or Conduct(), self._heading(at)
        job = Job(facts["number"], car.facts, SIMULATED_LANE, rules=METHODS[car.facts["method"]].usual)
        facts |= {"inspector": _INSPECTOR, "vehicle": car.facts, "referral": None, "first_test": None, "waited_s": 0}
        facts["rules"], setups = job.rules.as_json(), [job.setup("petrol")]
        self.seal(at, "opening", job.number, {"facts": facts, "setups": setups})
        data = facts | transcribe(setups, self._entries(setups[0], car, conduct, at))
        data["result"] = judge_stored_runs(data["runs"])
        self.seal(at + timedelta(minutes=5), "inspection", job.number, data, data["result"]["verdict"])
        return data

    def _entries(self, setup: Mapping[str, Any], car: Car, conduct: Conduct, at: datetime) -> list[Entry]:
        chance, obd = self.chance, conduct.obd or car.obd()
        ambient = {"temperature_c": chance.randint(14, 28), "humidity_pct": chance.randint(40, 70), "pressure_kpa": 101}
        setup = {**setup, "ambient": ambient, "simulated": True} | ({"obd": obd} if obd else {})
        happened = [("obd", obd), ("checklist", {"driver": STAND_IN_DRIVER, "confirmed": [], "warm_up_cause": ""})]
        happened.append(("run", {"setup": setup, "columns": COLUMNS, "fan_on": True, "simulated": True}))
        happened += (("row", {"cells": cells}) for cells in rows_of(setup, car, conduct, chance))
        if len(happened) - 3 == conduct.stopped_at_s:
            happened.append(("interruption", {"reason": "stopped"}))
        stamp = _stamp(at)
        return [(kind, stamp, data) for kind, data in happened if data]

    def check_gas(self, at: datetime, bias_share: float = 0.0, spread_share: float = 0.2) -> None:
        """The daily calibration. Its low gas is off by about these shares of the tolerance."""
        facts = self._heading(at, "Q")
        setup = {"method": "check", "rules": RULES_BY_RIG["car"].name, "check": "calibration", "simulated": True}
        facts |= {"operator": _INSPECTOR, "family": "daily", "instrument": "analyser", "rig": "car", "setup": setup}
        facts |= {"lane": asdict(SIMULATED_LANE), "bottles": {}}
        self.seal(at, "check_opening", facts["number"], facts)
        parts = calibration_parts(setup, lambda: self.chance.gauss(bias_share, spread_share))
        data = facts | transcribe_check(setup, [("part", _stamp(at), part) for part in parts])
        data |= {"ended_at": _stamp(at), "result": judge_stored_check(data)}
        self.seal(at, "check", facts["number"], data, data["result"]["verdict"])

    def watch_road(self, at: datetime, site_name: str, passes: Sequence[Pass]) -> None:
        site = Site(id=1, name=site_name, slope_deg=1.5, first_slope_deg=1.5).facts()
        device = Device(code="R1", simulated=True, moves=[[None, 1]]).facts()
        if not self._passes:
            self.seal(at, "site", "site-1", {"site": site, "by": None})
            self.seal(at, "device", "device-R1", {"device": device, "answers": {}, "by": None})
        rows = {"first_serial": self._passes + 1, "columns": PASS_COLUMNS, "rows": [cells_of(one) for one in passes]}
        self.seal(at, "passes", "passes-R1", {"rules": RULES.name, "site": site, "device": device} | rows)
        self._passes += len(passes)

    def take_unsent(self) -> list[SealedRecord]:
        unsent, self.unsent = self.unsent, []
        return unsent


def _stamp(at: datetime) -> str:
    return at.isoformat(timespec="seconds")
