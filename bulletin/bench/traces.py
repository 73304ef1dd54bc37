"""Coupler-force traces in a sheet: time in the first column, then a column of forces for each place. No Django."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from bulletin.formats.sheets import Amount, Limits, Line, at, cells, place, read_grid
from regles.physics.couplers import FORCE, MOST_SAMPLES, MOST_TRACES, TIME
from vehicles.i18n import Message
from vehicles.rating.terms import GRAVITY
from vehicles.reading.faults import Fault, InputError, quote, refusal

KEY = "traces"
LIMITS = Limits(rows=MOST_SAMPLES)
MOST_FAULTS = 50

_SECONDS = Amount("s", low=int(TIME.within[0]), high=int(TIME.within[1]))
_TONNES = Amount("t", low=int(FORCE.within[0]), high=int(FORCE.within[1]))
_KILONEWTONS = Amount("kN", low=int(FORCE.within[0] * GRAVITY), high=int(FORCE.within[1] * GRAVITY))
_BRACKETED = re.compile(r"(.*?)\s*[(\[\uff08]([^()\[\]]*)[)\]\uff09]")
# Taken for part of a name, these would be read as tonnes or seconds.
_UNREAD_UNITS = frozenset({"MN", "lb", "lbf", "kip", "kips", "min"})
_LAST_WORD = re.compile(r"(.*?)[\s_,/]+(?:(?:en|in) )?(\w+)")


class _Column:
    """Its header names it, and may end in a unit."""

    def __init__(self, header: Line, index: int, body: Sequence[Line]) -> None:
        self.index = index
        amounts = (_TONNES, _KILONEWTONS) if index else (_SECONDS,)
        units = {spelling: (amount, unit) for amount in amounts for spelling, unit in amount.spellings().items()}
        with at(place(header.number, index)):
            self.header = self.name = " ".join(cells.text(header.cell(index)).split())[: cells.LONGEST_WORDING]
            self.amount, self.unit = amounts[0], ""
            bracketed = _BRACKETED.fullmatch(self.header)
            if found := bracketed or _LAST_WORD.fullmatch(self.header):
                if known := units.get(found[2].strip().casefold()):
                    self.name, (self.amount, self.unit) = found[1] or self.header, known
                elif bracketed or found[2] in _UNREAD_UNITS:
                    names = [unit for amount in amounts for unit in amount.sizes()]
                    raise refusal(Message("{unit} is not one of the units {units}.", unit=quote(found[2]), units=names))
        self.mark = self.amount.decimal_mark([line.cell(index) for line in body], self.unit)

    def read(self, line: Line) -> float:
        with at(place(line.number, self.index, self.header)):
            value = float(self.amount(line.cell(self.index), self.unit, self.mark))
        return value / GRAVITY if self.amount is _KILONEWTONS else value


def read_traces(content: bytes | str) -> list[dict[str, Any]]:
    """A blank force is a sample that wasn't taken, never a zero. Titles above the header are passed over."""
    lines = list(read_grid(content, LIMITS))
    start = next((index for index, line in enumerate(lines) if len(line.cells) > 1), None)
    if start is None or not any(character.isalpha() for character in str(lines[start].cell(0) or "")):
        raise refusal(Message("Expected a header: the time, then the name of each place in the train."))
    header, body = lines[start], lines[start + 1 :]
    if len(header.cells) > MOST_TRACES + 1:
        raise refusal(Message("At most {most} traces can be laid together.", most=MOST_TRACES), place(header.number))
    time, *forces = (_Column(header, index, body) for index in range(len(header.cells)))
    points: list[list[list[float]]] = [[] for _ in forces]
    faults: list[Fault] = []
    last_s = None
    for line in body:
        try:
            if len(line.cells) > len(header.cells):
                raise refusal(Message("This column has no header."), place(line.number, len(line.cells) - 1))
            time_s = time.read(line)
            if last_s is not None and time_s <= last_s:
                message = Message("Expected more than {lower}, found {value}.", lower=last_s, value=time_s)
                raise refusal(message, place(line.number, 0, time.header))
            last_s = time_s
            for column, trace in zip(forces, points, strict=True):
                if line.cell(column.index) is not None:
                    trace.append([time_s, column.read(line)])
        except InputError as error:
            faults += error.faults
    faults = faults or [
        Fault(place(header.number, column.index, column.header), Message("A trace needs at least two samples."))
        for column, trace in zip(forces, points, strict=True)
        if len(trace) < 2
    ]
    if faults:
        raise InputError(faults[:MOST_FAULTS])
    return [{"place": column.name, "points": trace} for column, trace in zip(forces, points, strict=True)]


def write_traces(traces: Sequence[Mapping[str, Any]]) -> str:
    """As text for a form, which `read_traces` reads back."""

    def figure(value: float | None) -> str | None:
        # Never three decimals, which could be read as thousands.
        return None if value is None else re.sub(r"\.\d{3}$", r"\g<0>0", f"{value:.6f}".rstrip("0").rstrip("."))

    forces = [dict(trace["points"]) for trace in traces]
    times = sorted({time_s for trace in forces for time_s in trace})
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    writer.writerow(["t (s)", *(f"{trace['place']} (t)" for trace in traces)])
    writer.writerows([figure(time_s), *(figure(trace.get(time_s)) for trace in forces)] for time_s in times)
    return text.getvalue()
