"""One small interface for each kind of instrument."""

from abc import abstractmethod
from enum import Enum, auto

from instruments.drivers.base import Driver
from instruments.readings import AnalyserStatus, Gas, ObdLive, ObdScan, Traction, Weather

ROLLERS_AT_REST_KMH = 1.0


class GasPath(Enum):
    CLOSED = auto()
    PROBE = auto()
    ROOM_AIR = auto()
    BACK_FLUSH = auto()
    ZERO_GAS = auto()  # this and the next two are the analyser's own ports for bottles
    SPAN_GAS = auto()
    CHECK_GAS = auto()


class Analyser(Driver[Gas]):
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


class WeatherStation(Driver[Weather]):
    pass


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
