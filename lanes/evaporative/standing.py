"""Where each check of annex A stands, and what therefore locks the enclosure."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from lanes import official_time
from lanes.accounts.access import Ability
from lanes.evaporative.models import Enclosure
from lanes.methods.arithmetic import months_after
from lanes.methods.checks import enclosure as annex
from lanes.methods.checks.declaration import Check
from lanes.quality.clock import TOLERANCE
from lanes.quality.events import last_repair
from lanes.quality.lock_outs import CAUSES, LockOut
from lanes.quality.models import CheckRun, sealed_runs
from lanes.quality.standing import end_of
from reports.explain.check import title_of

_CAUSES = CAUSES | {
    "new_volume": gettext_noop("%(check)s: it has not been done since the volume was measured."),
    "new_range": gettext_noop("%(check)s: the FID's full scale has been changed since."),
}


@dataclass(frozen=True)
class Standing:
    check: Check
    last: CheckRun | None  # that passed or failed
    passed: CheckRun | None
    due_at: datetime | None  # None where it has no interval
    cause: str | None  # why it is due now

    @property
    def title(self) -> str:
        return title_of(annex.RULES_NAME, self.check.name)

    def lock_out(self) -> LockOut:
        why = gettext(_CAUSES[self.cause or ""]) % {"check": self.title}
        how = gettext("Run and pass: %(check)s.") % {"check": self.title}
        since = (
            self.due_at
            if self.cause == "overdue"
            else self.last.ended_at
            if self.cause == "failed" and self.last
            else None
        )
        advice = f"{gettext(self.check.advice)} " if self.cause == "failed" else ""
        return LockOut(self.cause or "", why, since, advice + how, Ability.VERIFY, "enclosure_checks")


@dataclass
class Fitness:
    """The checks of the enclosure and the FID that are there now. A simulator's never count for real ones."""

    settings: Enclosure
    lasts_days: int
    simulated: bool
    simulated_m3: float | None = None  # a simulated enclosure comes checked, and is locked only by what then fails

    @cached_property
    def standings(self) -> dict[str, Standing]:
        return {name: self._standing(check) for name, check in annex.CHECKS.items()}

    @property
    def enclosure_m3(self) -> float | None:
        measured = self.standings[annex.VOLUME].passed
        return float(measured.figures["enclosure_m3"]) if measured else self.simulated_m3

    def known(self) -> dict[str, Any]:
        """What a test or a later check takes over from earlier ones."""
        curve = self.standings[annex.CURVE]
        fid_curve = curve.passed.figures["fid_curve"] if curve.passed and curve.cause != "new_range" else None
        return {name: value for name, value in (("enclosure_m3", self.enclosure_m3), ("fid_curve", fid_curve)) if value}

    def lock_outs(self) -> Iterator[LockOut]:
        yield from self.of_span_gas()
        yield from (standing.lock_out() for standing in self.standings.values() if standing.cause)

    def of_span_gas(self) -> Iterator[LockOut]:
        if (last_day := self.settings.span_last_day) and last_day < official_time.today():
            facts = {"serial": self.settings.span_serial, "last_day": last_day.isoformat()}
            why = gettext("The bottle %(serial)s expired on %(last_day)s, and cannot be used.") % facts
            how = gettext("Fit a new bottle of span gas, and enter it in the enclosure's settings.")
            yield LockOut("span_gas", why, end_of(last_day), how, Ability.SET_UP_LANE, "enclosure_settings")

    def _newest(self, name: str, *verdicts: str) -> CheckRun | None:
        serial = getattr(self.settings, f"{annex.CHECKS[name].instrument}_serial")
        runs = sealed_runs().filter(rig=annex.RIG, simulated=self.simulated, name=name, serial=serial)
        return runs.filter(verdict__in=verdicts).first()

    def _standing(self, check: Check) -> Standing:
        last, passed = self._newest(check.name, "pass", "fail"), self._newest(check.name, "pass")
        due_at = self._lasts_until(check.name, passed.ended_at) if passed and passed.ended_at else None
        cause = "failed" if last != passed else self._change_since(check, passed)
        if not cause and not self.simulated_m3:
            cause = self._lapse(passed, due_at)
        return Standing(check, last, passed, due_at, cause)

    def _change_since(self, check: Check, passed: CheckRun | None) -> str | None:
        """Ordered by the ledger, which a wrong clock cannot reorder."""
        place, repair = (passed and passed.record_id) or 0, last_repair(check.instrument)
        if repair and repair.sequence > place and check.name != annex.VOLUME:  # A2.2, A3.3
            return "repaired"
        measured = self._newest(annex.VOLUME, "pass") if check.name == annex.PROPANE else None
        if measured and (measured.record_id or 0) > place:  # A2.1.3
            return "new_volume"
        is_other_range = passed and passed.figures.get("full_scale_ppmc") not in (None, self.settings.full_scale_ppmc)
        return "new_range" if is_other_range else None

    @staticmethod
    def _lapse(passed: CheckRun | None, due_at: datetime | None) -> str | None:
        if not passed or not passed.ended_at:
            return "never"
        if passed.ended_at > official_time.now() + TOLERANCE:
            return "postdated"
        return "overdue" if due_at and due_at <= official_time.now() else None

    def _lasts_until(self, name: str, passed_at: datetime) -> datetime | None:
        """A1.1 wants calibration in the month before a test. A2.2 wants the background yearly."""
        day = timezone.localdate(passed_at) - timedelta(days=1)
        if name in (annex.PROPANE, annex.CURVE):
            return end_of(day + timedelta(days=self.lasts_days))
        return None if name == annex.VOLUME else end_of(months_after(day, 12))
