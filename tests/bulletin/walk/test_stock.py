"""Which vehicles of the register go to a device."""

from bulletin.register.changes import record_defect
from bulletin.walk import stock
from tests.support.people import signed_in
from tests.support.railway import european, locomotive_number, wagon_number


def test_a_small_register_goes_whole_with_the_defects_of_strangers(agent, railway):
    stranger = european(31806650001)
    record_defect(None, stranger, "brake")
    answer = signed_in(agent).get("/walk/stock/").json()
    held = answer["stock"]
    assert (len(held["vehicles"]), len(held["markings"]), held["defects"]) == (23, 2, {stranger: ["brake"]})
    assert "stock" not in signed_in(agent).get(f"/walk/stock/?has={answer['sha256']}").json()


def test_of_a_large_register_only_the_yards_own_vehicles_go(agent, train, monkeypatch):
    monkeypatch.setattr(stock, "MOST_HELD", 10)
    held = signed_in(agent).get("/walk/stock/").json()["stock"]
    assert set(held["vehicles"]) == {locomotive_number(), *map(wagon_number, range(1, 6))}
