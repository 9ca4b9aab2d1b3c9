"""Mingquan MQW-50A. The results of its own ambient and residue checks have no known layout, so they are not used."""

from collections import deque
from math import inf

from instruments.drivers.kinds import Analyser, GasPath
from instruments.drivers.port import Fault, Link
from instruments.protocols import mqw50a
from instruments.protocols.mqw50a import Command, Message
from instruments.readings import AnalyserStatus, Gas

POLL_INTERVAL_S = 0.125  # data and status in turn, so four of each a second
POLL_DEADLINE_S = 0.5  # short enough to ask again before a reading goes stale
COMMAND_DEADLINE_S = 2.5
COMMAND_TRIES = 3
REFUSAL_SHOWN_S = 5.0

_PATH_COMMANDS = {
    GasPath.CLOSED: (),
    GasPath.PROBE: (Command.PUMP_PROBE,),
    GasPath.ROOM_AIR: (Command.PUMP_ROOM_AIR,),
    GasPath.BACK_FLUSH: (Command.BACK_FLUSH,),
}


class Mqw50a(Analyser):
    model = "Mingquan MQW-50A"
    baud = mqw50a.BAUD
    stale_after_s = 1.5
    babble_bytes = 120

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._commands: deque[Message] = deque()
        self._awaited: Message | None = None
        self._sent_at_s = self._command_sent_at_s = self._status_at_s = self._refused_at_s = -inf
        self._tries = 0
        self._next_poll = Command.LIVE_DATA
        self._status: AnalyserStatus | None = None

    @property
    def status(self) -> AnalyserStatus | None:
        return None if self._commands or self.fault else self._status

    def route(self, path: GasPath) -> None:
        self._begin(*_PATH_COMMANDS[path])

    def start_zero(self) -> None:
        self._begin(Command.ZERO)

    def start_purge(self) -> None:
        self._begin(Command.TIMED_BACK_FLUSH)

    def _begin(self, *commands: Command) -> None:
        # Left on, the analyser's own timer would zero it in the middle of a test.
        no_auto_zero = Message(Command.AUTO_ZERO, mqw50a.AUTO_ZERO_OFF)
        self._commands = deque([Message(Command.STOP), no_auto_zero, *map(Message, commands)])
        self._tries, self._command_sent_at_s, self._status = 0, -inf, None

    def _new_decoder(self) -> mqw50a.MessageDecoder:
        return mqw50a.MessageDecoder()

    def _connected(self) -> None:
        self._awaited, self._status, self._status_at_s = None, None, -inf

    def _is_stale(self) -> bool:
        return super()._is_stale() or self._now_s - self._status_at_s > self.stale_after_s

    def _own_fault(self) -> Fault | None:
        return Fault.REFUSED if self._now_s - self._refused_at_s < REFUSAL_SHOWN_S else None

    def _receive(self, frame: Message) -> None:
        if self._awaited and self._awaited.command == frame.command:
            self._awaited = None
        if frame.command == Command.LIVE_DATA:
            if _is_possible(gas := mqw50a.decode_gas(frame.data)):
                self._accept(gas)
            else:
                self._reject(len(frame.data))
        elif frame.command == Command.STATUS:
            self._status, self._status_at_s = mqw50a.decode_status(frame.data), self._now_s
        elif self._tries and self._commands and self._commands[0].command == frame.command:
            self._commands.popleft()
            self._tries, self._command_sent_at_s, self._status = 0, -inf, None

    def _transmit(self) -> None:
        waited_s = self._now_s - self._sent_at_s
        if self._awaited and waited_s < POLL_DEADLINE_S:
            return
        if self._commands and self._now_s - self._command_sent_at_s >= COMMAND_DEADLINE_S:
            self._send_command()
        elif waited_s >= POLL_INTERVAL_S:
            self._send(Message(self._next_poll))
            self._next_poll = Command.STATUS if self._next_poll == Command.LIVE_DATA else Command.LIVE_DATA

    def _send_command(self) -> None:
        if self._tries >= COMMAND_TRIES:
            self._commands.clear()
            self._tries, self._refused_at_s = 0, self._now_s
            return
        self._tries += 1
        self._command_sent_at_s = self._now_s
        self._send(self._commands[0])

    def _send(self, message: Message) -> None:
        self._awaited, self._sent_at_s = message, self._now_s
        self.link.write(mqw50a.encode(mqw50a.REQUEST, message.command, message.data))


def _is_possible(gas: Gas) -> bool:
    """An 8-bit sum lets one corrupt frame in 256 through."""
    shares_pct = (gas.co2_pct, gas.co_pct, gas.o2_pct)
    return all(-1 <= share <= 30 for share in shares_pct) and min(gas.hc_ppm, gas.no_ppm) >= -1000
