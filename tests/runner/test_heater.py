import pytest

from instruments.simulators.enclosure import Tank
from lanes.methods.evaporative.rules import ramp_k
from lanes.runner.evaporative.heater import TankHeater

RISE_K_PER_S = 0.2333 / 60


@pytest.mark.parametrize("litres", [8, 20, 60])
@pytest.mark.parametrize("pad_share", [0.5, 1, 1.6])
def test_the_ramp_is_held_though_the_heater_is_not_what_the_settings_say(litres, pad_share):
    tank, heater, errors_k = Tank(litres, 289, pad_share=pad_share), TankHeater(litres, 2000), []
    for t_s in range(0, 3601, 2):
        tank.power_pct = round(heater.power_pct(t_s, round(tank.sensed_k, 1), ramp_k(289, t_s), RISE_K_PER_S))
        errors_k.append(tank.sensed_k - ramp_k(289, t_s))
        tank.step(2, 297)

    assert max(map(abs, errors_k)) < 0.8
    assert abs(errors_k[-1]) < 0.2


def test_it_is_off_on_an_overshoot_whatever_it_has_learnt():
    heater = TankHeater(20, 2000)
    for t_s in range(300):
        heater.power_pct(t_s, 290 + t_s / 100, 291 + t_s / 100, RISE_K_PER_S)

    assert heater.power_pct(300, 293.7, 293, RISE_K_PER_S) > 0
    assert heater.power_pct(301, 293.9, 293, RISE_K_PER_S) == 0
