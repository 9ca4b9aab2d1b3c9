"""The enclosure (SHED): one piece of work at a time, and the interlocks that hold whatever that work does."""

import logging
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field, replace
from threading import RLock
from typing import Any, TypeVar

from instruments.drivers.ak import AkFid, FidSettings
from instruments.drivers.enclosure import EnclosureController
from instruments.drivers.port import Fault
from instruments.drivers.tcp import link_to
from instruments.protocols import ak
from instruments.protocols.modbus import RegisterMap
from instruments.readings import Climate
from lanes.methods.checks.declaration import Ask
from lanes.runner.cues import Interruption
from lanes.runner.evaporative.clock import ShedClock

logger = logging.getLogger(__name__)

T = TypeVar("T")

HOTTEST_FUEL_K = 306  # no valid ramp gets here, so past it every heater is off
HEATERS_OFF_WITHIN_S = 3.0


@dataclass(frozen=True)
class Line:
    port: str = ""
    baud: int = 9600
    character: str = "8N1"


@dataclass(frozen=True)
class ShedConfig:
    fid_line: Line
    controller_line: Line
    points: RegisterMap
    full_scale_ppmc: float
    span_ppmc: float
    heater_w: float
    flush_s: float = 20  # from switching the FID's gas until it reads that gas
    fid: FidSettings = field(default_factory=FidSettings)
    framing: str = "rtu"
    unit: int = 1


@dataclass(frozen=True)
class ShedCue:
    """Heat and gas are asked for anew on every tick, so whatever ends a piece of work also ends them."""

    prompt: str
    question: str = ""  # names what a person must confirm or answer
    ask: Ask | None = None
    phase: str = ""
    gas: str = ak.SAMPLE_GAS
    heaters_pct: tuple[float, ...] = ()
    mixing: bool = True
    purging: bool = False
    trouble: str = ""
    seconds_left: float | None = None
    seconds_total: float | None = None
    detail: Mapping[str, Any] = field(default_factory=dict)


ShedSteps = Generator[ShedCue, None, T]

IDLE = ShedCue("idle", mixing=False)


@dataclass(frozen=True)
class Work:
    number: str
    steps: ShedSteps[None]
    interrupt: Callable[[Interruption], None]
    is_storage_failing: Callable[[], bool]
    outlasts_restart: bool = False


class ShedBusyError(Exception):
    pass


