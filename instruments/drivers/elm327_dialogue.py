"""What is said to an ELM327, and in what order. Each generator yields a command and is sent its reply."""

from collections import Counter, defaultdict
from collections.abc import Container, Generator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from instruments.drivers.port import Fault
from instruments.protocols import elm327, obd
from instruments.protocols.elm327 import Notice, Reply
from instruments.protocols.obd_services import Answers, Request, decode_answers
from instruments.readings import ObdScan

TRIES = 3  # of a reset, of a request, and of the whole scan
SEARCH_TRIES = 2
HEARINGS = 4  # in which a unit on CAN must say the same thing twice
COMMAND_DEADLINE_S = 3.0
SEARCH_DEADLINE_S = 25.0  # the adapter tries nine protocols, two of them woken at 5 baud
REQUEST_DEADLINE_S = 10.0
LIVE_DEADLINE_S = 2.0
RETRY_PAUSE_S = 0.5
LIVE_PAUSE_S = 0.03

_SCANNED = (
    Request.STATUS,
    Request.STANDARD,
    Request.KM_WITH_LAMP_ON,
    Request.CODES,
    Request.PENDING_CODES,
    Request.PERMANENT_CODES,
    Request.VIN,
    Request.CALIDS,
    Request.CVNS,
)
# After any of these the adapter may be busy, or have lost its settings. A busy one swallows the start of the next
# command, and 0904 without its start is 04, which erases the codes. So nothing follows them but a reset.
OUT_OF_STEP = {
    Notice.RESTARTED: Fault.SILENT,
    Notice.GARBLED: Fault.GARBLED,
    Notice.NO_PROMPT: Fault.SILENT,
    Notice.INTERRUPTED: Fault.GARBLED,
    Notice.REFUSED: Fault.REFUSED,
}


@dataclass(frozen=True)
class Ask:
    command: str
    deadline_s: float = COMMAND_DEADLINE_S
    pause_s: float = 0.0  # since the last reply


class AdapterError(Exception):
    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault


Result = TypeVar("Result")
Dialogue = Generator[Ask, Reply, Result]


def scan() -> Dialogue[ObdScan]:
    fault = Fault.SILENT
    for attempt in range(TRIES):
        yield from reset()
        try:
            result = yield from _read_vehicle()
        except AdapterError as error:
            fault = error.fault
            continue
        if result.ecus or not attempt:  # after a fault, silence is not held against the vehicle
            return result
    raise AdapterError(fault)


def reset() -> Dialogue[None]:
    for attempt in range(TRIES):
        reply = yield Ask(elm327.RESET, pause_s=RETRY_PAUSE_S if attempt else 0)
        # An adapter may sputter as it starts, and copies greet in their own words.
        greeting = () if Notice.NO_PROMPT in reply.notices else (Notice.RESTARTED, Notice.GARBLED)
        try:
            _check(reply, excused=greeting)
            return (yield from _set_up())
        except AdapterError as error:
            fault = error.fault
    raise AdapterError(fault)


def _set_up() -> Dialogue[None]:
    for command in (elm327.ECHO_OFF, elm327.HEADERS_ON, elm327.AUTOMATIC_PROTOCOL):
        if Notice.OK not in _check((yield Ask(command))).notices:
            raise AdapterError(Fault.GARBLED)
    yield from _prefer(elm327.SPACES_OFF)  # a third less to send, so its buffer fills later
    yield from _prefer(elm327.FIXED_WAIT)  # left to adapt, it may stop listening before the slowest unit speaks


def _prefer(command: str) -> Dialogue[Reply]:
    """Old adapters and copies lack some commands."""
    return _check((yield Ask(command)), excused={Notice.REFUSED})


def _check(reply: Reply, excused: Container[Notice] = ()) -> Reply:
    for notice, fault in OUT_OF_STEP.items():
        if notice in reply.notices and notice not in excused:
            raise AdapterError(fault)
    return reply


def find_vehicle() -> Dialogue[Answers]:
    """The first request makes the adapter search for the protocol."""
    was_damaged = False
    for attempt in range(SEARCH_TRIES):
        reply = _check((yield Ask(Request.SUPPORTED_PIDS, SEARCH_DEADLINE_S, RETRY_PAUSE_S if attempt else 0)))
        answers = decode_answers(Request.SUPPORTED_PIDS, reply.lines)
        if _is_damaged(reply, answers):
            was_damaged = True
        elif answers.data:
            return answers
    if was_damaged:
        raise AdapterError(Fault.GARBLED)
    return answers


