from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.driving import SMALL_TARGETS, follow, pdf_pages, sign_in, trace_is_drawn
from tests.processes import Server


def at(page, step, question=""):
    card = page.locator(f"#step[data-step={step}][data-question='{question}']")
    expect(card).to_be_visible()
    page.wait_for_load_state()
    return card


def go_on(page, step, question=""):
    follow(at(page, step, question).locator("[value=go]"))


def hurry(page, step):
    """The page draws itself again when the enclosure moves on, so the button may be gone by the time it is tapped."""
    form = {
        "csrfmiddlewaretoken": next(each["value"] for each in page.context.cookies() if each["name"] == "csrftoken")
    }
    assert page.request.post(page.url, form=form | {"step": step, "act": "hurry"}).ok


def heat(page, step):
    go_on(page, step)
    go_on(page, step, "connected")
    go_on(page, step, "capped")
    expect(page.locator("#readings .plot .line").first).to_be_attached()
    hurry(page, step)


def test_the_timeline_leads_to_the_pdf_through_a_restart_in_mid_soak(tmp_path, screen):
    page, demo = screen(1024, 768), ("demo", "--manual", "--speed", 20, "--data", tmp_path)
    with Server(*demo) as first:
        first_day(first, page, screen(1280, 720))
    expect(page.locator("#stale")).to_be_visible()
    with Server(*demo, port=urlsplit(first.url).port) as second:
        expect(page.locator("#stale")).to_be_hidden()
        second_day(second, page)
    assert "Traceback" not in first.printed + second.printed


def first_day(server, page, kiosk):
    sign_in(page, f"{server.url}/evaporative/", "inspector")
    follow(page.get_by_role("link", name="新建试验"))
    page.locator("[name=plate]").fill("样车 <b>7")
    page.locator("[name=tank_2_l]").fill("30")
    page.locator("[name=simulated_as][value=dirty]").check()
    follow(page.locator("main button.primary"))

    for box in at(page, "preparation").locator("[type=checkbox]").all():
        box.check()
    go_on(page, "preparation")
    expect(at(page, "purge").locator(".countdown")).to_contain_text("距可以进行")
    follow(page.locator("[value=hurry]"))
    go_on(page, "purge")
    go_on(page, "fill_1")
    heat(page, "heat_build_1")
    expect(at(page, "fill_2").locator(".countdown")).to_contain_text("7.1.9")
    assert page.evaluate(SMALL_TARGETS) == []
    go_on(page, "fill_2")
    heat(page, "heat_build_2")

    at(page, "preconditioning")
    kiosk.goto(server.kiosk_url)
    go_on(page, "preconditioning")
    expect(kiosk.locator("#left-caption")).to_contain_text("下一段")
    expect(kiosk.locator("#trace")).to_be_visible()
    assert trace_is_drawn(kiosk)
    expect(kiosk.locator("#plate")).to_have_text("样车 <b>7")
    kiosk.close()
    hurry(page, "preconditioning")
    go_on(page, "park")
    expect(at(page, "refuel").locator(".countdown b")).to_contain_text("8:59")


def second_day(server, page):
    expect(at(page, "refuel").locator(".countdown b")).to_contain_text("8:5")
    follow(page.locator("[value=hurry]"))
    go_on(page, "refuel")
    heat(page, "diurnal")
    go_on(page, "drive")
    hurry(page, "drive")
    go_on(page, "engine_off")
    expect(at(page, "hot_soak").locator(".countdown.closing")).to_contain_text("7.4.5")
    expect(page.locator("#readings .plot")).to_have_count(2)
    hurry(page, "hot_soak")

    expect(page.locator("h1 .verdict")).to_contain_text("未通过")
    sheets = pdf_pages(page, server.url + page.locator("a[href$='.pdf']").get_attribute("href"))
    total_g = page.locator(".masses .value").last.inner_text()
    assert 4.5 < float(total_g) < 4.7
    assert [text in sheets[0] for text in ("样车<b>7", "50L+30L", f"总排放量{total_g}g", "17.196×38.58")] == [True] * 4
    assert "油箱间温差" in sheets[1]
    assert "服务器重新启动" in sheets[-1]
