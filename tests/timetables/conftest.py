import pytest

from tests.support.railway import store_lines, store_vehicles


@pytest.fixture
def railway(db):
    store_vehicles(wagons=40, locomotives=6)
    store_lines()
