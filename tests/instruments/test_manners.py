"""Every driver, on a real pseudo-terminal, is held to the same manners."""

import select
from contextlib import closing
from itertools import count

import pytest
from serial.serialutil import Timeout

from instruments.drivers.catalogue import BY_KIND
from instruments.drivers.port import Fault, Port
from tests.bench import Bench

MODELS = [(kind, model) for kind, models in BY_KIND.items() for model in models if kind != "obd"]

pytestmark = pytest.mark.parametrize(("kind", "model"), MODELS)


@pytest.fixture
def bench(one_core, kind, model):
    with closing(Bench(**{kind: model})) as bench:
        yield bench


@pytest.fixture
def driver(bench, kind):
    bench.for_s(2)
    driver = bench.lane.equipment.drivers[kind]
    assert (driver.fault, driver.reading is None) == (None, False)
    return driver


def test_a_silent_instrument_has_no_reading_and_recovers(bench, kind, driver):
    bench.rig.cables[kind].silent = True
    bench.for_s(driver.stale_after_s + 0.1)
    assert (driver.fault, driver.reading) == (Fault.SILENT, None)

    bench.rig.cables[kind].silent = False
    bench.for_s(2)
    assert driver.fault is None


def test_a_babbling_instrument_has_no_reading_and_recovers(bench, kind, driver):
    bench.rig.cables[kind].babbling = True
    bench.for_s(driver.stale_after_s + 0.1)
    assert (driver.fault, driver.reading) == (Fault.GARBLED, None)

    bench.rig.cables[kind].babbling = False
    bench.for_s(3)
    assert driver.fault is None


def test_a_pulled_cable_is_noticed_at_once_and_found_again(bench, kind, driver):
    bench.rig.cables[kind].unplug()
    bench.for_s(0.1)
    assert (driver.fault, driver.reading) == (Fault.UNPLUGGED, None)

    bench.rig.cables[kind].plug_in()
    bench.for_s(2)
    assert driver.fault is None


def test_a_port_has_one_owner(bench, kind, driver):
    intruder = Port(str(bench.rig.cables[kind].path), driver.baud)
    assert not intruder.ensure_open(0)
    assert intruder.fault == Fault.PORT_BUSY


def test_a_port_that_is_not_set_says_so(kind, driver):
    unset = type(driver)(Port("", driver.baud))
    unset.poll(0)
    assert (unset.fault, unset.link.is_virtual, driver.link.is_virtual) == (Fault.NOT_SET_UP, False, True)


def test_a_pc_that_is_held_up_while_it_writes_does_not_take_the_cable_for_pulled(driver, monkeypatch):
    monkeypatch.setattr(Timeout, "TIME", count().__next__)  # a second passes at each look at the clock
    driver.link.write(b"\n")
    assert driver.link.fault is None


def test_bytes_that_come_one_at_a_time_are_read_alike(bench, kind, driver, monkeypatch):
    cable, held = bench.rig.cables[kind], bytearray()
    send, taken = cable.send, driver.readings_taken
    monkeypatch.setattr(cable, "send", held.extend)
    for _ in range(100):
        bench.loop.turn()
        while held:
            send(bytes([held.pop(0)]))
            select.select([driver.link.fileno()], [], [], 1)
            driver.listen(bench.simulation.now_s())
        assert driver.fault is None
    assert driver.readings_taken > taken + 1


def test_an_idle_lane_sends_nothing_that_moves_loads_or_lets_gas_in(bench, driver):
    bench.for_s(20)
    rollers = bench.rig.rollers
    assert (rollers.holds, rollers.motor_on, rollers.lift_up, bench.rig.bench.action) == (None, False, True, "idle")
    assert driver.fault is None
