"""axe-core over every kind of page, at an upright tablet's width. A new page is covered once a link leads to it.

A second central demo would cost more than all of this, so test_central.py audits the one that it has.
"""

from playwright.sync_api import expect

from tests.browser.auditing import LANE, UPRIGHT, Audit, faults_of
from tests.browser.driving import at_step, confirm_condition, follow, go_on, sign_in
from tests.processes import Server


def begin_a_test_and_stop_it(audit, tablet, kiosk):
    """The steps after these are audited in test_lane.py, which drives through them."""

    def look_at(step):
        at_step(tablet, step)
        audit.look(tablet, f"tablet at {step}")

    go_on(tablet, "idle")
    look_at("condition")
    confirm_condition(tablet)
    expect(kiosk.locator("#instruction")).to_have_text("请缓慢驶入")
    audit.look(kiosk, "kiosk at drive_on")
    go_on(tablet, "drive_on")
    look_at("obd")
    tablet.locator("[value=no]").check()
    go_on(tablet, "obd")
    look_at("checklist")
    tablet.locator("#stop").click()
    expect(kiosk.locator("#verdict")).to_have_text("检测无效")
    audit.look(kiosk, "kiosk at the verdict")
    kiosk.locator("#contrast").click()
    audit.look(kiosk, "kiosk in the other contrast")
    kiosk.close()
    look_at("done")
    go_on(tablet, "done")
    at_step(tablet, "idle")


def test_no_page_of_the_lane_has_a_serious_finding_or_scrolls_sideways(tmp_path, screen):
    audit, tablet, kiosk = Audit(), screen(*UPRIGHT), screen(1024, 768)
    with Server("demo", "--manual", "--speed", 2, "--data", tmp_path) as server:
        url = server.url
        audit.visit(kiosk, f"{url}/kiosk/")
        kiosk.goto(server.kiosk_url)
        audit.visit(tablet, f"{url}/sign-in/")
        sign_in(tablet, f"{url}/tablet/", "manager")
        begin_a_test_and_stop_it(audit, tablet, kiosk)
        for only_a_button_leads_on in ("/tablet/check-in/vehicle/", "/evaporative/new/", "/training/"):
            tablet.goto(url + only_a_button_leads_on)
            follow(tablet.locator("main button.primary"))
            audit.look(tablet, f"after {only_a_button_leads_on}")
        follow(tablet.get_by_role("button", name="结束"))
        audit.look(tablet, "a lesson's result")
        audit.follow_links(tablet, LANE, f"{url}/menu/")
        tablet.context.clear_cookies()
        sign_in(tablet, f"{url}/manage/accounts/", "authority")
        audit.follow_links(tablet, LANE, f"{url}/manage/accounts/", f"{url}/manage/rules/", f"{url}/tablet/")

    assert audit.faults == {}
    assert audit.routes >= {"record", "port_bytes", "account", "roadside_case", "evaporative_test", "refused"}
    assert "Traceback" not in server.printed


def test_the_audit_sees_a_nameless_button_and_a_page_that_is_too_wide(screen):
    page = screen(*UPRIGHT)
    buttons = "<nav><button>Named</button><button></button></nav>"
    page.set_content(f'<html lang="en"><title>Wide</title><main>{buttons}<hr width="2000"></main>')
    assert faults_of(page, may_prune=True)[:2] == ["button-name: <button></button>", "html scrolls sideways"]
