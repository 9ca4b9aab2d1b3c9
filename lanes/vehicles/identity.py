"""Plates and VINs as people type them."""

import re

from lanes.evidence.plates import LOOKALIKES
from lanes.evidence.plates import PROVINCES as PROVINCES
from lanes.evidence.plates import normalise_plate as normalise_plate
from lanes.evidence.plates import squeeze as squeeze

_SERIAL = "[A-HJ-NP-Z0-9]"  # GA 36 keeps I and O out of the serial, and GB 16735 keeps I, O and Q out of a VIN
_PLATE = re.compile(
    rf"[{PROVINCES}][A-Z]({_SERIAL}{{5,6}}|{_SERIAL}{{4}}[挂学警港澳试超])"
    rf"|[{PROVINCES}]([A-Z]\d{{4}}|\d{{5}})领|\d{{6}}使|使\d{{6}}",
    re.ASCII,
)
_VIN = re.compile(r"[A-HJ-NPR-Z0-9]{17}")
_CHASSIS_NUMBER = re.compile(r"[A-Z0-9]{5,16}")
_VIN_VALUES = dict(zip("0123456789ABCDEFGHJKLMNPRSTUVWXYZ", "012345678912345678123457923456789", strict=True))
_VIN_WEIGHTS = (8, 7, 6, 5, 4, 3, 2, 10, 0, 9, 8, 7, 6, 5, 4, 3, 2)


def is_plate(plate: str) -> bool:
    return bool(_PLATE.fullmatch(plate))


def is_new_energy(plate: str) -> bool:
    return len(plate) == 8


def normalise_vin(typed: str) -> str:
    text = squeeze(typed).strip("*☆★")  # the stamped number is closed by a mark at each end
    return text.translate(LOOKALIKES) if len(text) == 17 else text


def is_vin(vin: str) -> bool:
    return bool(_VIN.fullmatch(vin))


def is_chassis_number(number: str) -> bool:
    return bool(_CHASSIS_NUMBER.fullmatch(number))


def check_digit(vin: str) -> str:
    """What the ninth character should be (GB 16735)."""
    total = sum(int(_VIN_VALUES[letter]) * weight for letter, weight in zip(vin, _VIN_WEIGHTS, strict=True))
    return "0123456789X"[total % 11]
