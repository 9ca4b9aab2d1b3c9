"""`emlane central` and real lanes, as processes on loopback."""

import datetime
import re
import sqlite3
import ssl
import subprocess
import sys
from contextlib import ExitStack, closing
from http.client import HTTPSConnection
from ipaddress import ip_address
from pathlib import Path
from threading import Event
from urllib.parse import urlsplit

import psycopg
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from lanes.commands.processes import queue_program
from tests.commands.relay import Relay
from tests.processes import Server, clean_environment, emlane

INVITE = """
from lanes.central import acts
from lanes.central.simulation.month import add_station
print(acts.invite("", add_station("E1", "East", {"m": ("M", "manager")}, "!"), "01"))
"""
BACKLOG = """
from lanes.ledger.chain import Draft, append_all
append_all([Draft("maintenance", "maintenance", {"n": n}) for n in range(400)])
"""


def in_django(settings, script, **environment):
    command = [sys.executable, "-c", f"import django; django.setup()\n{script}"]
    env = clean_environment(DJANGO_SETTINGS_MODULE=f"lanes.{settings}.settings", **environment)
    return subprocess.check_output(command, env=env, text=True).strip()


def central(*arguments, port=0):
    return Server("central", *arguments, port=port, ready="Authority")


@pytest.fixture
def queue_url(tmp_path_factory):
    socket = tmp_path_factory.mktemp("queue") / "s"
    command = [queue_program(), "--port", "0", "--unixsocket", socket, "--save", "", "--dir", socket.parent]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as queue:
        next(line for line in queue.stdout if "ready to accept" in line.lower())
        yield f"unix://{socket}"
        queue.terminate()


def test_every_record_arrives_once_though_the_link_is_cut_and_each_side_is_killed(tmp_path, postgres, queue_url):
    url, lane_data = postgres.new_database("killed"), tmp_path / "lane"
    shared = ("--database", url, "--queue", queue_url)
    web_machine = ("--data", tmp_path / "web", "--workers", 0, *shared)
    assert emlane("selftest", "asm", "--data", lane_data, "--out", tmp_path / "proof").returncode == 0
    in_django("site", BACKLOG, EMLANE_DATA=str(lane_data))

    with ExitStack() as running:
        server = running.enter_context(central(*web_machine))
        running.enter_context(Server("central", "--data", tmp_path / "work", "--web", 0, *shared, ready="running"))
        relay = running.enter_context(Relay(port := int(server.central_url.rpartition(":")[2])))
        code = in_django("central", INVITE, EMLANE_DATA=str(tmp_path / "web"), EMLANE_DATABASE_URL=url)
        lane = running.enter_context(Server("serve", "--data", lane_data))
        assert "keeps in touch" in emlane("enrol", relay.url, code, "--data", lane_data).stdout

        relay.next_upload().deliver()
        relay.next_upload().send(0.5).cut()  # the link drops in the middle of a batch
        relay.next_upload().deliver()
        stored = relay.next_upload().send()  # and once it is stored, before the lane is told
        assert b"200 OK" in stored.reply()
        stored.cut()
        relay.next_upload().deliver()

        with psycopg.connect(url) as holder:  # the server is killed inside the batch's transaction
            holder.execute("LOCK TABLE central_wanted, central_lane IN SHARE MODE")
            in_flight = relay.next_upload().send()
            while not holder.execute("SELECT count(*) FROM pg_locks WHERE NOT granted").fetchone()[0]:
                Event().wait(0.02)
            server.kill()
        in_flight.cut()
        running.enter_context(central(*web_machine, port=port))

        stored = relay.next_upload().send()
        assert b"200 OK" in stored.reply()
        lane.kill()
        stored.cut()
        relay.is_holding = False
        done = emlane("sync", "--data", lane_data)
        assert (done.returncode, "in step" in done.stdout) == (0, True), done.stderr

        with (
            closing(sqlite3.connect(lane_data / "emlane.sqlite3")) as own,
            psycopg.connect(url, autocommit=True) as held,
        ):
            sealed = own.execute("SELECT sequence, body, signature FROM ledger_record ORDER BY sequence").fetchall()
            assert len(sealed) > 400
            assert (
                held.execute("SELECT sequence, body, signature FROM central_received ORDER BY id").fetchall() == sealed
            )
            while held.execute("SELECT count(*) FROM central_pending").fetchone()[0]:
                Event().wait(0.05)
            assert held.execute("SELECT verdict FROM central_heldtest").fetchall() == [("pass",)]
            assert held.execute("SELECT code FROM central_flag").fetchall() == []
    checked = emlane("central", "verify", "--data", tmp_path / "web", "--database", url)
    assert f"Lanes: 1. Records: {len(sealed)}. Files: 1." in checked.stdout
    refused = emlane("account", "password", "m", "--password-stdin", "--data", lane_data, stdin="another password")
    assert (refused.returncode, "This lane is enrolled" in refused.stderr) == (2, True)


def certificate_for_loopback(path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=emlane")
    now, names = datetime.datetime.now(datetime.UTC), [x509.IPAddress(ip_address("127.0.0.1"))]
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + datetime.timedelta(days=1))
    certificate = builder.add_extension(x509.SubjectAlternativeName(names), False).sign(key, hashes.SHA256())
    form = (serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(certificate.public_bytes(form[0]) + key.private_bytes(*form))
    return str(path)


def test_it_starts_with_no_set_up_and_a_lane_reaches_it_over_https(tmp_path):
    data, pem = tmp_path / "central", certificate_for_loopback(tmp_path / "server.pem")
    with central("--data", data, "--tls-certificate", pem) as server:
        assert re.search(r"Sign in as authority with the password \S{16} ", server.printed)
        enrol = (
            "enrol",
            server.central_url,
            in_django("central", INVITE, EMLANE_DATA=str(data)),
            "--data",
            tmp_path / "a",
        )
        assert "certificate verify failed" in emlane(*enrol).stderr
        assert "in step" in emlane(*enrol, SSL_CERT_FILE=pem).stdout
        trusting = ssl.create_default_context(cafile=pem)
        with closing(HTTPSConnection(urlsplit(server.central_url).netloc, context=trusting)) as connection:
            connection.request("GET", "/static/js/page.js")
            assert connection.getresponse().read() == Path("static/js/page.js").read_bytes()
            connection.request("GET", "/static/js/none.js")
            assert connection.getresponse().status == 404
        assert "already running" in emlane("central", "--data", data, "--port", 0).stderr
    assert "Traceback" not in server.printed
    added = emlane(
        "central", "officer", "b", "--name", "B", "--password-stdin", "--data", data, stdin="a good password"
    )
    assert added.returncode == 0
    assert "holds a central server" in emlane("serve", "--data", data, "--port", 0).stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--database", "mysql://nowhere"), "Give the database as"),
        (("--database", "postgresql://%2Fno%2Fsuch%2Fsocket/emlane"), "The database cannot be used"),
        (("--queue", "localhost"), "Give the queue as"),
        (("verify",), "holds no central server"),
    ],
)
def test_a_bad_start_names_its_cause(tmp_path, arguments, cause):
    done = emlane("central", *arguments, "--data", tmp_path)
    assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (2, True, False)
