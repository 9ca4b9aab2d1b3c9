"""What only the authority may change: DB11/182 table C.1, the licence, and the figures that a standard leaves open."""

from dataclasses import replace
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from lanes.methods.checks.rules import DB44_592_2009, RULES_BY_RIG, CheckRules, Span
from lanes.methods.evaporative.rules import USUAL_LIMIT_G, Tolerance

_FAST, _SLOW = DB44_592_2009.coast_spans


def between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


def _whole(label: Any, default: float, low: int, high: int) -> "models.IntegerField[int, int]":
    return models.IntegerField(label, default=int(default), validators=between(low, high))


def _amount(label: Any, default: float, low: float, high: float) -> "models.FloatField[float, float]":
    return models.FloatField(label, default=float(default), validators=between(low, high))


class Licence(models.TextChoices):
    VALID = "valid", _("In force")
    SUSPENDED = "suspended", _("Suspended")
    REVOKED = "revoked", _("Revoked")


class Parameters(models.Model):
    """One row."""

    licence = models.CharField(_("The station's licence"), max_length=12, choices=Licence, default=Licence.VALID)
    licence_until = models.DateField(_("Last day of the licence"), null=True, blank=True)
    licence_changed_at = models.DateTimeField(null=True, editable=False)

    lane_password = models.CharField(max_length=128, blank=True, editable=False)  # its hash
    password_tries = _whole(_("Wrong passwords in a row that lock"), 3, 1, 10)
    min_co_plus_co2_pct = _amount(_("Least CO + CO₂ in a sample (%)"), 6, 1, 15)
    offline_tests = _whole(_("Tests allowed with no link to the central server"), 50, 0, 10_000)

    daily_check_hours = _whole(_("A daily check lasts (h)"), 24, 1, 24)
    calibration_days = _whole(_("Motorcycles: the low-gas check lasts (days)"), 7, 1, 31)
    five_point_months = _whole(_("Cars: the five-point check lasts (months)"), 6, 1, 6)
    coast_down_days = _whole(_("A coast-down lasts (days)"), 7, 1, 92)
    coast_down_tries = _whole(_("Failed coast-downs in a row that need a technician"), 3, 1, 10)
    parasitic_loss_days = _whole(_("A parasitic-loss curve lasts (days)"), 365, 1, 366)

    # The parasitic loss is measured from 60 down to 8 km/h, and must cover both spans.
    coast_40_from_kmh = _whole(_("For 40 km/h, from (km/h)"), _FAST.from_kmh, 41, 60)
    coast_40_to_kmh = _whole(_("For 40 km/h, to (km/h)"), _FAST.to_kmh, 25, 39)
    coast_25_from_kmh = _whole(_("For 25 km/h, from (km/h)"), _SLOW.from_kmh, 26, 40)
    coast_25_to_kmh = _whole(_("For 25 km/h, to (km/h)"), _SLOW.to_kmh, 12, 24)
    coast_lowest_kw = _amount(_("Lowest random load (kW)"), DB44_592_2009.coast_load_kw[0], 1, 25)
    coast_highest_kw = _amount(_("Highest random load (kW)"), DB44_592_2009.coast_load_kw[1], 1, 25)
    coast_tolerance_pct = _amount(_("Tolerance of the time (%)"), DB44_592_2009.coast_tolerance_pct, 1, 15)

    evaporative_limit_g = _amount(_("Limit of the total (g)"), USUAL_LIMIT_G, 0.05, 20)
    cycle_within_kmh = _amount(_("Tolerance of the driven speed (km/h)"), Tolerance.kmh, 0.5, 10)
    cycle_within_s = _amount(_("Tolerance of its timing (s)"), Tolerance.s, 0, 5)
    enclosure_check_days = _whole(_("The propane check and the FID's curve last (days)"), 30, 1, 366)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_set_of_parameters")]

    def __str__(self) -> str:
        return "parameters"

    @classmethod
    def load(cls) -> "Parameters":
        return cls.objects.first() or cls(id=1)

    def check_rules(self, rig: str) -> CheckRules:
        if rig != "car":
            return RULES_BY_RIG[rig]
        return replace(
            DB44_592_2009,
            coast_spans=(
                Span(40, self.coast_40_from_kmh, self.coast_40_to_kmh),
                Span(25, self.coast_25_from_kmh, self.coast_25_to_kmh),
            ),
            coast_load_kw=(self.coast_lowest_kw, self.coast_highest_kw),
            coast_tolerance_pct=self.coast_tolerance_pct,
        )


FIGURES = tuple(
    field.name
    for field in Parameters._meta.fields
    if isinstance(field, models.IntegerField | models.FloatField) and not field.primary_key
)
