"""What a reader makes of each train of a file."""

import datetime
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bulletin.timetables.records import PlanRecord, plausible_day
from vehicles.i18n import Message
from vehicles.reading.faults import Fault


@dataclass(frozen=True, slots=True)
class Entry:
    line: int
    data: dict[str, Any]
    """As much as could be read."""
    record: PlanRecord | None
    faults: Sequence[Fault]
    """Already placed in the file. Empty where there is a record."""
    place: Callable[[str], Message]
    """Where in the file a path of the record is."""

    def placed(self, faults: Sequence[Fault]) -> list[Fault]:
        return [Fault(self.place(str(fault.path)), fault.message) for fault in faults]

    @property
    def number(self) -> str:
        number = self.data.get("number")
        return number if isinstance(number, str) and number.isprintable() and len(number) <= 40 else ""

    def one_day(self, undated: datetime.date) -> datetime.date | None:
        """None for a period, or for a date that can't be read."""
        with suppress(ValueError):
            if not self.data.get("first_day"):
                return plausible_day(datetime.date.fromisoformat(str(self.data.get("date") or undated)))
        return None
