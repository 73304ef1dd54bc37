"""The figures to type in the cab, and what becomes of them and of the speed if a brake fails."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from bulletin.issued.content import Contingency, Fact, Screen
from bulletin.issued.pdf.sheet import Sheet
from regles.engine.codes import Code
from regles.engine.failures import Failures, Group
from regles.engine.train_data import TrainData, kvb_caution, top_speed, train_data
from vehicles.i18n import Message
from vehicles.reading.fields import Exact

MOST_SECTIONS_NAMED = 3

_NO_FIGURE = Message("The rule book gives no figure for the dash. Follow the operator's instruction.")


def screens(sheet: Sheet) -> Iterator[Screen]:
    etcs, kvb = train_data(sheet.assessment)
    if etcs:
        facts = [
            (Message("Train category"), etcs.category),
            (Message("Length"), sheet.say(etcs.length_m, "m")),
            (Message("Brake percentage"), sheet.say(etcs.percent, "%")),
            (Message("Maximum speed"), sheet.say(etcs.speed_kmh, "km/h")),
            (Message("Axle load category"), sheet.say(etcs.axle_load_category)),
        ]
        yield _screen(sheet, "ETCS", facts, [_NO_FIGURE if None in etcs else None, _slower_sections(sheet)])
    if kvb:
        facts = [
            (Message("Maximum speed"), sheet.say(kvb.speed_kmh, "km/h")),
            (Message("Length"), sheet.say(kvb.length_m, "m")),
            (Message("Deceleration (m/s²)"), _coefficient(sheet, kvb.deceleration)),
        ]
        notes = [kvb_caution(sheet.assessment) if kvb.deceleration else _NO_FIGURE]
        yield _screen(sheet, "KVB", facts, notes if etcs else [*notes, _slower_sections(sheet)])


def _screen(sheet: Sheet, name: str, facts: Sequence[tuple[Message, str]], notes: Sequence[Message | None]) -> Screen:
    return Screen(
        name=name,
        facts=[Fact(label=sheet.say(label), value=value) for label, value in facts],
        notes=[sheet.say(note) for note in notes if note],
    )


def _coefficient(sheet: Sheet, deceleration: Exact | None) -> str:
    """With two decimals at least, as the cab has it: 0.70."""
    return sheet.say(None) if deceleration is None else sheet.column([Decimal(deceleration), Decimal("0.01")])[0]


def _slower_sections(sheet: Sheet) -> Message | None:
    """A speed that is reduced for the brakes doesn't lower the one that is typed, and is printed beside it."""
    assessment = sheet.assessment
    reduced = {found.section for found in assessment.findings if found.code is Code.SPEED_REDUCED}
    limits = [(row.section.name, row.speed_kmh or 0) for row in assessment.sections if row.section.name in reduced]
    if not limits:
        return None
    if len(limits) > MOST_SECTIONS_NAMED:
        return Message("The brakes allow less on {count} sections: see the restrictions.", count=len(limits))
    return Message("The brakes allow less: {limits}.", limits=_on_sections(limits))


def _on_sections(limits: Sequence[tuple[str, int]]) -> list[Message]:
    return [Message("{speed} km/h on {section}", speed=speed, section=name) for name, speed in limits]


def contingencies(sheet: Sheet, failures: Failures) -> Iterator[Contingency]:
    if failures.stopping:
        order = Message("Stop. Don't go on until the failure is declared and you have its answer.")
        yield Contingency(ranks=sheet.ranks(failures.stopping), order=sheet.say(order), stops=True)
    for group in failures.groups:
        order, cab = _order(sheet, group), _to_type(sheet, group.cab)
        yield Contingency(ranks=sheet.ranks(group.positions), order=sheet.say(order), cab=cab)


def _order(sheet: Sheet, group: Group) -> Message:
    """One speed for the whole route where that says it all, or where too many sections differ to be named."""
    planned = sheet.assessment
    rows = list(zip(planned.sections, group.speeds_kmh, strict=True))
    lowered = [(row.section.name, speed_kmh) for row, speed_kmh in rows if speed_kmh < (row.speed_kmh or 0)]
    if not lowered:
        limit = Message("same speeds")
    else:
        lowest_kmh = min(speed_kmh for _, speed_kmh in lowered)
        if max(group.speeds_kmh) <= lowest_kmh or len(lowered) > MOST_SECTIONS_NAMED:
            limit = Message("at most {speed} km/h", speed=lowest_kmh)
        else:
            limit = Message("at most {limits}", limits=_on_sections(lowered))
    if group.runs_as == planned.runs_as:
        return Message("Go on: {limit}.", limit=limit)
    return Message("Go on as {category}: {limit}.", category=group.runs_as, limit=limit)


def _to_type(sheet: Sheet, after: TrainData) -> str:
    before_kmh = top_speed(sheet.assessment) or 0
    etcs, kvb = after
    speed_kmh = min((each.speed_kmh or 0 for each in after if each), default=before_kmh)
    return sheet.joined(
        etcs and f"ETCS {sheet.say(etcs.percent, '%')}",
        kvb and f"KVB {_coefficient(sheet, kvb.deceleration)}",
        speed_kmh < before_kmh and sheet.say(speed_kmh, "km/h"),
    )
