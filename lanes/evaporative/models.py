from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from instruments.drivers.ak import FidSettings
from instruments.drivers.tcp import endpoint_of
from instruments.protocols import ak
from instruments.protocols.modbus import Point
from lanes.ledger.models import Record, StoredEntry
from lanes.runner.evaporative.shed import Line, ShedConfig
from lanes.station.parameters import between

_BAUDS = [(baud, str(baud)) for baud in (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)]
_CHARACTERS = [(each, each) for each in ("8N1", "8E1", "8O1", "8N2", "7E1", "7O1")]
_AK_CODE = RegexValidator(r"^S[A-Z]{3}\Z", _("Give four capital letters, the first of them S."))
_NUMBERS = RegexValidator(r"^[0-9]{1,4}( [0-9]{1,4})*\Z", _("Give numbers, with a space between them."))


def validate_port(address: str) -> None:
    is_path = address.startswith("/") and address.isascii() and address.isprintable() and " " not in address
    if not (is_path or endpoint_of(address)):
        raise ValidationError(
            _("Give a device path, or an address on your own network such as tcp://192.168.1.20:502.")
        )


class Enclosure(models.Model):
    """One row. Each record keeps its own copy of what it needs from here."""

    enclosure_serial = models.CharField(_("Enclosure's serial number"), max_length=20)
    controller_port = models.CharField(_("Port"), max_length=200, validators=[validate_port])
    framing = models.CharField(
        _("Protocol"), max_length=3, default="rtu", choices=[("rtu", "Modbus RTU"), ("tcp", "Modbus TCP")]
    )
    unit = models.IntegerField(_("Unit address"), default=1, validators=between(1, 255))
    controller_baud = models.IntegerField(_("Baud rate"), default=9600, choices=_BAUDS)
    controller_character = models.CharField(_("Bits and parity"), max_length=3, default="8N1", choices=_CHARACTERS[:4])
    heater_w = models.IntegerField(_("Power of each heater (W)"), default=2000, validators=between(200, 10_000))
    points = models.JSONField(default=dict, editable=False)  # the register map

    fid_serial = models.CharField(_("FID's serial number"), max_length=20)
    fid_model = models.CharField(_("FID's make and model"), max_length=40)
    fid_port = models.CharField(_("Port"), max_length=200, validators=[validate_port])
    fid_baud = models.IntegerField(_("Baud rate"), default=9600, choices=_BAUDS)
    fid_character = models.CharField(_("Bits and parity"), max_length=3, default="8N1", choices=_CHARACTERS)
    fid_channel = models.IntegerField(_("Channel"), default=0, validators=between(0, 99))
    fid_range = models.IntegerField(_("Range number"), default=1, validators=between(1, 4))
    full_scale_ppmc = models.FloatField(_("Its full scale (ppmC)"), default=300, validators=between(10, 30_000))
    ppmc_per_unit = models.IntegerField(_("It reads in"), default=1, choices=[(1, "ppmC"), (3, "ppm C₃H₈")])
    flush_s = models.IntegerField(_("Time to change gas (s)"), default=20, validators=between(5, 30))
    zero_code = models.CharField(_("Code that sets the zero"), max_length=4, default=ak.SET_ZERO, validators=[_AK_CODE])
    span_code = models.CharField(_("Code that sets the span"), max_length=4, default=ak.SET_SPAN, validators=[_AK_CODE])
    harmless_faults = models.CharField(
        _("Fault numbers to pass over"), max_length=60, blank=True, validators=[_NUMBERS]
    )

    span_ppmc = models.FloatField(_("Span gas (ppmC)"), default=240, validators=between(5, 30_000))
    span_serial = models.CharField(_("Bottle's serial number"), max_length=40)
    span_last_day = models.DateField(null=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_enclosure")]

    def __str__(self) -> str:
        return self.enclosure_serial

    @classmethod
    def load(cls) -> "Enclosure":
        """Unsaved and without ports until it has been set up."""
        return cls.objects.first() or cls(id=1)

    def config(self) -> ShedConfig:
        harmless = tuple(map(int, self.harmless_faults.split()))
        return ShedConfig(
            Line(self.fid_port, self.fid_baud, self.fid_character),
            Line(self.controller_port, self.controller_baud, self.controller_character),
            {name: Point(**point) for name, point in self.points.items()},
            self.full_scale_ppmc,
            self.span_ppmc,
            self.heater_w,
            self.flush_s,
            FidSettings(self.fid_channel, self.fid_range, self.ppmc_per_unit, self.zero_code, self.span_code, harmless),
            self.framing,
            self.unit,
        )

    def set_points(self, points: dict[str, Point]) -> None:
        self.points = {name: asdict(point) for name, point in points.items()}

    def facts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("enclosure_serial", "fid_serial", "fid_model", "span_serial")}


def has_enclosure() -> bool:
    return bool(settings.DEMO) or Enclosure.objects.exists()


class EvaporativeTest(models.Model):
    """An index to the ledger, which `emlane verify` holds to it. Whatever is shown as fact comes from `record`."""

    number = models.CharField(max_length=40, unique=True)
    plate = models.CharField(max_length=24)
    vin = models.CharField(max_length=24)
    simulated = models.BooleanField()
    ended_at = models.CharField(max_length=32, blank=True)  # as the record has it
    verdict = models.CharField(max_length=20, blank=True)
    total_g = models.FloatField(null=True)
    record = models.OneToOneField(Record, null=True, on_delete=models.PROTECT)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.number

    @property
    def sealed(self) -> Record:
        assert self.record
        return self.record


class EvaporativeEntry(StoredEntry):
    test = models.ForeignKey(EvaporativeTest, on_delete=models.PROTECT, related_name="entries")

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["test", "position"], name="one_evaporative_entry_in_each_place")]
