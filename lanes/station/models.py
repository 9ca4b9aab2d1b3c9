from dataclasses import fields
from typing import Any

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.drivers import catalogue
from instruments.protocols.modbus_weather import Layout
from lanes import official_time, words
from lanes.ledger.models import Record
from lanes.methods.asm.plan import TyreCorrection, TyreLoss
from lanes.methods.asm.rules import DB44_592_2009
from lanes.runner.config import Connection, LaneConfig, Wiring
from lanes.station.enrolment import Enrolment as Enrolment  # so that Django finds it
from lanes.station.parameters import between

NEEDED_INSTRUMENTS = ("analyser", "dynamometer", "tachometer", "weather")
INSTRUMENTS = (*NEEDED_INSTRUMENTS, "obd")
METHODS_BY_RIG = {"car": ("asm", "idle"), "motorcycle": ("motorcycle",)}
TYRE_FIELDS = tuple(f"tyre_{rollers}_{term}" for rollers in ("reference", "lane") for term in "abc")

LAYOUT_FIELDS = tuple(f"weather_{field.name}" for field in fields(Layout))

_BAUDS = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
_EQUIPMENT = ("equipment_certificate", "equipment_name", "equipment_model", "equipment_maker")
_CODE = RegexValidator(r"^[A-Za-z0-9]+\Z", _("Use only letters and digits."))
_PORT = RegexValidator(
    r"^(/[!-~]+|socket://(127\.0\.0\.1|localhost):\d{1,5})\Z", _("Give a device path, such as /dev/ttyUSB0.")
)
_PRINTER = RegexValidator(r"^\w[\w.@-]*\Z", _("Give the printer's name in CUPS, as lpstat -p lists it."))


def rig_for(method: str) -> str:
    return next(rig for rig, methods in METHODS_BY_RIG.items() if method in methods)


def _port(label: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=200, blank=True, validators=[_PORT])


def _register(label: Any, default: int) -> "models.IntegerField[int, int]":
    return models.IntegerField(label, default=default, validators=between(0, 0xFFFF))


def _optional_number(label: Any, low: float, high: float) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(label, null=True, blank=True, validators=between(low, high))


