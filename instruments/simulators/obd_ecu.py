"""A vehicle's control units, and what each answers."""

from dataclasses import dataclass

from instruments.protocols import obd
from instruments.protocols.obd_frames import Bus
from instruments.protocols.obd_services import ITEM_BYTES, Request

PETROL_MONITORS = (
    "misfire",
    "fuel_system",
    "components",
    "catalyst",
    "evaporative_system",
    "oxygen_sensor",
    "oxygen_sensor_heater",
    "egr",
)


@dataclass
class Ecu:
    address: str = "7E8"  # on 11-bit CAN, up to 7EF
    lamp_on: bool = False
    codes: tuple[str, ...] = ()
    pending_codes: tuple[str, ...] = ()
    permanent_codes: tuple[str, ...] = ()
    monitors: tuple[str, ...] = PETROL_MONITORS
    incomplete_monitors: tuple[str, ...] = ()  # supported too, whether or not `monitors` has them
    compression_ignition: bool = False
    standard: int = 0x06  # EOBD
    km_with_lamp_on: int = 0
    vin: str | None = None
    calids: tuple[str, ...] = ("SIM-ENGINE-0001",)
    cvns: tuple[str, ...] = ("1A2B3C4D",)
    cvn_takes_s: float = 0.0  # it says "response pending" meanwhile
    ignores: tuple[Request, ...] = ()
    refuses: tuple[Request, ...] = ()

    def address_on(self, bus: Bus) -> str:
        node = f"{0x10 + 8 * (int(self.address, 16) - 0x7E8):02X}"
        return {Bus.CAN_11_BIT: self.address, Bus.CAN_29_BIT: f"18DAF1{node}"}.get(bus, node)

    def answer(self, request: Request, speed_kmh: float, rpm: float) -> bytes | None:
        monitors = dict.fromkeys(self.monitors, True) | dict.fromkeys(self.incomplete_monitors, False)
        status = obd.Status(self.lamp_on, len(self.codes), monitors, self.compression_ignition)
        calids = b"".join(calid.encode().ljust(ITEM_BYTES[Request.CALIDS], b"\0") for calid in self.calids)
        answers = {
            Request.SUPPORTED_PIDS: obd.encode_supported_pids(set(Request) - {*self.ignores, *self.refuses}),
            Request.STATUS: obd.encode_status(status),
            Request.RPM: min(max(round(4 * rpm), 0), 0xFFFF).to_bytes(2),
            Request.SPEED: min(max(round(speed_kmh), 0), 0xFF).to_bytes(1),
            Request.STANDARD: self.standard.to_bytes(1),
            Request.KM_WITH_LAMP_ON: self.km_with_lamp_on.to_bytes(2),
            Request.CODES: obd.encode_codes(self.codes),
            Request.PENDING_CODES: obd.encode_codes(self.pending_codes),
            Request.PERMANENT_CODES: obd.encode_codes(self.permanent_codes),
            Request.VIN: self.vin.encode().rjust(ITEM_BYTES[Request.VIN], b"\0") if self.vin else None,
            Request.CALIDS: calids or None,
            Request.CVNS: bytes.fromhex("".join(self.cvns)) or None,
        }
        return None if request in self.ignores else answers[request]


def healthy_ecus(vin: str | None) -> list[Ecu]:
    """An engine's and a gearbox's."""
    return [Ecu(vin=vin), Ecu("7E9", monitors=("components",), calids=("SIM-GEARBOX-0001",), cvns=("5E6F7081",))]
