"""RPM5300 tachometer."""

from instruments.drivers.kinds import SIGNAL_LOST_ABOVE_RPM as SIGNAL_LOST_ABOVE_RPM
from instruments.drivers.kinds import Tachometer
from instruments.protocols import rpm5300


class Rpm5300(Tachometer):
    model = "RPM5300"
    baud = rpm5300.BAUD
    stale_after_s = 1.5
    babble_bytes = 16

    def _new_decoder(self) -> rpm5300.RpmDecoder:
        return rpm5300.RpmDecoder()
