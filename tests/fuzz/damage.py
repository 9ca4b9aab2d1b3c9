"""Seeded damage to bytes, text and JSON. FUZZ_TIMES=50 runs that many times the rounds, and FUZZ_SEED others."""

import copy
import os
import re
from random import Random

TEXTS = (
    *("", " ", "-", "0", "-1", "1e999", "-1e999", "nan", "inf", "1e-320", "9" * 30, "9" * 5000, "0x10", "1_0", "1,2,3"),
    *("٣", "²", "１２．５", "①", "\x00", "\u202e", "\r\n", '"', "'", "\\", "%s", "%(x)s", "{0}", "<b>", "=1+1", "../x"),
    *("0000-00-00", "0001-01-01", "9999-12-31", "2026-02-30", "0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59"),
    *("2026-03-02 24:00:00", "2026-03-02 10:00:60", "25:61", "99999999999", "京", "😀", "[", "a" * 300),
)
VALUES = (*TEXTS, None, True, False, 0, -1, 0.5, 1e308, -1e308, 1e-320, 10**30, 2**63, [], {}, [[]], [None], {"": {}})
_EDGE_BYTES = b"\x00\x01\x02\x03\x06\x15\x7f\x80\xff\r\n 09-."


def rounds(count):
    """A source of chance for each."""
    seed = os.environ.get("FUZZ_SEED", "0")
    return (Random(f"{seed}/{number}") for number in range(count * int(os.environ.get("FUZZ_TIMES", "1"))))


def in_place(data, chance):
    """Of the same length."""
    at, length = chance.randrange(len(data)), chance.choice((1, 1, 2, 4))
    patch = chance.choice((chance.randbytes(length), bytes([chance.choice(_EDGE_BYTES)]) * length))
    return (data[:at] + patch + data[at + length :])[: len(data)]


def in_bytes(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data) + 1)
        end = min(start + chance.choice((1, 3, 40)), len(data))
        head, part, tail = data[:start], data[start:end], data[end:]
        ways = (head + tail, head + part * 3 + tail, head + chance.randbytes(5) + part + tail, head, part + tail)
        data = in_place(data, chance) if data and chance.random() < 0.5 else chance.choice(ways)
    return data


def in_text(text, chance):
    """One of its words, numbers or cells becomes an awkward one."""
    for _ in range(chance.randint(1, 2)):
        words = list(re.finditer(chance.choice((r"\w+", r"[^,\n]+")), text))
        if words:
            word = chance.choice(words[: chance.choice((12, len(words)))])  # the heading is read most closely
            text = text[: word.start()] + chance.choice((*TEXTS, chance.choice(words)[0])) + text[word.end() :]
    return text


def in_digits(text, chance):
    """It keeps its shape, so the damage gets as far as the checks of range."""
    return re.sub(r"\d", lambda digit: chance.choice("0123456789") if chance.random() < 0.2 else digit[0], text)


def in_json(value, chance):
    """A part at any depth goes, or becomes an awkward value."""
    holder = value = copy.deepcopy(value)
    while True:
        key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (holder[key] and isinstance(holder[key], dict | list) and chance.random() < 0.85):
            break
        holder = holder[key]
    if chance.random() < 0.15:
        del holder[key]
    else:
        holder[key] = copy.deepcopy(chance.choice(VALUES))
    return value
