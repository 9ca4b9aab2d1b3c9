"""RPM5300 tachometer."""

from instruments.drivers.kinds import Tachometer
from instruments.drivers.port import Fault, Link
from instruments.protocols import rpm5300

# A stopping engine runs down through low speeds. A clamp that falls off goes from any speed straight to nothing.
SIGNAL_LOST_ABOVE_RPM = 1000


class Rpm5300(Tachometer):
    model = "RPM5300"
    baud = rpm5300.BAUD
    stale_after_s = 1.5
    babble_bytes = 16

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._signal_lost = False
        self._leap = 0  # the direction of a leap that the next line has yet to bear out

    def _new_decoder(self) -> rpm5300.RpmDecoder:
        return rpm5300.RpmDecoder()

    def _own_fault(self) -> Fault | None:
        return Fault.NO_SIGNAL if self._signal_lost else None

    def _receive(self, frame: int) -> None:
        last_rpm = self._latest
        step_rpm = frame - last_rpm if frame and last_rpm else 0
        leap = 0 if self._could_change(step_rpm, per_second=4000, jitter=400) else 1 if step_rpm > 0 else -1
        # A light engine really can leap, but then the next line goes the same way. A corrupt digit's does not.
        if self._leap and leap != self._leap:
            self._reject(5)
        is_doubtful, self._leap = leap not in (0, self._leap), leap if leap != self._leap else 0
        if is_doubtful:
            return
        self._signal_lost = frame == 0 and (self._signal_lost or (last_rpm or 0) > SIGNAL_LOST_ABOVE_RPM)
        self._accept(frame)
