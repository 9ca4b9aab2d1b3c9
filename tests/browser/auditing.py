"""Finding every kind of page, and what is wrong with each."""

import html
import re
from collections import defaultdict
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from django.urls import resolve

UPRIGHT = (768, 1024)
LANE, CENTRAL = "lanes.site.urls", "lanes.central.urls"

_AXE = Path(__file__).parents[2] / ".venv/node_modules/axe-core/axe.min.js"  # from `scripts/setup --dev`
_TOO_WIDE = """() => [...document.querySelectorAll("html, main")]
    .filter((box) => box.scrollWidth > box.clientWidth)
    .map((box) => `${box.localName} scrolls sideways`)"""
_GRAVE = """async () => (await axe.run({ resultTypes: ["violations"] })).violations.flatMap(({ id, nodes }) => nodes
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map((node) => `${id}: ${node.html.slice(0, 200)}`))"""
# axe's time goes with the number of elements, and a row that differs only in its words would fare the same.
_DROP_REPEATS = """() => {
    const shape = (each) => [each.localName, each.classList, each.getAttributeNames(), !each.textContent.trim(),
        [...each.children].map(shape)].join("|");
    for (const list of document.querySelectorAll("tbody, ul, ol, dl, nav, select, svg, svg g, .provinces, .charts")) {
        const seen = new Set();
        for (const row of [...list.children]) seen.has(shape(row)) ? row.remove() : seen.add(shape(row));
    }
}"""
_SHOW = """(text) => {
    const { title, body } = new DOMParser().parseFromString(text, "text/html");
    document.title = title;
    document.body.replaceWith(body);
}"""
_LINK = re.compile(r'<a\b[^>]*\bhref="(/(?!/)[^"#]*)')
_ASSET = re.compile(r'<(?:link|script)\b[^>]*\b(?:href|src)="([^"]*)')


def faults_of(page, *, may_prune=False):
    """Every rule runs. The driver brings axe in, so the page's content-security policy stays as it is."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(_AXE.read_text())
    too_wide = page.evaluate(_TOO_WIDE)
    if may_prune:
        page.evaluate(_DROP_REPEATS)
    return page.evaluate(_GRAVE) + too_wide


def linked_pages(page, starts, urlconf, known):
    """The route, address and text of one page for each route that links lead to, and that is not yet known."""
    urls, read = list(starts), set(known)
    for url in urls:
        path = urlsplit(url).path
        if not path.endswith("/"):  # a file
            continue
        if (route := resolve(path, urlconf).url_name) in read and url not in starts:
            continue
        read.add(route)
        answer = page.request.get(url)
        assert answer.status in (200, 403), url  # the main menu is the same for every role
        if answer.headers["content-type"].startswith("text/html"):
            text = answer.text()
            links = (urljoin(url, html.unescape(link)) for link in _LINK.findall(text))
            urls += (link for link in links if link not in starts)
            yield route if answer.ok else "refused", url, text


class Audit:
    def __init__(self):
        self.faults, self.routes = {}, set()

    def look(self, page, name, *, may_prune=False):
        if found := faults_of(page, may_prune=may_prune):
            self.faults[name] = found

    def visit(self, page, url):
        page.goto(url)
        self.look(page, url, may_prune=True)

    def follow_links(self, page, urlconf, *starts):
        """Pages with the same styles and scripts share one load, since a load and a cold axe cost the most."""
        alike = defaultdict(list)
        for route, url, text in linked_pages(page, starts, urlconf, self.routes):
            if route not in self.routes:
                self.routes.add(route)
                alike[tuple(_ASSET.findall(text))].append((url, text))
        for (first_url, _text), *others in alike.values():
            self.visit(page, first_url)
            for url, text in others:
                page.evaluate(_SHOW, text)
                self.look(page, url, may_prune=True)
