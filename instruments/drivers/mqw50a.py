"""Mingquan MQW-50A. The results of its own ambient and residue checks have no known layout, so they are not used."""

from collections import deque
from math import inf

from instruments.drivers.kinds import Analyser, GasPath, is_possible_gas
from instruments.drivers.port import Link
from instruments.protocols import mqw50a
from instruments.protocols.mqw50a import Command, Message
from instruments.readings import AnalyserStatus, Gas

POLL_INTERVAL_S = 0.125  # data and status in turn, so four of each a second
REPLY_DEADLINE_S = 2.5
SHORTEST_DEADLINE_S = 0.5  # a quick analyser's lost reply is asked for again before the reading goes stale
STATUS_STALE_AFTER_S = 3.0
COMMAND_TRIES = 3
CLOSE_AGAIN_AFTER_S = 10.0

_PATH_COMMANDS = {
    GasPath.CLOSED: (),
    GasPath.PROBE: (Command.PUMP_PROBE,),
    GasPath.ROOM_AIR: (Command.PUMP_ROOM_AIR,),
    GasPath.BACK_FLUSH: (Command.BACK_FLUSH,),
    GasPath.ZERO_GAS: (Command.ADMIT_ZERO_GAS,),
    GasPath.SPAN_GAS: (Command.ADMIT_SPAN_GAS,),
    GasPath.CHECK_GAS: (Command.ADMIT_CHECK_GAS,),
}


class Mqw50a(Analyser):
    """One request is outstanding at a time."""

    model = "Mingquan MQW-50A"
    baud = mqw50a.BAUD
    stale_after_s = 1.5
    babble_bytes = 120

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._commands: deque[Message] = deque()
        self._awaited: Message | None = None
        self._sent_at_s = self._status_at_s = self._excused_until_s = -inf
        self._deadline_s = self._poll_deadline_s = REPLY_DEADLINE_S
        self._tries = 0
        self._close_again_at_s = inf
        self._next_poll = Command.LIVE_DATA
        self._status: AnalyserStatus | None = None

    @property
    def status(self) -> AnalyserStatus | None:
        return None if self._commands or self.reading is None else self._status

    def route(self, path: GasPath) -> None:
        self._begin(*map(Message, _PATH_COMMANDS[path]))

    def start_zero(self, *, on_bottle: bool | None = None) -> None:
        source = Message(Command.ZERO_SOURCE, mqw50a.ZERO_ON_BOTTLE if on_bottle else mqw50a.ZERO_ON_AIR)
        self._begin(*([] if on_bottle is None else [source]), Message(Command.ZERO))

    def start_leak_check(self) -> None:
        self._begin(Message(Command.LEAK_CHECK))

    def start_purge(self) -> None:
        self._begin(Message(Command.TIMED_BACK_FLUSH))

    def _begin(self, *commands: Message) -> None:
        # Left on, the analyser's own timer would zero it in the middle of a test.
        no_auto_zero = Message(Command.AUTO_ZERO, mqw50a.AUTO_ZERO_OFF)
        self._commands = deque([Message(Command.STOP), no_auto_zero, *commands])
        self._tries, self._status, self._close_again_at_s = 0, None, inf

    def _new_decoder(self) -> mqw50a.MessageDecoder:
        return mqw50a.MessageDecoder()

    def _connected(self) -> None:
        self._awaited, self._status = None, None
        self._status_at_s = self._excused_until_s = -inf

    def _is_stale(self) -> bool:
        return super()._is_stale() or self._now_s - self._status_at_s > STATUS_STALE_AFTER_S

    def _is_overdue(self) -> bool:
        """Nothing can be polled while a command is being obeyed. There is then no reading, and no fault either."""
        return self._is_stale() and self._now_s > self._excused_until_s

    def _receive(self, frame: Message) -> None:
        was_awaited = self._awaited is not None and self._awaited.command == frame.command
        if was_awaited:
            self._awaited = None
        if frame.command == Command.LIVE_DATA:
            self._receive_gas(mqw50a.decode_gas(frame.data), was_awaited)
        elif frame.command == Command.STATUS:
            self._status, self._status_at_s = mqw50a.decode_status(frame.data), self._now_s
        elif self._tries and self._commands and self._commands[0].command == frame.command:
            self._commands.popleft()
            self._tries, self._status = 0, None
            self._excused_until_s = self._now_s + self.stale_after_s + REPLY_DEADLINE_S

    def _receive_gas(self, gas: Gas, was_awaited: bool) -> None:
        if was_awaited:
            took_s = self._now_s - self._sent_at_s
            self._poll_deadline_s = min(max(3 * took_s, SHORTEST_DEADLINE_S), REPLY_DEADLINE_S)
        if is_possible_gas(gas):
            self._accept(gas)
        else:
            self._reject(mqw50a.LIVE_DATA_BYTES)

    def _transmit(self) -> None:
        waited_s = self._now_s - self._sent_at_s
        if self._awaited and waited_s < self._deadline_s:
            return
        if self._tries >= COMMAND_TRIES:
            if self._commands and self._commands[0].command == Command.STOP:  # a bottle may still be flowing
                self._close_again_at_s = self._now_s + CLOSE_AGAIN_AFTER_S
            self._commands.clear()
            self._tries = 0
            self._note_refusal()
        if self._now_s >= self._close_again_at_s:
            self.route(GasPath.CLOSED)
        if self._commands and not self._is_overdue():
            self._tries += 1
            self._excused_until_s = self._now_s + self.stale_after_s + REPLY_DEADLINE_S
            self._send(self._commands[0], REPLY_DEADLINE_S)
        elif waited_s >= POLL_INTERVAL_S:
            self._send(Message(self._next_poll), self._poll_deadline_s)
            self._next_poll = Command.STATUS if self._next_poll == Command.LIVE_DATA else Command.LIVE_DATA

    def _send(self, message: Message, deadline_s: float) -> None:
        self._awaited, self._sent_at_s, self._deadline_s = message, self._now_s, deadline_s
        self.link.write(mqw50a.encode(mqw50a.REQUEST, message.command, message.data))
