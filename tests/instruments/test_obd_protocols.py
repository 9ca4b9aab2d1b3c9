"""The bytes between an ELM327 and the lane, and what they mean."""

from itertools import zip_longest

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from instruments.protocols import elm327, obd, obd_frames
from instruments.protocols.elm327 import Notice, Reply
from instruments.protocols.framing import Junk
from instruments.protocols.obd_frames import Bus
from instruments.protocols.obd_services import Request, decode_answers, encode_answer
from instruments.readings import EcuReport

VIN = "LSVAB4BR7KN123456"
VIN_ON_CAN = ["7E8 10 14 49 02 01 4C 53 56", "7E8 21 41 42 34 42 52 37 4B", "7E8 22 4E 31 32 33 34 35 36"]
VIN_PARTS = ["01 00 00 00 4C", "02 53 56 41 42", "03 34 42 52 37", "04 4B 4E 31 32", "05 33 34 35 36"]
ADDRESSES = {Bus.CAN_11_BIT: ("7E8", "7EA"), Bus.CAN_29_BIT: ("18DAF110", "18DAF11E")}


def seeded(test):
    return seed(327)(settings(max_examples=40, deadline=None, database=None)(test))


def answers(request, *lines):
    return decode_answers(request, elm327.decode_reply("\r".join(lines).encode()).lines)


def report(request, *lines):
    [(address, data)] = answers(request, *lines).data.items()
    return obd.decode_report(address, {request: data})


def summed(text):
    return f"{text} {sum(bytes.fromhex(text)) % 256:02X}"


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (b"ATE0\rOK", Notice.OK),
        (b"NO DATA", Notice.NO_ANSWER),
        (b"SEARCHING...\r\nUNABLE TO CONNECT", Notice.NO_ANSWER),
        (b"BUS INIT: ...ERROR", Notice.NO_ANSWER),
        (b"BUS INIT: BUS ERROR", Notice.BUS_ERROR),
        (b"CAN ERROR", Notice.BUS_ERROR),
        (b"7E8 10 1BUFFER FULL", Notice.DATA_LOST),
        (b"48 6B 10 41 0D 00 12 <DATA ERROR", Notice.DATA_LOST),
        (b"?", Notice.REFUSED),
        (b"LV RESET", Notice.RESTARTED),
        (b"\xfc\r\rELM327 v1.5", Notice.RESTARTED),
        (b"STOPPED", Notice.INTERRUPTED),
        (b"7E8 03 41 \xb0D 19", Notice.GARBLED),
    ],
)
def test_the_adapters_words_are_never_data(text, notice):
    assert elm327.decode_reply(text + b"\r\r") == Reply((), frozenset({notice}))


def test_noise_around_the_data_is_dropped():
    text = b"\xff010D\r\nSEARCHING...\r\nBUS INIT: ...OK\r\n\xfe7e8 03 4\x001 0d 19 \r\n\r\n>"
    decoder = elm327.ReplyDecoder()
    junk, reply = [event for byte in text for event in decoder.feed(bytes([byte]))]
    assert (junk, reply.notices) == (Junk(1), frozenset())
    decoded = decode_answers(Request.SPEED, reply.lines)
    assert (decoded.data, decoded.unreadable_lines) == ({"7E8": b"\x19"}, 0)


def test_text_without_a_prompt_is_not_kept_for_ever():
    [reply] = elm327.ReplyDecoder().feed(b"0" * elm327.LONGEST_REPLY_BYTES)
    assert reply.notices == {Notice.GARBLED}


