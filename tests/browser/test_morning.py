"""From a lane that has just been switched on to one that is ready, and a lesson beside it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.auditing import faults_of
from tests.browser.driving import fits, follow, pdf_pages, sign_in
from tests.processes import Server


@pytest.fixture
def morning(tmp_path):
    with Server("demo", "--morning", "--speed", 40, "--data", tmp_path) as server:
        yield server
    assert "Traceback" not in server.printed


def run_offered_check(page, name):
    """Start it, and go on at each question with what the simulated operator has filled in."""
    page.locator(f"#offer[data-check={name}] button.primary").click()
    expect(page.locator("#panel[data-step=check]")).to_be_visible()
    question, outcome, answered = page.locator("#panel form.asked"), page.locator("#outcome"), "0"
    while True:
        next_question = page.locator(f"#panel form.asked:not(:has([name=step][value='{answered}']))")
        expect(next_question.or_(outcome)).to_be_visible()
        if outcome.count():
            break
        fits(page)
        answered = question.locator("[name=step]").input_value()
        question.locator("button.primary").click()
    expect(outcome.locator(".verdict.pass")).to_be_visible()


def test_a_locked_morning_lane_is_taken_to_ready(morning, screen):
    tablet, workshop, kiosk = screen(1024, 768), screen(768, 1024), screen(1024, 768)
    kiosk.goto(morning.kiosk_url)
    tablet.goto(f"{morning.url}/tablet/")
    tablet.locator("[name=password]").fill("demo")
    follow(tablet.locator("form.card button"))
    expect(tablet.locator(".banner")).to_contain_text("演示机动车排放检测站")
    expect(tablet.locator(".tiles a")).to_have_text(["排放测试", "设备日常标定", "设备检定/检查", "维修保养", "培训"])

    sign_in(tablet, f"{morning.url}/tablet/", "inspector")
    expect(tablet.locator("#panel h1")).to_have_text("检测线已锁止")
    expect(tablet.locator("[data-lock=warming_up]")).to_have_count(0)  # it has cleared by itself
    fits(tablet)
    assert faults_of(tablet) == []
    follow(tablet.locator("#panel a.primary"))
    for name in ("leak", "calibration", "warm_up", "parasitic_loss", "coast_down"):
        run_offered_check(tablet, name)
    expect(tablet.locator(".lock-outs li")).to_contain_text(["五点标定"])  # which is not the station's to run

    sign_in(workshop, f"{morning.url}/checks/", "technician")
    run_offered_check(workshop, "five_point")
    follow(tablet.locator("#ready a"))
    tablet.locator("#panel button.primary").click()
    expect(tablet.locator("#panel[data-step=condition]")).to_be_visible()
    expect(kiosk.locator("body[data-testing]")).to_be_visible()
    kiosk.emulate_media(media="print")
    expect(kiosk.locator("main")).to_be_hidden()


def test_manual_control_lets_go_when_its_page_is_closed(server, screen):
    page, watcher = screen(1024, 768), screen(1024, 768)
    sign_in(watcher, f"{server.url}/checks/", "inspector")
    sign_in(page, f"{server.url}/checks/?check=by_hand", "technician")
    page.locator("#offer button.primary").click()
    page.locator("[value='lift:0']").click()
    page.locator("[name=rollers_clear]").check()
    fits(page)
    while float(watcher.locator(".bar [data-live=speed]").inner_text().replace("—", "0")) < 5:
        page.locator("[value='motor:20']").click(delay=300)  # refused until the lift is down

    page.close()
    expect(watcher.locator("[data-live=doing]")).to_have_text("正在等待滚筒停稳")


def test_a_trainee_drives_with_the_arrow_keys_and_gets_a_score_and_a_marked_report(server, screen):
    page = screen(1024, 768)
    page.goto(server.url)
    follow(page.locator(".tiles a").last)
    follow(page.locator("main button.primary"))
    expect(page.locator("body[data-view=driving]")).to_be_visible()
    for key in ["ArrowRight"] * 9 + ["ArrowUp"] * 5:
        page.keyboard.press(key)
    expect(page.locator("#left")).to_have_text(re.compile(r"^[78]\d$"))  # the timer runs, so the band is held
    page.locator("#fault").select_option("stall")

    expect(page.locator("#score")).to_have_text(re.compile(r"^\d\d+$"))
    expect(page.locator("main")).to_contain_text("发动机熄火")
    report = f"{server.url}/training/report.pdf"
    while page.request.get(report).status == 202:
        continue
    assert "培训" in pdf_pages(page, report)[0]
