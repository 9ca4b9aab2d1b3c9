"""One small interface for each kind of instrument."""

from abc import abstractmethod
from enum import Enum, auto
from typing import ClassVar

from instruments.drivers.base import Driver
from instruments.drivers.port import Fault, Link
from instruments.readings import AnalyserStatus, Gas, ObdLive, ObdScan, Traction, Weather

ROLLERS_AT_REST_KMH = 1.0
# A stopping engine runs down through low speeds. A clamp that falls off goes from any speed straight to nothing.
SIGNAL_LOST_ABOVE_RPM = 1000


class GasPath(Enum):
    CLOSED = auto()
    PROBE = auto()
    ROOM_AIR = auto()
    BACK_FLUSH = auto()
    ZERO_GAS = auto()  # this and the next two are the analyser's own ports for bottles
    SPAN_GAS = auto()
    CHECK_GAS = auto()


def is_possible_gas(gas: Gas) -> bool:
    """An 8-bit sum lets one corrupt frame in 256 through. Twice the range of the cells is still let in."""
    shares_pct = (gas.co2_pct, gas.co_pct, gas.o2_pct)
    return (
        all(-1 <= share <= 30 for share in shares_pct)
        and -1000 <= gas.hc_ppm <= 20_000
        and -1000 <= gas.no_ppm <= 10_000
    )


class Analyser(Driver[Gas]):
    has_a_port_for_each_gas: ClassVar[bool] = True  # or one bottle at a time, and room air for zero gas

    @property
    @abstractmethod
    def status(self) -> AnalyserStatus | None:
        """None until the analyser has reported its state since the last command."""

    @abstractmethod
    def route(self, path: GasPath) -> None: ...

    @abstractmethod
    def start_zero(self, *, on_bottle: bool | None = None) -> None:
        """Follow it through `status`. With None, it zeroes on whatever air it used last."""

    @abstractmethod
    def start_leak_check(self) -> None:
        """The probe must be capped. Follow it through `status`."""

    @abstractmethod
    def start_purge(self) -> None:
        """A back-flush that ends by itself. Follow it through `status`."""


class Dynamometer(Driver[Traction]):
    has_relays: ClassVar[bool] = True  # and switch inputs
    lift_is_up: bool | None  # None until the controller has confirmed a movement
    set_point_sent_at_s: float  # when the present set point first went out; infinite until then
    last_message: str | None  # the controller's own words

    @property
    @abstractmethod
    def at_rest(self) -> bool:
        """The rollers are known to have stood still for a second."""

    @property
    @abstractmethod
    def may_be_loaded(self) -> bool:
        """It was last seen under load, or has yet to be told to release or to stop its motor."""

    @abstractmethod
    def take_samples(self) -> list[Traction]:
        """Every reading since the last call."""

    @abstractmethod
    def set_load(self, indicated_kw: float | None) -> None:
        """Absorb constant power, or with None nothing. Any fault of the link withdraws the wish."""

    @abstractmethod
    def set_force(self, force_n: float) -> None:
        """Absorb constant force instead, until `set_load` says otherwise."""

    @abstractmethod
    def set_speed(self, speed_kmh: float) -> None:
        """Absorb whatever keeps the rollers at this speed instead."""

    @abstractmethod
    def set_motor(self, on: bool) -> None:
        """The motor that turns the empty rollers. Any fault of the link withdraws the wish."""

    @abstractmethod
    def set_lift(self, up: bool | None) -> None:
        """The lift moves once the rollers are at rest. None withdraws the wish."""

    @abstractmethod
    def set_relay(self, number: int, on: bool) -> None: ...


class Tachometer(Driver[int]):
    """Its reading is in r/min."""

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._signal_lost = False
        self._leap = 0  # the direction of a leap that the next line has yet to bear out

    def _own_fault(self) -> Fault | None:
        return Fault.NO_SIGNAL if self._signal_lost else None

    def _receive(self, frame: int) -> None:
        last_rpm = self._latest
        step_rpm = frame - last_rpm if frame and last_rpm else 0
        leap = 0 if self._could_change(step_rpm, per_second=4000, jitter=400) else 1 if step_rpm > 0 else -1
        # A light engine really can leap, but then the next line goes the same way. A corrupt digit's does not.
        if self._leap and leap != self._leap:
            self._reject(5)
        is_doubtful, self._leap = leap not in (0, self._leap), leap if leap != self._leap else 0
        if is_doubtful:
            return
        self._signal_lost = frame == 0 and (self._signal_lost or (last_rpm or 0) > SIGNAL_LOST_ABOVE_RPM)
        self._accept(frame)


class WeatherStation(Driver[Weather]):
    def _take_weather(self, weather: Weather, frame_bytes: int) -> None:
        if (
            -52 <= weather.temperature_c <= 60
            and 0 <= weather.humidity_pct <= 100
            and 60 <= weather.pressure_kpa <= 110
        ):
            self._accept(weather)
        else:
            self._reject(frame_bytes)


class ObdAdapter(Driver[ObdLive]):
    """It takes its power from the vehicle, so between vehicles it is silent."""

    @property
    @abstractmethod
    def scan(self) -> ObdScan | None:
        """The last scan, once it is whole. A fault of the adapter or its cable never yields one."""

    @property
    @abstractmethod
    def is_scanning(self) -> bool:
        """A scan always ends. If it ends with no `scan`, the adapter was at fault."""

    @abstractmethod
    def start_scan(self) -> None:
        """Forget the last vehicle and read this one. Its speed and engine speed are then followed."""

    @abstractmethod
    def leave_vehicle(self) -> None:
        """Stop asking the vehicle anything, and forget it."""