class Station(models.Model):
    """One row. Each record keeps its own copy of what it needs from here."""

    name = models.CharField(_("Station name"), max_length=60)
    code = models.CharField(_("Station code"), max_length=12, validators=[_CODE])
    lane_code = models.CharField(_("Lane number"), max_length=4, default="01", validators=[_CODE])

    equipment_certificate = models.CharField(_("Equipment certification code"), max_length=40, blank=True)
    equipment_name = models.CharField(_("Equipment name"), max_length=40, blank=True)
    equipment_model = models.CharField(_("Equipment model"), max_length=40, blank=True)
    equipment_maker = models.CharField(_("Equipment maker"), max_length=40, blank=True)
    dynamometer_serial = models.CharField(_("Dynamometer number"), max_length=20, blank=True)
    analyser_serial = models.CharField(_("Analyser number"), max_length=20, blank=True)

    analyser_model = models.CharField(_("Exhaust analyser"), max_length=30, default="mqw50a")
    analyser_port = _port(_("Analyser port"))
    dynamometer_model = models.CharField(_("Chassis dynamometer"), max_length=30, default="xincheng")
    dynamometer_port = _port(_("Dynamometer port"))
    tachometer_model = models.CharField(_("Tachometer"), max_length=30, default="rpm5300")
    tachometer_port = _port(_("Tachometer port"))
    weather_model = models.CharField(_("Weather station"), max_length=30, default="wxt")
    weather_port = _port(_("Weather station port"))
    weather_baud = models.IntegerField(_("Baud rate"), default=Layout.baud, choices=[(n, str(n)) for n in _BAUDS])
    weather_unit = models.IntegerField(_("Unit address"), default=Layout.unit, validators=between(1, 247))
    weather_table = models.CharField(
        _("Registers"),
        max_length=10,
        default=Layout.table,
        choices=[("input", _("Input (function 04)")), ("holding", _("Holding (function 03)"))],
    )
    weather_temperature_at = _register(_("Temperature's register"), Layout.temperature_at)
    weather_humidity_at = _register(_("Humidity's register"), Layout.humidity_at)
    weather_pressure_at = models.IntegerField(
        _("Pressure's register, if it has one"), default=0, null=True, blank=True, validators=between(0, 0xFFFF)
    )
    weather_decimals = models.IntegerField(
        _("Step of temperature and humidity"), default=Layout.decimals, choices=[(1, "0.1"), (2, "0.01")]
    )
    weather_pressure_decimals = models.IntegerField(
        _("Step of pressure"), default=Layout.pressure_decimals, choices=[(1, "0.1 kPa"), (2, "0.01 kPa")]
    )
    weather_entered_kpa = _optional_number(_("Or the season's pressure (kPa)"), 80, 110)
    doubtful_commands = models.JSONField(_("Doubtful commands"), default=list, blank=True)
    obd_model = models.CharField(_("OBD adapter"), max_length=30, default="elm327")
    obd_port = _port(_("OBD adapter port, if there is one"))

    rig = models.CharField(
        _("This lane tests"),
        max_length=12,
        default="car",
        choices=[("car", _("Cars")), ("motorcycle", _("Motorcycles and mopeds"))],
    )
    roller_mm = models.IntegerField(_("Roller diameter (mm)"), default=218)
    inertia_kg = models.IntegerField(_("Base inertia (kg)"), default=900)
    parasitic_25_kw = _optional_number(_("First parasitic loss at 25 km/h (kW)"), 0, 3)
    parasitic_40_kw = _optional_number(_("First parasitic loss at 40 km/h (kW)"), 0, 3)
    analyser_delay_s = models.IntegerField(_("Analyser response time (s)"), default=8, validators=between(0, 15))
    fan_relay = models.IntegerField(_("Cooling fan relay"), null=True, blank=True, validators=between(1, 16))
    brake_input = models.IntegerField(_("Brake switch input"), null=True, blank=True, validators=between(1, 3))
    valve_relay = models.IntegerField(_("Probe gas valve relay"), null=True, blank=True, validators=between(1, 16))
    analyser_warm_up_min = models.IntegerField(_("Analyser warm-up (min)"), default=30, validators=between(1, 30))
    dynamometer_warm_up_s = models.IntegerField(_("Dynamometer warm-up (s)"), default=300, validators=between(30, 1800))
    tyre_reference_a = _optional_number(_("A, on 218 mm rollers"), -10, 10)
    tyre_reference_b = _optional_number(_("B, on 218 mm rollers"), -10, 10)
    tyre_reference_c = _optional_number(_("C, on 218 mm rollers"), -10, 10)
    tyre_lane_a = _optional_number(_("A, on this lane"), -10, 10)
    tyre_lane_b = _optional_number(_("B, on this lane"), -10, 10)
    tyre_lane_c = _optional_number(_("C, on this lane"), -10, 10)

    printer = models.CharField(_("Printer"), max_length=100, blank=True, validators=[_PRINTER])
    report_language = models.CharField(
        _("Report language"),
        max_length=10,
        default=words.CHINESE,
        choices=[(words.CHINESE, "中文"), (words.ENGLISH, "English")],
    )
    report_trace = models.BooleanField(_("Add a page with the plotted trace"), default=False)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_station")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def load(cls) -> "Station":
        """Unsaved and nameless until `emlane init` has run."""
        return cls.objects.first() or cls(id=1)

    def number_prefix(self, *, simulated: bool) -> str:
        """Of today's records."""
        return f"{'SIM-' if simulated else ''}{self.code}-{self.lane_code}-{official_time.today():%Y%m%d}-"

    def next_number(self, letter: str, *, simulated: bool) -> str:
        """Of today's records of one kind. It is taken from the ledger, so none is ever given twice."""
        prefix = self.number_prefix(simulated=simulated) + letter
        taken = Record.objects.filter(subject__range=(prefix, prefix + ":")).values_list("subject", flat=True)
        return f"{prefix}{max((int(number.removeprefix(prefix)) for number in taken), default=0) + 1:03d}"

    def wiring(self) -> Wiring:
        kinds = INSTRUMENTS if self.obd_port else NEEDED_INSTRUMENTS
        return Wiring(*map(self._connection, kinds))

    def _connection(self, kind: str) -> Connection:
        model, options = getattr(self, f"{kind}_model"), {}
        if model == "modbus":
            options = {name.removeprefix("weather_"): getattr(self, name) for name in LAYOUT_FIELDS}
        elif doubtful := set(self.doubtful_commands) & set(catalogue.BY_KIND[kind][model].doubtful_commands):
            options = {"switched_on": sorted(doubtful)}
        return Connection(model, getattr(self, f"{kind}_port"), options)

    def wiring_problem(self) -> tuple[str, str] | None:
        """A setting that these instruments cannot honour, and why."""
        wired = next((name for name in ("fan_relay", "valve_relay", "brake_input") if getattr(self, name)), None)
        if wired and not catalogue.DYNAMOMETERS[self.dynamometer_model].has_relays:
            return wired, gettext("This dynamometer has no known relays or inputs. Leave them empty under Settings.")
        if self.weather_model != "modbus":
            return None
        registers = (self.weather_temperature_at, self.weather_humidity_at, self.weather_pressure_at)
        if len(set(registers)) < len(registers):
            return "weather_humidity_at", gettext("Each reading has a register of its own.")
        if (self.weather_pressure_at is None) == (self.weather_entered_kpa is None):
            return "weather_entered_kpa", gettext("Give the pressure's register or a pressure, and not both.")
        if self.weather_entered_kpa and self.rig != "car":  # only DB44/592 A.2.3.2.2.3 allows it
            return "weather_entered_kpa", gettext("DB11/182 needs a barometer (D5.3).")
        return None

    @property
    def needs_tyre_loss(self) -> bool:
        return self.rig == "car" and self.roller_mm != DB44_592_2009.reference_roller_mm

    def missing_settings(self) -> list[str]:
        """The labels of what must still be entered before a real vehicle can be tested."""
        needed = ["name", *(f"{kind}_port" for kind in NEEDED_INSTRUMENTS)]
        needed += (*_EQUIPMENT, "dynamometer_serial")  # AB.2 and AC.1 (4)
        if self.needs_tyre_loss:
            needed += TYRE_FIELDS
        labels = {field.name: str(field.verbose_name) for field in self._meta.fields}
        return [labels[name] for name in needed if getattr(self, name) in (None, "")]

    def tyre_correction(self) -> TyreCorrection | None:
        terms = [getattr(self, name) for name in TYRE_FIELDS]
        if not self.needs_tyre_loss or None in terms:
            return None
        return TyreCorrection(TyreLoss(*terms[:3]), TyreLoss(*terms[3:]))

    def lane_config(self) -> LaneConfig:
        """With the first parasitic loss, where that was entered. A measured one takes its place."""
        entered = ((25, self.parasitic_25_kw), (40, self.parasitic_40_kw))
        return LaneConfig(
            roller_mm=self.roller_mm,
            inertia_kg=self.inertia_kg,
            analyser_delay_s=self.analyser_delay_s,
            parasitic_curve=tuple((kmh, loss_kw) for kmh, loss_kw in entered if loss_kw is not None),
            tyre_loss=self.tyre_correction(),
            fan_relay=self.fan_relay,
            brake_input=self.brake_input,
            valve_relay=self.valve_relay,
            warm_up_s=self.dynamometer_warm_up_s,
        )

    def facts(self) -> dict[str, str]:
        """What a record says of the station and its equipment (AB.2, AC.1)."""
        names = ("name", "code", "lane_code", "dynamometer_serial", "analyser_serial")
        return {name: getattr(self, name) for name in names + _EQUIPMENT}


MODEL_CHOICES = {
    "analyser_model": [(key, driver.model) for key, driver in catalogue.ANALYSERS.items()],
    "dynamometer_model": [(key, driver.model) for key, driver in catalogue.DYNAMOMETERS.items()],
    "tachometer_model": [(key, driver.model) for key, driver in catalogue.TACHOMETERS.items()],
    "weather_model": [(key, driver.model) for key, driver in catalogue.WEATHER_STATIONS.items()],
    "obd_model": [(key, driver.model) for key, driver in catalogue.OBD_ADAPTERS.items()],
}
