"""Finding which instrument is on a port, with requests that only read."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from instruments.drivers.port import Chunk, Fault, Port
from instruments.protocols import mqw50a, nha503, nhc03, rpm5300, vmt2000, wxt, xincheng
from instruments.protocols.framing import Decoder, Junk
from instruments.protocols.modbus import PduDecoder
from instruments.protocols.modbus_weather import Layout
from instruments.protocols.replies import ACCEPTED, ReplyDecoder
from instruments.readings import Traction

WAIT_S = 0.7
STREAM_FRAMES = 3  # a stream has no checksum, and one frame could be chance


@dataclass(frozen=True)
class Probe:
    kind: str
    model: str
    baud: int
    request: bytes  # none where the instrument streams
    read: Callable[[bytes], Sequence[Any]]  # the readings in what came back


def _frames(decoder: Decoder[Any], data: bytes) -> list[Any]:
    return [event for event in decoder.feed(data) if not isinstance(event, Junk)]


def _replies(length: int, decode: Callable[[bytes], Any]) -> Callable[[bytes], list[Any]]:
    def read(data: bytes) -> list[Any]:
        (decoder := ReplyDecoder()).expect(length)
        return [decode(reply.data) for reply in _frames(decoder, data) if reply.data]

    return read


def _stream(*, has_input_byte: bool) -> Callable[[bytes], list[Any]]:
    def read(data: bytes) -> list[Any]:
        frames = _frames(xincheng.StreamDecoder(has_input_byte=has_input_byte), data)
        rolled = (frame for frame in frames if getattr(frame, "letters", "") in xincheng.TRACTION_LETTERS)
        return [Traction(frame.values[0], frame.values[1], frame.letters != xincheng.IDLE) for frame in rolled]

    return read


def _mingquan(data: bytes) -> list[Any]:
    live = (each for each in _frames(mqw50a.MessageDecoder(), data) if each.command == mqw50a.Command.LIVE_DATA)
    return [mqw50a.decode_gas(message.data) for message in live]


def _dwsp(data: bytes) -> list[Any]:
    whole = (each for each in _frames(PduDecoder("rtu"), data) if len(getattr(each, "registers", ())) == 3)
    return [Layout().weather_in(dict(enumerate(reply.registers))) for reply in whole]


def _elm327(data: bytes) -> list[Any]:
    return [found.decode() for found in re.findall(rb"ELM327 v[\d.]+\w?", data)]


def _nanhua(model: str, firmware: nha503.Firmware) -> Probe:
    read = _replies(firmware.data_bytes, lambda data: nha503.decode_data(data, firmware).gas)
    return Probe("analyser", model, nha503.BAUD, bytes([nha503.Command.DATA]), read)


# To an NHA-503 every byte is a command, so the others' requests would work its pump. It is asked before anything
# else is sent, and in a way that no other model takes for an order. What `01` does is known only once it has answered.
_IS_NANHUA = Probe("", "", nha503.BAUD, bytes([nha503.Command.WEATHER]), _replies(nha503.WEATHER_BYTES, bytes))
_NANHUAS = (_nanhua("nha503", nha503.PLAIN), _nanhua("nha503_old", nha503.OLD))
_LISTENING = (
    Probe("dynamometer", "xincheng", xincheng.BAUD, b"", _stream(has_input_byte=True)),
    Probe("dynamometer", "xincheng_before_v8", xincheng.BAUD, b"", _stream(has_input_byte=False)),
    Probe("tachometer", "rpm5300", rpm5300.BAUD, b"", lambda data: _frames(rpm5300.RpmDecoder(), data)),
)
_ASKING = (
    Probe("analyser", "mqw50a", mqw50a.BAUD, mqw50a.encode(mqw50a.REQUEST, mqw50a.Command.LIVE_DATA), _mingquan),
    Probe(
        "dynamometer",
        "nhc03",
        nhc03.BAUD,
        nhc03.Request(nhc03.DATA).encode(),
        _replies(9, lambda data: Traction(*nhc03.decode_data(data), False)),
    ),
    Probe("weather", "dwsp_t5", Layout.baud, PduDecoder("rtu").framer.buildFrame(next(Layout().requests())), _dwsp),
    Probe("tachometer", "vmt2000", vmt2000.BAUD, vmt2000.REQUEST, lambda data: _frames(vmt2000.RpmDecoder(), data)),
    # The line's end first, since these two have kept whatever came before.
    Probe("weather", "wxt", wxt.BAUD, b"\r\n" + wxt.REQUEST, lambda data: _frames(wxt.WeatherDecoder(), data)),
    *(
        Probe("obd", model, baud, b"?\rATI\r", _elm327)
        for model, baud in (("elm327", 38400), ("elm327_9600", 9600), ("elm327_115200", 115200))
    ),
)


class Finder:
    """Tries each probe in turn, and then keeps asking with the one that was answered."""

    def __init__(self, address: str, listen_at_baud: int | None = None) -> None:
        """With a baud rate it only listens."""
        self.found: Probe | None = None
        self.reading: Any = None
        self._waiting = [*_LISTENING, _IS_NANHUA, *_ASKING]
        self._probe: Probe | None = None
        self._port = Port(address, listen_at_baud or self._waiting[0].baud)
        self._heard, self._until_s, self._only_listens = b"", -inf, bool(listen_at_baud)

    @property
    def is_searching(self) -> bool:
        return not (self.found or self._only_listens) and bool(self._waiting or self._probe)

    @property
    def fault(self) -> Fault | None:
        return self._port.fault

    @property
    def traffic(self) -> list[Chunk]:
        return list(self._port.traffic)

    def poll(self, now_s: float) -> None:
        self._port.ensure_open(now_s)
        self._heard = self._heard[-4096:] + self._port.read()
        if self._port.fault or self._only_listens or now_s < self._until_s:
            return
        if self._probe:
            self._conclude(self._probe)
        self._probe = self.found or (self._waiting.pop(0) if self._waiting else None)
        if self._probe:
            self._port.set_baud(self._probe.baud)
            self._heard, self._until_s = b"", now_s + WAIT_S
            if self._probe.request:
                self._port.write(self._probe.request)

    def _conclude(self, probe: Probe) -> None:
        readings = probe.read(self._heard)
        is_answered = len(readings) >= (1 if probe.request else STREAM_FRAMES)
        if probe is _IS_NANHUA:
            if is_answered or self._heard == bytes([ACCEPTED]):  # the latter takes bare bytes too, and is not known
                self._waiting = list(_NANHUAS) if is_answered else []
            return
        self.found, self.reading = probe if is_answered else self.found, readings[-1] if is_answered else None

    def close(self) -> None:
        self._port.close()
