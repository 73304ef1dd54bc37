"""A list by REST and by command: a question is a refusal that names its answer, and a column's answer is kept."""

import json

import pytest

from bulletin.accounts.roles import Role
from bulletin.accounts.tokens import create_token
from bulletin.exchange.models import ListLayout
from tests.bulletin.formats.lists.support import HEADER, LOAD, SPEED, TOTALS, TWO, grid, text
from tests.support.people import make_user, with_token
from tests.support.railway import LOCOMOTIVE, WAGON, locomotive_number
from tests.support.sheets import pdf, xls

UNCLEAR = text([line[:SPEED] for line in grid(header=[*HEADER[:LOAD], "Poids", *HEADER[LOAD + 1 :]])])
SECTION = {"name": "A-B", "forfaitaire": True, "down_permille": 5, "up_permille": 5, "speed_kmh": 100}
HEAD = {"number": "1", "rulebook": "rfn", "category": "MA100", "route": [SECTION]}


def send(api, content, query="", media_type="text/csv"):
    return api.post(f"/api/v1/imports/wagon-list/?{query}", content, media_type)


def test_by_rest_a_columns_meaning_is_remembered_and_a_figure_is_not(api):
    assert "answer=column-F=" in send(api, UNCLEAR).json()["detail"]
    assert send(api, UNCLEAR, "answer=column-F=load:t&answer=all-max_speed=100").status_code == 200
    assert "answer=all-max_speed=" in send(api, UNCLEAR).json()["detail"]
    columns = send(api, UNCLEAR, "answer=all-max_speed=90&explain=true").json()["columns"]
    assert columns[LOAD] == {"column": "F", "header": "Poids", "meaning": "load:t", "remembered": True}
    assert "Expected an answer" in send(api, UNCLEAR, "answer=colum-F=tare:t").json()["detail"]


def test_a_caller_who_only_reads_teaches_nothing(db):
    reader = with_token(create_token("reader", user=make_user(Role.READER)))
    assert send(reader, UNCLEAR, "answer=column-F=load:t&answer=all-max_speed=100").status_code == 200
    assert not ListLayout.objects.exists()


@pytest.mark.parametrize(("save", "media_type"), [(xls, "application/vnd.ms-excel"), (pdf, "application/pdf")])
def test_by_rest_what_is_left_out_is_named(api, save, media_type):
    answer = send(api, save(grid(), struck_rows=[2]), media_type=media_type).json()
    assert (len(answer["vehicles"]), TWO in answer["left_out"][0]) == (2, True)


def test_by_command_the_list_goes_behind_the_heads_working_locomotives(site, tmp_path):
    own = [{"number": locomotive_number(), "markings": LOCOMOTIVE}, {"number": "K 1", "load_kg": 0, "markings": WAGON}]
    (tmp_path / "list.csv").write_text(UNCLEAR)

    def check(*answers):
        options = [word for answer in answers for word in ("--answer", answer)]
        head = json.dumps({**HEAD, "vehicles": own})
        return site.run("check", "-", "--vehicles", tmp_path / "list.csv", "--format", "json", *options, stdin=head)

    assert (check().returncode, "--answer column-F=" in check().stderr) == (2, True)
    done = check("column-F=load:t", "all-max_speed=100")
    figures = json.loads(done.stdout)["totals"]
    assert ((figures["mass_t"], figures["length_m"], figures["braked_t"]), "not remembered" in done.stderr) == (
        TOTALS,
        True,
    )

    site.python("")
    assert check("column-F=load:t", "all-max_speed=100").returncode == 0
    assert (check("all-max_speed=100").returncode, check().returncode) == (0, 2)
