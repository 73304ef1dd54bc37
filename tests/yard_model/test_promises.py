import re

from tests.support.processes import ROOT

PAGE = (ROOT / "docs/promises.md").read_text()


def test_each_test_that_the_page_names_exists():
    named = re.findall(r"`(tests/[^`]*)::([^`]*)`", PAGE)
    assert named
    missing = [(file, name) for file, name in named if f"\ndef {name}(" not in (ROOT / file).read_text()]
    assert missing == []


def test_each_promise_names_a_test():
    promises = re.findall(r"^\|.*\| (?:Yes|No) \|.*", PAGE, re.MULTILINE)
    assert promises
    assert [row for row in promises if "::test_" not in row] == []
