"""An ELM327 OBD adapter, or a copy of one. This keeps the time; `elm327_dialogue` chooses the words."""

from math import inf

from instruments.drivers import elm327_dialogue as dialogue
from instruments.drivers.elm327_dialogue import AdapterError, Ask, Dialogue
from instruments.drivers.kinds import ObdAdapter
from instruments.drivers.port import Fault, Link
from instruments.protocols import elm327, obd
from instruments.protocols.elm327 import Notice, Reply
from instruments.protocols.obd_services import Request
from instruments.readings import ObdLive, ObdScan

LONGEST_SCAN_S = 90.0


class Elm327(ObdAdapter):
    """One command is outstanding at a time. Between vehicles nothing is asked, so silence is no fault."""

    model = "ELM327 (38400 baud)"
    baud = 38_400
    stale_after_s = 1.5
    babble_bytes = 60

    _decoder: elm327.ReplyDecoder

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._dialogue: Dialogue[None] | None = None
        self._ask: Ask | None = None
        self._is_sent = self._is_scanning = False
        self._sent_at_s = self._replied_at_s = self._busy_until_s = -inf
        self._scan_ends_at_s = inf
        self._scan: ObdScan | None = None
        self._failure: Fault | None = None
        self._live: dict[Request, tuple[int, float]] = {}  # the value, and when it came

    @property
    def scan(self) -> ObdScan | None:
        return self._scan

    @property
    def is_scanning(self) -> bool:
        return self._is_scanning

    @property
    def reading(self) -> ObdLive | None:
        return None if super().reading is None else self._fresh_values()

    def start_scan(self) -> None:
        self.leave_vehicle()
        self._is_scanning, self._scan_ends_at_s = True, inf
        self._dialogue = self._visit()
        self._ask = next(self._dialogue)

    def leave_vehicle(self) -> None:
        self._stop(None)
        self._scan, self._latest, self._live = None, None, {}

    def poll(self, now_s: float) -> None:
        super().poll(now_s)
        if self._is_scanning:
            self._scan_ends_at_s = min(self._scan_ends_at_s, now_s + LONGEST_SCAN_S)
            if self.link.fault or now_s >= self._scan_ends_at_s:
                self._stop(self.link.fault or Fault.SILENT)

    def overhear(self, sent: bytes) -> None:
        """A capture is followed from its first reset, for as long as the dialogue goes as it went."""
        if self._is_sent:
            self._receive(self._unfinished_reply())
        is_expected = self._ask is not None and sent == elm327.encode_command(self._ask.command)
        if not is_expected and (is_expected := sent == elm327.encode_command(elm327.RESET)):
            self.start_scan()
        self._decoder.reset()
        self._is_sent, self._sent_at_s = is_expected, self._now_s

    def _stop(self, failure: Fault | None) -> None:
        # The reply that is on its way must not be taken for the next command's.
        self._busy_until_s = min(self._busy_until_s, self._now_s + dialogue.COMMAND_DEADLINE_S)
        self._dialogue = self._ask = None
        self._is_sent = self._is_scanning = False
        self._failure = failure

    def _visit(self) -> Dialogue[None]:
        self._scan = yield from dialogue.scan()
        self._is_scanning = False
        while self._scan.ecus:
            try:
                if self._failure:
                    yield from self._reconnect()
                yield from self._follow()
            except AdapterError as error:  # cranking the engine is enough to restart an adapter
                self._failure = error.fault

    def _reconnect(self) -> Dialogue[None]:
        yield from dialogue.reset()
        self._failure = None
        while not (yield from dialogue.find_vehicle()).data:
            pass

    def _follow(self) -> Dialogue[None]:
        yield from dialogue.hurry()
        while True:
            for request, decode in ((Request.SPEED, obd.decode_speed_kmh), (Request.RPM, obd.decode_rpm)):
                value = decode((yield from dialogue.ask_live(request)))
                if value is not None:
                    self._live[request] = value, self._now_s
                    self._accept(self._fresh_values())

    def _fresh_values(self) -> ObdLive:
        fresh = {key: value for key, (value, at_s) in self._live.items() if self._now_s - at_s <= self.stale_after_s}
        return ObdLive(speed_kmh=fresh.get(Request.SPEED), rpm=fresh.get(Request.RPM))

    def _new_decoder(self) -> elm327.ReplyDecoder:
        return elm327.ReplyDecoder()

    def _is_overdue(self) -> bool:
        return False  # each command has its own deadline

    def _own_fault(self) -> Fault | None:
        return self._failure

    def _connected(self) -> None:
        self._receive(Reply(notices=frozenset({Notice.RESTARTED})))

    def _receive(self, frame: Reply) -> None:
        self._replied_at_s, self._busy_until_s = self._now_s, -inf
        if not (self._dialogue and self._ask):
            return
        # Unasked, an adapter speaks only to say that it has restarted, which matters unless a reset is next anyway.
        is_upset = not frame.notices.isdisjoint(dialogue.OUT_OF_STEP) and self._ask.command != elm327.RESET
        if self._is_sent or is_upset:
            self._is_sent = False
            try:
                self._ask = self._dialogue.send(frame)
            except StopIteration:
                self._stop(None)
            except AdapterError as error:
                self._stop(error.fault)

    def _transmit(self) -> None:
        if self._now_s < self._busy_until_s:
            return
        if self._is_sent:
            self._receive(self._unfinished_reply())
        if self._ask and self._now_s - self._replied_at_s >= self._ask.pause_s:
            self._decoder.reset()
            self._is_sent, self._sent_at_s = True, self._now_s
            self._busy_until_s = self._now_s + self._ask.deadline_s
            self.link.write(elm327.encode_command(self._ask.command))

    def _unfinished_reply(self) -> Reply:
        reply = self._decoder.give_up()
        heard_junk = self._junk_at_s > self._sent_at_s  # all that is heard at the wrong baud rate
        return Reply(reply.lines, reply.notices | {Notice.GARBLED}) if heard_junk else reply


class Elm327At9600(Elm327):
    model = "ELM327 (9600 baud)"
    baud = 9600


class Elm327At115200(Elm327):
    model = "ELM327 (115200 baud)"
    baud = 115_200
