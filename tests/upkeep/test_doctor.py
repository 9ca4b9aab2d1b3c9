import os
import re
import shutil
from unittest.mock import Mock

import pytest

from lanes.commands import system_packages
from lanes.commands.doctor import pc, ports, printer
from lanes.commands.doctor.finding import Grade
from lanes.runner.config import Connection, Wiring
from tests.processes import emlane
from tests.upkeep.folders import contents, execute, open_an_inspection

DEVICES = {"analyser": "/dev/null", "dynamometer": "/dev/zero", "tachometer": "/dev/full", "weather": "/dev/random"}


def test_a_sound_lane_needs_nothing_and_is_left_as_it_was(lane):
    wired = ", ".join(f"{kind}_port = '{device}'" for kind, device in DEVICES.items())
    execute(lane.database, "PRAGMA journal_mode = WAL", f"UPDATE station_station SET {wired}")
    lane.root.chmod(0o700)
    assert emlane("backup", "--data", lane.root).returncode == 0

    before, done = contents(lane.root), emlane("doctor", "--data", lane.root)
    to_mend = re.findall(r"\[MEND\]\t(.*?):", done.stdout)
    assert to_mend in ([], ["Clock"]), done  # this PC's may be behind the one that made the folder
    assert (done.returncode, contents(lane.root)) == (len(to_mend), before)


def test_a_folder_with_no_lane_has_its_pc_checked_and_is_not_made(tmp_path):
    done = emlane("doctor", "--data", tmp_path / "none")
    assert (done.returncode, "Fonts" in done.stdout, "emlane init" in done.stdout) == (1, True, True)
    assert not (tmp_path / "none").exists()


def test_status_says_not_to_stop_a_lane_in_mid_test(lane):
    open_an_inspection(lane)
    assert emlane("status", "--data", lane.root).returncode == 0
    with lane.lock("serve"):
        assert emlane("status", "--data", lane.root).returncode == 1


def test_missing_fonts_and_a_full_disk_are_to_be_mended(lane, monkeypatch):
    monkeypatch.setattr(system_packages, "has_chinese_font", lambda: False)
    monkeypatch.setattr(shutil, "disk_usage", lambda _path: Mock(free=3e8))
    (fonts,), (disk,) = pc.fonts(), pc.disk(lane)
    assert (fonts.grade, "fonts-noto-cjk" in fonts.what) == (Grade.MEND, True)
    assert (disk.grade, "0.3 GB" in disk.what) == (Grade.MEND, True)


@pytest.mark.parametrize(
    ("port", "grade", "words"),
    [
        ("by-id/usb-FTDI", Grade.WELL, "may be opened"),
        ("ttyUSB0", Grade.MEND, "by-id/usb-FTDI under Settings"),
        ("ttyUSB1", Grade.ADVICE, "by-path"),
        ("ttyUSB2", Grade.MEND, "Plugged in now"),
        ("by-id", Grade.MEND, "not a serial port"),
        ("/dev/zero", Grade.MEND, "already on this port"),
        ("", Grade.MEND, "no port is set"),
    ],
)
def test_a_port_is_judged_from_the_file_system(tmp_path, port, grade, words):
    (tmp_path / "by-id").mkdir()
    for name, device in {"by-id/usb-FTDI": "null", "ttyUSB0": "null", "ttyUSB1": "urandom"}.items():
        (tmp_path / name).symlink_to(f"/dev/{device}")
    named = ("/dev/zero", "/dev/full", "/dev/random", port and str(tmp_path / port))
    *_others, found = ports.check(Wiring(*(Connection("model", each) for each in named)), tmp_path / "by-id")
    assert (found.grade, words in found.what + found.how) == (grade, True), found


def test_a_port_that_may_not_be_opened_names_the_group_to_join(monkeypatch):
    monkeypatch.setattr(os, "access", lambda _path, mode: mode == os.F_OK)
    found = next(ports.check(Wiring(*(Connection("model", each) for each in DEVICES.values()))))
    assert (found.grade, "usermod -aG dialout" in found.how) == (Grade.MEND, True)


@pytest.mark.parametrize(
    ("answers", "grade", "words"),
    [
        ("", Grade.WELL, "takes jobs"),
        ("-r) echo scheduler is not running;;", Grade.MEND, "restart cups"),
        ("-p) exit 1;;", Grade.MEND, "no printer laser"),
        ("-p) echo printer laser disabled since Monday;;", Grade.MEND, "cupsenable laser"),
        ("-a) echo laser not accepting requests;;", Grade.MEND, "cupsaccept laser"),
        ("-o) echo laser-1; echo laser-2;;", Grade.ADVICE, "laser: 2"),
        (None, Grade.MEND, "CUPS is not installed"),
    ],
)
def test_the_printer_is_judged_from_what_cups_says(tmp_path, monkeypatch, answers, grade, words):
    monkeypatch.setenv("PATH", str(tmp_path))
    if answers is not None:
        (tmp_path / "lpstat").write_text(f"#!/bin/sh\ncase $1 in {answers} -r) echo scheduler is running;; esac\n")
        (tmp_path / "lpstat").chmod(0o755)
    (found,) = printer.check("laser")
    assert (found.grade, words in found.what + found.how) == (grade, True), found
