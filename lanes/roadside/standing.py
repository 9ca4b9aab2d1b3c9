"""Where a device stands now: its calibration, and each reason for which its passes do not count."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from lanes import official_time
from lanes.accounts.access import Ability
from lanes.methods.checks import remote
from lanes.methods.roadside import logs
from lanes.methods.roadside.fitness import CERTIFICATES, YEARLY_CHECKS, Fitness, Trouble
from lanes.methods.roadside.logs import Calibration
from lanes.quality.lock_outs import CAUSES, LockOut
from lanes.roadside.circumstances import fitness_of
from lanes.roadside.evidence import RoadsideError
from lanes.roadside.logs import add_calibrations, calibration_log
from lanes.roadside.models import Device, placement_at
from lanes.roadside.times import second_of, site_time
from lanes.station.changes import Signatory
from reports.explain.check import title_of
from reports.explain.roadside import title_of_yearly
from reports.terms import term

_ = gettext_noop

PROMPT_AHEAD = timedelta(minutes=10)
_CALIBRATION_CAUSES = {
    "never": _("The device has no calibration in date."),
    "moved": _("The device has not been calibrated since it was moved."),
    logs.FAILED: _("The last calibration failed."),
    logs.VEHICLE: _("A vehicle passed during the last calibration, so it must be done again."),
}


@dataclass
class Standing:
    device: Device
    now: datetime

    @cached_property
    def fitness(self) -> Fitness:
        return fitness_of(self.device)

    @cached_property
    def _last(self) -> Calibration | None:
        """In the log, or as the device's latest pass tells of it."""
        logged = calibration_log(self.device, self.now, self.now).last_before(self.now)
        latest = self.device.passes.filter(second__lte=second_of(self.now)).order_by("second", "id").last()
        told_at = latest and latest.as_read.calibrated_at
        if latest and latest.as_read.uncalibrated and (not logged or logged.time < latest.as_read.time):
            return None
        is_newer = told_at and told_at <= self.now and (not logged or told_at > logged.time)
        return Calibration(told_at, told_at, logs.PASSED) if told_at and is_newer else logged

    @cached_property
    def calibration_trouble(self) -> str:
        last, moved_at = self._last, placement_at(self.device.placements(), self.now).since
        if last and last.outcome != logs.PASSED:
            return last.outcome
        if moved_at and last and last.time < moved_at:
            return "moved"
        return "" if last and self.now < last.time + self._lasts else "never"

    @property
    def _lasts(self) -> timedelta:
        return timedelta(minutes=self.device.calibration_lasts_min)

    @property
    def calibrated_at(self) -> datetime | None:
        return self._last.time if self._last and not self.calibration_trouble else None

    @property
    def calibration_due_at(self) -> datetime | None:
        return self.calibrated_at and self.calibrated_at + self._lasts

    @property
    def calibration_left_s(self) -> int:
        return int((self.calibration_due_at - self.now).total_seconds()) if self.calibration_due_at else 0

    @property
    def should_calibrate(self) -> bool:
        return self.calibration_left_s <= min(PROMPT_AHEAD, self._lasts / 4).total_seconds()

    def of_calibration(self) -> Iterator[LockOut]:
        """D.3.2.2."""
        if cause := self.calibration_trouble:
            last = self._last
            since = last and timezone.make_aware(last.time + self._lasts if cause == "never" else last.time)
            how = gettext("Calibrate it while no vehicle passes.")
            yield LockOut("calibration", term(_CALIBRATION_CAUSES, cause), since, how, Ability.CALIBRATE)

    def lock_outs(self) -> list[LockOut]:
        yearly = self.fitness.troubles(self.now) if self.device.checked_from_s is not None else []
        return [*self.of_calibration(), *map(_of_trouble, yearly)]

    def due(self) -> list[tuple[str, datetime]]:
        """Each check and certificate that is on record, and when it ends."""
        ends = ((what, self.fitness.due_at(what)) for what in (*YEARLY_CHECKS, *CERTIFICATES))
        return [(what, timezone.make_aware(due_at)) for what, due_at in ends if due_at]


def standing_of(device: Device) -> Standing:
    return Standing(device, site_time())


def _of_trouble(trouble: Trouble) -> LockOut:
    what, cause, since = trouble
    why = gettext(CAUSES[cause]) % {"check": title_of_yearly(what)}
    if what in CERTIFICATES:
        how, ability = gettext("Have it calibrated, and enter the certificate."), Ability.KEEP_STOCK
    else:
        how, ability = (
            gettext("Run and pass: %(check)s.") % {"check": title_of(remote.RULES_NAME, what)},
            Ability.VERIFY,
        )
    return LockOut(what, why, since and timezone.make_aware(since), how, ability)


def begin_calibration(device: Device, *, is_begun: bool = True) -> None:
    Device.objects.filter(id=device.pk).update(calibrating_since=official_time.now() if is_begun else None)


@transaction.atomic
def end_calibration(device: Device, outcome: str, by: Signatory) -> None:
    """For one that an operator ran at the device (D.1.1). A vehicle that was recorded meanwhile spoils it."""
    device.refresh_from_db()
    if not device.calibrating_since:
        raise RoadsideError(gettext("No calibration is under way."))
    now = site_time()
    began_at = min(max(site_time(device.calibrating_since), now - logs.LONGEST_CALIBRATION), now)
    Device.objects.filter(id=device.pk).update(calibrating_since=None)
    add_calibrations(device, [Calibration(began_at, now, outcome)], {"way": "page", "by": by})
