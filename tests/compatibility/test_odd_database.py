"""`odd/1.0.0.sqlite3.gz` holds what that release accepted and later ones judge otherwise.

Wagon 50 is registered with dots, and wagon 20 with dots and without; all three rows have a brake defect. Wagon 51
brakes less loaded than empty. Three trains have a bulletin: `spelled out` repeats a wagon's registered markings,
`steps swapped` has wagon 51, and `twice` has one wagon under two spellings. A plan has wagon 50, with dots.
"""

import gzip
import json
from pathlib import Path

import pytest

from tests.support.railway import wagon_number

LOOK = """
import json
import time_machine
from bulletin.issued.states import listed, with_states
from bulletin.journal.recording import history
from bulletin.timetables.models import Plan
from tests.support.railway import wagon_number
from vehicles import models, register
# On the day of its bulletins, before they end.
time_machine.travel(listed().first().issued_at.timestamp()).start()
keys = [wagon_number(20), wagon_number(50)]
print(json.dumps({
    "states": {each.bulletin.train_number: each.state for each in with_states(listed())},
    "defects": [register.look_up(keys)[key].defects for key in keys],
    "rows": [models.Vehicle.objects.count(), models.Defect.objects.count(), history("vehicle", keys[1]).count()],
    "planned": Plan.objects.get().vehicle_keys.split()[1],
}))
"""


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_its_bulletins_verify_and_its_defects_follow_their_numbers(site, database, request, tmp_path):
    stored = Path(__file__).with_name("odd") / "1.0.0.sqlite3.gz"
    (site.folder / "bulletin.sqlite3").write_bytes(gzip.decompress(stored.read_bytes()))
    if database == "postgresql":
        assert site.run("backup", tmp_path / "file").returncode == 0
        site = request.getfixturevalue("postgres_site")
        assert site.run("restore", "--nothing-lost", tmp_path / "file").returncode == 0
    assert json.loads(site.python(LOOK)) == {
        "states": {"spelled out": "valid", "steps swapped": "outdated", "twice": "outdated"},
        "defects": [["brake"], ["brake"]],
        "rows": [26, 3, 2],
        "planned": wagon_number(50),
    }
    assert site.run("verify").stdout == "Bulletins checked: 3. No fault found.\n"