@pytest.mark.parametrize(
    ("line", "address", "bus"),
    [
        ("7E8 04 41 0C 0C 80", "7E8", Bus.CAN_11_BIT),
        ("7EB04410C0C80AAAAAA", "7EB", Bus.CAN_11_BIT),
        ("18 DA F1 0E 04 41 0C 0C 80 00 00 00", "18DAF10E", Bus.CAN_29_BIT),
        ("48 6B 10 41 0C 0C 80 9C", "10", Bus.K_LINE),
        ("84 F1 11 41 0C 0C 80 5F", "11", Bus.KWP),
        ("80 F1 11 04 41 0C 0C 80 5F", "11", Bus.KWP),
        (f"416B10410C0C80{obd_frames.crc_j1850(bytes.fromhex('416B10410C0C80')):02X}", "10", Bus.J1850),
    ],
)
def test_each_bus_is_known_by_its_header(line, address, bus):
    decoded = answers(Request.RPM, line)
    assert (decoded.bus, obd.decode_rpm(decoded.data[address])) == (bus, 800)


def test_the_j1850_crc_has_its_standard_check_value():
    assert obd_frames.crc_j1850(b"123456789") == 0x4B


@pytest.mark.parametrize("line", ["48 6B 10 41 0C 0C 80 9D", summed("85 F1 11 41 0C 0C 80"), "7E804410C0C", "410C0C80"])
def test_a_wrong_sum_or_length_or_a_missing_header_is_unreadable(line):
    decoded = answers(Request.RPM, line)
    assert (decoded.data, decoded.unreadable_lines) == ({}, 1)


def test_the_status_of_a_petrol_engine():
    assert report(Request.STATUS, "7E8 06 41 01 82 23 61 41") == EcuReport(
        "7E8",
        lamp_on=True,
        code_count=2,
        monitors={
            "misfire": True,
            "fuel_system": False,
            "catalyst": False,
            "oxygen_sensor": True,
            "oxygen_sensor_heater": False,
        },
    )


def test_a_diesel_has_other_monitors_on_the_same_bits():
    monitors = report(Request.STATUS, "7E8 06 41 01 00 08 D5 42").monitors
    assert monitors == {"nmhc_catalyst": True, "particulate_filter": False, "egr": True}


def test_monitors_lists_exactly_those_that_can_be_reported():
    spark, compression = (obd.decode_status(bytes([0, kind, 0xFF, 0])).monitors for kind in (0x07, 0x0F))
    assert sorted(obd.MONITORS) == sorted(spark | compression)


@pytest.mark.parametrize(("byte", "name"), [("06", "EOBD"), ("29", "CN-OBD-6"), ("F0", "0xF0")])
def test_the_standard_is_named_or_else_numbered(byte, name):
    assert report(Request.STANDARD, f"7E803411C{byte}").standard == name


@pytest.mark.parametrize(
    "lines",
    [
        ["7E8 10 0A 43 04 04 20 41 23", "7E8 21 9A BC C1 00 55 55 55"],
        [summed("48 6B 10 43 04 20 41 23 9A BC"), summed("48 6B 10 43 C1 00 00 00 00 00")],
    ],
)
def test_codes_have_a_count_on_can_and_padding_elsewhere(lines):
    assert report(Request.CODES, *lines).codes == ("P0420", "C0123", "B1ABC", "U0100")


@pytest.mark.parametrize("line", ["7E8 01 43", "7E8 04 43 02 04 20", "7E8 04 43 00 04 20"])
def test_a_list_at_odds_with_its_count_is_not_reported(line):
    assert answers(Request.CODES, line).data == {}
    assert report(Request.CODES, "7E8 02 43 00").codes == ()


def test_a_vin_is_put_together_on_each_bus():
    k_line = [summed(f"48 6B 10 49 02 {part}") for part in VIN_PARTS]
    in_one_piece = [summed(f"94 F1 10 49 02 01 {VIN.encode().hex()}")]
    for lines in (VIN_ON_CAN, k_line, k_line[::-1], in_one_piece):
        assert report(Request.VIN, *lines).vin == VIN


@pytest.mark.parametrize("lost", range(5))
def test_a_lost_numbered_message_is_noticed(lost):
    lines = [summed(f"48 6B 10 49 02 {part}") for number, part in enumerate(VIN_PARTS) if number != lost]
    decoded = answers(Request.VIN, *lines)
    assert (decoded.data, decoded.truncated) == ({}, {"10"})