def _read_vehicle() -> Dialogue[ObdScan]:
    found = yield from find_vehicle()
    if not found.bus:
        return ObdScan(None, ())
    protocol = (yield from _name_protocol()) or found.bus.value
    units: dict[str, dict[Request, bytes]] = defaultdict(dict)
    for request in (Request.SUPPORTED_PIDS, *_SCANNED):
        answers = (
            found.data if request == Request.SUPPORTED_PIDS else (yield from _ask_all(request, units, found.bus.is_can))
        )
        if found.bus.is_can:
            answers = yield from _borne_out(request, units, answers)
        for address, data in answers.items():
            units[address][request] = data
        if not units:  # they answered a moment ago
            raise AdapterError(Fault.GARBLED)
    return ObdScan(protocol, tuple(obd.decode_report(address, units[address]) for address in sorted(units)))


def _name_protocol() -> Dialogue[str | None]:
    named: list[str | None] = []
    for _hearing in range(HEARINGS):
        if (name := elm327.decode_protocol((yield from _prefer(elm327.PROTOCOL_NUMBER)))) in named:
            return name
        named.append(name)
    return None


def _borne_out(
    request: Request, units: Mapping[str, Mapping[Request, bytes]], first: Mapping[str, bytes]
) -> Dialogue[dict[str, bytes]]:
    """CAN lines reach the PC without their checksum, and one changed digit can light the lamp or put it out."""
    heard = Counter(first.items())
    for _hearing in range(1, HEARINGS):
        heard.update((yield from _ask_all(request, units, is_can=True)).items())
        sure = {address: answer for (address, answer), times in heard.items() if times > 1}
        if not (unsure := {address for address, _answer in heard} - sure.keys()):
            break
    if not unsure.isdisjoint(units):  # a stranger that spoke only once was a changed address
        raise AdapterError(Fault.GARBLED)
    return sure


def _ask_all(
    request: Request, units: Mapping[str, Mapping[Request, bytes]], is_can: bool
) -> Dialogue[dict[str, bytes]]:
    """Ask again while the reply is damaged, or a unit has yet to say what it should."""
    owing = {address for address, unit in units.items() if _must_answer(request, unit, is_can)}
    data: dict[str, bytes] = {}
    for attempt in range(TRIES):
        reply = yield Ask(request, REQUEST_DEADLINE_S, RETRY_PAUSE_S if attempt else 0)
        answers = decode_answers(request, reply.lines)
        is_damaged = _is_damaged(reply, answers, units)
        # A newer adapter waits for as long as a unit says "response pending", and is not to blame for it.
        is_held_up = bool(answers.busy) and not is_damaged and reply.notices == {Notice.NO_PROMPT}
        _check(reply, excused={Notice.NO_PROMPT} if is_held_up else ())
        owing = (owing | answers.busy | answers.truncated) - answers.refused
        if is_damaged:
            continue
        for address, answer in answers.data.items():
            data[address] = max(answer, data.get(address, b""), key=len)
        if is_held_up:
            yield from reset()
            yield from find_vehicle()
        if is_held_up or all(_is_whole(request, data.get(address), units.get(address, {})) for address in owing):
            break
        if answers.busy:
            yield from _prefer(elm327.LONGEST_WAIT)
    if is_damaged:
        raise AdapterError(Fault.GARBLED)
    return {
        address: answer
        for address, answer in data.items()
        if any(answer) or _is_whole(request, answer, units.get(address, {}))  # counted codes are never "none"
    }


def _must_answer(request: Request, unit: Mapping[Request, bytes], is_can: bool) -> bool:
    """On the older buses a unit with no codes may say nothing."""
    if request in (Request.CODES, Request.PENDING_CODES):
        return is_can or _codes_counted(request, unit) > 0
    return obd.supports(unit.get(Request.SUPPORTED_PIDS, b""), request)


def _is_whole(request: Request, answer: bytes | None, unit: Mapping[Request, bytes]) -> bool:
    """The older buses do not number their messages of codes, so only the count shows that one was lost."""
    return answer is not None and len(obd.decode_codes(answer)) >= _codes_counted(request, unit)


def _codes_counted(request: Request, unit: Mapping[Request, bytes]) -> int:
    status = obd.decode_status(unit.get(Request.STATUS, b""))
    return status.code_count if status and request == Request.CODES else 0


def _is_damaged(reply: Reply, answers: Answers, known: Container[str] = ()) -> bool:
    is_cut = bool(answers.truncated) or any(address in known for address in answers.headless)
    is_empty = not reply.lines and Notice.NO_ANSWER not in reply.notices
    return is_cut or is_empty or bool(answers.unreadable_lines or reply.notices & {Notice.DATA_LOST, Notice.BUS_ERROR})


def hurry() -> Dialogue[None]:
    yield from _prefer(elm327.USUAL_WAIT)
    yield from _prefer(elm327.ADAPTIVE_WAIT)


def ask_live(request: Request) -> Dialogue[bytes]:
    """The answer from the lowest address, which is usually the engine's. Empty if there is none to be trusted."""
    reply = _check((yield Ask(request, LIVE_DEADLINE_S, LIVE_PAUSE_S)))
    answers = decode_answers(request, reply.lines)
    return answers.data[min(answers.data)] if answers.data and not _is_damaged(reply, answers) else b""
