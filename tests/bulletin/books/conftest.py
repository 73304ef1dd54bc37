import pytest

from bulletin.books import changes
from tests.support.people import signed_in


@pytest.fixture
def draft(rules_manager):
    return changes.copy_book(rules_manager, "rfn")


@pytest.fixture
def manager(rules_manager):
    return signed_in(rules_manager)
