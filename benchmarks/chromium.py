"""The browser that the benchmark, the fault run and the tests drive."""

import os
import shutil

from playwright.sync_api import Browser, Playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def launch(playwright: Playwright) -> Browser:
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if found and found.startswith("/snap/"):  # a snap cannot read Playwright's profile, so set-up fetched another
        found = None
    return playwright.chromium.launch(executable_path=found, args=_QUIET)
