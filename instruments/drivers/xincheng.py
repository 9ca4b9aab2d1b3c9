"""Xincheng dynamometer. It acknowledges nothing, so each command is repeated until the stream shows it obeyed."""

from collections import deque
from math import inf

from instruments.drivers.kinds import ROLLERS_AT_REST_KMH, Dynamometer
from instruments.drivers.port import Fault, Link
from instruments.protocols import xincheng
from instruments.protocols.xincheng import CommandFrame, DataFrame, TextFrame
from instruments.readings import Traction

COMMAND_GAP_S = 0.05
REPEAT_AFTER_S = 0.5
OBEY_WITHIN_S = 3.0
LIFT_REPEAT_AFTER_S = 2.0
LIFT_OBEY_WITHIN_S = 10.0
REFRESH_AFTER_S = 2.0  # a set point or a relay is never echoed, so a lost one is made good by sending it again
REST_S = 1.0

_FRAME_BYTES = 17
_MAX_SAMPLES = 1000
_STARTS = {
    xincheng.SET_POWER: xincheng.START_POWER,
    xincheng.SET_FORCE: xincheng.START_FORCE,
    xincheng.SET_SPEED: xincheng.START_SPEED,
}


class Xincheng(Dynamometer):
    model = "Xincheng BNTD"
    baud = xincheng.BAUD
    stale_after_s = 0.5
    babble_bytes = 150
    has_input_byte = True

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self.lift_is_up, self.last_message, self.set_point_sent_at_s = None, None, inf
        self._samples: deque[Traction] = deque(maxlen=_MAX_SAMPLES)
        self._outbox: deque[CommandFrame] = deque()
        self._set_point: CommandFrame | None = None
        self._letters = xincheng.IDLE  # the control mode that the stream last showed
        self._lift_up: bool | None = None
        self._relays: dict[int, bool] = {}
        self._sent_at_s = self._load_sent_at_s = self._lift_sent_at_s = self._relays_sent_at_s = -inf
        self._rest_since_s = self._load_asked_at_s = self._lift_asked_at_s = inf
        self._release_owed = False
        self._motor_on = self._motor_may_run = False  # the wish; and, since no frame shows the motor, the doubt
        self._motor_sent_at_s = -inf

    @property
    def at_rest(self) -> bool:
        return not self._link_is_bad() and self._now_s - self._rest_since_s >= REST_S

    @property
    def may_be_loaded(self) -> bool:
        is_motor_stop_owed = self._motor_may_run and self._motor_sent_at_s == -inf
        return self._release_owed or is_motor_stop_owed or (self._latest is not None and self._latest.loaded)

    def take_samples(self) -> list[Traction]:
        samples = list(self._samples)
        self._samples.clear()
        return samples

    def set_load(self, indicated_kw: float | None) -> None:
        self._wish(None if indicated_kw is None else xincheng.set_power(indicated_kw))

    def set_force(self, force_n: float) -> None:
        self._wish(xincheng.set_force(force_n))

    def set_speed(self, speed_kmh: float) -> None:
        self._wish(xincheng.set_speed(speed_kmh))

    def set_motor(self, on: bool) -> None:
        if on != self._motor_on:
            self._motor_on, self._motor_sent_at_s = on, -inf

    def set_lift(self, up: bool | None) -> None:
        if up != self._lift_up:
            self._lift_up, self._lift_sent_at_s, self._lift_asked_at_s = up, -inf, inf
            if up is not None:
                self.lift_is_up = None  # until the controller says where it is

    def set_relay(self, number: int, on: bool) -> None:
        if self._relays.get(number) != on:
            self._relays[number], self._relays_sent_at_s = on, -inf

    def close(self) -> None:
        if self._motor_may_run:
            self.link.write(CommandFrame(xincheng.MOTOR_OFF).encode())
        self.link.write(CommandFrame(xincheng.RELEASE).encode())
        super().close()

    def _wish(self, set_point: CommandFrame | None) -> None:
        if set_point == self._set_point:
            return
        wanted_before, self._set_point, self._load_sent_at_s = self._wanted_letters, set_point, -inf
        self.set_point_sent_at_s = inf
        if self._wanted_letters != wanted_before:  # a load that is being eased in keeps the start that it has queued
            self._load_asked_at_s, self._release_owed = inf, set_point is None
            load_letters = (*_STARTS, *_STARTS.values())
            self._outbox = deque(frame for frame in self._outbox if frame.letters not in load_letters)

    @property
    def _wanted_letters(self) -> str:
        return _STARTS[self._set_point.letters] if self._set_point else xincheng.IDLE

    def _new_decoder(self) -> xincheng.StreamDecoder:
        return xincheng.StreamDecoder(has_input_byte=self.has_input_byte)

    def _connected(self) -> None:
        """Whoever held the port last may have died with the load or the motor on."""
        self._outbox = deque([CommandFrame(xincheng.MOTOR_OFF)])
        self._set_point, self._release_owed, self.lift_is_up = None, True, None
        self._motor_on, self._motor_may_run, self._motor_sent_at_s = False, True, self._now_s
        self._rest_since_s = self._load_asked_at_s = self._lift_asked_at_s = inf

    def _link_is_bad(self) -> bool:
        return self.fault not in (None, Fault.REFUSED)

    def _own_fault(self) -> Fault | None:
        return Fault.REFUSED if self._now_s - self._lift_asked_at_s > LIFT_OBEY_WITHIN_S else None

    def _receive(self, frame: DataFrame | TextFrame) -> None:
        if isinstance(frame, TextFrame):
            self.last_message = frame.text
            if frame.text in (xincheng.LIFT_IS_UP, xincheng.LIFT_IS_DOWN):
                self.lift_is_up, self._lift_asked_at_s = frame.text == xincheng.LIFT_IS_UP, inf
        elif frame.letters in xincheng.TRACTION_LETTERS:
            self._receive_traction(frame)

    def _receive_traction(self, frame: DataFrame) -> None:
        speed_kmh, force_n, _duty_pct = frame.values
        traction = Traction(speed_kmh, force_n, frame.letters != xincheng.IDLE, frame.input_byte & 7)
        if not self._is_possible(traction):
            self._reject(_FRAME_BYTES)
            return
        if traction.speed_kmh > ROLLERS_AT_REST_KMH or self._is_stale():
            self._rest_since_s = inf
        else:
            self._rest_since_s = min(self._rest_since_s, self._now_s)
        self._letters = frame.letters
        if self._letters == self._wanted_letters or self._is_stale():
            self._load_asked_at_s = inf
        elif self._now_s - self._load_asked_at_s > OBEY_WITHIN_S:
            self._note_refusal()
        self._accept(traction)
        self._samples.append(traction)

    def _is_possible(self, traction: Traction) -> bool:
        """The frames have no checksum. NaN fails every comparison here."""
        if not (-1 <= traction.speed_kmh <= 200 and -5000 <= traction.force_n <= 30_000):
            return False
        return self._latest is None or (
            self._could_change(traction.speed_kmh - self._latest.speed_kmh, per_second=60, jitter=1.5)
            and self._could_change(traction.force_n - self._latest.force_n, per_second=30_000, jitter=500)
        )

    def _transmit(self) -> None:
        if self._link_is_bad():
            self.set_load(None)
            self.set_motor(False)
        if self._now_s - self._sent_at_s < COMMAND_GAP_S:
            return
        if frame := self._release_due() or self._motor_due() or self._next_queued() or self._lift_due():
            self._sent_at_s = self._now_s
            if frame == self._set_point:
                self.set_point_sent_at_s = min(self.set_point_sent_at_s, self._now_s)
            self.link.write(frame.encode())

    def _release_due(self) -> CommandFrame | None:
        if self._set_point:
            return None
        # A controller that cannot be heard may still be listening.
        maybe_loaded = self._link_is_bad() or self._latest is None or self._latest.loaded
        if not self._release_owed and not (maybe_loaded and self._now_s - self._load_sent_at_s >= REPEAT_AFTER_S):
            return None
        self._release_owed, self._load_sent_at_s = False, self._now_s
        self._load_asked_at_s = min(self._load_asked_at_s, self._now_s)
        return CommandFrame(xincheng.RELEASE)

    def _motor_due(self) -> CommandFrame | None:
        """It is told to stop again and again, until the rollers have."""
        if not (self._motor_on or self._motor_may_run) or self._now_s - self._motor_sent_at_s < REPEAT_AFTER_S:
            return None
        self._motor_may_run, self._motor_sent_at_s = self._motor_on or not self.at_rest, self._now_s
        return CommandFrame(xincheng.MOTOR_ON if self._motor_on else xincheng.MOTOR_OFF)

    def _next_queued(self) -> CommandFrame | None:
        if not self._outbox:
            self._queue_load()
            if self._now_s - self._relays_sent_at_s >= REFRESH_AFTER_S:
                self._relays_sent_at_s = self._now_s
                self._outbox.extend(xincheng.switch_relay(number, on) for number, on in self._relays.items())
        return self._outbox.popleft() if self._outbox else None

    def _queue_load(self) -> None:
        is_obeyed = self._latest is not None and self._letters == self._wanted_letters
        interval_s = REFRESH_AFTER_S if is_obeyed else REPEAT_AFTER_S
        if not self._set_point or self._now_s - self._load_sent_at_s < interval_s:
            return
        self._load_sent_at_s = self._now_s
        self._outbox.append(self._set_point)
        if not is_obeyed:
            self._load_asked_at_s = min(self._load_asked_at_s, self._now_s)
            self._outbox.append(CommandFrame(self._wanted_letters))

    def _lift_due(self) -> CommandFrame | None:
        """Never queued: the interlock is checked at the moment of sending."""
        if self._lift_up in (None, self.lift_is_up) or not self.at_rest or self._motor_on or self._motor_may_run:
            self._lift_asked_at_s = inf
            return None
        if self._now_s - self._lift_sent_at_s < LIFT_REPEAT_AFTER_S:
            return None
        self._lift_sent_at_s, self._lift_asked_at_s = self._now_s, min(self._lift_asked_at_s, self._now_s)
        return CommandFrame(xincheng.LIFT_UP if self._lift_up else xincheng.LIFT_DOWN)


class XinchengBeforeV8(Xincheng):
    model = "Xincheng BNTD (< v8)"
    has_input_byte = False
