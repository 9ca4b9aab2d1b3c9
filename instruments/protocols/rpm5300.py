"""RPM5300 tachometer: four ASCII digits and a carriage return, unasked and unchecked."""

from instruments.protocols.framing import Decoder, Junk, junk

BAUD = 9600


def encode(rpm: int) -> bytes:
    return b"%04d\r" % min(rpm, 9999)


class RpmDecoder(Decoder[int]):
    """Only a whole line counts: the last four digits of a longer one could be any number."""

    def _match(self, data: bytes) -> tuple[int | Junk, int] | None:
        line, ended, _rest = data.partition(b"\r")
        if not ended:
            return junk(len(data) - 6) if len(data) > 16 else None
        digits = line.removeprefix(b"\n")
        return (int(digits), len(line) + 1) if len(digits) == 4 and digits.isdigit() else junk(len(line) + 1)
