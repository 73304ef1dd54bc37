import json

import pytest


@pytest.mark.parametrize(("installation", "trains_a_yard"), [("postgres_site", 5), ("site", 2)])
def test_issuing_at_once_gives_no_duplicate_no_gap_and_a_whole_feed(request, installation, trains_a_yard):
    site = request.getfixturevalue(installation)
    outcome = json.loads(site.python(f"from tests.issued.rush import rush; rush({trains_a_yard})"))
    numbered = [f"{yard}-{number + 1:06}" for yard in ("MAN", "VIL") for number in range(2 * trains_a_yard)]
    assert outcome["stored"] == numbered

    clicks, second_clicks = outcome["answers"][: 2 * trains_a_yard], outcome["answers"][2 * trains_a_yard :]
    assert clicks == second_clicks

    for events in outcome["followed"]:
        assert [position for position, _, _ in events] == list(range(1, len(events) + 1))
        for first, second in clicks:
            story = [(reference, kind) for _, reference, kind in events if reference in (first, second)]
            told = [(first, "issued"), (first, "outdated"), (first, "superseded"), (second, "issued")]
            assert story in (told, told[:1] + told[2:])
    assert site.run("verify").stdout == f"Bulletins checked: {len(numbered)}. No fault found.\n"
