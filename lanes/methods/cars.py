"""A car, and its class (DB44/592 clause 3, which GB 18285 shares)."""

from dataclasses import dataclass
from datetime import date

LIGHT_CATEGORIES = ("M1", "M2", "N1")
HEAVY_CATEGORIES = ("M3", "N2", "N3")
DRIVES = ("front", "rear", "part_time_4wd", "full_time_4wd")

MAX_LIGHT_GROSS_MASS_KG = 3500  # 3.1
MAX_FIRST_CLASS_SEATS = 6  # 3.3
MAX_FIRST_CLASS_GROSS_MASS_KG = 2500


@dataclass(frozen=True)
class Car:
    category: str
    seats: int
    gross_mass_kg: float
    fuel: str

    @property
    def is_heavy(self) -> bool:
        return is_heavy(self.category, self.gross_mass_kg)

    @property
    def is_first_class(self) -> bool:
        is_small = self.seats <= MAX_FIRST_CLASS_SEATS and self.gross_mass_kg <= MAX_FIRST_CLASS_GROSS_MASS_KG
        return self.category == "M1" and is_small


@dataclass(frozen=True)
class AsmCar(Car):
    kerb_mass_kg: float
    registered: date
    drive: str


@dataclass(frozen=True)
class IdleCar(Car):
    built: date | None  # None only under rules whose limits do not go by it
    closed_loop_catalyst: bool
    lambda_range: tuple[float, float] | None  # the maker's


def is_heavy(category: str | None, gross_mass_kg: float | None) -> bool:
    return category in HEAVY_CATEGORIES or (gross_mass_kg or 0) > MAX_LIGHT_GROSS_MASS_KG
