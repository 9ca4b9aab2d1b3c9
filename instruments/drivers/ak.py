"""A flame ionisation detector on the AK protocol. Its reading is in ppm of carbon."""

from collections import deque
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from math import inf
from typing import Any, Self

from instruments.drivers.base import Driver
from instruments.drivers.port import Fault, Link
from instruments.protocols import ak
from instruments.protocols.ak import Message

POLL_INTERVAL_S, STATE_INTERVAL_S, REPLY_WITHIN_S = 1.0, 8.0, 3.0
_POSSIBLE_PPMC = (-100, 100_000)
_FRAME_BYTES = 16
_ALIKE_PPMC, _ALIKE_SHARE = 1.0, 0.005


@dataclass(frozen=True)
class FidSettings:
    channel: int = 0
    range_number: int = 1
    ppmc_per_unit: float = 1.0  # 3 where it reports ppm of propane
    zero_code: str = ak.SET_ZERO  # makes differ in these two
    span_code: str = ak.SET_SPAN
    harmless_faults: tuple[int, ...] = ()


class AkFid(Driver[float]):
    model = "FID (AK)"
    baud = 9600
    stale_after_s = 10.0
    babble_bytes = 200

    @classmethod
    def on_link(cls, link: Link, options: Mapping[str, Any]) -> Self:
        """From what `dataclasses.asdict` and JSON make of its settings."""
        usual = asdict(FidSettings())
        return cls(link, FidSettings(**{name: type(usual[name])(value) for name, value in options.items()}))

    def __init__(self, link: Link, settings: FidSettings) -> None:
        super().__init__(link)
        self._settings = settings
        self._gas, self._adjustment = ak.SAMPLE_GAS, ""
        self._state: tuple[str, ...] = ()
        self._outbox: deque[tuple[str, ...]] = deque()
        self._awaited = ""
        self._sent_at_s = self._round_at_s = self._state_at_s = self._doubted_at_s = -inf
        self._flowing_since_s = inf
        self._status = "0"
        self._leap_ppmc: float | None = None  # a value that the next has yet to bear out
        self._may_ask_again = False
        self.alarms: tuple[int, ...] = ()
        self.is_adjusting = False

    def flowing_s(self, gas: str) -> float:
        """How long the analyser has been seen to have this gas."""
        return max(self._now_s - self._flowing_since_s, 0) if gas == self._gas and not self.fault else 0.0

    def is_seen_on(self, gas: str) -> bool:
        return gas in self._state

    def route(self, gas: str) -> None:
        """It withdraws an adjustment that has not gone out, which must never meet another gas."""
        if gas != self._gas:
            self._gas, self._state, self._flowing_since_s = gas, (), inf
            self._withdraw_adjustment()

    def adjust(self) -> None:
        """Have it take the zero or span gas that is flowing as true. Follow it through `is_adjusting`."""
        codes = {ak.ZERO_GAS: self._settings.zero_code, ak.SPAN_GAS: self._settings.span_code}
        self._adjustment, self.is_adjusting = codes[self._gas], True

    def overhear(self, sent: bytes) -> None:
        self._awaited = sent[2:6].decode("ascii", "replace")

    def _withdraw_adjustment(self) -> None:
        self._adjustment, self.is_adjusting = "", False

    def _new_decoder(self) -> ak.MessageDecoder:
        return ak.MessageDecoder()

    def _connected(self) -> None:
        self._awaited, self._state, self._flowing_since_s = "", (), inf
        self._withdraw_adjustment()
        self._take_control()

    def _take_control(self) -> None:
        """A calibration holds for one range, so the analyser may not choose its own."""
        self._outbox = deque([(ak.REMOTE,), (ak.FIXED_RANGE,), (ak.PICK_RANGE, f"M{self._settings.range_number}")])

    def _is_overdue(self) -> bool:
        return self._is_stale() and self._now_s - self._doubted_at_s > self.stale_after_s

    def _own_fault(self) -> Fault | None:
        return Fault.ALARM if self.alarms else Fault.DOUBTFUL if self._doubted_at_s > self._latest_at_s else None

    def _receive(self, frame: Message) -> None:
        if frame.code not in (self._awaited, ak.UNKNOWN) or not frame.words or not frame.words[0].isdigit():
            self._reject(_FRAME_BYTES)
            return
        asked, self._awaited, self._status = self._awaited, "", frame.words[0]
        if self._status == "0":
            self.alarms = ()
        if frame.refusal:
            self._take_refusal(asked, frame.refusal)
        elif asked == ak.CONCENTRATION:
            self._take_concentration(frame.words[1:])
        elif asked == ak.STATE:
            self._take_state(frame.words[1:])
        elif asked == ak.FAULTS:
            numbers = (int(word) for word in frame.words[1:] if word.isdigit())
            self.alarms = tuple(each for each in numbers if each and each not in self._settings.harmless_faults)
        elif asked == self._adjustment:
            self._adjustment, self._state = "", ()

    def _take_refusal(self, asked: str, refusal: str) -> None:
        if refusal == ak.NOT_REMOTE and asked != ak.REMOTE:
            self._take_control()
        elif refusal != ak.BUSY and asked != ak.FIXED_RANGE:  # one with no automatic range may not know that code
            self._note_refusal()
            self._withdraw_adjustment()

    def _take_concentration(self, words: tuple[str, ...]) -> None:
        value = ak.number(words[0]) if words else None
        if words and words[0].startswith("#"):
            self._doubted_at_s = self._now_s
        elif value is not None and _POSSIBLE_PPMC[0] <= value * self._settings.ppmc_per_unit <= _POSSIBLE_PPMC[1]:
            self._take_if_borne_out(value * self._settings.ppmc_per_unit)
        else:
            self._reject(_FRAME_BYTES)

    def _take_if_borne_out(self, ppmc: float) -> None:
        """A verdict rests on single readings, and with no checksum 103.75 can arrive as 10375."""
        earlier = (each for each in (self._latest, self._leap_ppmc) if each is not None)
        if any(abs(ppmc - each) <= _ALIKE_PPMC + _ALIKE_SHARE * abs(each) for each in earlier):
            self._leap_ppmc = None
            self._accept(ppmc)
            return
        self._leap_ppmc = ppmc
        if self._may_ask_again:
            self._may_ask_again = False
            self._outbox.appendleft((ak.CONCENTRATION,))

    def _take_state(self, words: tuple[str, ...]) -> None:
        self._state, self._state_at_s = words, self._now_s
        if not {ak.SET_ZERO, ak.SET_SPAN, ak.SET_BOTH, self._settings.zero_code, self._settings.span_code}.isdisjoint(
            words
        ):
            self._flowing_since_s = inf
            return
        self.is_adjusting = bool(self._adjustment)
        if ak.REMOTE not in words:
            self._take_control()
        if self._gas in words:
            self._flowing_since_s = min(self._flowing_since_s, self._now_s)
        else:
            self._flowing_since_s = inf
            self._outbox.append((self._gas,))

    def _transmit(self) -> None:
        if self._awaited and self._now_s - self._sent_at_s < REPLY_WITHIN_S:
            return
        if not self._outbox and self._now_s - self._round_at_s >= POLL_INTERVAL_S:
            self._queue_round()
        if self._outbox:
            self._awaited, *words = self._outbox.popleft()
            self._sent_at_s = self._now_s
            self.link.write(Message(self._awaited, (f"K{self._settings.channel}", *words)).encode())

    def _queue_round(self) -> None:
        self._round_at_s, self._may_ask_again = self._now_s, True
        if self._adjustment and self._gas in self._state:
            self._outbox.append((self._adjustment,))
        if self._gas not in self._state or self.is_adjusting or self._now_s - self._state_at_s >= STATE_INTERVAL_S:
            self._outbox.append((ak.STATE,))
        if self._status != "0":  # it only says that the set of faults has changed
            self._outbox.append((ak.FAULTS,))
        self._outbox.append((ak.CONCENTRATION,))
