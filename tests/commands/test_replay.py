from pathlib import Path

import pytest

from lanes.cli import main

CAPTURE = min(Path(__file__).parents[1].glob("instruments/captures/*.txt"))


def replay(tmp_path, capsys, content):
    (path := tmp_path / "capture.txt").write_bytes(content)
    return main(["replay", "--lang", "en", str(path)]), *capsys.readouterr()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_capture_plays_the_same_after_notepad_has_saved_it(tmp_path, capsys, encoding):
    clean = replay(tmp_path, capsys, CAPTURE.read_bytes())
    noted = f"{CAPTURE.read_text()}\n# 拔掉了电缆\n".replace("\n", "\r\n").encode(encoding)
    assert replay(tmp_path, capsys, noted) == clean
    assert (clean[0], "=" in clean[1], "Readings: 0." in clean[1]) == (0, True, False)


def test_a_capture_that_no_longer_gives_what_it_expects_exits_1(tmp_path, capsys):
    status, printed, _said = replay(tmp_path, capsys, CAPTURE.read_bytes().splitlines()[0])
    assert (status, printed) == (1, "Readings: 0. Faults: 0.\n")


def test_a_bad_line_is_named(tmp_path, capsys):
    status, _printed, said = replay(tmp_path, capsys, CAPTURE.read_bytes().splitlines()[0] + b"\n\n0.5 < 0G\n")
    assert (status, "line 3" in said) == (2, True)
