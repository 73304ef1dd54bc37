import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.bulletin.issued.shift import YARDS, Agent
from tests.support.processes import kill
from tests.support.services import free_port, wait_for
from tests.support.stack import start_service

_STORED = """
import json
from bulletin.issued.models import Bulletin
from vehicles.numbers import key
trains = {each.reference: json.loads(each.content)["train"] for each in Bulletin.objects.all()}
consists = {name: [key(each["number"]) for each in train["vehicles"]] for name, train in trains.items()}
print(json.dumps({name: [train["number"], *consists[name]] for name, train in trains.items()}))
"""


@pytest.mark.parametrize(("installation", "trains_a_yard"), [("postgres_site", 5), ("site", 2)])
@pytest.mark.slow
def test_issuing_at_once_gives_no_duplicate_no_gap_and_a_whole_feed(request, installation, trains_a_yard):
    site = request.getfixturevalue(installation)
    outcome = json.loads(site.python(f"from tests.bulletin.issued.rush import rush; rush({trains_a_yard})"))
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


@pytest.mark.slow
@pytest.mark.parametrize(("installation", "count"), [("postgres_site", 50), ("site", 5)])
def test_agents_at_work_together_get_no_error_and_lose_nothing_when_the_server_is_killed(request, installation, count):
    site, port = request.getfixturevalue(installation), free_port()
    sessions = json.loads(site.python(f"from tests.bulletin.issued.shift import hire; hire({count})"))
    agents = [Agent(f"http://127.0.0.1:{port}", rank, session) for rank, session in enumerate(sessions)]

    def start():
        if installation == "postgres_site":
            return start_service(site, "web", port)
        return site.start("bulletin", "serve", "--port", port)

    def while_composing():
        return sum(agent.added for agent in agents) >= count

    def while_issuing():
        return sum(agent.reference is not None for agent in agents) >= count // 5

    server = start()
    with ThreadPoolExecutor(count) as pool:
        shifts = [pool.submit(agent.work) for agent in agents]
        for moment in (while_composing, while_issuing):
            wait_for(lambda due=moment: due() or any(each.done() and each.result() for each in shifts), moment.__name__)
            kill(server)
            assert not all(agent.reference for agent in agents)
            server = start()
    for shift in shifts:
        shift.result()

    stored = json.loads(site.python(_STORED))
    assert stored == {agent.reference: [agent.number, *agent.vehicles] for agent in agents}
    assert sorted(stored) == sorted(f"{YARDS[rank % 2]}-{rank // 2 + 1:06}" for rank in range(count))
    assert site.run("verify").stdout == f"Bulletins checked: {count}. No fault found.\n"
    assert [process.log.read_text() for process in site.processes if "Traceback" in process.log.read_text()] == []
