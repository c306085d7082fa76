"""The manual's links lead somewhere."""

import re

import pytest
from markdown_it import MarkdownIt

from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "sample_runs" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.+)$", page.read_text())
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_named_files_exist(page):
    parser = MarkdownIt("gfm-like", {"linkify": False})
    inline = [child for token in parser.parse(page.read_text()) for child in token.children or ()]
    for link in filter(None, (each.attrs.get("href") or each.attrs.get("src") for each in inline)):
        if "://" not in link:
            name, _, anchor = parser.normalizeLinkText(link).partition("#")
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), link
    for code in (each.content for each in inline if each.type == "code_inline"):
        if re.fullmatch(r"(chromtui|procedures|hardware|screens|tests|benchmarks)/[a-z_/0-9-]+(\.py|/)", code):
            assert (ROOT / code).exists(), code


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[2:] if f"docs/{page.name}" not in readme] == []
