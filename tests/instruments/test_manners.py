"""Every driver, on a real pseudo-terminal, is held to the same manners."""

import select
from contextlib import closing
from itertools import count

import pytest
from serial.serialutil import Timeout

from instruments.drivers.capture import Capture, outcome_of, read_capture, write_capture
from instruments.drivers.catalogue import BY_KIND
from instruments.drivers.port import Fault, Port
from tests.bench import Bench
from tests.instruments.hookup import KINDS, Hookup

every_model = pytest.mark.parametrize("model", KINDS)


@pytest.fixture
def line(one_core, model):
    with closing(Hookup(model)) as line:
        line.for_s(2)
        assert (line.driver.fault, line.driver.reading is None) == (None, False)
        yield line


def noticed_within_s(line):
    """An OBD adapter is first given time to wake the vehicle's bus."""
    return 12 if line.kind == "obd" else line.driver.stale_after_s + 0.1


def back_within_s(line):
    return 12 if line.kind == "obd" else 3


@every_model
@pytest.mark.parametrize(("trouble", "fault"), [("silent", Fault.SILENT), ("babbling", Fault.GARBLED)])
def test_a_silent_or_babbling_instrument_has_no_reading_and_recovers(line, trouble, fault):
    setattr(line.cable, trouble, True)
    line.for_s(line.driver.stale_after_s + 0.1)
    assert line.driver.reading is None
    line.for_s(noticed_within_s(line) - line.driver.stale_after_s)
    assert line.driver.fault == fault

    setattr(line.cable, trouble, False)
    assert line.is_read_within(back_within_s(line))


@every_model
def test_a_pulled_cable_is_noticed_at_once_and_found_again(line):
    line.cable.unplug()
    line.for_s(0.1)
    assert (line.driver.fault, line.driver.reading) == (Fault.UNPLUGGED, None)

    line.cable.plug_in()
    assert line.is_read_within(3)


@every_model
def test_a_port_has_one_owner(line):
    intruder = Port(str(line.cable.path), line.driver.baud)
    assert not intruder.ensure_open(0)
    assert intruder.fault == Fault.PORT_BUSY


@every_model
def test_a_port_that_is_not_set_says_so(line):
    unset = line.driver.connect("", line.options)
    unset.poll(0)
    assert (unset.fault, unset.link.is_virtual, line.driver.link.is_virtual) == (Fault.NOT_SET_UP, False, True)


@every_model
def test_a_pc_that_is_held_up_while_it_writes_does_not_take_the_cable_for_pulled(line, monkeypatch):
    monkeypatch.setattr(Timeout, "TIME", count().__next__)  # a second passes at each look at the clock
    line.driver.link.write(b"\n")
    assert line.driver.link.fault is None


@every_model
def test_bytes_that_come_one_at_a_time_are_read_alike(line, monkeypatch):
    driver, held = line.driver, bytearray()
    send, taken = line.cable.send, driver.readings_taken
    monkeypatch.setattr(line.cable, "send", held.extend)
    for _ in range(130):
        line.turn()
        while held:
            send(bytes([held.pop(0)]))
            select.select([driver.link.fileno()], [], [], 1)
            driver.listen(line.now_s)
        assert driver.fault is None
    assert driver.readings_taken > taken + 1


@every_model
def test_a_capture_plays_back_to_what_the_driver_read_and_to_its_fault(line, model):
    driver = line.driver
    if line.kind == "analyser":
        driver.start_zero()
    for is_silent, seconds in ((False, 4), (True, noticed_within_s(line) + 1), (False, back_within_s(line) + 1)):
        line.cable.silent = is_silent
        line.for_s(seconds)
    text = write_capture(Capture(model, list(driver.link.traffic), line.options))
    capture = read_capture(text.replace("\n", "\r\n") + "\n# a technician's remark\n")
    outcome = outcome_of(capture)
    assert outcome == capture.expected
    assert (outcome["last"], outcome["faults"]) == (repr(driver.reading), ["silent"])
    assert outcome.get("scans") == ([repr(driver.scan)] if line.kind == "obd" else None)
    assert driver.readings_taken - 4 <= outcome["readings"] <= driver.readings_taken + 1


@pytest.mark.parametrize("model", [model for model, kind in KINDS.items() if kind in BY_KIND])
def test_an_idle_lane_sends_nothing_that_moves_loads_or_lets_gas_in(one_core, model):
    with closing(Bench(**{KINDS[model]: model})) as bench:
        bench.for_s(20)
        rollers, action = bench.rig.rollers, bench.rig.bench.action
        assert (rollers.holds, rollers.motor_on, rollers.lift_up, action) == (None, False, True, "idle")
        assert bench.lane.equipment.drivers[KINDS[model]].fault is None
