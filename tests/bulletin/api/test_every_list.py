"""What every paged list in the schema inherits."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from bulletin.api.reference import openapi
from tests.support.rest import send

# Each draft looks up the version number that it would take. Drafts are few.
A_QUERY_A_DRAFT = {"rulebooks/"}
NOT_STORED = ["calculations/"]


def lists(world):
    for path, methods in openapi()["paths"].items():
        if "offset" in [each["name"] for each in methods.get("get", {}).get("parameters", [])]:
            yield world.address(path).removeprefix("/api/v1/")


def read(api, address):
    with CaptureQueriesContext(connection) as queries:
        response = send(api, "GET", address)
    assert response.status_code == 200, address
    return response.json()["count"], len(queries)


def test_more_rows_take_no_more_queries(api, world):
    before = {address: read(api, address) for address in lists(world)}
    world.grow()
    world.grow()
    after = {address: read(api, address) for address in before}
    assert {address for address in before if after[address][1] > before[address][1]} <= A_QUERY_A_DRAFT
    # A list that didn't grow proves nothing: have `World.grow` add to it.
    same = [address for address in before if address.count("/") == 1 and after[address][0] <= before[address][0]]
    assert same == NOT_STORED


def test_pages_follow_each_other_with_no_row_lost_or_repeated(api, world):
    world.grow()
    for address in lists(world):
        whole = send(api, "GET", f"{address}?limit=500").json()
        rows, following = [], f"/api/v1/{address}?limit={max(1, whole['count'] // 3)}"
        while following:
            page = api.get(following).json()
            rows, following = rows + page["results"], page["next"]
        assert (rows, len(rows)) == (whole["results"], whole["count"]), address
