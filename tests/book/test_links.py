"""Every link within the built site leads to a file, and to an anchor that the file has."""

from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

from tools.chapters import ROOT, chapters, pages


def built(site, page):
    return (site / page.relative_to(ROOT)).with_suffix(".html")


@pytest.fixture(scope="module")
def soups(site):
    files = [site / "search.html", *(built(site, page) for page in pages())]
    return {file: BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser") for file in files}


def test_no_link_is_broken(soups):
    anchors = {
        file: {"", *(tag["id"] for tag in soup.select("[id]"))} for file, soup in soups.items()
    }
    broken = []
    for file, soup in soups.items():
        for tag in soup.select("a[href], link[href], [src]"):
            url = urlsplit(tag.get("href") or tag["src"])
            target = (file.parent / unquote(url.path)).resolve() if url.path else file
            if not url.scheme and not (
                target.is_file() and unquote(url.fragment) in anchors.get(target, {""})
            ):
                broken.append(f"{file.name}: {url.geturl()}")
    assert broken == []


def test_no_anchor_is_ambiguous(soups):
    for file, soup in soups.items():
        counts = Counter(tag["id"] for tag in soup.select("article [id]"))
        assert [name for name, count in counts.items() if count > 1] == [], file.name


def test_every_chapter_can_be_downloaded_both_ways(site, soups):
    for page in chapters():
        buttons = soups[built(site, page)].select(".dropdown-download-buttons a")
        names = [button["href"].rpartition("/")[2] for button in buttons]
        assert names == [f"{page.stem}.ipynb", f"{page.stem}.md"]


def test_every_figure_has_alt_text_that_is_not_its_file_name(soups):
    images = [image for soup in soups.values() for image in soup.select("article img")]
    assert images
    assert [image["src"] for image in images if image["src"].endswith(image["alt"])] == []


def test_markdown_tables_get_the_themes_style_and_scrolling_box(site, soups):
    tables = soups[site / "book" / "glossary.html"].select("article table")
    assert {table.parent["class"][0] for table in tables} == {"pst-scrollable-table-container"}


def test_the_top_of_the_site_leads_to_the_front_page(site):
    assert "book/intro.html" in (site / "index.html").read_text(encoding="utf-8")
