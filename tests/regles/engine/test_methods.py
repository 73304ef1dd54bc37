"""A method that the rest of the program has never seen is served by all of it. It follows the manual's recipe."""

from dataclasses import dataclass

import pytest

from bulletin.books.baremes import baremes
from bulletin.issued.pdf import draft_pdf
from regles.engine import Book, assess
from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.counting import RegimePlan
from regles.engine.figures import Citation, PercentFigure
from regles.engine.holding import hold
from regles.engine.incidents import after_isolation
from regles.engine.margin import spare_brakes
from regles.engine.methods.baremes import Bareme
from regles.engine.methods.categories import Category
from regles.engine.methods.interface import Judge, Method
from regles.engine.remedies import find_remedies
from regles.engine.result import SectionResult
from regles.rulebooks import shipped_books
from tests.support.bulletins import pdf_pages
from tests.support.notation import document, read
from vehicles.i18n import Message
from vehicles.reading.fields import Strict
from vehicles.reading.validation import validate

RFN = shipped_books()["rfn"]
SOUND = "loco 100t G=100, 4 × wagon 100t G=100 screw=20"


class FlatRules(Strict):
    categories: dict[str, Category]
    regime: Citation
    percent: PercentFigure


class FlatJudge(Judge):
    def __init__(self, formation, rules):
        self.formation, self.rules = formation, rules

    def breaches(self):
        return []

    def judge_section(self, section, speed_kmh, findings):
        balance, percent = Balance(self.formation.totals.mass_t, self.formation.braked_t), self.rules.percent
        need_t = balance.need(percent.value)
        working = balance.working(percent.value, need_t)
        if need_t > balance.available_t:
            findings.add(Code.BRAKING_INSUFFICIENT, working, percent, section=section)
            speed_kmh = None
        return SectionResult(section, "forfaitaire", speed_kmh, need_t, balance.available_t, [working], "flat")


@dataclass
class Flat(Method):
    key = "flat"
    note_on_bulletin = Message("One percentage serves everywhere.")
    book: Book
    rules: FlatRules

    @property
    def categories(self):
        return self.rules.categories

    def brakings(self, category):
        return ("G",)

    def regime_plan(self, braking, totals):
        return RegimePlan("G", "G", self.rules.regime)

    def judge(self, formation):
        return FlatJudge(formation, self.rules)

    def baremes(self, stopping_distances_m):
        return [Bareme(Message("Flat"), Message("Read it."), [Message("t"), Message("%")], [[100, 60]])]


class FlatBook(Book):
    flat: FlatRules | None = None


@pytest.fixture
def flat_train(monkeypatch):
    """Under a book that asks for 60 % everywhere, and has no other method."""
    monkeypatch.setattr("regles.engine.book.METHODS", (Flat,))
    cited = {"source": "project", "basis": "O"}
    category = {"title": {"fr": "Plat", "en": "Flat"}, "speed": {"value": 90, "unit": "km/h", **cited}}
    rules = {"categories": {"flat": category}, "regime": cited, "percent": {"value": 60, "unit": "%", **cited}}
    book = validate(FlatBook, RFN.as_data() | {"indices": None, "flat": rules})

    def make(vehicles):
        train = read(document(vehicles, "MA100", "level down=30"))
        train.book, train.category = book, "flat"
        return train

    return make


def test_it_gives_a_verdict_and_a_margin(flat_train):
    assessment = assess(flat_train(SOUND))
    assert (assessment.verdict, assessment.speed_kmh, spare_brakes(assessment)) == ("compliant", 90, 2)


def test_it_gets_remedies(flat_train):
    refused = assess(flat_train("loco 100t G=70, wagon 100t G=10, wagon 100t G=70"))
    assert [remedy.order for remedy in find_remedies(refused)] == [[1, 3]]


def test_it_answers_an_incident_and_leaves_holding_undecided(flat_train):
    train = flat_train(SOUND)
    assert [after_isolation(train, lost, 0).kind for lost in ([2, 3], [2, 3, 4])] == ["continue", "rescue"]
    assert hold(train.book, train.vehicles[1:], 5).kind == "undecided"


def test_it_is_printed(flat_train):
    train = flat_train(SOUND)
    assert [str(grid.title) for grid in baremes(train.book)] == ["Flat"]
    assert "One percentage serves everywhere." in "".join(pdf_pages(draft_pdf(assess(train), "en")))
