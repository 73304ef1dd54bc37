import re

import pytest

from tests.support.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


def test_the_readmes_check_prints_what_it_shows(site):
    command, shown = re.search(r"\$ bulletin (check .*?)\n(.*?)```", PAGES[0].read_text(), re.DOTALL).groups()
    verb, file, *options = command.split()
    printed = site.run(verb, ROOT / file, *options).stdout
    assert re.sub(r"\d{4}-\d\d-\d\d", "", printed) == re.sub(r"\d{4}-\d\d-\d\d", "", shown)
