"""A lane's real processes and sockets."""

import json
import os
import re
import select
import signal
import socket
from pathlib import Path
from urllib.error import HTTPError

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from benchmarks.served import Browser, stored
from tests.processes import Server, children_of, emlane


def paired_kiosk(server):
    kiosk = Browser(server.url)
    kiosk.get(server.kiosk_url.removeprefix(server.url))
    return kiosk


def frames_until(feed, condition):
    for _ in range(20_000):
        if condition(frame := json.loads(feed.recv(timeout=60))):
            return frame
    raise AssertionError(f"stuck at {frame}")


def opens(browser, name, origin=None):
    try:
        with browser.socket(name, origin=origin or browser.address) as feed:
            return "step" in json.loads(feed.recv(timeout=60))
    except InvalidStatus:
        return False


def wait_for_exit(handles):
    for handle in handles:
        assert select.select([handle], [], [], 60)[0]
        os.close(handle)


def test_serve_runs_three_children_with_debug_off_and_leaves_nothing_after_ctrl_c(tmp_path):
    with Server("serve", "--data", tmp_path) as server:
        children = children_of(server.process.pid)
        assert len(children) == 3
        assert "emlane init" in Browser(server.url).get("/tablet/")
        with pytest.raises(HTTPError) as missing:
            Browser(server.url).get("/no-such-page/")
        assert b"URLconf" not in missing.value.read()
        assert "already running" in emlane("serve", "--data", tmp_path, "--port", 0).stderr
        assert "already running" in emlane("selftest", "asm", "--data", tmp_path, "--out", tmp_path / "out").stderr

        assert server.stop() == 0
    assert [pid for pid in children if Path(f"/proc/{pid}").exists()] == []
    assert "Traceback" not in server.printed


def test_a_real_lane_asks_for_its_password_at_its_start_and_has_a_local_authority(tmp_path):
    station = ["--station", "S", "--station-code", "1", "--username", "boss", "--name", "M", "--badge", "7"]
    passwords = "the manager's own\nthe authority's own\nthe lane's own\n"
    assert emlane("init", "--data", tmp_path, *station, "--password-stdin", stdin=passwords).returncode == 0
    with Server("serve", "--data", tmp_path) as server:
        browser = Browser(server.url)
        assert "设备操作密码" in browser.get("/sign-in/")
        assert "当天日期" in browser.post("/start/", password="the lane's own")
        browser.post("/sign-in/", username="authority", password="the authority's own")
        assert "添加账号" in browser.get("/manage/accounts/")
        assert 'data-lock="not_set_up"' in browser.get("/checks/")


def test_children_do_not_outlive_a_killed_supervisor(tmp_path):
    with Server("serve", "--data", tmp_path) as server:
        handles = [os.pidfd_open(pid) for pid in children_of(server.process.pid)]
        server.process.kill()
        assert len(handles) == 3
        wait_for_exit(handles)


def test_a_taken_port_is_refused_at_once(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = emlane("serve", "--data", tmp_path, "--port", taken.getsockname()[1])
    assert (done.returncode, "Choose another with --port" in done.stderr) == (2, True)


def test_each_socket_checks_who_is_asking(tmp_path):
    with Server("demo", "--manual", "--data", tmp_path) as server:
        askers = {
            role: Browser(server.url).sign_in(role, "demo")
            for role in ("inspector", "manager", "technician", "authority")
        }
        askers |= {"kiosk": paired_kiosk(server), "unpaired": Browser(server.url)}
        askers["unpaired"].get("/kiosk/")

        admitted = {
            name: {who for who, asker in askers.items() if opens(asker, name)} for name in ("kiosk", "tablet", "x")
        }
        assert admitted == {"kiosk": {"kiosk"}, "tablet": set(askers) - {"kiosk", "unpaired"}, "x": set()}
        assert not opens(askers["inspector"], "tablet", origin="http://localhost:1")

        with askers["inspector"].socket("tablet") as feed:
            askers["inspector"].post("/sign-out/")
            with pytest.raises(ConnectionClosed, match="4403"):
                frames_until(feed, lambda _: False)


def test_the_demo_tests_a_car_by_itself_and_a_kill_in_mid_test_loses_nothing(tmp_path):
    with Server("demo", "--speed", 5, "--data", tmp_path) as server:
        kiosk = paired_kiosk(server)
        with kiosk.socket("kiosk") as feed:
            frame = frames_until(feed, lambda frame: frame["step"] == "testing" and (frame["seconds_left"] or 90) < 80)
            for name in ("lanes.site.web", "lanes.site.worker", "unixsocket"):
                os.kill(server.child(name), signal.SIGKILL)
        for _ in range(3):
            server.read_until("Starting it again")
        server.read_until("is answering again")

        with kiosk.socket("kiosk") as feed:
            frames_until(feed, lambda _: stored(tmp_path, "SELECT 1 FROM ledger_record WHERE kind = 'document'"))

    ((body,),) = stored(
        tmp_path, f"SELECT body FROM ledger_record WHERE kind = 'inspection' AND subject = '{frame['number']}'"
    )
    data = json.loads(body)["data"]
    assert (data["result"]["reason"], len(data["runs"][0]["rows"]) >= 10) == ("interrupted", True)
    assert re.search(r"PDFs: [1-9]", emlane("verify", "--data", tmp_path).stdout)
