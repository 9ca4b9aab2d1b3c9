"""Vaisala WXT510, 520 and 530, at address 0."""

from math import inf

from instruments.drivers.kinds import WeatherStation
from instruments.drivers.port import Link
from instruments.protocols import wxt
from instruments.readings import Weather

POLL_INTERVAL_S = 1.0


class Wxt(WeatherStation):
    model = "Vaisala WXT"
    baud = wxt.BAUD
    stale_after_s = 5.0
    babble_bytes = 250

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._asked_at_s = -inf

    def _new_decoder(self) -> wxt.WeatherDecoder:
        return wxt.WeatherDecoder()

    def _receive(self, frame: Weather) -> None:
        self._take_weather(frame, len(wxt.encode(frame)))

    def _transmit(self) -> None:
        if self._now_s - self._asked_at_s >= POLL_INTERVAL_S:
            self._asked_at_s = self._now_s
            self.link.write(wxt.REQUEST)
