"""A motorcycle in Chromium, against the demo's real processes."""

import json

from playwright.sync_api import expect

from lanes.inspections.samples import sample_vehicle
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
)

NUMBERS_IN_A_FRAME = {
    *("clock_s", "sent_ms", "elapsed_s", "seconds_left", "seconds_total", "restarts", "retry"),
    *("speed_kmh", "rpm", "load_kw", "engine_band_rpm", "value", "band"),
}


def keys_of_numbers(value, key=None):
    if isinstance(value, dict | list):
        pairs = value.items() if isinstance(value, dict) else ((key, each) for each in value)
        return {found for name, each in pairs for found in keys_of_numbers(each, name)}
    return {key} if type(value) in (int, float) else set()


def test_a_motorcycle_goes_through_a_retry_to_its_pdf(server, screen):
    kiosk, tablet = screen(1024, 768), screen(1024, 768)
    frames = []
    for page in (kiosk, tablet):
        page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(json.loads(frame))))
    kiosk.goto(server.kiosk_url)
    sign_in(tablet, f"{server.url}/tablet/", "inspector")
    for _ in range(tablet.locator("#queue .pick").count()):
        tablet.once("dialog", lambda dialog: dialog.accept())
        follow(tablet.get_by_role("button", name="移出队列").first)

    tablet.goto(f"{server.url}/tablet/check-in/?q=京b52008")
    follow(tablet.get_by_role("link", name="改为登记摩托车"))
    vehicle = sample_vehicle("clean", series="C", test="motorcycle")
    own = ("vin", "registered", "model", "owner_name", "owner_contact", "owner_address", "odometer_km")
    fill_vehicle(tablet, {name: vehicle[name] for name in own})
    follow(tablet.get_by_role("button", name="沿用其参数"))
    expect(tablet.locator("#outlook")).to_contain_text("1.20 kW")
    fits(tablet)
    follow(tablet.get_by_role("button", name="继续"))
    expect(tablet.locator("main")).to_contain_text("请核对以下信息")
    fits(tablet)
    follow(tablet.get_by_role("button", name="加入队列"))

    tablet.get_by_label("驾驶员制动一次").check()
    go_on(tablet, "idle")
    confirm_condition(tablet)
    go_on(tablet, "drive_on")
    fill_checklist(tablet, "演示驾驶员", warmth=None)
    go_on(tablet, "checklist")
    expect(at_step(tablet, "tachometer").locator("[data-live=rpm]")).to_contain_text("1")
    tablet.get_by_label("接触式", exact=True).check()
    fits(tablet)
    go_on(tablet, "tachometer")
    go_on(tablet, "start")

    expect(kiosk.locator("#alert")).to_have_text("试验中止：车辆制动")
    expect(kiosk.locator("#mode")).to_have_text("BM25 · 再次试验 1/2")
    expect(kiosk.locator("#verdict")).to_have_text("通过")
    pages = pdf_pages(tablet, server.url + tablet.get_by_role("link", name="打开报告").get_attribute("href"))
    for copy, page in zip(("车主联", "主管部门联", "检测场联"), pages, strict=True):
        assert all(text in page for text in (copy, "京B52008", "第1次试验（BM25）", "车辆制动", "通过"))
    assert keys_of_numbers(frames) == NUMBERS_IN_A_FRAME
