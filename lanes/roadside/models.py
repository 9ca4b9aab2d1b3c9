"""All but `Import` and the two lists of work are indexes to the ledger, which `emlane verify` holds to it."""

import json
import re
from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django.utils.translation import gettext as _

from lanes.evidence.roadside import pass_from
from lanes.evidence.values import tidy
from lanes.ledger.models import Record
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.rules import DB11_318_2022
from lanes.methods.roadside.setting import Placement, placements_of
from lanes.methods.roadside.setting import placement_at as placement_at

RULES = DB11_318_2022
SIMULATED_CODE = "SIM"
VALID = ("within", "over")


class Vehicle(NamedTuple):
    plate: str
    plate_colour: str
    simulated: bool  # a simulator's passes never count against a real vehicle


class Site(models.Model):
    name = models.CharField(max_length=60)
    longitude = models.FloatField(null=True)
    latitude = models.FloatField(null=True)
    slope_deg = models.FloatField(null=True)
    first_slope_deg = models.FloatField(null=True)  # for the passes that came before any was known
    lanes = models.PositiveSmallIntegerField(default=1)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def facts(self) -> dict[str, Any]:
        names = ("id", "name", "longitude", "latitude", "slope_deg", "first_slope_deg", "lanes")
        return {name: getattr(self, name) for name in names}


class Device(models.Model):
    code = models.CharField(max_length=12, unique=True)
    set_up = models.CharField(max_length=12, default="horizontal")
    maker = models.CharField(max_length=40, blank=True)
    model = models.CharField(max_length=40, blank=True)
    serial = models.CharField(max_length=40, blank=True)
    hc_gas = models.CharField(max_length=12, default="propane")
    hc_to_hexane = models.FloatField(default=1)
    calibration_lasts_min = models.PositiveIntegerField(default=120)
    simulated = models.BooleanField(default=False)
    # From then on its checks are kept here, and lock it. One that is known only from files has none.
    checked_from_s = models.BigIntegerField(null=True)
    moves = models.JSONField(default=list)  # each [since, site's id]
    token_digest = models.CharField(max_length=64, blank=True, db_index=True)
    answers = models.JSONField(default=dict)  # how its files are read
    calibrating_since = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.code

    def facts(self) -> dict[str, Any]:
        names = ("code", "set_up", "maker", "model", "serial", "hc_gas", "hc_to_hexane", "calibration_lasts_min")
        return {name: getattr(self, name) for name in (*names, "simulated", "checked_from_s", "moves", "token_digest")}

    def placements(self) -> list[Placement]:
        return placements_of(self.moves)

    def passes_in(self, seconds: Collection[int]) -> "models.QuerySet[StoredPass]":
        # Written into the query: there may be more of them than it can take as parameters.
        listed = RawSQL(", ".join(f"{second:d}" for second in seconds), ())
        return self.passes.filter(second__in=listed) if seconds else self.passes.none()

    @cached_property
    def site(self) -> Site:
        """Where it stands now."""
        return Site.objects.get(id=self.moves[-1][1])


def check_code(typed: str) -> str:
    """It names a folder, and begins each pass's number."""
    if not re.fullmatch(r"[A-Z0-9]{1,12}", code := tidy(typed).upper()):
        raise ValidationError(_("Give up to 12 letters and digits."))
    if code == SIMULATED_CODE or Device.objects.filter(code=code).exists():
        raise ValidationError(_("That code is taken."))
    return code


class StoredPass(models.Model):
    """`cells` is the pass as it was sealed. The plate and the verdict are as later records leave them."""

    id = models.BigIntegerField(primary_key=True)  # its serial number (E.1.2)
    record = models.ForeignKey(Record, models.DO_NOTHING, db_index=False, db_constraint=False, related_name="+")
    device = models.ForeignKey(Device, models.DO_NOTHING, db_index=False, db_constraint=False, related_name="passes")
    site = models.ForeignKey(Site, models.DO_NOTHING, db_index=False, db_constraint=False, related_name="+")
    second = models.BigIntegerField()
    plate = models.CharField(max_length=12, db_index=True)
    plate_colour = models.CharField(max_length=12)
    simulated = models.BooleanField()
    crowded = models.BooleanField()
    outcome = models.CharField(max_length=20)  # within, over, or why it is invalid
    over = models.CharField(max_length=20)  # the pollutants, between spaces
    cells = models.TextField()

    class Meta:
        indexes = [
            models.Index(fields=["device", "second"], name="passes_in_time"),
            models.Index(fields=["device", "second"], condition=models.Q(over__gt=""), name="exceedances_in_time"),
            models.Index(
                fields=["plate", "plate_colour", "simulated"], condition=models.Q(over__gt=""), name="exceedances"
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return pass_number(self.device.code, self.id)

    @property
    def vehicle(self) -> Vehicle:
        return Vehicle(self.plate, self.plate_colour, self.simulated)

    @property
    def verdict(self) -> str:
        return self.outcome if self.outcome in VALID else "invalid"

    @property
    def reason(self) -> str:
        return "" if self.outcome in VALID else self.outcome

    @property
    def amounts(self) -> list[tuple[float | None, bool]]:
        """Each pollutant as it is compared, and whether it is over."""
        return [(self.as_read.amount(gas), gas in self.over.split()) for gas in RULES.limits]

    @cached_property
    def as_read(self) -> Pass:
        return pass_from(json.loads(self.cells), self.id)


def pass_number(device_code: str, serial: int) -> str:
    return f"{device_code}-{serial:08d}"


def exceedances() -> models.QuerySet[StoredPass]:
    return StoredPass.objects.filter(over__gt="")


class LogEntry(models.Model):
    """A site's weather, or a device's calibration."""

    record = models.ForeignKey(Record, models.PROTECT, db_index=False, related_name="+")
    log = models.CharField(max_length=40)  # its record's subject
    second = models.BigIntegerField()
    cells = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["log", "second"], name="log_in_time")]

    def __str__(self) -> str:
        return self.cells


