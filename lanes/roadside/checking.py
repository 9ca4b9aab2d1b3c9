"""A device's yearly checks, step by step. Each answer is signed and stored, so a check outlasts a restart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from lanes import __version__, official_time
from lanes.evidence.check import judge_stored_part
from lanes.ledger.chain import open_ledger, timestamp
from lanes.ledger.entries import store_entry, trusted_entries
from lanes.ledger.models import Record
from lanes.methods.checks import remote
from lanes.methods.roadside.fitness import DYNAMIC, STATIC
from lanes.quality.lock_outs import of_the_clock
from lanes.quality.models import CheckRun
from lanes.quality.sealing import OPENING, next_check_number, open_run_of, seal_run
from lanes.quality.stock import Certified, bottles_in_use
from lanes.roadside.backlog import mark_stale
from lanes.roadside.evidence import RoadsideError, intact
from lanes.roadside.models import Device
from lanes.roadside.standing import standing_of
from lanes.roadside.times import second_of, site_time
from lanes.station.models import Station
from reports.explain.check import GRADES
from reports.terms import term


def _as_checked(device: Device) -> remote.Device:
    return remote.Device(device.hc_gas, device.set_up == "vertical")


def bottles_for(device: Device, check: str) -> list[Certified]:
    """Those in date whose certified values are close enough to the table's."""
    return [
        bottle
        for grade in remote.grades_for(check, _as_checked(device))
        for bottle in bottles_in_use(grade)
        if not bottle.has_expired
        and remote.is_fit_for(check, grade, bottle.facts)
        and (device.simulated or not bottle.facts.get("simulated"))
    ]


def obstacles_to(device: Device, check: str) -> list[str]:
    standing, held = standing_of(device), {bottle.facts["grade"] for bottle in bottles_for(device, check)}
    obstacles = [each.why for each in (*of_the_clock(), *standing.of_calibration())]  # D.3.2.3, D.3.3.1
    if check == DYNAMIC:  # D.3.4.1
        obstacles += [each.how for each in standing.lock_outs() if each.code == STATIC]
    lacking = [grade for grade in remote.grades_for(check, _as_checked(device)) if grade not in held]
    if lacking and (check == STATIC or not held):
        message = _("No bottle in date is within %(pct)d %% of the standard's blend: %(grades)s.")
        pct = remote.STATIC_BLEND_UNDER_PCT if check == STATIC else remote.BLEND_TOLERANCE_PCT
        obstacles.append(message % {"pct": pct, "grades": ", ".join(term(GRADES, grade) for grade in lacking)})
    return obstacles


@dataclass
class Running:
    device: Device
    run: CheckRun

    @cached_property
    def facts(self) -> dict[str, Any]:
        return intact(Record.objects.get(subject=self.run.number, kind=OPENING)).data

    @cached_property
    def shots(self) -> list[remote.Shot]:
        return remote.shots_of(self.run.name, _as_checked(self.device), list(self.facts["bottles"]))

    @cached_property
    def points(self) -> list[dict[str, Any]]:
        entries, _are_whole = trusted_entries(self.run, open_ledger().public_key())
        return [data["point"] for kind, _at, data in entries if kind == "stage"]

    @property
    def shot(self) -> remote.Shot:
        return self.shots[len(self.points)]

    @property
    def bottle(self) -> dict[str, Any]:
        bottle: dict[str, Any] = self.facts["bottles"][self.shot.grade]
        return bottle

    @property
    def t_s(self) -> int:
        return max(int((official_time.now() - datetime.fromisoformat(self.facts["opened_at"])).total_seconds()), 0)

    @property
    def due_s(self) -> int:
        return int(self.points[0]["t_s"] + self.shot.after_s) if self.points else 0

    @property
    def wait_s(self) -> int:
        """A simulator's hour goes by at once."""
        return 0 if self.device.simulated else max(self.due_s - self.t_s, 0)

    def answer(self, reading: Mapping[str, float]) -> None:
        """A reading that fails ends the check there, so it cannot be left open to keep the device at work."""
        if self.wait_s:
            raise RoadsideError(_("It is not yet time for this reading."))
        if lock_out := next(of_the_clock(), None):
            raise RoadsideError(lock_out.why)
        shot, t_s = self.shot, max(self.t_s, self.due_s)
        certified = {gas: self.bottle[gas] for gas in remote.BLENDS[shot.grade]}
        point = {"label": shot.ask.point, "reading": dict(reading), "bottle": certified, "t_s": t_s}
        self._write("stage", {"part": self.run.name, "step": "Ask", "gas": shot.grade, "first_s": t_s, "point": point})
        self.points.append(point)
        if len(self.points) == len(self.shots) or judge_stored_part(self._part())["verdict"] == "fail":
            self.end()

    def end(self, interruption: str | None = None) -> None:
        if self.points:
            self._write("part", self._part())
        if interruption:
            self._write("interruption", {"reason": interruption})
        self._write("end", {"t_s": self.t_s, "simulated": self.device.simulated})
        self.run = seal_run(self.run.number)
        mark_stale(self.device, second_of(site_time(self.run.ended_at)))

    def _part(self) -> dict[str, Any]:
        hc_gas, is_gantry = _as_checked(self.device)
        setup = self.facts["setup"] | {"hc_gas": hc_gas, "gantry": is_gantry, "points": self.points}
        return {"setup": setup, "columns": [], "rows": []}

    def _write(self, kind: str, data: Mapping[str, Any]) -> None:
        store_entry(self.run, open_ledger(), self.run.entries.count(), (kind, timestamp(), data))


def running_on(device: Device) -> Running | None:
    run = CheckRun.objects.filter(rig=remote.RIG, simulated=device.simulated, serial=device.code, record=None).first()
    return Running(device, run) if run else None


@transaction.atomic
def begin_check(device: Device, check: str, operator: Mapping[str, Any], chosen: Sequence[str] = ()) -> Running:
    """`chosen` has the ids of the bottles that the operator picked."""
    if running_on(device):
        raise RoadsideError(_("The equipment is being checked."))
    if obstacles := obstacles_to(device, check):
        raise RoadsideError(" ".join(obstacles))
    bottles: dict[str, Any] = {}
    for bottle in sorted(bottles_for(device, check), key=lambda bottle: str(bottle.facts["id"]) not in chosen):
        if check == STATIC or not bottles:
            bottles.setdefault(bottle.facts["grade"], bottle.facts)
    station = Station.load()
    facts = {
        "number": next_check_number(station, simulated=device.simulated),
        "software": f"emlane {__version__}",
        "simulated": device.simulated,
        "opened_at": timestamp(),
        "station": {"name": station.name, "code": station.code, f"{remote.INSTRUMENT}_serial": device.code},
        "instruments": {remote.INSTRUMENT: f"{device.maker} {device.model} {device.serial} ·"},
        "operator": operator,
        "family": remote.CHECKS[check].family,
        "instrument": remote.INSTRUMENT,
        "rig": remote.RIG,
        "lane": {},
        "bottles": dict(sorted(bottles.items())),
        "setup": {"method": "check", "rules": remote.RULES_NAME, "check": check},
    }
    return Running(device, open_run_of(facts))
