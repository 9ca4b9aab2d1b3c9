"""Every relative link in the documentation leads somewhere, and every test that the clause tables name exists."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
CLAUSE_TABLES = sorted(page for page in ROOT.glob("docs/clauses/*.md") if page.name != "README.md")
LINK = re.compile(r"\[([^\[\]]*)\]\(([^()\s]+)(?:\s+\"[^\"]*\")?\)")


def name_of(page):
    return str(page.relative_to(ROOT))


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links_in(page):
    """The text, file and anchor of each that is relative."""
    for text, address in LINK.findall(prose_of(page)):
        if not (parts := urlsplit(address)).scheme:
            yield text, page.parent / unquote(parts.path) if parts.path else page, unquote(parts.fragment)


def anchors_in(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ +(.+?) *$", prose_of(page))
    slugs = [re.sub(r"[^\w\- ]", "", LINK.sub(r"\1", heading).lower()).replace(" ", "-") for heading in headings]
    return {f"{slug}-{n}" if (n := slugs[:place].count(slug)) else slug for place, slug in enumerate(slugs)}


def broken_links(page):
    return [
        text
        for text, file, anchor in links_in(page)
        if not file.exists() or (anchor and not (file.suffix == ".md" and anchor in anchors_in(file)))
    ]


def missing_tests(page):
    linked = [(text, file) for text, file, _anchor in links_in(page) if text.startswith("test_")]
    unlinked = re.findall(r"\btest_\w+", LINK.sub("", prose_of(page)))
    return unlinked + [
        name for name, file in linked if not (file.is_file() and f"\ndef {name}(" in file.read_text(encoding="utf-8"))
    ]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_relative_link_and_anchor_resolves(page):
    assert broken_links(page) == []


@pytest.mark.parametrize("page", CLAUSE_TABLES, ids=name_of)
def test_every_test_that_a_clause_names_is_in_the_file_linked(page):
    assert "[test_" in prose_of(page)
    assert missing_tests(page) == []


def test_what_is_broken_is_found(tmp_path):
    (tmp_path / "some.py").write_text("\ndef test_there():\n")
    (page := tmp_path / "page.md").write_text(
        "# A `B`: 安装\n## Again\n## Again\n```\n# code\n[fenced](nowhere)\n```\n"
        "[good](#a-b-安装) [second](page.md#again-1) [web](https://example.org/x) [code](#code) ![lost](lost.png)\n"
        "[test_there](some.py) [test_the](some.py) test_unlinked",
        encoding="utf-8",
    )
    assert (broken_links(page), missing_tests(page)) == (["code", "lost"], ["test_unlinked", "test_the"])
