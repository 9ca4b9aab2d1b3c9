"""Every reason for which a test, or a check, may not begin. None is asked about one that is running."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import ceil
from typing import Any

from django.utils.translation import gettext, gettext_noop

from lanes import official_time
from lanes.accounts.access import Ability, roles_with
from lanes.methods.catalogue import METHODS
from lanes.methods.checks.declaration import ROUTINE, Check
from lanes.quality.authority import bars
from lanes.quality.clock import clock_was_set
from lanes.quality.standing import History, Standing
from lanes.runner.state import LaneState
from lanes.station.enrolment import enrolment
from lanes.station.parameters import Parameters
from reports import terms
from reports.explain.check import title_of

_ = gettext_noop

CAUSES = {
    "never": _("%(check)s: it has not been done on this equipment."),
    "overdue": _("%(check)s: it is overdue."),
    "postdated": _("%(check)s: its last run is dated in the future."),
    "failed": _("%(check)s: it failed."),
    "follows_failure": _("%(check)s: a failed check calls for it."),
    "repaired": _("%(check)s: it has not been done since the repair."),
    "unproven": _("%(check)s: the analyser was spanned, and no low-gas check has proved it."),
    "new_curve": _("%(check)s: it has not been done with the new parasitic loss."),
    "changed": _("%(check)s: the base inertia has been changed since."),
}
_NEED_THE_CURVE = ("coast_down", "load_accuracy", "load_matrix")


@dataclass(frozen=True)
class LockOut:
    code: str
    why: str
    since: datetime | None  # None where it has always been so, or nobody knows
    how: str
    ability: Ability | None = None  # of those who may clear it. With none, it clears by itself
    route: str = ""  # the page that clears it
    check: str = ""  # or the check that does
    instrument: str = ""
    left_s: int | None = None

    @property
    def who(self) -> list[str]:
        return roles_with(self.ability) if self.ability else []


@dataclass(frozen=True)
class Situation:
    state: LaneState
    history: History
    missing_settings: Sequence[str] = ()
    storage_trouble: str = ""

    def since(self, trouble: str) -> datetime:
        return official_time.now() - timedelta(seconds=self.state.troubles_s.get(trouble, 0))


def locking_tests(situation: Situation, vehicle: Mapping[str, Any] | None = None, method: str = "") -> list[LockOut]:
    """For this vehicle by this method, or with none for any. Two-speed idle does not need the rollers."""
    state, history = situation.state, situation.history
    faults = state.faults_locking(method, vehicle) if vehicle else state.faults
    lock_outs = [
        *_of_the_lane(situation),
        *_of_the_authority(history.parameters),
        *of_the_clock(),
        *_of_instruments(situation, faults),
        *_of_low_flow(situation),
    ]
    due = [_of_check(history, standing) for standing in history.due()]
    of_rollers = [each for each in due if each.instrument == "dynamometer"]
    lock_outs += [*_of_warm_analyser(situation), *(each for each in due if each not in of_rollers)]
    lock_outs += (each for each in _of_diagnosis(situation) if each.check not in (other.check for other in due))
    if not vehicle or METHODS[method].preparation.uses_rollers:
        lock_outs += [*_of_warm_dynamometer(situation), *of_rollers]
    return lock_outs


def locking_work(situation: Situation) -> list[LockOut]:
    """What holds at the station whatever the instrument."""
    return [*_of_storage(situation), *_of_the_authority(situation.history.parameters), *of_the_clock()]


def locking_rollers(situation: Situation) -> list[LockOut]:
    """A driving cycle needs a car's dynamometer, and no other instrument of the lane."""
    history, how = (
        situation.history,
        gettext("Check the instrument's power and cable. The lane unlocks by itself when it answers."),
    )
    lock_outs = locking_work(situation)
    if history.station.rig != "car":
        why, how = gettext("This lane's dynamometer is not for cars."), gettext("Set the lane up for cars.")
        return [*lock_outs, LockOut("rig", why, None, how, Ability.SET_UP_LANE, "settings")]
    if fault := situation.state.faults.get("dynamometer"):
        lock_outs.append(LockOut("fault", terms.fault_text("dynamometer", fault), situation.since("dynamometer"), how))
    due = (_of_check(history, standing) for standing in history.due() if standing.check.instrument == "dynamometer")
    return [*lock_outs, *_of_warm_dynamometer(situation), *due]


def locking_check(situation: Situation, check: Check) -> list[LockOut]:
    """C2.1.4 keeps a cold instrument from its calibration too. The licence does not matter here."""
    history, instrument = situation.history, check.instrument
    faults = {name: fault for name, fault in situation.state.faults.items() if name == instrument}
    lock_outs = [*_of_the_lane(situation), *_of_instruments(situation, faults)]
    if check.family == ROUTINE:
        return lock_outs
    lock_outs += of_the_clock()
    first = None
    if instrument == "analyser":
        lock_outs += _of_warm_analyser(situation)
        first = "leak" if check.grades and all(part.name != "leak" for part in check.parts) else None  # D2.7.4
    elif instrument == "dynamometer" and check.name != "force":
        lock_outs += _of_warm_dynamometer(situation)
        first = "parasitic_loss" if check.name.startswith(_NEED_THE_CURVE) else None
    if first and history.standings[first].cause:
        lock_outs.append(_of_check(history, history.standings[first]))
    return lock_outs


