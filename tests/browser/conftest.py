import pytest
from playwright.sync_api import sync_playwright

from benchmarks.chromium import launch
from tests.processes import Server


@pytest.fixture
def server(tmp_path):
    with Server("demo", "--manual", "--speed", 5, "--data", tmp_path) as server:
        yield server
    assert "Traceback" not in server.printed


@pytest.fixture
def screen():
    errors = []
    with sync_playwright() as playwright:
        browser = launch(playwright, may_be_light=True)

        def open_screen(width, height, **options):
            page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
            page.set_default_timeout(60_000)
            page.on("pageerror", lambda error: errors.append(error))
            page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
            return page

        yield open_screen
        browser.close()
    assert errors == []
