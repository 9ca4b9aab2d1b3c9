"""The browser that the benchmark, the fault run and the tests drive."""

import os
import shutil

from playwright.sync_api import Browser, Playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def launch(playwright: Playwright, *, may_be_light: bool = False) -> Browser:
    """The headless shell takes a third less processor time, but it is not the build that a kiosk runs."""
    light = shutil.which("chromium-headless-shell") if may_be_light else None
    found = os.environ.get("CHROMIUM") or light or shutil.which("chromium") or shutil.which("google-chrome")
    if found and found.startswith("/snap/"):  # a snap cannot read Playwright's profile, so set-up fetched another
        found = None
    return playwright.chromium.launch(executable_path=found, args=_QUIET)
