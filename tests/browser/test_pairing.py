import hashlib
import io
import re
import ssl
from urllib.request import urlopen

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driving import follow, sign_in
from tests.processes import emlane


def scan(picture):
    return zxingcpp.read_barcode(Image.open(io.BytesIO(picture.screenshot()))).text


def test_a_tablet_trusts_the_lane_is_paired_by_qr_code_and_works_over_https(server, screen, tmp_path):
    manager = screen(1366, 768)
    sign_in(manager, f"{server.url}/manage/screens/", "manager")
    follow(manager.locator("form:has([name=tablet]) button"))
    trust_link, pair_link = (scan(manager.locator(f"#{step} img")) for step in ("trust", "pair"))

    # Chromium is not given the certificate, so OpenSSL checks the chain.
    tablet = screen(800, 1280, ignore_https_errors=True)
    tablet.goto(trust_link)
    with tablet.expect_download() as download:
        tablet.locator("a.primary").click()
    pem = download.value.path().read_text()
    shown = manager.locator(".fingerprint").inner_text().replace(" ", "").lower()
    assert hashlib.sha256(ssl.PEM_cert_to_DER_cert(pem)).hexdigest() == shown
    (trusting := ssl.create_default_context(cadata=pem)).verify_flags |= ssl.VERIFY_X509_STRICT
    with urlopen(pair_link, context=trusting) as reply:
        assert "max-age" in reply.headers["Strict-Transport-Security"]
    with pytest.raises(OSError, match="CERTIFICATE_VERIFY_FAILED"):
        urlopen(pair_link)

    secure_url = server.url.replace("http:", "https:")
    tablet.goto(f"{secure_url}/tablet/")
    expect(tablet.locator("#code")).to_be_visible()
    tablet.goto(pair_link)
    follow(tablet.locator("button.primary"))
    with tablet.expect_websocket() as feed:
        sign_in(tablet, f"{secure_url}/tablet/", "inspector")
    assert feed.value.url.startswith("wss://")
    assert '"step"' in feed.value.wait_for_event("framereceived")

    printed = emlane("pair", "--data", tmp_path, "--host", "127.0.0.1", "--port", secure_url.rpartition(":")[2]).stdout
    with urlopen(re.search(r"https://\S+", printed)[0], context=trusting) as reply:
        assert reply.status == 200
