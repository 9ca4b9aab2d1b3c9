"""An evaporative enclosure: its air, a vehicle that gives off fuel vapour, and the heat of that vehicle's tanks."""

from dataclasses import dataclass, field
from math import exp

from instruments.simulators.lag import approach

GAS_CONSTANT = 8.314462  # kPa L / (mol K)
CARBON_G, HYDROGEN_G = 12.011, 1.008
PROPANE_G_PER_CARBON = CARBON_G + 8 / 3 * HYDROGEN_G
ROOM_PPMC, HEATER_W = 3.0, 2000

# Grams over the 14 K of a heat build, and over the first hour after a drive.
VAPOUR_G = {"clean": (0.46, 0.34), "marginal": (1.12, 0.74), "dirty": (2.9, 1.7)}

_COOLING_S = 2400
_PAD_LAG_S, _SENSOR_LAG_S, _MIXING_LAG_S = 45, 10, 8
_TANK_LOSS_W_PER_K = 3.0


@dataclass
class Tank:
    litres: float
    fuel_k: float
    power_pct: float = 0.0
    pad_share: float = 1.0  # of its power that reaches the fuel; 0 has fallen off
    _pad_w: float = 0.0

    def __post_init__(self) -> None:
        self.sensed_k = self.fuel_k

    def step(self, step_s: float, air_k: float) -> float:
        """Returns the rise."""
        self._pad_w = approach(self._pad_w, HEATER_W * self.pad_share * self.power_pct / 100, step_s, _PAD_LAG_S)
        heat_j_per_k = 6500 + 1650 * self.litres
        rise_k = (self._pad_w + _TANK_LOSS_W_PER_K * (air_k - self.fuel_k)) * step_s / heat_j_per_k
        self.fuel_k += rise_k
        self.sensed_k = approach(self.sensed_k, self.fuel_k, step_s, _SENSOR_LAG_S)
        return rise_k


@dataclass
class ParkedVehicle:
    kind: str
    tanks: list[Tank]
    volume_m3: float = 1.42
    engine_heat: float = 0.0  # 1 straight after a drive
    given_off_g: float = 0.0

    def step(self, step_s: float, air_k: float) -> float:
        """Returns the moles of carbon given off. Breathed vapour is lighter than what a hot engine boils off."""
        breathing_g, boiling_g = VAPOUR_G[self.kind]
        rise_k = sum(max(tank.step(step_s, air_k), 0) for tank in self.tanks) / max(len(self.tanks), 1)
        cooled = self.engine_heat * (1 - exp(-step_s / _COOLING_S))
        self.engine_heat -= cooled
        grams = {2.33: breathing_g * rise_k / 14, 2.20: boiling_g * cooled / (1 - exp(-3600 / _COOLING_S))}
        self.given_off_g += sum(grams.values())
        return sum(mass_g / (CARBON_G + ratio * HYDROGEN_G) for ratio, mass_g in grams.items())


@dataclass
class Enclosure:
    volume_m3: float = 40.0
    room_k: float = 297.6
    air_k: float = 297.6
    pressure_kpa: float = 101.1
    is_sealed: bool = False
    mixing: bool = False
    purging: bool = False
    leak_per_h: float = 0.003
    background_g_per_h: float = 0.003
    vehicle: ParkedVehicle | None = None
    carbon_mol: float = field(init=False)
    sampled_ppmc: float = ROOM_PPMC

    def __post_init__(self) -> None:
        self.set_ppmc(ROOM_PPMC)

    @property
    def air_mol(self) -> float:
        net_m3 = self.volume_m3 - (self.vehicle.volume_m3 if self.vehicle else 0)
        return self.pressure_kpa * 1000 * net_m3 / (GAS_CONSTANT * self.air_k)

    @property
    def wall_k(self) -> float:
        return (self.air_k + self.room_k) / 2 - 0.3

    def set_ppmc(self, ppmc: float) -> None:
        self.carbon_mol, self.sampled_ppmc = ppmc * 1e-6 * self.air_mol, ppmc

    def inject_propane(self, mass_g: float) -> None:
        self.carbon_mol += mass_g / PROPANE_G_PER_CARBON

    def step(self, step_s: float) -> None:
        vehicle = self.vehicle
        self.carbon_mol += self.background_g_per_h * step_s / 3600 / PROPANE_G_PER_CARBON
        self.carbon_mol += vehicle.step(step_s, self.air_k) if vehicle else 0
        airing_s = 25 if self.purging else 3600 / self.leak_per_h if self.is_sealed else 150
        self.carbon_mol = approach(self.carbon_mol, ROOM_PPMC * 1e-6 * self.air_mol, step_s, airing_s)
        warmth_k = 6 * vehicle.engine_heat + sum(0.05 * tank.power_pct for tank in vehicle.tanks) if vehicle else 0
        self.air_k = approach(self.air_k, self.room_k + warmth_k * self.is_sealed, step_s, 120 if self.purging else 700)
        lag_s = _MIXING_LAG_S if self.mixing else 900
        self.sampled_ppmc = approach(self.sampled_ppmc, 1e6 * self.carbon_mol / self.air_mol, step_s, lag_s)
