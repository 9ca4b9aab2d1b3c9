"""Dilution, humidity and lambda (DB44/592 A.2.6, DB11/182 AB)."""

import math
from dataclasses import dataclass

MAX_DILUTION_FACTOR = 3.0  # A.2.6.1
MAX_SATURATION_TEMPERATURE_C = 30.0  # A.2.6.2


@dataclass(frozen=True)
class Fuel:
    dilution_constant: float  # "a" of A.2.6.1
    hydrogen_to_carbon: float
    oxygen_to_carbon: float


FUELS = {
    "petrol": Fuel(4.644, 1.7261, 0.0176),
    "lpg": Fuel(5.39, 2.525, 0.0),
    "cng": Fuel(6.64, 4.0, 0.0),
}


@dataclass(frozen=True)
class Ambient:
    temperature_c: float
    humidity_pct: float
    pressure_kpa: float


def dilution_factor(co_pct: float, co2_pct: float, fuel: Fuel) -> float:
    """100 X / (a + 1.88 X) / CO2 with X = CO2 / (CO2 + CO), multiplied out so that CO2 = 0 divides nothing."""
    denominator = fuel.dilution_constant * (co2_pct + co_pct) + 1.88 * co2_pct
    return MAX_DILUTION_FACTOR if denominator * MAX_DILUTION_FACTOR <= 100 else 100 / denominator


def floored_dilution_factor(co_pct: float, co2_pct: float) -> float:
    """DB11/182 AB1: never under 1, and with petrol's constant whatever the fuel."""
    return max(dilution_factor(co_pct, co2_pct, FUELS["petrol"]), 1.0)


def saturation_pressure_kpa(temperature_c: float) -> float:
    """Buck's equation (1996). Over water even in frost, since that is what a hygrometer's percentage refers to."""
    return 0.61121 * math.exp((18.678 - temperature_c / 234.5) * temperature_c / (257.14 + temperature_c))


def humidity_factor(ambient: Ambient) -> float:
    """kH. Raises ValueError in air so wet and thin that the formula has no positive value."""
    saturation_kpa = saturation_pressure_kpa(min(ambient.temperature_c, MAX_SATURATION_TEMPERATURE_C))
    vapour_kpa = ambient.humidity_pct * saturation_kpa / 100
    water_g_kg = 621.1 * vapour_kpa / (ambient.pressure_kpa - vapour_kpa)
    denominator = 1 - 0.0329 * (water_g_kg - 10.71)
    if denominator <= 0:
        raise ValueError(f"kH is not defined at {water_g_kg:.1f} g of water per kg of air")
    return 1 / denominator


def excess_air(co_pct: float, co2_pct: float, o2_pct: float, hc_ppm: float, fuel: Fuel) -> float | None:
    """Brettschneider's lambda, with HC as hexane. None where the gas holds no CO2 to reckon from."""
    carbon_pct = co2_pct + co_pct + 0.0006 * hc_ppm
    if co2_pct <= 0 or co2_pct + co_pct <= 0 or carbon_pct <= 0:
        return None
    hydrogen, oxygen = fuel.hydrogen_to_carbon / 4, fuel.oxygen_to_carbon / 2
    water = (hydrogen * 3.5 / (3.5 + co_pct / co2_pct) - oxygen) * (co2_pct + co_pct)
    return (co2_pct + co_pct / 2 + o2_pct + water) / ((1 + hydrogen - oxygen) * carbon_pct)
