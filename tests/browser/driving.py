"""What a person does in the browser."""

import io

import pypdfium2
from PIL import Image, ImageColor
from playwright.sync_api import expect

expect.set_options(timeout=60_000)

SMALL_TARGETS = """() => [...document.querySelectorAll("a, button, summary, input:not([type=hidden])")]
    .map((control) => control.closest("label") ?? control)
    .filter((control) => control.checkVisibility())
    .filter((control) => Math.min(control.offsetWidth, control.offsetHeight) < 48)
    .map((control) => control.outerHTML)"""


def follow(control):
    """Tap what leads to another page, and wait for its styles and scripts: its text is there before they are."""
    with control.page.expect_event("load"):
        control.click()


def trace_is_drawn(kiosk):
    """Another thread draws it, so only its pixels tell that the band and the car are there."""
    colour = "(name) => getComputedStyle(document.documentElement).getPropertyValue(name)"
    wanted = {ImageColor.getrgb(kiosk.evaluate(colour, name)) for name in ("--band", "--ink")}
    for _look in range(100):
        picture = Image.open(io.BytesIO(kiosk.locator("#trace").screenshot())).convert("RGB")
        if wanted <= {colour for _count, colour in picture.getcolors(1 << 24)}:
            return True
    return False


def sign_in(page, url, username, password="demo"):
    page.goto(url)
    page.locator("[name=username]").fill(username)
    page.locator("[name=password]").fill(password)
    follow(page.locator("form.card button"))
    expect(page.locator("header.top")).to_be_visible()


def fill_vehicle(page, vehicle):
    for name, value in vehicle.items():
        if (name, value) == ("method", "motorcycle"):
            continue
        value = {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)
        field = page.locator(f"main [name={name}]")
        if field.count() > 1:
            page.locator(f"main [name={name}][value={value}]").check()
        else:
            field.fill(value)


def at_step(page, step):
    panel = page.locator(f"#panel[data-step={step}]")
    expect(panel).to_be_visible()
    return panel


def go_on(page, step):
    at_step(page, step).locator("button.primary").click()


def confirm_condition(page):
    at_step(page, "condition").locator("[data-check-all]").click()
    go_on(page, "condition")


def fill_checklist(page, driver, warmth="warm"):
    panel = at_step(page, "checklist")
    for box in panel.locator("[type=checkbox]").all():
        box.check()
    if warmth:
        panel.locator(f"[value={warmth}]").check()
    panel.locator("[name=driver]").fill(driver)


def fits(page):
    """Gloved fingers can hit everything, Stop is in reach, and nothing scrolls sideways."""
    assert page.evaluate(SMALL_TARGETS) == []
    expect(page.locator("#stop")).to_be_in_viewport(ratio=1)
    assert page.locator("main").evaluate("main => main.scrollWidth <= main.clientWidth")


def pdf_pages(page, url):
    sheets = pypdfium2.PdfDocument(io.BytesIO(page.request.get(url).body()))
    return ["".join(sheet.get_textpage().get_text_range().split()) for sheet in sheets]
