"""The lane: one procedure at a time, and the interlocks that hold whatever the procedure does."""

import logging
from collections.abc import Mapping
from threading import RLock
from typing import Any

from instruments.drivers.port import Fault
from lanes.runner.absorber import Absorber
from lanes.runner.between import free_vehicle, stand_by
from lanes.runner.checks.bay import Bay
from lanes.runner.checks.engine import finish_check, run_check
from lanes.runner.checks.job import CheckJob
from lanes.runner.clock import Clock
from lanes.runner.config import Job, LaneConfig, Wiring
from lanes.runner.course import Course, CycleJob, CycleLog
from lanes.runner.cues import Cue, Drive, Interruption, Step, Steps
from lanes.runner.equipment import Equipment
from lanes.runner.finish import FAREWELLS, finish
from lanes.runner.floor import Floor
from lanes.runner.journal import Journal
from lanes.runner.procedure import inspect
from lanes.runner.readiness import Readiness
from lanes.runner.state import CheckState, LaneState, outcome_of

logger = logging.getLogger(__name__)

RELEASE_WITHIN_S = 1.2

_IDLE = Cue(Step.IDLE, "idle")


class LaneBusyError(Exception):
    pass


class Lane:
    """Any thread may give commands, which only state wishes. `tick` does the talking to the instruments."""

    def __init__(self, wiring: Wiring, clock: Clock) -> None:
        self.clock, self.equipment = clock, Equipment(wiring)
        self._wiring = wiring
        self._lock = RLock()
        self._floor: Floor | None = None
        self._bay: Bay | None = None
        self._course: Course | None = None
        self.readiness = Readiness(clock.now_s())
        self._steps: Steps[None] = stand_by(self.equipment, clock)
        self._absorber, self._finishing = Absorber(), False
        self._cue = _IDLE

    @property
    def is_driving_cycle(self) -> bool:
        return self._course is not None

    def tick(self) -> LaneState:
        with self._lock:
            self._apply_wiring()
            now_s = self.clock.now_s()
            self.equipment.poll(now_s)
            if self._floor:
                self._floor.observe(now_s)
            if self._bay:
                self._bay.observe(now_s)
            if self._course:
                self._course.now_s = now_s
            self._advance()
            has_vehicle = bool(self._course or (self._floor and self._floor.on_rollers))
            self.readiness.observe(now_s, self.equipment, has_vehicle=has_vehicle)
            return self.state()

    def clear(self, wiring: Wiring) -> Equipment | None:
        """Make way for the next vehicle, on these ports. None if the last one has not left."""
        with self._lock:
            if not self.state().is_free:
                return None
            self._stand_by()
            self._wiring = wiring
            self._apply_wiring()
            return self.equipment

    def begin(self, job: Job, journal: Journal) -> None:
        with self._lock:
            if not self.state().is_free:
                raise LaneBusyError
            self._floor = Floor(job, self.equipment, journal, self.clock.now_s())
            self._steps, self._finishing = inspect(self._floor), False
            self._advance()

    def begin_check(self, job: CheckJob, journal: Journal) -> None:
        with self._lock:
            if not self.state().is_free:
                raise LaneBusyError
            self._floor, self._bay = None, Bay(job, self.equipment, journal, self.clock.now_s())
            self._steps, self._finishing = run_check(self._bay), False
            self._advance()

    def begin_cycle(self, job: CycleJob, log: CycleLog) -> None:
        with self._lock:
            if not self.state().is_free:
                raise LaneBusyError
            self._floor, self._course = None, Course(job, self.equipment, log, self.clock.now_s())
            self._steps, self._finishing = self._course.drive(), False
            self._advance()

    def answer_check(self, number: str, question: int, values: Mapping[str, Any]) -> bool:
        """False for an answer that is late or repeated."""
        with self._lock:
            bay = self._bay
            if not bay or (bay.job.number, bay.question, self._cue.asks) != (number, question, True):
                return False
            bay.answer = values
            self._advance()
            return True

    def order(self, number: str, order: Mapping[str, Any] | None) -> bool:
        """Manual control's page speaks, with an order or only to say that it is there. False once that has ended."""
        with self._lock:
            bay = self._bay
            if not bay or (bay.job.number, self._cue.phase) != (number, "by_hand"):
                return False
            bay.heard_s = bay.t_s
            if order:
                bay.orders.append(order)
                self._advance()
            return True

    def answer(self, number: str, step: Step, values: Mapping[str, Any]) -> bool:
        """False for an answer that is late or repeated, which changes nothing."""
        with self._lock:
            if not self._floor or (self._floor.job.number, self._cue.step, self._cue.asks) != (number, step, True):
                return False
            self._floor.answer = values or {"confirmed": True}
            self._advance()
            if self._floor:
                self._floor.answer = None  # if the step ended without taking it, the next must not
            return True

    def interrupt(self, number: str, interruption: Interruption) -> None:
        """End the inspection as void. If it has already ended, keep the lift from rising."""
        with self._lock:
            if self._bay and self._bay.job.number == number:
                self._bay.is_stopped = True
                if not self._finishing:
                    self._finish(interruption)
                self._advance()
            if self._course and self._course.job.number == number:
                self._finish(interruption)
                self._advance()
            if not self._floor or self._floor.job.number != number:
                return
            if self._finishing:
                self._floor.lift_held = True
            else:
                self._finish(interruption)
            self._advance()

    def call_off(self, number: str) -> bool:
        """Take back an inspection that was begun by mistake, while its first question is still open."""
        with self._lock:
            if not self._floor or (self._floor.job.number, self._cue.step) != (number, Step.CONDITION):
                return False
            self.interrupt(number, Interruption("called_off"))
            return True

    def raise_lift(self) -> bool:
        """Frees a vehicle that a power cut or a fault left on the rollers."""
        with self._lock:
            if self._floor or self._bay or self._course:
                return False
            self._steps = free_vehicle(self.equipment, self.clock)
            self._advance()
            return True

    def rewire(self, wiring: Wiring) -> None:
        """Takes effect once no vehicle is on the lane."""
        with self._lock:
            self._wiring = wiring

    def close(self) -> None:
        """Waits to see the load come off, since a command can be lost."""
        with self._lock:
            had_gas_on = self._bay is not None
            if number := self.state().number:
                self.interrupt(number, Interruption("interrupted"))
            self._stand_by()
            self._actuate()
            give_up_s = self.clock.now_s() + RELEASE_WITHIN_S
            dynamometer, analyser = self.equipment.dynamometer, self.equipment.analyser
            while (
                dynamometer.may_be_loaded or (had_gas_on and not analyser.status)
            ) and self.clock.now_s() < give_up_s:
                self.clock.wait(self.equipment.ports())
                self.equipment.poll(self.clock.now_s())
            self.equipment.close()

    def state(self) -> LaneState:
        with self._lock:
            floor, equipment = self._floor, self.equipment
            traction, gas = equipment.dynamometer.reading, equipment.analyser.reading
            driven = floor or self._course
            load_kw, check, lane = None, None, driven.job.lane if driven else None
            if bay := self._bay:
                lane = bay.job.lane
                check = CheckState(
                    bay.job, bay.stage, bay.action, bay.question, gas, traction.force_n if traction else None
                )
            if traction and traction.loaded:
                load_kw = traction.power_kw + (lane.parasitic_kw(traction.speed_kmh) if lane else 0)
            return LaneState(
                clock_s=self.clock.now_s(),
                cue=self._cue,
                job=floor.job if floor else None,
                fuel=floor.fuel if floor else None,
                outcome=outcome_of(floor.journal.result) if floor and floor.journal.result else None,
                speed_kmh=traction.speed_kmh if traction else None,
                rpm=floor.rpm if floor else equipment.tachometer.reading,
                oil_c=gas.oil_c if gas and self._cue.step == Step.OIL else None,
                load_kw=load_kw,
                lift_is_up=equipment.dynamometer.lift_is_up,
                fan_needed=bool(floor and floor.fan_needed and floor.on_rollers),
                faults=self._faults(),
                storage_failing=any(each and each.journal.failing for each in (floor, bay)),
                simulated=equipment.simulated,
                check=check,
                troubles_s={name: self.clock.now_s() - since_s for name, since_s in self.readiness.since_s.items()},
                cycle=self._course.state() if self._course else None,
            )

    def _faults(self) -> dict[str, Fault]:
        """The tachometer has no engine to hear before it is fitted, or once the test has ended."""
        floor = self._floor
        if self._course:
            return {name: fault for name, fault in self.equipment.faults.items() if name == "dynamometer"}
        is_fitted = floor and floor.watching_engine and not self._finishing
        faults = floor.faults if floor else self.equipment.faults
        return {name: fault for name, fault in faults.items() if is_fitted or fault != Fault.NO_SIGNAL}

    def _apply_wiring(self) -> None:
        if self._wiring != self.equipment.wiring and not (self._floor or self._bay or self._course):
            self.equipment.close()
            if self._wiring.dynamometer != self.equipment.wiring.dynamometer:
                self.readiness = Readiness(self.clock.now_s())
            self.equipment = Equipment(self._wiring)
            self._stand_by()

    def _stand_by(self, farewell: str | None = None) -> None:
        if driving := self._bay or self._course:
            self._switch_relays(driving.job.lane, Drive())
        self._floor = self._bay = self._course = None
        self._steps, self._cue = stand_by(self.equipment, self.clock, farewell), _IDLE

    def _advance(self) -> None:
        while True:
            try:
                self._cue = next(self._steps)
                break
            except StopIteration:
                self._finish(None)
            except Interruption as interruption:
                self._finish(interruption)
            except Exception:  # a fault of ours must void the test and take the load off, like any other
                logger.exception("The procedure failed")
                self._finish(Interruption("lane_fault"))
        self._actuate()

    def _finish(self, interruption: Interruption | None) -> None:
        if self._bay and not self._finishing:
            if self._bay.has_warmed:
                self.readiness.mark_warm(self.clock.now_s(), self._bay.job.rules.in_use_from_kmh)
            self._steps, self._finishing = finish_check(self._bay, interruption), True
        elif self._course and not self._finishing:
            self._steps, self._finishing = self._course.finish(interruption), True
        elif self._finishing or not self._floor:
            self._stand_by(self._cue.prompt if self._cue.prompt in FAREWELLS else None)
        else:
            self._floor.answer = None
            self._steps, self._finishing = finish(self._floor, interruption), True

    def _actuate(self) -> None:
        cue, floor, dynamometer = self._cue, self._floor, self.equipment.dynamometer
        driving = self._bay or self._course
        if floor and cue.load and not floor.faults:
            self._absorber.apply(dynamometer, cue.load, floor.job.lane, floor.speed_kmh or 0.0)
        elif driving and not dynamometer.fault:
            self._absorber.hold(dynamometer, cue.drive)
        else:
            self._absorber.release(dynamometer)
        dynamometer.set_motor(self._may_run_motor())
        if driving:
            self._switch_relays(driving.job.lane, cue.drive)
        dynamometer.set_lift(cue.lift_up)
        if floor and floor.job.lane.fan_relay:
            fan_on = floor.fan_needed and floor.on_rollers and not self._finishing
            dynamometer.set_relay(floor.job.lane.fan_relay, fan_on)

    def _may_run_motor(self) -> bool:
        """Never with a vehicle's inspection on the lane, against the lift's brake, or blind."""
        cue, traction = self._cue, self.equipment.dynamometer.reading
        if not (self._bay and self._bay.may_turn and traction) or cue.lift_up:
            return False
        return max(traction.speed_kmh, 0) < cue.drive.motor_under_kmh

    def _switch_relays(self, lane: LaneConfig, drive: Drive) -> None:
        for relay, is_on in ((lane.valve_relay, drive.valve_on), (lane.fan_relay, drive.fan_on)):
            if relay:
                self.equipment.dynamometer.set_relay(relay, is_on)
