"""Nanhua NHA-503 family. It tells almost nothing of its state, so that is taken to be what it last accepted."""

from collections import deque
from dataclasses import replace
from math import inf

from instruments.drivers.kinds import Analyser, GasPath, is_possible_gas
from instruments.drivers.polled import Polled
from instruments.drivers.port import Link
from instruments.protocols import nha503
from instruments.protocols.nha503 import Command
from instruments.protocols.replies import ACCEPTED, Reply
from instruments.readings import AnalyserStatus, Gas

PURGE_S, JOB_POLL_INTERVAL_S, STATE_INTERVAL_S, CLOSE_AGAIN_AFTER_S = 30, 1.0, 2.0, 10.0
READ_STATE = "read_state"

_JOBS = {Command.ZERO: ("zeroing", "zero_failed"), Command.LEAK_CHECK: ("checking_leak", "leak_failed")}


class Nha503(Polled[Gas, Command], Analyser):
    model = "Nanhua NHA-503"
    baud = nha503.BAUD
    stale_after_s = 3.0  # a command may take 2.5 s, and nothing can be polled meanwhile
    babble_bytes = 90
    poll_interval_s, poll_deadline_s, command_deadline_s = 0.25, 0.75, 2.5
    has_a_port_for_each_gas = False
    doubtful_commands = (READ_STATE,)  # one source takes this byte for a zero-gas valve
    firmware = nha503.PLAIN

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._commands: deque[Command] = deque()
        self._status = AnalyserStatus()
        self._job: Command | None = None  # that it is running, and is asked about by the same byte
        self._job_asked_at_s = self._state_asked_at_s = -inf
        self._close_at_s = inf
        self._is_purge = False
        self._is_answer_owed = False  # to a command, which may yet come late

    @property
    def status(self) -> AnalyserStatus | None:
        return None if self._commands or self.reading is None else self._status

    def route(self, path: GasPath) -> None:
        paths = {
            GasPath.CLOSED: (),
            GasPath.PROBE: (self.firmware.pump_probe,),
            GasPath.BACK_FLUSH: (Command.BACK_FLUSH,),
            **dict.fromkeys((GasPath.ROOM_AIR, GasPath.ZERO_GAS), (self.firmware.pump_room_air,)),
            **dict.fromkeys((GasPath.SPAN_GAS, GasPath.CHECK_GAS), (Command.OPEN_CHECK_GAS,)),
        }
        self._begin(*paths[path])

    def start_zero(self, *, on_bottle: bool | None = None) -> None:
        source = Command.ZERO_ON_BOTTLE if on_bottle else Command.ZERO_ON_AIR
        self._begin(*([] if on_bottle is None else [source]), Command.ZERO)

    def start_leak_check(self) -> None:
        self._begin(Command.LEAK_CHECK)

    def start_purge(self) -> None:
        self._begin(Command.BACK_FLUSH)
        self._is_purge = True

    def _begin(self, *commands: Command) -> None:
        self._commands = deque([Command.SHUT_CHECK_GAS, Command.STOP, Command.FORBID_AUTO_ZERO, *commands])
        self._job, self._close_at_s, self._is_purge = None, inf, False

    def _connected(self) -> None:
        """What it is doing is not known, so it is stopped."""
        super()._connected()
        self.route(GasPath.CLOSED)

    def _transmit(self) -> None:
        """A request has no checksum. One changed bit makes a poll into a command, and the cells then read stale gas."""
        if self._awaited is None or self._now_s >= self._gives_up_at_s:
            if not self._was_poll:
                self._is_answer_owed |= self._awaited is not None
            elif not self._is_answer_owed and nha503.answers_a_command(self._replies.heard, self.firmware):
                self._replies.heard = b""
                self._note_refusal()
                self.route(GasPath.CLOSED)
        super()._transmit()

    def _poll(self) -> Command:
        return Command.DATA

    def _command(self, is_in_step: bool) -> Command | None:
        if self._now_s >= self._close_at_s:
            self.route(GasPath.CLOSED)
        if not is_in_step:
            return None
        if self._commands:
            return self._commands[0]
        if self._job and self._now_s - self._job_asked_at_s >= JOB_POLL_INTERVAL_S:
            self._job_asked_at_s = self._now_s
            return self._job
        if READ_STATE in self.switched_on and self._now_s - self._state_asked_at_s >= STATE_INTERVAL_S:
            self._state_asked_at_s = self._now_s
            return Command.STATE
        return None

    def _encode(self, request: Command) -> tuple[bytes, int]:
        return bytes([request]), self.firmware.data_bytes if request == Command.DATA else 1

    def _request_in(self, sent: bytes) -> Command | None:
        return next((command for command in Command if sent == bytes([command])), None)

    def _take(self, request: Command, reply: Reply) -> bool:
        if request == Command.DATA:
            data = nha503.decode_data(reply.data, self.firmware)
            if is_sound := is_possible_gas(data.gas):
                self._accept(data.gas)
                self._is_answer_owed = False
                self._report(low_flow=data.low_flow, failures=frozenset(f"{gas}_cell" for gas in data.worn_cells))
            return is_sound
        if request == Command.STATE:
            self._report(warming_up=reply.head == nha503.WARMING_UP)
            return True
        if request == self._job and reply.head in (nha503.PASSED, nha503.FAILED):
            running, failed = _JOBS[request]
            self._job = None
            self._report(busy=False, pump_on=False, **{running: False, failed: reply.head == nha503.FAILED})
            return True
        is_obeyed = reply.head == ACCEPTED or (request in _JOBS and reply.head == nha503.RUNNING)
        if is_obeyed and self._commands and self._commands[0] == request:
            self._obeyed(self._commands.popleft())
        return is_obeyed

    def _obeyed(self, command: Command) -> None:
        if command == Command.STOP:
            self._report(**dict.fromkeys(("zeroing", "back_flushing", "busy", "pump_on", "checking_leak"), False))
        elif command in _JOBS:
            self._job, self._job_asked_at_s = command, self._now_s
            self._report(busy=True, **{_JOBS[command][0]: True})
        elif command == Command.BACK_FLUSH:
            self._close_at_s = self._now_s + PURGE_S if self._is_purge else inf
            self._report(back_flushing=True)
        elif command in (self.firmware.pump_probe, self.firmware.pump_room_air):
            self._report(pump_on=True)

    def _report(self, **changes: object) -> None:
        self._status = replace(self._status, **changes)  # type: ignore[arg-type]

    def _give_up(self, request: Command) -> None:
        self._commands.clear()
        self._job, self._close_at_s = None, self._now_s + CLOSE_AGAIN_AFTER_S  # a bottle may still be flowing


class Nha503Old(Nha503):
    model, firmware = "Nanhua NHA-503 (no λ)", nha503.OLD


class Nha503V(Nha503):
    model, firmware = "Nanhua NHA-503V", nha503.V


class Nha506I(Nha503):
    model, firmware = "Nanhua NHA-506 (I)", nha503.NHA506I
