"""Fuli VMT-2000 tachometer."""

from math import inf

from instruments.drivers.kinds import Tachometer
from instruments.protocols import vmt2000

POLL_INTERVAL_S = 0.2
MAX_RPM = 20_000


class Vmt2000(Tachometer):
    model = "Fuli VMT-2000"
    baud = vmt2000.BAUD
    stale_after_s = 1.5
    babble_bytes = 40

    _asked_at_s = -inf

    def _new_decoder(self) -> vmt2000.RpmDecoder:
        return vmt2000.RpmDecoder()

    def _receive(self, frame: int) -> None:
        if frame > MAX_RPM:
            self._reject(len(vmt2000.encode(frame)))
        else:
            super()._receive(frame)

    def _transmit(self) -> None:
        if self._now_s - self._asked_at_s >= POLL_INTERVAL_S:
            self._asked_at_s = self._now_s
            self.link.write(vmt2000.REQUEST)
