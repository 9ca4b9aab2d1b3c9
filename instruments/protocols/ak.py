"""The AK protocol of bench analysers: STX, a filler, a four-letter code, words, ETX. It has no checksum."""

import re
from typing import NamedTuple

from instruments.protocols.framing import Decoder, Junk, junk

STX, ETX = b"\x02", b"\x03"
UNKNOWN, BUSY, NOT_REMOTE = "????", "BS", "OF"
REFUSALS = (BUSY, "SE", "DF", "NA", NOT_REMOTE)

REMOTE, FIXED_RANGE, PICK_RANGE = "SREM", "SARA", "SEMB"
SAMPLE_GAS, ZERO_GAS, SPAN_GAS = "SMGA", "SNGA", "SEGA"
SET_ZERO, SET_SPAN, SET_BOTH = "SNAB", "SPAB", "SATK"
CONCENTRATION, STATE, FAULTS = "AKON", "ASTZ", "ASTF"

_LONGEST = 512
_BODY = re.compile(rb".([A-Z?]{4})((?:[ \r\n][ -~\r\n]*)?)", re.DOTALL)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")


class Message(NamedTuple):
    """A request's first word is its channel. A reply's is its status digit, which is 0 while all is well."""

    code: str
    words: tuple[str, ...]

    def encode(self) -> bytes:
        return STX + " ".join(("", self.code, *self.words)).encode("ascii") + ETX

    @property
    def refusal(self) -> str | None:
        """A channel may come before it."""
        return UNKNOWN if self.code == UNKNOWN else next((word for word in self.words[-1:] if word in REFUSALS), None)


def number(word: str) -> float | None:
    """None for one that is marked with # as doubtful or missing, and for what is no number."""
    return float(word) if _NUMBER.fullmatch(word) else None


class MessageDecoder(Decoder[Message]):
    def _match(self, data: bytes) -> tuple[Message | Junk, int] | None:
        if not data.startswith(STX):
            return junk(len(data.partition(STX)[0]))
        end = data.find(ETX, 2)  # the filler may be any byte
        if end < 0:
            return junk() if len(data) > _LONGEST else None
        if not (found := _BODY.fullmatch(data, 1, end)):
            return junk()
        return Message(found[1].decode(), tuple(found[2].decode().split())), end + 1
