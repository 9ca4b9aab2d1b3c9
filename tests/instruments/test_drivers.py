"""Drivers against scripted bytes: what they send, and what they refuse to believe."""

import math

import pytest

from instruments.drivers.kinds import GasPath
from instruments.drivers.mqw50a import Mqw50a
from instruments.drivers.port import Fault
from instruments.drivers.rpm5300 import Rpm5300
from instruments.drivers.xincheng import Xincheng
from instruments.protocols import mqw50a, xincheng
from instruments.protocols.mqw50a import Command
from instruments.readings import AnalyserStatus, Gas


class Wire:
    fault = None

    def __init__(self, model):
        self.sent, self._inbox, self._opened, self.now_s = [], b"", False, 0.0
        self.driver = model(self)

    def ensure_open(self, now_s):
        was_open, self._opened = self._opened, True
        return not was_open

    def read(self):
        data, self._inbox = self._inbox, b""
        return data

    def write(self, data):
        self.sent.append(data)

    def deliver(self, data, times=1, every_s=0.03):
        for _ in range(times):
            self._inbox, self.now_s = data, self.now_s + every_s
            self.driver.poll(self.now_s)

    def take_letters(self, but="ES"):
        """The motor is told to stop until the rollers have, whatever else goes on."""
        sent, self.sent = self.sent, []
        return [letters for frame in sent if (letters := frame[1:3].decode()) != but]


def traction(speed_kmh, force_n=0.0, letters="II"):
    return xincheng.encode_data(xincheng.DataFrame(letters, (speed_kmh, force_n, 0)))


def rolling(speed_kmh):
    wire = Wire(Xincheng)
    wire.deliver(traction(speed_kmh), times=10)
    assert wire.take_letters(but="") == ["BQ", "ES"]  # the first thing said on a new connection
    return wire


def test_the_load_is_set_then_started_and_released():
    wire = rolling(25)
    wire.driver.set_load(9.14)
    wire.deliver(traction(25), times=4)
    assert wire.sent[0] == xincheng.set_power(9.14).encode()
    assert wire.take_letters() == ["SP", "BP"]

    wire.deliver(traction(25, letters="BP"), times=20)
    wire.driver.set_load(None)
    wire.deliver(traction(25, letters="BP"))
    wire.deliver(traction(25), times=50)
    assert wire.take_letters() == ["BQ"]


def test_a_release_that_is_not_obeyed_is_repeated_and_reported():
    wire = rolling(25)
    wire.deliver(traction(25, letters="BP"), times=130)
    assert wire.take_letters().count("BQ") >= 6
    assert wire.driver.fault == Fault.REFUSED


def test_a_load_that_never_comes_is_reported():
    wire = rolling(25)
    wire.driver.set_load(9)
    wire.deliver(traction(25), times=110)
    assert wire.driver.fault == Fault.REFUSED


def test_a_controller_that_falls_silent_is_still_told_to_release():
    wire = rolling(25)
    wire.driver.set_load(9)
    wire.deliver(traction(25, letters="BP"), times=10)
    wire.take_letters()
    wire.deliver(b"", times=20)
    assert wire.take_letters() == ["BQ"]


@pytest.mark.parametrize("up", [True, False])
def test_the_lift_waits_until_the_rollers_have_stood_for_a_second(up):
    wire = rolling(2)
    wire.driver.set_lift(up)
    wire.deliver(traction(2), times=100)
    wire.deliver(traction(0), times=30)
    assert wire.take_letters() == []

    wire.deliver(traction(0), times=25)
    assert wire.take_letters() == ["JU" if up else "JD"]
    wire.deliver(b"Djusheng upC" if up else b"Djusheng downC")
    assert wire.driver.lift_is_up is up


def test_the_lift_does_not_move_on_an_old_reading():
    wire = rolling(0)
    wire.deliver(b"", times=100)
    wire.driver.set_lift(True)
    wire.deliver(b"", times=100)
    assert "JU" not in wire.take_letters()


@pytest.mark.parametrize(
    "frame", [traction(math.nan), traction(250), traction(45), traction(25, 9000), traction(25, math.inf)]
)
def test_an_impossible_frame_is_dropped(frame):
    wire = rolling(25)
    wire.driver.take_samples()
    wire.deliver(frame)
    assert wire.driver.take_samples() == []
    assert wire.driver.reading.speed_kmh == 25


def test_good_frames_among_heavy_junk_are_not_trusted():
    wire = rolling(25)
    wire.deliver(traction(25) + bytes(9), times=40)
    assert (wire.driver.fault, wire.driver.reading) == (Fault.GARBLED, None)


def test_a_tachometer_tells_a_lost_signal_from_a_stall():
    stalling, lost = Wire(Rpm5300), Wire(Rpm5300)
    for line in (b"1900\r", b"1100\r", b"0400\r", b"0000\r"):
        stalling.deliver(line, every_s=0.2)
    for line in (b"1900\r", b"0000\r", b"0000\r"):
        lost.deliver(line, every_s=0.2)
    assert (stalling.driver.fault, stalling.driver.reading) == (None, 0)
    assert (lost.driver.fault, lost.driver.reading) == (Fault.NO_SIGNAL, None)


def test_a_tachometer_digit_that_leaps_is_dropped():
    wire = Wire(Rpm5300)
    for line in (b"1900\r", b"9900\r"):
        wire.deliver(line, every_s=0.2)
    assert wire.driver.reading == 1900


def reply(command, data=b""):
    return mqw50a.encode(mqw50a.REPLY, command, data)


REPORTS = reply(Command.LIVE_DATA, mqw50a.encode_gas(Gas(14, 0.1, 20, 100, 0.5, 80))) + reply(
    Command.STATUS, mqw50a.encode_status(AnalyserStatus())
)


def test_the_analyser_is_stopped_before_a_new_pump_action_and_has_no_status_until_it_is_done():
    wire = Wire(Mqw50a)
    wire.driver.route(GasPath.PROBE)
    wire.deliver(REPORTS)
    for command in (Command.STOP, Command.AUTO_ZERO, Command.PUMP_PROBE):
        assert (wire.sent[-1][1], wire.driver.status) == (command, None)
        wire.deliver(reply(command))
    assert wire.driver.status is None
    wire.deliver(REPORTS)
    assert wire.driver.status == AnalyserStatus()


def test_a_command_that_the_analyser_refuses_is_tried_three_times_and_reported():
    wire = Wire(Mqw50a)
    wire.driver.start_zero()
    wire.deliver(REPORTS + bytes([mqw50a.REFUSAL]), times=40, every_s=0.25)
    assert [frame[1] for frame in wire.sent].count(Command.STOP) == 3
    assert wire.driver.fault == Fault.REFUSED


def test_a_gas_reading_far_past_the_cells_range_is_dropped():
    wire = Wire(Mqw50a)
    wire.deliver(REPORTS)
    wire.deliver(reply(Command.LIVE_DATA, mqw50a.encode_gas(Gas(14, 0.1, 32767, 100, 0.5, 80))))
    assert wire.driver.reading.hc_ppm == 20
