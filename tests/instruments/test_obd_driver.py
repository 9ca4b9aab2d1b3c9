"""The ELM327 driver against the simulated adapter, on a line that the test can tamper with."""

from random import Random

import pytest

from instruments.drivers.elm327 import LONGEST_SCAN_S, Elm327
from instruments.drivers.port import Fault, Port
from instruments.protocols.obd_services import Request
from instruments.readings import EcuReport, ObdLive, ObdScan
from instruments.simulators.cable import Cable
from instruments.simulators.obd import Bus, Ecu, Elm327Device, healthy_ecus

VIN = "LSVAB4BR7KN123456"
STEP_S = 0.03
CODES = ("P0420", "P0171", "P0300", "U0100")


class Line:
    """The driver's link and the simulator's cable in one. `tamper` may change what the adapter says."""

    def __init__(self, bus=Bus.CAN_11_BIT):
        self.fault, self.sent, self.now_s = None, [], 5000.0
        self.speed_kmh, self.rpm = 0, 800
        self.tamper = lambda data: data
        self._is_open, self._to_adapter, self._to_driver = False, b"", b""
        self.driver, self.device = Elm327(self), Elm327Device(self)
        self.device.powered, self.device.bus, self.device.ecus = True, bus, healthy_ecus(VIN)
        self.engine, self.gearbox = self.device.ecus

    def ensure_open(self, now_s):
        was_open, self._is_open = self._is_open, not self.fault
        return self._is_open and not was_open

    def read(self):
        data, self._to_driver = self._to_driver, b""
        return data

    def write(self, data):
        self.sent.append(data.decode().strip())
        self._to_adapter += data

    def receive(self):
        data, self._to_adapter = self._to_adapter, b""
        return data

    def send(self, data):
        self._to_driver += self.tamper(data)

    def replace(self, command, old, new, times=1000):
        """In the replies to the first `times` sendings of `command`."""

        def tamper(data):
            is_due = self.sent[-1:] == [command] and self.sent.count(command) <= times
            return new if is_due and data.startswith(old) else data

        self.tamper = tamper

    def for_s(self, seconds):
        for _ in range(round(seconds / STEP_S)):
            self.now_s += STEP_S
            self.device.step(STEP_S, self.speed_kmh, self.rpm)
            self.driver.poll(self.now_s)

    def scan(self, within_s=LONGEST_SCAN_S + 1):
        self.driver.start_scan()
        return self.finish(within_s)

    def finish(self, within_s):
        ends_at_s = self.now_s + within_s
        while self.driver.is_scanning:
            assert self.driver.scan is None
            assert self.now_s < ends_at_s
            self.for_s(STEP_S)
        return self.driver.scan


@pytest.fixture
def line():
    return Line()


@pytest.mark.parametrize(
    ("bus", "protocol", "addresses"),
    [
        (Bus.CAN_11_BIT, "ISO 15765-4 (11-bit, 500 kbit/s)", ["7E8", "7E9"]),
        (Bus.CAN_29_BIT, "ISO 15765-4 (29-bit, 500 kbit/s)", ["18DAF110", "18DAF118"]),
        (Bus.K_LINE, "ISO 9141-2", ["10", "18"]),
        (Bus.KWP, "ISO 14230-4 (fast init)", ["10", "18"]),
        (Bus.J1850, "SAE J1850 VPW", ["10", "18"]),
    ],
)
def test_every_unit_is_read_on_each_bus(bus, protocol, addresses):
    line = Line(bus)
    line.device.ecus[0] = Ecu(
        lamp_on=True,
        codes=CODES,
        pending_codes=("P0133",),
        permanent_codes=("P0420",),
        monitors=("misfire",),
        incomplete_monitors=("catalyst",),
        km_with_lamp_on=300,
        vin=VIN,
        calids=("FIRST", "SECOND-OF-TWO-16"),
        cvns=("00C0FFEE", "12345678"),
    )
    scan = line.scan(within_s=10)
    assert (scan.protocol, [ecu.address for ecu in scan.ecus], line.driver.fault) == (protocol, addresses, None)
    assert scan.ecus[0] == EcuReport(
        addresses[0],
        lamp_on=True,
        code_count=4,
        monitors={"misfire": True, "catalyst": False},
        codes=CODES,
        pending_codes=("P0133",),
        permanent_codes=("P0420",) if bus.is_can else None,
        standard="EOBD",
        km_with_lamp_on=300,
        vin=VIN,
        calids=("FIRST", "SECOND-OF-TWO-16"),
        cvns=("00C0FFEE", "12345678"),
    )
    assert (scan.ecus[1].codes, scan.ecus[1].vin, scan.ecus[1].calids) == ((), None, ("SIM-GEARBOX-0001",))


def test_nothing_is_said_before_a_scan_or_after_leaving_and_nothing_but_questions_between(line):
    line.for_s(5)
    assert (line.sent, line.driver.fault) == ([], None)
    line.scan()
    line.for_s(1)
    assert " ".join(dict.fromkeys(line.sent)) == (
        "ATZ ATE0 ATH1 ATSP0 ATS0 ATAT0 0100 ATDPN 0101 011C 0121 03 07 0A 0902 0904 0906 ATST32 ATAT1 010D 010C"
    )
    line.driver.leave_vehicle()
    line.sent.clear()
    line.device.powered = False
    line.for_s(15)
    assert (line.sent, line.driver.scan, line.driver.reading, line.driver.fault) == ([], None, None, None)