def _of_the_lane(situation: Situation) -> Iterator[LockOut]:
    if missing := situation.missing_settings:
        why = gettext("The lane is not set up. Missing: %(settings)s.") % {"settings": "; ".join(missing)}
        yield LockOut("not_set_up", why, None, gettext("Enter them under Settings."), Ability.SET_UP_LANE, "settings")
    yield from _of_storage(situation)


def _of_storage(situation: Situation) -> Iterator[LockOut]:
    if situation.storage_trouble:
        how = gettext("The lane unlocks by itself when it can seal records again.")
        yield LockOut("storage", situation.storage_trouble, None, how)


def _of_the_authority(parameters: Parameters) -> Iterator[LockOut]:
    link = enrolment()
    for code, why, since in bars(parameters, link):
        if not link:
            how = gettext("Renew the licence under Parameters.")
            yield LockOut(code, why, since, how, Ability.ADMINISTER, "parameters")
        elif code == "offline":
            how = gettext("The lane unlocks by itself when the link returns. Or telephone the authority for a code.")
            yield LockOut(code, why, since, how, Ability.CALIBRATE, "link")
        elif link.has_link:
            how = gettext("The authority lifts this on the central server.")
            yield LockOut(code, why, since, how, Ability.ADMINISTER, "link")
        else:
            how = gettext("There is no link, so telephone the authority for a code.")
            yield LockOut(code, why, since, how, Ability.CALIBRATE, "link")


def of_the_clock() -> Iterator[LockOut]:
    if record := clock_was_set():
        by_s = record.data["by_s"]
        why = (
            gettext("The PC's clock was set forward by %(by)s.")
            if by_s > 0
            else gettext("The PC's clock was set back by %(by)s.")
        )
        by = f"{abs(by_s) // 3600}:{abs(by_s) // 60 % 60:02d}:{abs(by_s) % 60:02d}"
        how = gettext("Set the clock right, then confirm it.")
        yield LockOut("clock", why % {"by": by}, record.sealed_at, how, Ability.SERVICE, "clock")


def _of_instruments(situation: Situation, faults: Mapping[str, str]) -> Iterator[LockOut]:
    how = gettext("Check the instrument's power and cable. The lane unlocks by itself when it answers.")
    for instrument, fault in faults.items():
        if not (situation.missing_settings and fault == "not_set_up"):
            why, since = terms.fault_text(instrument, fault), situation.since(instrument)
            yield LockOut("fault", why, since, how, instrument=instrument)


def _of_low_flow(situation: Situation) -> Iterator[LockOut]:
    """D2.7.3. Once the pump stops the analyser says no more, so a test that met it also leaves a record."""
    if "low_flow" in situation.state.troubles_s and situation.state.is_free:
        why, since = gettext("The analyser's sample flow is low."), situation.since("low_flow")
        yield LockOut("low_flow", why, since, gettext("Check the probe, hose and filter."), instrument="analyser")


def _of_diagnosis(situation: Situation) -> Iterator[LockOut]:
    """D3.1.9, D3.2.3. The lane takes no reading from the analyser's other sensors."""
    for code in sorted(situation.state.troubles_s):
        check = "calibration" if code.startswith("span_") else {"leak_failed": "leak", "zero_failed": "air"}.get(code)
        if not check and code != "bench_pressure":
            continue
        why = gettext("The analyser reports %(code)s: %(text)s") % {
            "code": code,
            "text": terms.term(terms.ANALYSER_CODES, code),
        }
        how = _run_and_pass(situation.history, check) if check else gettext("Have the analyser serviced.")
        ability = Ability.CALIBRATE if check else Ability.SERVICE
        yield LockOut("diagnosis", why, situation.since(code), how, ability, check=check or "", instrument="analyser")


def _run_and_pass(history: History, name: str) -> str:
    return gettext("Run and pass: %(check)s.") % {"check": title_of(history.rules.name, name)}


def _of_warm_analyser(situation: Situation) -> Iterator[LockOut]:
    if (warmed_s := situation.state.troubles_s.get("warming_up")) is not None:
        left_s = max(ceil(situation.history.station.analyser_warm_up_min * 60 - warmed_s), 0)
        why, how = gettext("The analyser is warming up."), gettext("Wait. The lane unlocks by itself.")
        yield LockOut("warming_up", why, situation.since("warming_up"), how, instrument="analyser", left_s=left_s)


def _of_warm_dynamometer(situation: Situation) -> Iterator[LockOut]:
    if "cold" in situation.state.troubles_s:
        why = gettext("The dynamometer is cold: it has just been started, or has stood for 30 min.")
        how = gettext("Clear the rollers and start the warm-up, which then runs by itself.")
        since = situation.since("cold")
        yield LockOut("cold", why, since, how, Ability.CALIBRATE, check="warm_up", instrument="dynamometer")


def _of_check(history: History, standing: Standing) -> LockOut:
    check, cause = standing.check, standing.cause or ""
    title = title_of(history.rules.name, check.name)
    why = gettext(CAUSES[cause]) % {"check": title} if cause in CAUSES else terms.term(terms.GAS_CHECK_FAILURES, cause)
    how = _run_and_pass(history, check.name)
    if cause == "failed":
        how = f"{gettext(check.advice)} {how}"
    return LockOut(cause, why, standing.since, how, standing.ability, check=check.name, instrument=check.instrument)
