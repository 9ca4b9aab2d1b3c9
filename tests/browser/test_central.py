"""The central demo in Chromium: the authority at its desk, and the live lane's tablet."""

from playwright.sync_api import expect

from tests.browser.auditing import CENTRAL, UPRIGHT, Audit
from tests.browser.driving import sign_in
from tests.processes import Server


def test_the_authority_reviews_a_flag_and_locks_and_unlocks_a_live_lane(tmp_path, screen):
    with Server("demo", "--central", "--manual", "--data", tmp_path) as server:
        desk, tablet = screen(1280, 800), screen(1024, 768)
        sign_in(desk, server.central_url, "authority")
        desk.get_by_role("link", name="疑点", exact=True).click()
        for title in ("合格率偏离其他检测线", "标准气检查偏离其他检测线", "过程数据与其他检测重复"):
            expect(desk.locator(".flags").get_by_role("link", name=title)).to_have_count(1)
        desk.locator(".flags").get_by_role("link", name="读数不变").click()
        expect(desk.locator(".evidence-chart")).to_have_count(3)
        desk.get_by_label("属实").check()
        desk.get_by_label("核查情况").fill("已调取录像")
        desk.get_by_role("button", name="保存").click()
        expect(desk.get_by_role("link", name="读数不变")).to_have_count(0)

        desk.goto(f"{server.central_url}/?q=DEMO")
        desk.get_by_role("link", name="01", exact=True).click()
        desk.get_by_label("原因（将显示在检测线上）").fill("停业整顿")
        desk.get_by_role("button", name="锁止检测线").click()
        sign_in(tablet, f"{server.url}/tablet/", "inspector")
        for button, says in ((None, "主管部门已锁止本检测线：停业整顿"), ("解除锁止", "开始检测")):
            if button:
                desk.get_by_role("button", name=button).click()
            tablet.goto(f"{server.url}/maintenance/central/")
            tablet.get_by_role("button", name="立即联系").click()
            tablet.goto(f"{server.url}/tablet/")
            expect(tablet.locator("main")).to_contain_text(says)

        tablet.close()
        audit, upright = Audit(), screen(*UPRIGHT)
        audit.follow_links(upright, CENTRAL, f"{server.central_url}/sign-in/")
        sign_in(upright, server.central_url, "authority")
        audit.follow_links(upright, CENTRAL, f"{server.central_url}/")
    assert audit.faults == {}
    assert audit.routes >= {"central_proof", "central_flag", "central_record", "central_vehicle", "central_look_ups"}
    assert "Traceback" not in server.printed