class Shed:
    """Any thread may give commands. `tick` does the talking to the instruments."""

    def __init__(self, config: ShedConfig, clock: ShedClock) -> None:
        self.clock, self._lock = clock, RLock()
        self.work: Work | None = None
        self.cue, self.now_s = IDLE, clock.now_s()
        self._answer: Mapping[str, Any] | None = None
        self._wanted = config
        self._connect(config)

    @property
    def drivers(self) -> dict[str, Any]:
        return {"enclosure": self.controller, "fid": self.fid}

    @property
    def faults(self) -> dict[str, Fault]:
        return {name: fault for name, driver in self.drivers.items() if (fault := driver.fault)}

    @property
    def simulated(self) -> bool:
        return self.fid.link.is_virtual or self.controller.link.is_virtual

    @property
    def climate(self) -> Climate | None:
        return self.controller.reading

    @property
    def hc_ppmc(self) -> float | None:
        return self.read_on(ak.SAMPLE_GAS, self.config.flush_s)

    @property
    def heaters_pct(self) -> tuple[float, ...]:
        """What is let through of the cue's wish."""
        climate, work = self.climate, self.work
        if not (climate and work) or work.is_storage_failing():
            return ()
        heated_k = climate.tanks_k[: len(self.cue.heaters_pct)]
        return self.cue.heaters_pct if all(fuel_k and fuel_k < HOTTEST_FUEL_K for fuel_k in heated_k) else ()

    def read_on(self, gas: str, for_s: float) -> float | None:
        """The FID's reading, once it has had this gas for so long."""
        return self.fid.reading if self.fid.flowing_s(gas) >= for_s else None

    def ports(self) -> list[int]:
        return [port for driver in (self.fid, self.controller) if (port := driver.link.fileno()) is not None]

    def tick(self) -> None:
        with self._lock:
            if self._wanted != self.config and not self.work:
                self._disconnect()
                self._connect(self._wanted)
            self.now_s = self.clock.now_s()
            self.fid.poll(self.now_s)
            self.controller.poll(self.now_s)
            self._advance()

    def rewire(self, config: ShedConfig) -> None:
        """Takes effect once the enclosure is free."""
        self._wanted = config

    def begin(self, work: Work) -> None:
        with self._lock:
            if self.work:
                raise ShedBusyError
            self.work = work
            self._advance()

    def answer(self, number: str, question: str, values: Mapping[str, Any]) -> bool:
        """False for an answer that is late or repeated, which changes nothing."""
        with self._lock:
            if not (self.work and question) or (self.work.number, self.cue.question) != (number, question):
                return False
            self._answer = values
            self._advance()
            self._answer = None
            return True

    def take_answer(self) -> Mapping[str, Any] | None:
        answer, self._answer = self._answer, None
        return answer

    def ask(self, cue: ShedCue, question: str) -> ShedSteps[Mapping[str, Any]]:
        while (answer := self.take_answer()) is None:
            yield replace(cue, question=question)
        return answer

    def interrupt(self, number: str, interruption: Interruption) -> None:
        with self._lock:
            if self.work and self.work.number == number:
                self._end(interruption)
                self._advance()

    def release(self, number: str, if_so: Callable[[], bool] = lambda: True) -> bool:
        """Drop the work without a word to it. The condition is asked between two ticks."""
        with self._lock:
            if is_released := bool(self.work and self.work.number == number and if_so()):
                self.work = None
                self._advance()
            return is_released

    def close(self) -> None:
        with self._lock:
            if self.work and not self.work.outlasts_restart:
                self._end(Interruption("interrupted"))
            self.work = None
            self._advance()
            self._disconnect()

    def _connect(self, config: ShedConfig) -> None:
        links = [link_to(line.port, line.baud, line.character) for line in (config.fid_line, config.controller_line)]
        self.config, self.fid = config, AkFid(links[0], config.fid)
        self.controller = EnclosureController(links[1], config.points, config.framing, config.unit)

    def _disconnect(self) -> None:
        """Waits to hear that the heaters are off and that no bottle is flowing, since a command can be lost."""
        fid, controller, give_up_s = self.fid, self.controller, self.clock.now_s() + HEATERS_OFF_WITHIN_S

        def is_unsafe() -> bool:
            is_heating = not controller.link.fault and controller.may_be_heating
            return is_heating or not (fid.link.fault or fid.is_seen_on(ak.SAMPLE_GAS))

        while is_unsafe():
            controller.poll(now_s := self.clock.now_s())
            fid.poll(now_s)
            if now_s > give_up_s:
                break
            self.clock.wait(self.ports())
        fid.close()
        controller.close()

    def _end(self, interruption: Interruption) -> None:
        work, self.work = self.work, None
        assert work
        work.interrupt(interruption)

    def _advance(self) -> None:
        self.cue = self._next_cue()
        self.controller.set_heaters(self.heaters_pct)
        self.controller.set_fans(mixing=self.cue.mixing, purging=self.cue.purging)
        self.fid.route(self.cue.gas)

    def _next_cue(self) -> ShedCue:
        try:
            return next(self.work.steps) if self.work else IDLE
        except StopIteration:
            self.work = None
        except Interruption as interruption:
            self._end(interruption)
        except Exception:  # a fault of ours must put the heaters off, like any other
            logger.exception("The enclosure's procedure failed")
            self._end(Interruption("lane_fault"))
        return IDLE