def test_a_vehicle_that_does_not_answer_is_a_scan_and_no_fault(line):
    line.device.ecus = []
    assert (line.scan(within_s=15), line.driver.fault) == (ObdScan(None, ()), None)
    line.for_s(5)
    assert (line.sent[-1], line.sent.count("0100")) == ("0100", 2)


def test_an_adapter_without_power_is_silent_until_the_next_scan(line):
    line.device.powered = False
    assert (line.scan(within_s=11), line.driver.fault) == (None, Fault.SILENT)
    line.device.powered = True
    assert (len(line.scan().ecus), line.driver.fault) == (2, None)


@pytest.mark.parametrize("noise", [Random(1).randbytes, lambda length: b"\xf8" * length])
def test_a_babbling_adapter_is_garbled(line, noise):
    line.tamper = lambda data: noise(len(data))
    assert (line.scan(within_s=20), line.driver.fault) == (None, Fault.GARBLED)


MISHAPS = [
    ("ATH1", b"OK", b"?\r\r>", Fault.REFUSED),
    ("0100", b"7E8", b"CAN ERROR\r", Fault.GARBLED),
    ("0100", b"7E", b"", Fault.GARBLED),
    ("0101", b"\r>", b"?\r\r>", Fault.REFUSED),
    ("03", b"7E9", b"LV RESET\r", Fault.SILENT),
    ("03", b"7E9", b"7E9024\xb300\r", Fault.GARBLED),
    ("03", b"7E9", b"7E90243\r", Fault.GARBLED),
    ("07", b"\r>", b"", Fault.SILENT),
    ("0902", b"7E822", b"", Fault.GARBLED),
    ("0902", b"7E810", b"", Fault.GARBLED),
    ("0904", b"7E922", b"BUFFER FULL\r", Fault.GARBLED),
]


@pytest.mark.parametrize(("command", "old", "new", "fault"), MISHAPS)
def test_a_lasting_mishap_never_yields_a_scan(line, command, old, new, fault):
    line.replace(command, old, new)
    assert (line.scan(within_s=45), line.driver.fault) == (None, fault)


@pytest.mark.parametrize(("command", "old", "new"), [mishap[:3] for mishap in MISHAPS])
def test_a_passing_mishap_leaves_no_trace(line, command, old, new):
    line.replace(command, old, new, times=1)
    assert (line.scan(), line.driver.fault) == (Line().scan(), None)


def test_only_a_reset_follows_a_reply_that_did_not_end(line):
    line.replace("0904", b"\r>", b"", times=1)
    line.scan()
    assert line.sent[line.sent.index("0904") + 1] == "ATZ"


def test_silence_after_a_fault_is_not_held_against_the_vehicle(line):
    line.replace("03", b"7E9", b"LV RESET\r")
    line.driver.start_scan()
    while line.sent.count("ATZ") < 2:
        line.for_s(STEP_S)
    line.device.ecus = []
    assert (line.finish(within_s=40), line.driver.fault) == (None, Fault.SILENT)


def test_a_scan_that_would_drag_on_is_ended(line):
    line.replace("0100", b"\r>", b"")
    line.engine.cvn_takes_s = 600
    ending = line.tamper
    line.tamper = lambda data: data if line.sent.count("0100") <= 2 else ending(data)
    line.gearbox.ignores = (Request.STATUS, Request.CODES, Request.PENDING_CODES)
    started_s = line.now_s
    assert (line.scan(), line.driver.fault) == (None, Fault.SILENT)
    assert line.now_s - started_s == pytest.approx(LONGEST_SCAN_S, abs=0.1)


@pytest.mark.parametrize("command", ["ATS0", "ATAT0", "ATDPN"])
def test_an_old_adapter_may_lack_the_niceties(line, command):
    line.replace(command, b"", b"?\r\r>")
    scan = line.scan()
    assert scan.ecus == Line().scan().ecus
    assert "11-bit" in scan.protocol


@pytest.mark.parametrize(("manner", "asked"), [("ignores", 6), ("refuses", 2)])
def test_codes_that_a_unit_withholds_are_not_no_codes(line, manner, asked):
    setattr(line.gearbox, manner, (Request.CODES,))
    assert [ecu.codes for ecu in line.scan().ecus] == [(), None]
    assert line.sent.count("03") == asked


def test_a_unit_that_misses_a_request_is_asked_again(line):
    line.gearbox.codes = ("P0700",)
    line.replace("03", b"7E9", b"", times=2)
    assert line.scan().ecus[1].codes == ("P0700",)


def test_an_empty_list_is_not_believed_of_a_unit_that_counts_codes(line):
    line.engine.codes = ("P0420",)
    line.replace("03", b"7E8", b"7E8024300\r")
    engine = line.scan().ecus[0]
    assert (engine.code_count, engine.codes) == (1, None)


