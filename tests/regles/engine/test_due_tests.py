import pytest

from regles.engine.brake_tests import Coupled, due_test
from regles.rulebooks import shipped_books

RULES = shipped_books()["rfn"].brake_tests


def coupled(words):
    """A capital is a working locomotive. After its letter, 0 is an isolated brake and 1 half a brake."""
    return [Coupled(ord(word[0]), word[0].isupper(), int(word[1:] or 2)) for word in words.split()]


@pytest.mark.parametrize(
    ("tested", "now", "events", "expected"),
    [
        ("", "L a b", [], ("complet", [1, 2, 3])),
        ("L a b", "L x y", [], ("complet", [1, 2, 3])),
        ("L a b", "L a b", ["lapsed"], ("complet", [1, 2, 3])),
        ("L a b c", "L a b c", [], None),
        ("L", "L", [], None),
        ("L a b c", "L a b", [], None),
        ("L a b c", "L", [], None),
        ("L a b c", "L a b0 c", [], None),
        ("L a b c", "L a x b c", [], ("partiel", [3, 5])),
        ("L a b c", "L a b c x0", [], ("partiel", [4, 5])),
        ("L a b1 c", "L a b c", [], ("partiel", [3, 4])),
        ("L a b c d", "L b c d a", [], ("partiel", [2, 5])),
        ("L a b c d0", "L a c d0", [], ("continuite", [3])),
        ("L a b c", "L a b c", ["cock_closed"], ("continuite", [4])),
        ("L a b0 c d", "L b0 c d", [], ("raccordement", [3])),
        ("L a b c", "M a b c", [], ("raccordement", [2])),
        ("L a b c", "L M a b c", [], ("raccordement", [3])),
        ("L", "L M", [], ("raccordement", [2])),
        ("L a b c d", "M a b d", [], ("continuite", [2, 4])),
    ],
)
def test_a_change_makes_its_test_due_on_the_right_vehicles(tested, now, events, expected):
    due = due_test(RULES, coupled(tested), coupled(now), events)
    assert (due and (due.kind, due.positions)) == expected


@pytest.mark.parametrize(("now", "kind"), [("L a b", "continuite"), ("L", "continuite"), ("L a b c", None)])
def test_a_book_may_ask_for_a_test_when_the_rear_is_set_down(now, kind):
    rules = RULES.model_copy(update={"taken_from_rear": RULES.cock_closed})
    due = due_test(rules, coupled("L a b c"), coupled(now))
    assert (due and due.kind) == kind


def test_only_a_test_as_thorough_will_do():
    due = due_test(RULES, coupled("L a b c"), coupled("L a c"))
    assert due.met_by == ["complet", "partiel", "continuite"]
    assert due.reason.render("en") == "Due because vehicles were taken from the middle."
