"""The installer's decisions and the kiosk's launcher. Scripts stand in for a release's `emlane` and for Chromium."""

import os
import platform
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

from lanes.datafolder import DataFolder
from tests.processes import clean_environment

DEPLOY = Path(__file__).parents[2] / "deploy"


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


class Pc:
    def __init__(self, root):
        self.root, self.prefix, self._log = root, root / "prefix", root / "log"

    def bundle(self, release, fails=""):
        """Its release is already unpacked, as after a first attempt."""
        bundle, system = shutil.copytree(DEPLOY, self.root / f"bundle {release}"), platform.freedesktop_os_release()
        built_for = f"{system['ID']}{system.get('VERSION_ID', '')}-{platform.machine()}"
        (bundle / "release").write_text(f"release={release}\nbuilt_for={built_for}\npython=python3\n")
        subprocess.run("sha256sum * >SHA256SUMS", shell=True, cwd=bundle, check=True)
        unpacked = self.prefix / "releases" / release
        script(unpacked / "bin/emlane", f'echo "{release} $*" >>{self._log}; echo BACKUP; [ "$1" != "{fails}" ]')
        (unpacked / "whole").touch()
        return bundle

    def install(self, bundle, *options):
        self._log.write_text("")
        command = [bundle / "install", "--no-system", "--prefix", self.prefix, *options]
        done = subprocess.run(command, capture_output=True, text=True, env=clean_environment(), timeout=60)
        self.said, self.ran = done.stdout + done.stderr, self._log.read_text().splitlines()
        return done.returncode

    def in_use(self, fails=""):
        assert self.install(self.bundle("old", fails)) == 0, self.said
        (self.prefix / "data/emlane.sqlite3").touch()

    @property
    def current(self):
        return (self.prefix / "current").resolve().name


@pytest.fixture
def pc(tmp_path):
    return Pc(tmp_path)


def test_installing_again_changes_nothing_and_the_unit_is_sound(pc):
    bundle = pc.bundle("one")
    assert pc.install(bundle, "--port", "8123") == 0
    settings = (pc.prefix / "emlane.env").read_text()
    assert (pc.install(bundle), pc.ran, (pc.prefix / "emlane.env").read_text()) == (0, [], settings)
    assert (pc.install(bundle, "--port", "9"), "EMLANE_PORT is already set" in pc.said) == (2, True)

    assert "@" not in (pc.prefix / "emlane.service").read_text()
    if shutil.which("systemd-analyze"):
        checked = subprocess.run(["systemd-analyze", "verify", pc.prefix / "emlane.service"], capture_output=True)
        assert b"emlane.service" not in checked.stderr


def test_an_upgrade_backs_up_with_the_old_release_and_verifies_with_the_new(pc):
    pc.in_use()
    assert pc.install(pc.bundle("new")) == 0
    assert (pc.ran, pc.current) == (["old backup", "old verify", "new migrate", "new verify"], "new")
    assert (pc.prefix / "previous").resolve().name == "old"


@pytest.mark.parametrize("step", ["migrate", "verify"])
def test_an_upgrade_that_fails_goes_back_to_the_old_release_and_its_backup(pc, step):
    pc.in_use()
    assert pc.install(pc.bundle("new", fails=step)) == 1
    assert (pc.ran[-1], pc.current) == ("old restore BACKUP --replace", "old")


def test_nothing_is_upgraded_without_a_backup(pc):
    pc.in_use(fails="backup")
    assert (pc.install(pc.bundle("new")), pc.ran, pc.current) == (1, ["old backup"], "old")


def test_nothing_is_upgraded_in_mid_test(pc):
    pc.in_use(fails="status")
    with DataFolder(pc.prefix / "data").lock("serve"):
        assert (pc.install(pc.bundle("new")), pc.ran, pc.current) == (1, ["old status"], "old")


def test_a_damaged_bundle_is_refused(pc):
    (bundle := pc.bundle("one")).joinpath("emlane.service").write_text("")
    assert (pc.install(bundle), "damaged" in pc.said, (pc.prefix / "current").exists()) == (2, True, False)


@pytest.mark.parametrize(("user_id", "is_sandboxed"), [(0, False), (1000, True)])
def test_the_kiosk_leaves_the_sandbox_only_as_root(tmp_path, user_id, is_sandboxed):
    script(tmp_path / "id", f"echo {user_id}")
    script(tmp_path / "chromium", 'echo "$@"')
    environment = clean_environment(PATH=f"{tmp_path}:{os.environ['PATH']}", CHROMIUM="chromium", DISPLAY="")
    with socket.create_server(("127.0.0.1", 0)) as lane:
        address = f"http://127.0.0.1:{lane.getsockname()[1]}/kiosk/"
        done = subprocess.run([DEPLOY / "emlane-kiosk", address], capture_output=True, env=environment, timeout=60)
    given = done.stdout.decode().split()
    assert (given[0], given[-1], "--no-sandbox" not in given) == ("--kiosk", address, is_sandboxed)
