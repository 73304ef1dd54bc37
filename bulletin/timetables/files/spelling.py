"""Names as a planner types them in a sheet, set against those that are stored."""

import datetime
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from bulletin.accounts.models import Yard
from bulletin.timetables.files.shorthand import with_types
from bulletin.timetables.models import Plan
from bulletin.timetables.tables import one_moment
from regles import library
from regles.models import LineSection, Route
from vehicles.i18n import Message
from vehicles.models import VehicleType


class _Names:
    """A name that is stored as typed is itself. Another is the one stored name that differs only in case or spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._alike: dict[str, list[str]] = {}
        for name in self._exact:
            self._alike.setdefault(_letters(name), []).append(name)

    def __call__(self, typed: Any) -> Any:
        if not isinstance(typed, str) or typed in self._exact:
            return typed
        alike = self._alike.get(_letters(typed), [])
        return alike[0] if len(alike) == 1 else typed


def _letters(name: str) -> str:
    return "".join(name.split()).casefold()


class Speller:
    """Make one for each file."""

    def __init__(self) -> None:
        self.type_codes = set(VehicleType.objects.values_list("code", flat=True))

    @cached_property
    def _names(self) -> dict[str, _Names]:
        books = library.books_in_force(datetime.date.max)
        codes = LineSection.objects.values_list("code", "reverse_code")
        return {
            "rulebook": _Names(books),
            "category": _Names(category for book in books.values() for category in book.categories),
            "yard": _Names(Yard.objects.values_list("code", flat=True)),
            "route": _Names(Route.objects.values_list("code", flat=True)),
            "section": _Names(code for pair in codes for code in pair if code),
            "type": _Names(self.type_codes),
        }

    def respell(self, data: dict[str, Any]) -> None:
        """`RFN`, `MA 100` and `vlb` become `rfn`, `MA100` and `VLB`."""
        for key in data.keys() & {"rulebook", "category", "yard", "route"}:
            data[key] = self._names[key](data[key])
        if isinstance(data.get("route"), list):
            data["route"] = list(map(self._names["section"], data["route"]))
        data["vehicles"] = [
            {**each, "type": self._names["type"](each["type"])} if "type" in each else each for each in data["vehicles"]
        ]

    def vehicles(self, entry: dict[str, Any]) -> dict[str, Any]:
        """An entry of `shorthand.consist`, with a type's code where it names one."""
        as_a_type = self._names["type"](entry.get("number"))
        typed = with_types(entry | {"number": as_a_type} if as_a_type else entry, self.type_codes)
        return typed | {"type": self._names["type"](typed["type"])} if "type" in typed else typed

    @cached_property
    def _with_zeros(self) -> dict[str, str]:
        """Planned numbers that start with a zero, by what a spreadsheet leaves of them, if that is not planned."""
        planned = Plan.objects.current().order_by()
        padded = planned.filter(number__startswith="0").values_list("number", flat=True).distinct()
        found = {number.lstrip("0"): number for number in padded if number.isdigit()}
        with one_moment():
            for number in planned.values_list("number", flat=True).distinct().iterator() if found else ():
                found.pop(number, None)
        return found

    def doubt_about(self, number: str | None) -> Message | None:
        if number not in self._with_zeros or number is None:
            return None
        return Message(
            "Is this train {padded}, whose zero the spreadsheet dropped? Then format the column as text and type it "
            "again. If {number} is another train, add its first plan by REST or as JSON Lines.",
            padded=self._with_zeros[number],
            number=number,
        )
