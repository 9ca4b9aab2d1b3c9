"""Where a protocol has no checksum, one changed character must not pass for the truth."""

from contextlib import closing
from dataclasses import replace

import pytest

from instruments.drivers.port import Fault
from instruments.protocols.nha503 import Command
from instruments.simulators.obd import Bus
from tests import bench as lane
from tests.instruments import test_enclosure as enclosure
from tests.instruments.test_obd_driver import Line


def change_a_digit(line, place):
    """The one at this place in all that the adapter says."""
    said = bytearray()

    def tamper(data):
        at = place - len(said)
        said.extend(data)
        return data[:at] + (b"9" if data[at] == ord("8") else b"8") + data[at + 1 :] if 0 <= at < len(data) else data

    line.tamper = tamper
    return said


@pytest.mark.parametrize("lamp_on", [False, True])
def test_no_changed_digit_on_can_changes_a_scan(lamp_on):
    def scan(place):
        line = Line(Bus.CAN_11_BIT)
        line.device.ecus[0] = replace(line.engine, lamp_on=lamp_on, codes=("P0420",) * lamp_on)
        said = change_a_digit(line, place)
        return line.scan(), said

    true, said = scan(-1)
    places = [place for place, byte in enumerate(said) if chr(byte) in "0123456789ABCDEF"][lamp_on::11]
    assert len(places) > 40
    assert [place for place in places if scan(place)[0] != true] == []


def test_a_unit_that_never_says_the_same_twice_is_the_adapters_fault():
    line = Line(Bus.CAN_11_BIT)
    line.tamper = lambda data: data.replace(b"7E806410100", b"7E8064101%02X" % line.sent.count("0101"))
    assert (line.scan(), line.driver.fault) == (None, Fault.GARBLED)


@pytest.mark.parametrize(("old", "new"), [(b"3.", b"7."), (b"3.", b"3"), (b"3.", b"-3.")])
def test_a_changed_digit_is_never_the_fids_reading(monkeypatch, old, new):
    with closing(enclosure.Bench()) as bench:
        bench.run(12)
        cable, readings, left = bench.rig.cables["fid"], [], [1]
        send = cable.send
        monkeypatch.setattr(
            cable, "send", lambda data: send(data.replace(old, new) if old in data and left and left.pop() else data)
        )
        bench.run(4, lambda: readings.append(bench.fid.reading))
        assert (left, readings) == ([], [pytest.approx(3.85, abs=0.2)] * 40)

        bench.rig.enclosure.set_ppmc(200)
        bench.run(15)
        assert bench.fid.reading == pytest.approx(203, abs=3)


@pytest.mark.parametrize(
    "heard", [[Command.STOP], [Command.ZERO], [Command.STOP, Command.DATA], [Command.DATA, Command.STOP]], ids=str
)
def test_a_nanhua_that_takes_a_poll_for_a_command_is_at_fault_and_is_stopped(one_core, monkeypatch, heard):
    with closing(lane.Bench(analyser="nha503")) as bench:
        cable, analyser = bench.rig.cables["analyser"], bench.lane.equipment.analyser
        bench.for_s(2)
        receive, left = cable.receive, [bytes(heard)]
        monkeypatch.setattr(cable, "receive", lambda: left.pop() if (data := receive()) == b"\x01" and left else data)
        bench.for_s(1.2)
        assert (analyser.fault, analyser.reading) == (Fault.REFUSED, None)
        bench.for_s(6)
        assert (analyser.fault, bench.rig.bench.action) == (None, "idle")
