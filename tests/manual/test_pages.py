import re
from pathlib import Path

import pytest

from relxl.sheet.runtime.registry import functions

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DIALECT = re.compile(
    r"\b(?:mend(?:s|ed)?|cures?|vouch\w*|the (?:paper|slides?)|(?:a|one) (?:row|column|law) an? \w+)\b",
    re.IGNORECASE,
)


def text(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_function_names_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        linked = page.parent / target if target else page
        assert linked.exists()
        assert not anchor or anchor in anchors(linked)
    called = set(re.findall(r"\bREL_[A-Z_]*[A-Z]\b", text(page)))
    assert called <= set(functions())


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text(PAGES[0])] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_avoids_words_that_engineers_would_not_use(page):
    assert DIALECT.findall(" ".join(text(page).split())) == []
