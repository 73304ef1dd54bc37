"""What a book's text leaves to the operator. Every result names it, until the operator's copy has a rule on it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from regles.engine.codes import Code
from regles.engine.figures import Citation
from regles.engine.findings import Breach
from vehicles.i18n import Message, phrase
from vehicles.reading.fields import Strict

if TYPE_CHECKING:
    from regles.engine.book import Book


class LeftToOperator(Strict):
    regimes: Citation | None = Field(
        default=None, title=phrase("The mixing of G and P, until the book has a rule on regimes")
    )
    unbraked_run: Citation | None = Field(
        default=None, title=phrase("Unbraked vehicles in a row, until the book's composition rules limit them")
    )
    holding: Citation | None = Field(
        default=None, title=phrase("Holding a standing train, until the book has a holding table")
    )


def open_points_are_named(book: "Book", left: LeftToOperator, has_rule_on_regimes: bool) -> Iterator[Breach]:
    """One warning names all that the book leaves to the operator and has no rule on."""
    composition = book.composition
    points = [
        (left.regimes, has_rule_on_regimes, Message("the mixing of G and P")),
        (left.unbraked_run, composition and composition.unbraked_run, Message("unbraked vehicles in a row")),
        (left.holding, book.tables.holding, Message("holding a standing train")),
    ]
    if still_open := [(citation, name) for citation, is_ruled, name in points if citation and not is_ruled]:
        message = Message(
            "Not judged, since the rule book leaves it to the operator: {points}. Follow the operator's own rules.",
            points=[name for _, name in still_open],
        )
        yield Breach(Code.LEFT_TO_OPERATOR, message, still_open[0][0])