@pytest.mark.parametrize("order", [(0,), (0, 1), (0, 2), (1, 2), (0, 2, 1), (0, 1, 1)])
def test_a_lost_or_misplaced_can_frame_is_noticed(order):
    decoded = answers(Request.VIN, *(VIN_ON_CAN[index] for index in order))
    assert (decoded.data, decoded.truncated | decoded.headless) == ({}, {"7E8"})


def test_a_blank_vin_and_a_short_status_are_not_reported():
    assert obd.decode_report("10", {Request.VIN: b"\xff" * 17, Request.STATUS: b"\x81\x07"}) == EcuReport("10")


def test_negative_and_late_answers_are_told_apart():
    lines = ["7E8037F0978", "7E9037F0978", "7EA037F0912", "7EB037F0921", "7EC03410D00", "7E80749060100C0FFEE"]
    decoded = answers(Request.CVNS, *lines)
    assert (decoded.data, decoded.busy, decoded.refused) == ({"7E8": b"\0\xc0\xff\xee"}, {"7E9", "7EB"}, {"7EA"})


@pytest.mark.parametrize("bus", Bus)
@seeded
@given(calids=st.lists(st.lists(st.binary(min_size=16, max_size=16), min_size=1, max_size=9), min_size=2, max_size=2))
def test_interleaved_answers_come_back_as_they_were_sent(bus, calids):
    sent = dict(zip(ADDRESSES.get(bus, ("10", "18")), map(b"".join, calids), strict=True))
    for spaces in (False, True):
        streams = [
            [
                line
                for message in encode_answer(Request.CALIDS, bus, address, data)
                for line in obd_frames.encode(message, spaces=spaces)
            ]
            for address, data in sent.items()
        ]
        lines = [line for turn in zip_longest(*streams, fillvalue="") for line in turn]
        assert answers(Request.CALIDS, *lines).data == sent


@pytest.mark.parametrize("bus", Bus)
@seeded
@given(numbers=st.lists(st.integers(1, 0xFFFF), unique=True, max_size=70))
def test_codes_come_back_as_they_were_sent(bus, numbers):
    codes = tuple("PCBU"[number // 0x4000] + f"{number % 0x4000:04X}" for number in numbers)
    messages = encode_answer(Request.CODES, bus, ADDRESSES.get(bus, ("10",))[0], obd.encode_codes(codes))
    assert report(Request.CODES, *(line for message in messages for line in obd_frames.encode(message))).codes == codes


@seeded
@given(st.binary(min_size=4, max_size=4))
def test_a_status_comes_back_as_it_was_sent(data):
    status = obd.decode_status(data)
    assert obd.decode_status(obd.encode_status(status)) == status


SCRAPS = st.sampled_from(
    [b">", b"\r", b"7E8", b"18DAF110", b"486B10", b"80F110", b"03", b"1014", b"21", b"43", b"4902", b"7F", b"0000"]
)


@seeded
@given(st.lists(SCRAPS | st.binary(max_size=8), max_size=60).map(b"".join))
def test_any_bytes_are_survived_and_the_next_reply_is_read(noise):
    *events, last = elm327.ReplyDecoder().feed(noise + b">7E803410D19\r\r>")
    for reply in (event for event in events if isinstance(event, Reply)):
        for request in Request:
            decode_answers(request, reply.lines)
    assert last == Reply(("7E803410D19",))


@seeded
@given(st.sampled_from(Request), st.sampled_from(Bus), st.binary(max_size=20))
def test_any_payload_in_a_good_frame_is_survived(asked, bus, data):
    address = ADDRESSES.get(bus, ("10",))[0]
    decoded = decode_answers(asked, obd_frames.encode(obd_frames.Message(bus, address, asked.answer_prefix + data)))
    assert decoded.unreadable_lines == 0
    assert obd.decode_report(address, {asked: decoded.data.get(address, b"")}).address == address
