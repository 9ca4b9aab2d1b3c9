"""The kiosk, the tablet and the manager's pages in Chromium, against the demo's real processes."""

import json
import os
import re
import signal

from playwright.sync_api import expect

from lanes.inspections.samples import sample_vehicle
from tests.browser.auditing import faults_of
from tests.browser.driving import (
    at_step,
    confirm_condition,
    fill_checklist,
    fill_vehicle,
    fits,
    follow,
    go_on,
    pdf_pages,
    sign_in,
    trace_is_drawn,
)

OWNER = "<b>示例</b>&车主"


def prepare(tablet):
    confirm_condition(tablet)
    go_on(tablet, "drive_on")
    at_step(tablet, "obd").locator("[value=no]").check()
    go_on(tablet, "obd")
    fill_checklist(tablet, "演示驾驶员")
    fits(tablet)
    go_on(tablet, "checklist")
    go_on(tablet, "start")


def test_an_inspection_from_sign_in_to_the_signed_pdf(server, screen):
    kiosk, tablet, desk = screen(1920, 1080), screen(1024, 768), screen(1366, 768)
    frames = []
    kiosk.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(json.loads(frame))))

    kiosk.goto(f"{server.url}/kiosk/")
    sign_in(desk, f"{server.url}/manage/screens/", "manager")
    desk.locator("[name=code]").fill(kiosk.locator("#code").inner_text())
    follow(desk.get_by_role("button", name="配对", exact=True))
    expect(kiosk.locator("#instruction")).to_have_text("请稍候")

    sign_in(tablet, f"{server.url}/tablet/", "inspector")
    follow(tablet.locator("#queue").get_by_role("link", name="登记车辆"))
    tablet.locator("#q").fill("ｂ·8k926")
    tablet.get_by_role("button", name="粤").click()
    fits(tablet)
    follow(tablet.get_by_role("button", name="继续"))
    expect(tablet.locator("[name=plate]")).to_have_value("粤B8K926")
    fill_vehicle(tablet, {"fuel": "diesel"})
    expect(tablet.locator("#outlook")).to_contain_text("不能检测柴油车")
    fill_vehicle(tablet, sample_vehicle("clean", series="C") | {"plate": "粤b 8k926", "owner_name": OWNER})
    expect(tablet.locator("#outlook")).to_contain_text("9.5 kW")
    fits(tablet)
    for language in ("English", "中文"):
        follow(tablet.get_by_role("button", name=language))
        expect(tablet.get_by_role("button", name=language)).to_be_hidden()
        expect(tablet.locator("[name=owner_name]")).to_have_value(OWNER)
    follow(tablet.get_by_role("button", name="加入队列"))

    follow(tablet.locator("#queue").get_by_role("button", name="粤B8K926"))
    expect(kiosk.locator("#plate")).to_have_text("粤B8K926")
    prepare(tablet)
    expect(kiosk.locator("#instruction")).to_have_text("保持车速")
    assert faults_of(tablet) == []
    tablet.goto("about:blank")
    kiosk.reload()

    expect(kiosk.locator("#verdict")).to_have_text("通过")
    expect(kiosk.locator("#instruction")).to_have_text("请缓慢驶离")
    assert any(9.4 < (frame["load_kw"] or 0) < 9.6 and 23.5 < frame["speed_kmh"] < 26.5 for frame in frames)
    assert not re.search("_ppm|_pct", json.dumps(frames))
    tablet.goto(f"{server.url}/tablet/")
    expect(at_step(tablet, "done")).to_contain_text("快速检查合格")
    assert faults_of(tablet) + faults_of(kiosk) == []
    first_link = tablet.get_by_role("link", name="打开报告").get_attribute("href")
    assert OWNER in pdf_pages(tablet, server.url + first_link)[0]

    follow(desk.get_by_role("link", name="记录", exact=True))
    desk.locator("[name=q]").fill("粤b8k926")
    follow(desk.get_by_role("button", name="查询"))
    follow(desk.get_by_role("link", name="粤B8K926"))
    expect(desk.locator(".deciding-window rect")).to_be_visible()
    expect(desk.get_by_text(OWNER)).to_be_visible()
    follow(desk.get_by_role("button", name="审核签名"))
    follow(desk.get_by_role("button", name="批准并签发"))
    (final,) = pdf_pages(desk, server.url + desk.get_by_role("link", name="签发报告").get_attribute("href"))
    assert all(text in final for text in ("粤B8K926", "通过", "演示驾驶员", "演示站长"))


def test_in_english_a_frozen_lane_blanks_the_kiosk_and_stop_voids_the_test(server, screen):
    kiosk, tablet = screen(1024, 768), screen(768, 1024)
    kiosk.goto(server.kiosk_url)
    follow(kiosk.get_by_role("button", name="English"))
    sign_in(tablet, f"{server.url}/tablet/", "inspector")
    follow(tablet.get_by_role("button", name="English"))
    expect(tablet.locator("#panel")).to_contain_text("Next vehicle")
    tablet.get_by_label("Marginal").check()
    fits(tablet)
    go_on(tablet, "idle")
    prepare(tablet)
    expect(kiosk.locator("#instruction")).to_have_text("Hold this speed")
    expect(kiosk.locator("#trace")).to_be_in_viewport(ratio=1)
    assert trace_is_drawn(kiosk)

    web = server.child("lanes.site.web")
    os.kill(web, signal.SIGSTOP)
    try:
        expect(kiosk.locator("#instruction")).to_have_text("No signal from the lane")
        expect(kiosk.locator("#target")).to_be_hidden()
        expect(tablet.locator("#alert")).to_contain_text("No link")
    finally:
        os.kill(web, signal.SIGCONT)
    expect(kiosk.locator("#target")).to_be_visible()

    tablet.get_by_role("button", name="Stop").click()
    expect(kiosk.locator("#verdict")).to_have_text("Void")
    expect(kiosk.locator("#alert")).to_have_text("The inspector stopped the test.")
    expect(at_step(tablet, "done")).to_contain_text("The inspector stopped the test.")
    fits(tablet)
