"""The shell of docs/rest.md, as it is printed, against a real server."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from bulletin.api.reference import openapi
from tests.support.bulletins import pdf_pages
from tests.support.processes import ROOT

MANUAL = (ROOT / "docs" / "rest.md").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_walk_leads_from_a_token_to_a_valid_pdf(site, tmp_path):
    walk = re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL)
    script = "\n".join([f'bulletin() {{ "{sys.executable}" -m bulletin "$@"; }}', *walk])
    environment = {**site.environment, "SITE": site.serve().url, "no_proxy": "127.0.0.1"}
    done = subprocess.run(["sh", "-ec", script], env=environment, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

    result, bulletin, feed = (
        json.loads((tmp_path / f"{name}.json").read_text()) for name in ("result", "bulletin", "feed")
    )
    assert (result["verdict"], result["totals"]["mass_t"]) == ("compliant", 194)
    assert bulletin["result"]["totals"] == result["totals"]
    assert [(event["kind"], event["reference"]) for event in feed["events"]] == [("issued", "VIL-000001")]
    assert done.stdout.endswith("valid\n")
    assert "VIL-000001" in pdf_pages((tmp_path / "bulletin.pdf").read_bytes())[0]


def test_every_address_in_the_table_is_served():
    table = MANUAL.partition("## Where things are")[2].partition("\n## ")[0]
    named = {re.sub(r"[A-Z]+", "*", each) for each in re.findall(r"`(?:[A-Z]+ )?([a-z][\w/-]*/)[`?]", table)}
    served = {re.sub(r"{\w+}|(?<=ports/)vehicles", "*", path.removeprefix("/api/v1/")) for path in openapi()["paths"]}
    assert len(named) > 20
    assert named - served == set()
