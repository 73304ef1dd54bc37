"""The composer without a browser."""

import pytest

from tests.support.people import signed_in


class Desk:
    """An agent's composer, driven as htmx drives it."""

    def __init__(self, user):
        self.user, self.client = user, signed_in(user)

    def get(self, train, page="", **query):
        return self.client.get(f"{train.get_absolute_url()}{page}", query)

    def post(self, train, page, **data):
        """On the latest revision, unless another is given. The train is read again afterwards."""
        train.refresh_from_db()
        data = {"revision": train.revision, **data}
        response = self.client.post(f"{train.get_absolute_url()}{page}/", data, headers={"HX-Request": "true"})
        train.refresh_from_db()
        return response

    def do(self, train, word, position=None, **data):
        train.refresh_from_db()
        return self.post(train, "act", do=f"{word}:{train.vehicles[position - 1]['id']}" if position else word, **data)

    def set(self, train, position, **changes):
        """Open a vehicle's form, change these fields and save."""
        train.refresh_from_db()
        page = f"vehicles/{train.vehicles[position - 1]['id']}"
        form = self.get(train, f"{page}/").context["form"]
        shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
        return self.post(train, page, **{**shown, **changes})


@pytest.fixture
def desk(agent):
    return Desk(agent)
