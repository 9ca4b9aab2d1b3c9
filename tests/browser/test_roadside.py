import socket
from urllib.parse import urlsplit

from playwright.sync_api import expect

from lanes.roadside.views.imports import SLICE_BYTES
from tests.browser.driving import follow, pdf_pages, sign_in

FILE = """遥感检测记录\r
检测时间;车道;号牌号码;车牌颜色;车速(km/h);加速度(m/s?);CO(%);CO?(%);HC(ppm);NO(ppm);风速;温度;湿度;天气;标定时间\r
02.03.2026 10:00:00;1;京A00001;蓝;42,0;0,25;0,11;14,2;27;1900;2;18;50;晴;02.03.2026 09:20:00\r
03.04.2026 10:00:00;1;京A00002;蓝;快;0,25;0,11;14,2;27;1900;2;18;50;晴;03.04.2026 09:20:00\r
11.05.2026 10:00:00;1;京A00001;蓝;39,1;0,26;0,15;14,2;61;1900;2;18;50;晴;11.05.2026 09:20:00\r
""".encode("gbk")
PADDING = (b" " * 10_000 + b"\r\n") * (SLICE_BYTES // 10_000)  # so that it goes up in slices


def test_from_an_upload_to_a_confirmed_case_while_the_road_runs(server, screen):
    page = screen(1280, 800)
    sign_in(page, f"{server.url}/roadside/", "manager")
    expect(page.locator("#traffic tr.within").first).to_contain_text("合格")

    follow(page.get_by_role("link", name="文件导入"))
    page.locator("[name=file]").set_input_files({"name": "三月.csv", "mimeType": "text/csv", "buffer": FILE + PADDING})
    follow(page.locator("#upload button"))
    page.get_by_label("日在前").check()
    follow(page.locator("#decide .primary"))
    expect(page.locator(".bad-rows")).to_contain_text("“快”")
    follow(page.get_by_role("button", name="导入", exact=True))
    follow(page.get_by_role("link", name="去审核案件"))

    follow(page.locator("tr", has_text="京A00001").get_by_role("link"))
    expect(page.locator("main")).to_contain_text("2026-03-02 10:00:00 和 2026-05-11 10:00:00")
    for choice in ("[value=M]", "[value=petrol]", "[name=saw_papers]"):
        page.locator(f"#confirm {choice}").check()
    follow(page.locator("#confirm button"))
    expect(page.locator("h1")).to_contain_text("已确认")
    sheets = pdf_pages(page, server.url + page.locator("a[href$='.pdf']").get_attribute("href"))
    assert [("京A00001" in sheet, "总判定结果不合格" in sheet) for sheet in sheets] == [(True, True)] * 2

    page.goto(f"{server.url}/roadside/cases/?plate=A00003")  # the road's own
    follow(page.locator("tbody a"))
    assert page.locator(".pictures img").evaluate_all("all => all.map((each) => each.naturalWidth)") == [480] * 6

    with socket.create_connection((urlsplit(server.url).hostname, urlsplit(server.url).port), timeout=30) as client:
        client.sendall(b"PUT /api/roadside/v1/media/0 HTTP/1.1\r\nHost: localhost\r\nContent-Length: 70000000\r\n\r\n")
        assert client.recv(12) == b"HTTP/1.1 413"
