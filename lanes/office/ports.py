"""Setting the ports up: what is on each, what it reads now, and its raw bytes."""

import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from instruments.drivers.capture import Capture, lines_of, write_capture
from instruments.drivers.catalogue import BY_KIND
from instruments.drivers.port import Chunk
from instruments.readings import Climate, Gas, ObdLive, Traction, Weather
from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.evaporative import host as enclosure_host
from lanes.inspections import host
from lanes.inspections.views.records import file_response, refuse
from lanes.ledger.chain import append
from lanes.ledger.keys import KeyUnusableError
from lanes.office import survey as surveying
from lanes.station.changes import changes_between
from lanes.station.models import INSTRUMENTS, Station
from reports import terms

BAUDS = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
LINES_SHOWN = 24  # so that the newest, which is the last, is on a small screen


@dataclass
class Row:
    port: surveying.SerialPort
    kind: str = ""
    model: str = ""
    options: Any = None
    owner: Any = None  # the driver or finder that has it open
    is_in_use: bool = False

    @property
    def model_name(self) -> str:
        return BY_KIND[self.kind][self.model].model if self.model else ""

    @property
    def trouble(self) -> str:
        fault = self.owner and self.owner.fault
        if not fault or (self.kind == "obd" and fault == "silent"):  # it takes its power from a vehicle
            return ""
        return terms.term(terms.FAULTS, fault) % {"instrument": self.name}

    @property
    def name(self) -> str:
        return terms.term(terms.INSTRUMENTS, self.kind) if self.kind else self.port.device

    @property
    def reading(self) -> str:
        return reading_text(self.owner and self.owner.reading)

    def traffic(self) -> list[Chunk]:
        return list(getattr(getattr(self.owner, "link", self.owner), "traffic", ()))


def reading_text(reading: Any) -> str:
    match reading:
        case Gas():
            return (
                f"HC {reading.hc_ppm} ppm · CO {reading.co_pct:.2f} % · CO₂ {reading.co2_pct:.2f} % · "
                f"NO {reading.no_ppm} ppm · O₂ {reading.o2_pct:.2f} %"
            )
        case Traction():
            return f"{reading.speed_kmh:.1f} km/h · {reading.force_n:.0f} N"
        case Weather():
            return f"{reading.temperature_c:.1f} °C · {reading.humidity_pct:.0f} % · {reading.pressure_kpa:.1f} kPa"
        case Climate():
            return f"{reading.air_k:.1f} K · {reading.pressure_kpa:.1f} kPa"
        case float():
            return f"{reading:.1f} ppmC"
        case int() | ObdLive(rpm=int()):
            return f"{getattr(reading, 'rpm', reading)} r/min"
    return reading if isinstance(reading, str) else ""


def _held() -> Iterator[Row]:
    equipment, enclosure = host.current().lane.equipment, enclosure_host.running()
    for kind, driver in equipment.drivers.items():
        if path := (connection := getattr(equipment.wiring, kind)).port:
            yield Row(surveying.SerialPort(path, path), kind, connection.model, connection.options, driver, True)
    if enclosure:
        config = asdict(enclosure.shed.config)
        options = {"fid": config["fid"], "enclosure": {name: config[name] for name in ("points", "framing", "unit")}}
        for kind, driver in enclosure.shed.drivers.items():
            if path := getattr(driver.link, "address", ""):
                yield Row(surveying.SerialPort(path, path), kind, "", options[kind], driver, True)


def _rows() -> list[Row]:
    rows, finders = list(_held()), surveying.survey.finders()
    by_device = {os.path.realpath(row.port.path): row for row in rows}
    for port in surveying.serial_ports():
        if held := by_device.get(os.path.realpath(port.device)):
            lasting = port.known_by if held.port.path == port.path else ""
            held.port = surveying.SerialPort(port.device, held.port.path, port.description, lasting)
        elif found := (finder := finders.get(port.path)) and finder.found:
            rows.append(Row(port, found.kind, found.model, {}, finder))
        else:
            rows.append(Row(port, owner=finder))
    return rows


def _row(path: str | None) -> Row:
    """Only a port that is listed, whatever is asked for."""
    if not (row := next((row for row in _rows() if row.port.path == path), None)):
        raise Http404
    return row


def _is_testing() -> bool:
    """No emission value reaches a browser then, in any form."""
    return host.current().lane.state().is_testing


@require_safe
@allowed(Ability.SET_UP_LANE)
def ports(request: SignedInRequest) -> HttpResponse:
    context = {"rows": [] if _is_testing() else _rows(), "kinds": INSTRUMENTS}
    return render(request, "maintenance/port_list.html" if request.htmx else "maintenance/ports.html", context)


@require_POST
@allowed(Ability.SET_UP_LANE)
def act(request: SignedInRequest) -> HttpResponse:
    if not host.current().lane.state().is_free:
        return refuse(request, _("Ports are not changed while the lane is in use."))
    wish, rows = request.POST.get("do"), [_row(request.POST["port"])] if "port" in request.POST else _rows()
    for row in rows:
        if wish == "find" and not row.is_in_use:
            surveying.survey.begin(row.port.path)
        elif wish == "listen" and not row.is_in_use and request.POST.get("baud", "") in map(str, BAUDS):
            surveying.survey.begin(row.port.path, int(request.POST["baud"]))
        elif wish in ("use", "forget") and row.kind in INSTRUMENTS and row.is_in_use == (wish == "forget"):
            _assign(request, row, is_used=wish == "use")
    return redirect(reverse("port_bytes", query=request.GET) if "port" in request.GET else reverse("ports"))


def _assign(request: SignedInRequest, row: Row, *, is_used: bool) -> None:
    before, after = Station.load(), Station.load()
    wanted = (
        {f"{row.kind}_port": row.port.path, f"{row.kind}_model": row.model} if is_used else {f"{row.kind}_port": ""}
    )
    vars(after).update(wanted)
    if problem := after.wiring_problem():
        messages.error(request, problem[1])
        return
    surveying.survey.end(row.port.path)
    try:
        with transaction.atomic():
            after.save()
            append(
                "settings",
                "station",
                {"by": request.user.as_signatory(), "changes": changes_between(before, after, wanted)},
            )
    except KeyUnusableError as error:
        messages.error(request, str(error))
    else:
        host.current().keep_house()


@require_safe
@allowed(Ability.SET_UP_LANE)
def raw_bytes(request: SignedInRequest) -> HttpResponse:
    row = _row(request.GET.get("port"))
    traffic = [] if _is_testing() else row.traffic()
    lines = list(lines_of(traffic[-LINES_SHOWN:], traffic[0].at_s if traffic else 0))
    context = {"row": row, "lines": [line[:200] for line in lines], "bauds": BAUDS}
    return render(request, "maintenance/port_lines.html" if request.htmx else "maintenance/port_bytes.html", context)


@require_safe
@allowed(Ability.SET_UP_LANE)
def capture(request: SignedInRequest) -> HttpResponse:
    row = _row(request.GET.get("port"))
    if _is_testing():
        return refuse(request, _("Readings are not shown during a test."))
    text = write_capture(Capture(row.model or row.kind or "unknown", row.traffic(), row.options or {}))
    name = f"{row.model or row.kind or 'port'}-{official_time.local_now():%Y%m%d-%H%M%S}.txt"
    return file_response(text.encode(), "text/plain; charset=utf-8", name, download=True)
