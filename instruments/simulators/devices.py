"""Each instrument's firmware: it reads commands from its cable and answers from the physical model."""

from random import Random

from instruments.protocols import mqw50a, rpm5300, wxt, xincheng
from instruments.protocols.framing import Junk
from instruments.protocols.mqw50a import Command
from instruments.readings import Weather
from instruments.simulators.bench import Bench
from instruments.simulators.cable import Cable
from instruments.simulators.rollers import Rollers


class Mqw50aDevice:
    _ACTIONS = {
        Command.STOP: "idle",
        Command.ZERO: "zero",
        Command.PUMP_PROBE: "probe",
        Command.PUMP_ROOM_AIR: "room_air",
        Command.BACK_FLUSH: "back_flush",
        Command.TIMED_BACK_FLUSH: "purge",
        Command.LEAK_CHECK: "leak_check",
        Command.ADMIT_ZERO_GAS: "zero_gas",
        Command.ADMIT_SPAN_GAS: "span_gas",
        Command.ADMIT_CHECK_GAS: "check_gas",
    }

    def __init__(self, cable: Cable, bench: Bench) -> None:
        self._cable, self._bench = cable, bench
        self._decoder = mqw50a.MessageDecoder(mqw50a.REQUEST)
        self.poll_takes_s = self.command_takes_s = 0.0
        self._reply, self._reply_in_s = b"", 0.0

    def step(self, step_s: float, oil_c: float) -> None:
        self._reply_in_s -= step_s
        for request in self._decoder.feed(self._cable.receive()):
            if isinstance(request, Junk):
                self._cable.send(bytes([mqw50a.REFUSAL]))
            elif not self._reply:  # it is deaf while it works on a request
                self._reply = mqw50a.encode(mqw50a.REPLY, request.command, self._obey(request.command, oil_c))
                is_poll = request.command in (Command.LIVE_DATA, Command.STATUS)
                self._reply_in_s = self.poll_takes_s if is_poll else self.command_takes_s
        if self._reply and self._reply_in_s <= 0:
            self._cable.send(self._reply)
            self._reply = b""

    def _obey(self, command: Command, oil_c: float) -> bytes:
        if command == Command.LIVE_DATA:
            return mqw50a.encode_gas(self._bench.read(oil_c))
        if command == Command.STATUS:
            return mqw50a.encode_status(self._bench.status())
        if command in self._ACTIONS:
            self._bench.begin(self._ACTIONS[command])
        return b""


class XinchengDevice:
    FRAME_INTERVAL_S = 0.03
    has_input_byte = True
    _HOLDS = {xincheng.START_POWER: "power", xincheng.START_FORCE: "force", xincheng.START_SPEED: "speed"}

    def __init__(self, cable: Cable, rollers: Rollers, random: Random) -> None:
        self._cable, self._rollers, self._random = cable, rollers, random
        self._decoder = xincheng.CommandDecoder()
        self._since_frame_s = 0.0
        self.input_byte = 0
        cable.send(xincheng.encode_text(xincheng.POWERED_UP))

    def step(self, step_s: float) -> None:
        for command in self._decoder.feed(self._cable.receive()):
            if text := xincheng.BAD_COMMAND if isinstance(command, Junk) else self._obey(command):
                self._cable.send(xincheng.encode_text(text))
        self._since_frame_s += step_s
        if self._since_frame_s >= self.FRAME_INTERVAL_S - 1e-9:
            self._since_frame_s = min(self._since_frame_s - self.FRAME_INTERVAL_S, self.FRAME_INTERVAL_S)
            frame = xincheng.encode_data(self._frame())
            self._cable.send(frame if self.has_input_byte else frame[:-2] + frame[-1:])

    def _frame(self) -> xincheng.DataFrame:
        rollers = self._rollers
        speed_kmh = max(0.0, self._random.gauss(rollers.sensed_kmh, 0.03)) if rollers.speed_kmh else 0.0
        force_n = self._random.gauss(rollers.sensed_n, rollers.bed.force_noise_n)
        letters = next((start for start, holds in self._HOLDS.items() if holds == rollers.holds), xincheng.IDLE)
        duty_pct = 100 * rollers.force_n / rollers.bed.max_absorber_n
        return xincheng.DataFrame(letters, (speed_kmh, force_n, duty_pct), self.input_byte)

    def _obey(self, command: xincheng.CommandFrame) -> str | None:
        rollers = self._rollers
        match command.letters:
            case xincheng.SET_POWER:
                rollers.set_power_kw = command.value
            case xincheng.SET_FORCE:
                rollers.set_force_n = command.value
            case xincheng.SET_SPEED:
                rollers.set_speed_kmh = command.value
            case xincheng.START_POWER | xincheng.START_FORCE | xincheng.START_SPEED | xincheng.RELEASE:
                rollers.holds = self._HOLDS.get(command.letters)
                return f"enter {rollers.holds}" if rollers.holds else "quit test"
            case _:
                return self._switch(command)
        return None

    def _switch(self, command: xincheng.CommandFrame) -> str | None:
        rollers = self._rollers
        match command.letters:
            case xincheng.MOTOR_ON | xincheng.MOTOR_OFF:
                rollers.motor_on = command.letters == xincheng.MOTOR_ON
            case xincheng.LIFT_UP if rollers.speed_kmh > 2:
                return xincheng.LIFT_REFUSED
            case xincheng.LIFT_UP | xincheng.LIFT_DOWN:
                rollers.lift_up = command.letters == xincheng.LIFT_UP
                return xincheng.LIFT_IS_UP if rollers.lift_up else xincheng.LIFT_IS_DOWN
            case xincheng.RELAY_ON:
                rollers.relays.add(command.data[3])
            case xincheng.RELAY_OFF:
                rollers.relays.discard(command.data[3])
            case _:
                return xincheng.BAD_COMMAND
        return None


class XinchengBeforeV8Device(XinchengDevice):
    has_input_byte = False


class Rpm5300Device:
    LINE_INTERVAL_S = 0.2

    def __init__(self, cable: Cable, random: Random) -> None:
        self._cable, self._random = cable, random
        self._since_line_s = 0.0
        self.clamped_on = True

    def step(self, step_s: float, rpm: float) -> None:
        self._since_line_s += step_s
        if self._since_line_s >= self.LINE_INTERVAL_S:
            self._since_line_s = 0.0
            sensed_rpm = round(self._random.gauss(rpm, 6)) if self.clamped_on and rpm > 100 else 0
            self._cable.send(rpm5300.encode(sensed_rpm))


class WxtDevice:
    def __init__(self, cable: Cable) -> None:
        self._cable = cable
        self._heard = b""

    def step(self, weather: Weather) -> None:
        *lines, self._heard = (self._heard[-100:] + self._cable.receive()).split(b"\n")
        for line in lines:
            if line + b"\n" == wxt.REQUEST:
                self._cable.send(wxt.encode(weather))
