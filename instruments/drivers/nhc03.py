"""Nanhua NHC-03 dynamometer. No reply shows its control mode, so that is taken to be what it last accepted."""

from collections import deque
from math import inf

from instruments.drivers.kinds import ROLLERS_AT_REST_KMH, Dynamometer
from instruments.drivers.polled import Polled
from instruments.drivers.port import Fault, Link
from instruments.protocols import nhc03
from instruments.protocols.nhc03 import Request
from instruments.protocols.replies import ACCEPTED, Reply
from instruments.readings import Traction

REPEAT_AFTER_S, STATUS_INTERVAL_S = 1.0, 0.5
LIFT_REPEAT_AFTER_S, LIFT_OBEY_WITHIN_S, REST_S = 2.0, 10.0, 1.0

_RELEASE, _MOTOR_ON, _MOTOR_OFF = map(Request, (nhc03.RELEASE, nhc03.MOTOR_ON, nhc03.MOTOR_OFF))
_HOLDS = (nhc03.HOLD_POWER, nhc03.HOLD_FORCE, nhc03.HOLD_SPEED)


class Nhc03(Polled[Traction, Request], Dynamometer):
    model = "Nanhua NHC-03"
    baud = nhc03.BAUD
    stale_after_s = 1.25  # a command may take 1 s, and nothing can be polled meanwhile
    babble_bytes = 60
    poll_interval_s, poll_deadline_s, command_deadline_s = 0.05, 0.25, 1.0
    has_relays = False

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self.lift_is_up, self.last_message, self.set_point_sent_at_s = None, None, inf
        self._samples: deque[Traction] = deque(maxlen=1000)
        self._wanted: tuple[Request, ...] = ()  # its set point, and then its mode
        self._to_send: deque[Request] = deque()
        self._holds: str | None = None  # the mode that it last accepted
        self._may_hold = self._motor_may_run = self._motor_on = self._was_told_up = False
        self._lift_up: bool | None = None
        self._sent_at_s: dict[str, float] = {}
        self._rest_since_s = self._lift_asked_at_s = inf

    @property
    def at_rest(self) -> bool:
        return not self._link_is_bad() and self._now_s - self._rest_since_s >= REST_S

    @property
    def may_be_loaded(self) -> bool:
        return self._may_hold or self._motor_may_run

    def take_samples(self) -> list[Traction]:
        return [self._samples.popleft() for _ in range(len(self._samples))]

    def set_load(self, indicated_kw: float | None) -> None:
        self._wish(() if indicated_kw is None else nhc03.hold_power(indicated_kw))

    def set_force(self, force_n: float) -> None:
        self._wish(nhc03.hold_force(force_n))

    def set_speed(self, speed_kmh: float) -> None:
        self._wish(nhc03.hold_speed(speed_kmh))

    def set_motor(self, on: bool) -> None:
        if on != self._motor_on:
            self._motor_on = on
            self._sent_at_s.pop(nhc03.MOTOR_ON if on else nhc03.MOTOR_OFF, None)

    def set_lift(self, up: bool | None) -> None:
        if up != self._lift_up:
            self._lift_up, self._lift_asked_at_s = up, inf

    def set_relay(self, number: int, on: bool) -> None:
        """It has none, and the settings refuse one."""

    def close(self) -> None:
        for request in (_MOTOR_OFF, _RELEASE):
            self.link.write(request.encode())
        super().close()

    def _wish(self, wanted: tuple[Request, ...]) -> None:
        if wanted != self._wanted:
            self._wanted, self.set_point_sent_at_s = wanted, inf
            self._to_send = deque(wanted)
            self._sent_at_s.pop(nhc03.RELEASE, None)

    def _connected(self) -> None:
        """Whoever held the port last may have died with the load or the motor on."""
        super()._connected()
        self._wish(())
        self._sent_at_s.clear()
        self._may_hold = self._motor_may_run = True
        self._motor_on, self._holds, self.lift_is_up, self._was_told_up = False, None, None, False
        self._rest_since_s = self._lift_asked_at_s = inf

    def _link_is_bad(self) -> bool:
        return self.fault not in (None, Fault.REFUSED)

    def _own_fault(self) -> Fault | None:
        return Fault.REFUSED if self._now_s - self._lift_asked_at_s > LIFT_OBEY_WITHIN_S else None

    def _transmit(self) -> None:
        if self._link_is_bad():
            self.set_load(None)
            self.set_motor(False)
        super()._transmit()

    def _is_due(self, command: str, every_s: float) -> bool:
        if is_due := self._now_s - self._sent_at_s.get(command, -inf) >= every_s:
            self._sent_at_s[command] = self._now_s
        return is_due

    def _poll(self) -> Request:
        is_status = self._is_in_step and self._is_due(nhc03.STATUS, STATUS_INTERVAL_S)
        return Request(nhc03.STATUS if is_status else nhc03.DATA)

    def _command(self, is_in_step: bool) -> Request | None:
        """One byte is no proof, so release is said again each second, and stop until the rollers have."""
        if not self._wanted and self._is_due(nhc03.RELEASE, REPEAT_AFTER_S):
            return _RELEASE
        is_stop_owed = self._motor_may_run or not self.at_rest
        if not self._motor_on and is_stop_owed and self._is_due(nhc03.MOTOR_OFF, REPEAT_AFTER_S):
            return _MOTOR_OFF
        if not is_in_step:
            return None
        if self._motor_on and self._is_due(nhc03.MOTOR_ON, REPEAT_AFTER_S):
            self._motor_may_run = True
            return _MOTOR_ON
        if self._to_send and self._to_send[0].command == self._holds:  # only its set point has changed
            self._to_send.clear()
        if self._to_send:
            self._may_hold = True
            self.set_point_sent_at_s = min(self.set_point_sent_at_s, self._now_s)
            return self._to_send[0]
        return self._lift_due()

    def _lift_due(self) -> Request | None:
        """Never queued: the interlock is checked at the moment of sending."""
        if self._lift_up in (None, self.lift_is_up) or not self.at_rest or self._motor_on or self._motor_may_run:
            self._lift_asked_at_s = inf
            return None
        if not self._is_due(command := nhc03.LIFT_UP if self._lift_up else nhc03.LIFT_DOWN, LIFT_REPEAT_AFTER_S):
            return None
        self._lift_asked_at_s = min(self._lift_asked_at_s, self._now_s)
        return Request(command)

    def _encode(self, request: Request) -> tuple[bytes, int]:
        return request.encode(), request.reply_bytes

    def _request_in(self, sent: bytes) -> Request | None:
        return next((each for each in nhc03.RequestDecoder().feed(sent) if isinstance(each, Request)), None)

    def _take(self, request: Request, reply: Reply) -> bool:
        if reply.head != ACCEPTED:
            return False
        if request.command == nhc03.DATA:
            return self._take_traction(*nhc03.decode_data(reply.data))
        if request.command == nhc03.STATUS:  # only "fully down" is known
            is_down = bool(int.from_bytes(reply.data) & nhc03.LIFT_IS_DOWN)
            self.lift_is_up = False if is_down else self._was_told_up or None
        elif request.command in (nhc03.LIFT_UP, nhc03.LIFT_DOWN):
            self._was_told_up = request.command == nhc03.LIFT_UP
        elif request == _RELEASE:
            self._holds, self._may_hold = None, False
        elif request == _MOTOR_OFF:
            self._motor_may_run = False
        elif request.command in _HOLDS:
            self._holds = request.command
        if self._to_send and self._to_send[0] == request:
            self._to_send.popleft()
        return True

    def _take_traction(self, speed_kmh: float, force_n: float) -> bool:
        """An 8-bit sum lets one corrupt frame in 256 through."""
        step_kmh = speed_kmh - self._latest.speed_kmh if self._latest else 0
        if speed_kmh > 200 or force_n > 30_000 or not self._could_change(step_kmh, per_second=60, jitter=1.5):
            return False
        is_still = speed_kmh <= ROLLERS_AT_REST_KMH and not self._is_stale()
        self._rest_since_s = min(self._rest_since_s, self._now_s) if is_still else inf
        self._accept(traction := Traction(speed_kmh, force_n, self._holds is not None))
        self._samples.append(traction)
        return True
