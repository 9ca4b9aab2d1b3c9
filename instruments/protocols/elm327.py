"""The ELM327's side of the serial line: a command ends with a return, and its reply is lines of text up to a prompt."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from instruments.protocols.framing import Decoder, Junk, junk

PROMPT = b">"
LONGEST_REPLY_BYTES = 16_384

RESET = "ATZ"
ECHO_OFF = "ATE0"
SPACES_OFF = "ATS0"
HEADERS_ON = "ATH1"
AUTOMATIC_PROTOCOL = "ATSP0"
PROTOCOL_NUMBER = "ATDPN"
FIXED_WAIT = "ATAT0"
ADAPTIVE_WAIT = "ATAT1"
USUAL_WAIT = "ATST32"  # in units of about 4 ms
LONGEST_WAIT = "ATSTFF"

PROTOCOLS = {
    "1": "SAE J1850 PWM",
    "2": "SAE J1850 VPW",
    "3": "ISO 9141-2",
    "4": "ISO 14230-4 (5-baud init)",
    "5": "ISO 14230-4 (fast init)",
    "6": "ISO 15765-4 (11-bit, 500 kbit/s)",
    "7": "ISO 15765-4 (29-bit, 500 kbit/s)",
    "8": "ISO 15765-4 (11-bit, 250 kbit/s)",
    "9": "ISO 15765-4 (29-bit, 250 kbit/s)",
}


class Notice(Enum):
    OK = auto()
    NO_ANSWER = auto()  # from the vehicle
    BUS_ERROR = auto()
    DATA_LOST = auto()
    REFUSED = auto()
    RESTARTED = auto()  # and so has forgotten its settings
    INTERRUPTED = auto()
    GARBLED = auto()
    NO_PROMPT = auto()


# Matched against whole lines without their spaces.
_NOTICES = {
    Notice.OK: re.compile("OK"),
    Notice.NO_ANSWER: re.compile(r"NODATA|UNABLETOCONNECT|BUSINIT:?\.*ERROR"),
    Notice.BUS_ERROR: re.compile(r"(BUSINIT:?\.*)?(CANERROR|BUSERROR|BUSBUSY|FBERROR)"),
    Notice.DATA_LOST: re.compile(".*(BUFFERFULL|DATAERROR|RXERROR)"),
    Notice.REFUSED: re.compile(r"\?"),
    Notice.RESTARTED: re.compile(r".*(LVRESET|ELM327.*|ERR\d\d|LPALERT)"),
    Notice.INTERRUPTED: re.compile("STOPPED"),
}
_PROGRESS = re.compile(r"^(SEARCHING\.*|BUSINIT:?\.*(OK|$))")
_HEX = re.compile("[0-9A-F]+")
_UNPRINTABLE = bytes([*range(0x20), *range(0x7F, 0x100)])


@dataclass(frozen=True)
class Reply:
    lines: tuple[str, ...] = ()  # of hexadecimal digits only
    notices: frozenset[Notice] = frozenset()


def encode_command(command: str) -> bytes:
    return command.encode("ascii") + b"\r"


def decode_reply(data: bytes) -> Reply:
    """Stray bytes around a line are dropped. Within it they may stand where data was, so the reply is garbled."""
    lines, notices = [], set()
    for raw in data.replace(b"\0", b"").splitlines():
        text = raw.strip(_UNPRINTABLE).replace(b" ", b"").upper().decode("latin-1")
        line = _PROGRESS.sub("", text)
        if _HEX.fullmatch(line):
            lines.append(line)
        elif line and not line.startswith("AT"):  # that is an echo
            notices.add(next((notice for notice, words in _NOTICES.items() if words.fullmatch(line)), Notice.GARBLED))
    return Reply(tuple(lines), frozenset(notices))


def decode_protocol(reply: Reply) -> str | None:
    """An A before the number says that the adapter found the protocol by searching."""
    return PROTOCOLS.get(reply.lines[0].removeprefix("A")) if reply.lines else None


class ReplyDecoder(Decoder[Reply]):
    def give_up(self) -> Reply:
        """What has come of a reply whose prompt has not."""
        reply = decode_reply(self._pending)
        self.reset()
        return Reply(reply.lines, reply.notices | {Notice.NO_PROMPT})

    def _match(self, data: bytes) -> tuple[Reply | Junk, int] | None:
        if data[0] in _UNPRINTABLE and data[0] not in b"\0\r\n":
            return junk()
        end = data.find(PROMPT, 0, LONGEST_REPLY_BYTES)
        if end >= 0:
            return decode_reply(data[:end]), end + 1
        if len(data) < LONGEST_REPLY_BYTES:
            return None
        return Reply(notices=frozenset({Notice.GARBLED})), LONGEST_REPLY_BYTES
