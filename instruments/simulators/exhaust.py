"""What comes out of an exhaust."""

from dataclasses import dataclass
from typing import NamedTuple

_CO2_PCT = {"petrol": 15.2, "lpg": 13.6, "cng": 11.6}


class Mixture(NamedTuple):
    co2_pct: float
    co_pct: float
    hc_ppm: float
    no_ppm: float
    o2_pct: float


AIR = Mixture(co2_pct=0.04, co_pct=0.0, hc_ppm=2.0, no_ppm=1.0, o2_pct=20.9)


@dataclass(frozen=True)
class Tune:
    """Tailpipe gas under a test's steady load, and with no load."""

    co_pct: float
    hc_ppm: float
    no_ppm: float
    unloaded_co_pct: float
    unloaded_hc_ppm: float

    def gas(self, fuel: str, effort: float) -> Mixture:
        """`effort` is 0 with no load, and about 1 under a test's."""
        loaded = min(2 * effort, 1)
        co_pct = self.unloaded_co_pct + (self.co_pct - self.unloaded_co_pct) * loaded
        return Mixture(
            co2_pct=_CO2_PCT[fuel] - 0.7 * co_pct,
            co_pct=co_pct,
            hc_ppm=self.unloaded_hc_ppm + (self.hc_ppm - self.unloaded_hc_ppm) * loaded,
            no_ppm=self.no_ppm * (0.1 + 0.9 * effort),
            o2_pct=0.25 + 0.15 * co_pct,
        )


TUNES = {
    "car": {
        "clean": Tune(0.09, 16, 150, 0.06, 18),
        "marginal": Tune(0.66, 92, 980, 0.26, 43),
        "dirty": Tune(2.4, 265, 1500, 2.0, 330),
    },
    "motorcycle": {
        "clean": Tune(1.2, 130, 320, 1.0, 190),
        "marginal": Tune(8.6, 530, 600, 6.0, 620),
        "dirty": Tune(11.2, 880, 140, 8.0, 1100),
    },
    "moped": {
        "clean": Tune(1.6, 180, 220, 1.3, 240),
        "marginal": Tune(6.8, 500, 450, 5.0, 600),
        "dirty": Tune(9.4, 1150, 110, 7.0, 1300),
    },
}
