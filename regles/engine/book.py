"""A rule book. The engine knows kinds of rule; the book says which apply, and with what figures."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, StringConstraints, model_validator

from regles.engine.cab_rules import EtcsRules, KvbRules
from regles.engine.figures import BASES, Citation, HoursFigure, LowerIsStricter, Wording
from regles.engine.methods.by_axles.method import ByAxles
from regles.engine.methods.by_axles.schema import AxleRules
from regles.engine.methods.by_hauled_weight.method import ByHauledWeight
from regles.engine.methods.by_hauled_weight.schema import GoodsRules
from regles.engine.methods.by_index.method import ByIndex
from regles.engine.methods.by_index.schema import IndexRules
from regles.engine.methods.by_tables.method import ByTables
from regles.engine.methods.by_tables.schema import PercentageRules
from regles.engine.methods.categories import Category
from regles.engine.methods.interface import Method
from regles.engine.rules.composition import CompositionRules
from regles.engine.rules.dangerous_goods import DangerousGoodsRules
from regles.engine.rules.general import GeneralRules
from regles.engine.rules.left_open import LeftToOperator
from regles.engine.rules.line_classes import LineClassRules
from regles.engine.tables import Tables
from vehicles.i18n import Message, phrase
from vehicles.reading.exact_json import child_path
from vehicles.reading.faults import Fault, InputError, quote
from vehicles.reading.fields import Identifier, Name, Strict

Status = Literal["historical", "indicative", "official", "draft", "validated"]
BrakeTestKind = Literal["complet", "partiel", "continuite", "raccordement"]
TestDue = Literal["complet", "partiel", "continuite", "raccordement", "none"]

METHODS = (ByIndex, ByHauledWeight, ByAxles, ByTables)
"""Each has a field of `Book`, named by its `key`. Categories are offered in this order."""

SWITCHED_PARTS = ("composition", "line_classes", "dangerous_goods", "etcs", "kvb")
"""The fields of `Book` that any book may have or leave out, whatever its methods."""

STATUSES: dict[Status, Message] = {
    "historical": Message("historical"),
    "indicative": Message("indicative"),
    "official": Message("from an official text"),
    "draft": Message("draft"),
    "validated": Message("validated by the operator"),
}


class DueFigure(Citation):
    value: TestDue
    unit: Literal["test"]


class TestNames(Strict):
    """The kinds of test that a book knows, each under its own name."""

    complet: Wording = Field(title=phrase("The test that watches every brake"))
    partiel: Wording | None = Field(default=None, title=phrase("The test that watches those added, and the last"))
    continuite: Wording | None = Field(default=None, title=phrase("The test that watches the last brake"))
    raccordement: Wording | None = Field(default=None, title=phrase("The test that watches the first behind the join"))


class BrakeTestRules(Strict):
    longest_stand: LowerIsStricter[HoursFigure] = Field(title=phrase("A test lapses after"))
    formed: DueFigure = Field(title=phrase("The train was formed, or its test lapsed"))
    added: DueFigure = Field(title=phrase("Vehicles were added"))
    taken_from_middle: DueFigure = Field(title=phrase("Vehicles were taken from the middle"))
    cock_closed: DueFigure = Field(title=phrase("A cock was closed and reopened"))
    taken_from_head: DueFigure = Field(title=phrase("Vehicles were taken from the head"))
    locomotive_changed: DueFigure = Field(title=phrase("A locomotive was changed or added"))
    taken_from_rear: DueFigure = Field(title=phrase("Vehicles were taken from the rear only"))
    kinds: TestNames | None = Field(default=None, title=phrase("The book's own kinds, in place of the usual four"))

    @model_validator(mode="after")
    def _asks_for_its_own_kinds(self) -> Self:
        faults = [
            Fault(f"{name}.value", Message("The book has no such kind of test. Name it among its kinds first."))
            for name, figure in self
            if self.kinds and isinstance(figure, DueFigure) and figure.value != "none"
            if getattr(self.kinds, figure.value) is None
        ]
        if faults:
            raise InputError(faults)
        return self


class Book(Strict):
    format: Literal[1]
    id: Annotated[str, StringConstraints(max_length=40, pattern=r"^[a-z0-9][a-z0-9-]*$")]
    version: Identifier
    status: Status
    validated_by: Name | None = None
    title: Wording = Field(title=phrase("Name"))
    about: Wording = Field(title=phrase("What it rests on and omits"))
    country: Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}$")] | None = Field(
        default=None, title=phrase("Country, as FR, for the international sheet")
    )
    sources: dict[Identifier, Wording] = Field(min_length=1, max_length=100, title=phrase("Sources"))
    general: GeneralRules = Field(title=phrase("Every train"))
    composition: CompositionRules | None = Field(default=None, title=phrase("Composition of every train"))
    line_classes: LineClassRules | None = Field(default=None, title=phrase("Line classes"))
    dangerous_goods: DangerousGoodsRules | None = Field(default=None, title=phrase("Dangerous goods"))
    axles: AxleRules | None = Field(default=None, title=phrase("Trains judged by axles"))
    goods: GoodsRules | None = Field(default=None, title=phrase("Trains judged by hauled weight"))
    indices: IndexRules | None = Field(default=None, title=phrase("Trains judged by index"))
    percentages: PercentageRules | None = Field(default=None, title=phrase("Trains judged by tables of percentages"))
    left_to_operator: LeftToOperator | None = Field(default=None, title=phrase("Left to the operator"))
    brake_tests: BrakeTestRules = Field(title=phrase("Brake tests"))
    etcs: EtcsRules | None = Field(default=None, title=phrase("Figures for ETCS"))
    kvb: KvbRules | None = Field(default=None, title=phrase("Figures for KVB"))
    tables: Tables = Field(default_factory=Tables, title=phrase("Tables"))

    @model_validator(mode="after")
    def _refers_to_what_it_has(self) -> Self:
        faults = [*self._category_faults(), *self._unread_tables()]
        faults += [fault for method in self.methods for fault in method.faults()]
        for path, citation in citations(self):
            if citation.source not in self.sources:
                message = Message(
                    "The source {source} is not among the book's: {known}.",
                    source=quote(citation.source),
                    known=list(self.sources),
                )
                faults.append(Fault(f"{path}.source", message))
        if faults:
            raise InputError(faults)
        return self

    def _category_faults(self) -> Iterator[Fault]:
        seen: set[str] = set()
        for method in reversed(self.methods):
            for name in method.categories:
                if name in seen:
                    yield Fault(f"{method.key}.categories.{name}", Message("This category is defined twice."))
                seen.add(name)
        if not seen:
            yield Fault("", Message("A rule book needs at least one category."))
        served = self.forfait_categories
        for index, table in enumerate(self.tables.forfait):
            if table.category not in served:
                message = Message("The book has no category {name} judged by weight.", name=quote(table.category))
                yield Fault(f"tables.forfait[{index}].category", message)

    def _unread_tables(self) -> Iterator[Fault]:
        """A table that no train is held to would give a false comfort."""
        for kind, tables in (("rise", self.tables.rise), ("line", self.tables.line)):
            if tables and kind not in self.table_kinds:
                message = Message("Only a book that judges by tables of percentages reads such a table.")
                yield Fault(f"tables.{kind}[0]", message)

    @property
    def table_kinds(self) -> list[str]:
        """The keys of `tables` that some method of this book reads."""
        unread = set() if self.forfait_categories else {"forfait"}
        if not any(method.reads_rise_and_line_tables for method in self.methods):
            unread |= {"rise", "line"}
        return [kind for kind in Tables.model_fields if kind not in unread]

    @property
    def methods(self) -> list[Method]:
        """The ways of judging that this book uses."""
        return [kind(self, rules) for kind in METHODS if (rules := getattr(self, kind.key))]

    def method(self, category: str) -> Method:
        for kind in METHODS:
            if (rules := getattr(self, kind.key)) and category in rules.categories:
                return kind(self, rules)
        raise KeyError(category)

    @cached_property
    def categories(self) -> dict[str, Category]:
        return {name: category for method in self.methods for name, category in method.categories.items()}

    @property
    def forfait_categories(self) -> list[str]:
        """Those that a forfaitaire table can serve."""
        return [name for method in self.methods for name in method.categories if method.forfait_percents(name)]

    def judges_as_goods(self, category: str) -> bool:
        """Kept for programs written against 1.0.0. Ask `method(category)` instead."""
        return self.goods is not None and category in self.goods.categories

    @property
    def label(self) -> Message:
        """What every screen and bulletin shows: rfn v2 (indicative)."""
        return Message("{book} v{version} ({status})", book=self.id, version=self.version, status=STATUSES[self.status])

    def cite(self, citation: Citation, language: str) -> str:
        source = self.sources[citation.source].render(language)
        place = f", {citation.at}" if citation.at else ""
        return f"{source}{place} [{citation.basis}] {BASES[citation.basis].render(language)}"


def citations(value: object, path: str = "") -> Iterator[tuple[str, Citation]]:
    """Every rule, figure and table under a part of a book, with its path."""
    if isinstance(value, Citation):
        yield path, value
    elif isinstance(value, BaseModel):
        for name in type(value).model_fields:
            yield from citations(getattr(value, name), child_path(path, name))
    elif isinstance(value, (dict, list)):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from citations(item, child_path(path, step))
