"""What can be imported and exported. The page, REST and the commands serve every kind listed here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from bulletin.formats.sheets import Column, Format, Limits, write_sheet
from vehicles.i18n import Message

if TYPE_CHECKING:
    from bulletin.accounts.models import User
    from bulletin.accounts.roles import Ability
    from bulletin.journal.upserts import Changes

# Each of these modules has a `KIND`. They need Django, so they are imported only when asked for.
MODULES = {
    "vehicles": "bulletin.exchange.kinds.vehicles",
    "types": "bulletin.exchange.kinds.types",
    "sections": "bulletin.exchange.kinds.sections",
    "timetable": "bulletin.exchange.kinds.timetable",
}


@dataclass(frozen=True)
class Kind:
    title: Message
    summary: Message
    """A sentence or two on what a row is, shown above the form."""
    ability: Ability
    """Needed to import. Whoever may read may export."""
    page: str
    """The name of the URL at which the imported things are seen."""
    columns: Sequence[Column]
    """Those of the template."""
    limits: Limits
    load: Callable[[User | None, bytes | str, bool], Changes]
    """Takes the user, the content and `dry_run`. All or nothing; its faults name row and column."""
    rows: Callable[[], Iterable[Mapping[str, object]]]
    """What is stored, by the keys of the columns."""
    rare_columns: Callable[[], Sequence[Column]] = tuple
    """Those that an export needs beyond the template's, for what is stored now."""

    def template(self, format: Format) -> bytes:
        return write_sheet(self.columns, [], format)

    def export(self, format: Format) -> bytes:
        from bulletin.timetables.tables import one_moment

        # Behind a pooler, a cursor lives only as long as its transaction.
        with one_moment():
            return write_sheet([*self.columns, *self.rare_columns()], self.rows(), format)


def kind_named(name: str) -> Kind:
    kind: Kind = import_module(MODULES[name]).KIND
    return kind