def test_a_lost_message_of_codes_on_the_k_line_is_shown_by_the_count():
    line = Line(Bus.K_LINE)
    line.engine.codes = CODES
    line.replace("03", b"486B1043C100", b"", times=1)
    assert line.scan().ecus[0].codes == CODES


def test_the_tail_of_a_strangers_talk_is_passed_over(line):
    line.tamper = lambda data: b"7EF2300000000000000\r" + data if data.startswith(b"7E9") else data
    assert line.scan() == Line().scan()


@pytest.mark.parametrize(
    ("adapter_waits", "takes_s", "cvns"),
    [(True, 4, ("1A2B3C4D",)), (False, 0.8, ("1A2B3C4D",)), (True, 600, ()), (False, 600, ())],
)
def test_a_pending_response_is_waited_for_but_not_for_ever(line, adapter_waits, takes_s, cvns):
    line.device.waits_while_pending, line.engine.cvn_takes_s = adapter_waits, takes_s
    assert [ecu.cvns for ecu in line.scan(within_s=40).ecus] == [cvns, ("5E6F7081",)]
    line.for_s(1)
    assert line.driver.reading == ObdLive(0, 800)


@pytest.mark.parametrize("after_s", [0.3, 1.4, 2.5, 6])
def test_a_new_scan_may_break_into_the_last(line, after_s):
    line.driver.start_scan()
    line.for_s(after_s)
    line.device.ecus = healthy_ecus("LSVAB4BR7KN654321")
    assert line.scan(within_s=7).ecus[0].vin == "LSVAB4BR7KN654321"


@pytest.mark.parametrize("bus", [Bus.CAN_11_BIT, Bus.K_LINE])
def test_speed_and_engine_speed_are_followed_several_times_a_second(bus):
    line = Line(bus)
    line.scan()
    line.speed_kmh, line.rpm = 25.2, 2150
    line.for_s(3)
    assert line.driver.reading == ObdLive(speed_kmh=25, rpm=2150)
    assert min(line.sent.count("010C"), line.sent.count("010D")) >= 8


def test_each_value_goes_stale_by_itself(line):
    line.scan()
    line.for_s(1)
    line.engine.ignores = line.gearbox.ignores = (Request.SPEED,)
    line.for_s(line.driver.stale_after_s + 0.2)
    assert line.driver.reading == ObdLive(speed_kmh=None, rpm=800)
    line.device.ecus = []
    line.for_s(line.driver.stale_after_s + 0.2)
    assert (line.driver.reading, line.driver.fault) == (None, None)


@pytest.mark.parametrize("off_s", [0.03, 4, 30])
def test_following_resumes_after_the_adapter_loses_power(line, off_s):
    scan = line.scan()
    line.for_s(1)
    line.device.powered = False
    line.for_s(off_s)
    line.device.powered, line.rpm = True, 2500
    line.for_s(0.1)
    assert (line.driver.fault, line.driver.reading) == (Fault.SILENT, None)
    line.for_s(7)
    assert (line.driver.fault, line.driver.reading, line.driver.scan) == (None, ObdLive(0, 2500), scan)


def test_a_pulled_cable_ends_a_scan_at_once_and_only_interrupts_following(line):
    line.driver.start_scan()
    line.for_s(2)
    line.fault = Fault.UNPLUGGED
    assert (line.finish(within_s=0.1), line.driver.fault) == (None, Fault.UNPLUGGED)

    line.fault = None
    line.scan()
    line.fault = Fault.UNPLUGGED
    line.for_s(1)
    line.fault = None
    line.for_s(4)
    assert line.driver.reading == ObdLive(0, 800)


@pytest.mark.parametrize("seed", range(30))
def test_a_noisy_line_never_makes_a_faulty_vehicle_look_clean(seed):
    random, line = Random(seed), Line(list(Bus)[seed % len(Bus)])
    line.engine.lamp_on, line.engine.codes = True, CODES

    def spoil(data):
        at = random.randrange(len(data) + 1)
        spoilt = (b"", data[:at], data[:at] + bytes([random.randrange(0x80, 0x100)]) + data[at + 1 :])
        return random.choice(spoilt) if random.random() < 0.03 else data

    line.tamper = spoil
    if scan := line.scan():
        engine = scan.ecus[0]
        assert (engine.lamp_on, engine.codes) == (True, CODES)
    else:
        assert line.driver.fault in (Fault.GARBLED, Fault.SILENT)


def test_a_scan_through_a_real_port(tmp_path):
    cable = Cable(tmp_path / "obd", Random(0))
    device, driver = Elm327Device(cable), Elm327(Port(str(cable.path), Elm327.baud))
    device.powered, device.ecus = True, healthy_ecus(VIN)
    driver.start_scan()
    for step in range(400):
        driver.poll(step * STEP_S)
        device.step(STEP_S, 40, 1900)
    scan, reading = driver.scan, driver.reading
    driver.close()
    cable.unplug()
    assert (scan.ecus[0].vin, reading) == (VIN, ObdLive(40, 1900))
