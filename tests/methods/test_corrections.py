import pytest

from lanes.methods.arithmetic import round_half_even, within
from lanes.methods.corrections import (
    FUELS,
    Ambient,
    dilution_factor,
    excess_air,
    humidity_factor,
    saturation_pressure_kpa,
)


@pytest.mark.parametrize(
    ("value", "decimals", "rounded"),
    [
        (0.125, 2, 0.12),
        (0.135, 2, 0.14),
        (0.805, 2, 0.80),
        (0.1 + 0.2 + 0.515, 2, 0.82),
        (115.5, 0, 116),
        (114.5, 0, 114),
    ],
)
def test_a_tie_rounds_to_even_whatever_the_float_says(value, decimals, rounded):
    assert round_half_even(value, decimals) == rounded


def test_a_tolerance_includes_its_edge():
    assert within(0.530, 0.550, 0.020)
    assert not within(0.529, 0.550, 0.020)


@pytest.mark.parametrize(("fuel", "a"), [("petrol", 4.644), ("lpg", 5.39), ("cng", 6.64)])
def test_the_dilution_factor_is_the_standards_formula(fuel, a):
    share = 11.0 / (11.0 + 0.8)
    assert dilution_factor(0.8, 11.0, FUELS[fuel]) == pytest.approx(100 * share / (a + 1.88 * share) / 11.0)


@pytest.mark.parametrize(("co_pct", "co2_pct"), [(0, 0), (0, 0.04), (6.5, 0), (-0.01, -0.01)])
def test_the_dilution_factor_is_at_most_three(co_pct, co2_pct):
    assert dilution_factor(co_pct, co2_pct, FUELS["petrol"]) == 3


def test_the_humidity_factor_takes_grams_per_kilogram():
    assert humidity_factor(Ambient(25, 60, 101.3)) == pytest.approx(1.040, abs=0.0005)


@pytest.mark.parametrize(("temperature_c", "tabulated_kpa"), [(-10, 0.2865), (0, 0.6112), (20, 2.339), (30, 4.247)])
def test_saturation_pressure_is_over_water_even_in_frost(temperature_c, tabulated_kpa):
    assert saturation_pressure_kpa(temperature_c) == pytest.approx(tabulated_kpa, rel=0.001)


def test_saturation_pressure_stops_rising_at_30_degrees():
    assert humidity_factor(Ambient(41, 50, 100)) == humidity_factor(Ambient(30, 50, 100))


def test_lambda_is_one_for_complete_combustion_and_rises_with_oxygen():
    assert excess_air(0, 15.3, 0, 0, FUELS["petrol"]) == pytest.approx(1)
    assert excess_air(0, 14.0, 2.0, 0, FUELS["petrol"]) == pytest.approx(1 + 2 / (14 * 1.422725))
    assert excess_air(7, 0, 0, 0, FUELS["petrol"]) is None