class Case(models.Model):
    OPEN, CONFIRMED, DISMISSED, WITHDRAWN = STATES = ("open", "confirmed", "dismissed", "withdrawn")

    number = models.CharField(max_length=40, unique=True)
    plate = models.CharField(max_length=12, db_index=True)
    plate_colour = models.CharField(max_length=12)
    simulated = models.BooleanField()
    state = models.CharField(max_length=12, db_index=True)
    pairs = models.JSONField()  # the serial numbers of each pollutant's two passes
    last_at = models.CharField(max_length=32)  # the last of those
    is_lasting = models.BooleanField()
    dismissed = models.JSONField()
    had_notice = models.BooleanField()
    record = models.ForeignKey(Record, models.PROTECT, related_name="+")  # its latest

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.number

    @property
    def vehicle(self) -> Vehicle:
        return Vehicle(self.plate, self.plate_colour, self.simulated)

    @property
    def serials(self) -> set[int]:
        return {serial for pair in self.pairs.values() for serial in pair}


def cases_in_use() -> models.QuerySet[Case]:
    return Case.objects.filter(simulated=settings.DEMO)


class StaleSpan(models.Model):
    """Passes to be judged again, as something has been learnt of their time. Written with its cause."""

    device = models.ForeignKey(Device, models.CASCADE, related_name="+")
    from_s = models.BigIntegerField()
    to_s = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.device} {self.from_s} {self.to_s}"


class UnsettledVehicle(models.Model):
    """One whose cases may no longer match its passes. Written with its cause."""

    plate = models.CharField(max_length=12)
    plate_colour = models.CharField(max_length=12)
    simulated = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=Vehicle._fields, name="unsettled_once")]

    def __str__(self) -> str:
        return self.plate


class Import(models.Model):
    UPLOADING, PREVIEW, QUEUED, RUNNING, DONE, FAILED = "uploading", "preview", "queued", "running", "done", "failed"
    UPLOAD, FOLDER, COMMAND = "upload", "folder", "command"

    device = models.ForeignKey(Device, models.PROTECT, related_name="imports")
    source = models.CharField(max_length=12)
    name = models.CharField(max_length=255)
    size_bytes = models.BigIntegerField()
    by = models.JSONField(null=True)
    language = models.CharField(max_length=10)
    answers = models.JSONField(default=dict)
    state = models.CharField(max_length=12, db_index=True)
    stamp = models.CharField(max_length=60, blank=True)  # of a watched file, as it was when last taken up
    is_growing = models.BooleanField(default=False)
    share_done = models.FloatField(default=0)
    counts = models.JSONField(default=dict)
    error = models.TextField(blank=True)
    begun_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["device", "source", "name"], name="imports_by_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def file_name(self) -> str:
        return Path(self.name).name

    @property
    def folder(self) -> Path:
        return Path(settings.DATA_FOLDER.root, "roadside", "imports", str(self.pk))

    @property
    def path(self) -> Path:
        """A watched file is left where it is: its device may still be adding to it."""
        if self.source == self.UPLOAD:
            return self.folder / "file"
        return inbox_of(self.device) / self.name if self.source == self.FOLDER else Path(self.name)

    @property
    def can_be_discarded(self) -> bool:
        """One that has put anything on record is kept."""
        return self.source == self.UPLOAD and not self.counts and self.state not in (self.QUEUED, self.RUNNING)

    @property
    def can_be_read_again(self) -> bool:
        return self.source != self.COMMAND and self.state in (self.PREVIEW, self.DONE, self.FAILED)

    @property
    def bad_rows_path(self) -> Path:
        return self.folder / "bad-rows.csv"


def inbox_of(device: Device) -> Path:
    return Path(settings.DATA_FOLDER.root, "roadside", "inbox", device.code)
