"""The rest of the first page: a topic to a row, with its name in the margin."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Paragraph, Spacer

from bulletin.formats.printing import INK, RULE, SMALL, STRONG, WIDTH, markup, style
from bulletin.issued.content import Briefing, Contingency, Marked
from bulletin.issued.pdf.parts import grid
from bulletin.issued.pdf.sheet import Sheet
from bulletin.issued.pdf.stretches import way_over
from bulletin.trains.coupling import due_at_reversal, is_one_person, name_of_test
from vehicles.i18n import Message, in_sequence

MARGIN_WIDTH = 31 * mm
TEXT_WIDTH = WIDTH - MARGIN_WIDTH - 4
# In a brief layout, a list of up to this many vehicles is still given whole.
MOST_LISTED = 6
MOST_SPEEDS = 12

NAME = style(9.5, bold=True)
TEXT = style(10)
MINOR = style(9)

ISOLATED, GOODS = Message("Isolated brakes"), Message("Dangerous goods")
ONE_BRAKE_ONLY = Message(
    "For one brake, once isolated; lower limits still hold. If a second fails, stop. Declare each by the QR code."
)
AS_PLANNED = Message("As planned at the issue. Each change of vehicles needs a new bulletin.")


def _topic(sheet: Sheet, name: Message, content: Sequence[Flowable]) -> Flowable:
    looks = [("LINEBELOW", (0, 0), (-1, -1), 0.5, RULE), ("LEFTPADDING", (0, 0), (0, 0), 0)]
    return grid([[sheet.text(name, NAME), list(content)]], [MARGIN_WIDTH, WIDTH - MARGIN_WIDTH], 2, *looks)


def for_driving(sheet: Sheet, briefing: Briefing, is_brief: bool) -> Iterator[Flowable]:
    """In a brief layout, like vehicles are given together by rank, and `in_full` lists them further on."""
    yield Spacer(0, 4)
    if speeds := _speeds_on_the_way(sheet):
        yield _topic(sheet, Message("Speeds"), [sheet.text(speeds, TEXT)])
    reversal = [(briefing.reversal, style(10, bold=True)), (due_at_reversal(sheet.assessment), TEXT)]
    if shown := [sheet.text(words, look) for words, look in reversal if words]:
        yield _topic(sheet, Message("Reversal"), shown)
    if sheet.assessment.makeup:
        yield _topic(sheet, ISOLATED, _vehicles(sheet, briefing.isolated, is_brief))
    yield _topic(sheet, _goods_title(sheet), _vehicles(sheet, briefing.goods, is_brief))
    if briefing.stops:
        lines = [*(sheet.text(line, TEXT) for line in briefing.stops), sheet.text(AS_PLANNED, SMALL)]
        yield _topic(sheet, Message("Set down, picked up"), lines)
    if briefing.contingencies:
        rows = [_contingency(sheet, each) for each in briefing.contingencies]
        table = _columns(rows, [38 * mm, TEXT_WIDTH - 86 * mm, 48 * mm])
        yield _topic(sheet, Message("If a brake fails"), [table, sheet.text(ONE_BRAKE_ONLY, SMALL)])
    yield _topic(sheet, Message("Not judged"), [sheet.text(" ".join(briefing.not_judged), MINOR)])


def _speeds_on_the_way(sheet: Sheet) -> str | None:
    """Where they differ, each with the sections in a row that it holds for."""
    runs = [list(rows) for _, rows in groupby(sheet.assessment.sections, lambda row: (row.speed_kmh, row.runs_as))]
    if sheet.is_refused or len(runs) == 1:
        return None
    if len(runs) > MOST_SPEEDS:
        return sheet.say(Message("They change {count} times: see the table of sections.", count=len(runs) - 1))
    names_index = len({run[0].runs_as for run in runs}) > 1
    limits = [sheet.joined(sheet.say(run[0].speed_kmh, "km/h"), names_index and run[0].runs_as) for run in runs]
    lines = [
        Message("{way}: {limit}.", way=way_over(run), limit=limit) for run, limit in zip(runs, limits, strict=True)
    ]
    return " ".join(map(sheet.say, lines))


def observations(sheet: Sheet, briefing: Briefing) -> Iterator[Flowable]:
    if briefing.observations:
        yield _topic(sheet, Message("Observations"), [sheet.text(line, MINOR) for line in briefing.observations])


def observations_elsewhere(sheet: Sheet, briefing: Briefing) -> Iterator[Flowable]:
    if count := len(briefing.observations):
        words = Message("{count} to read on the next page.", count=count)
        yield _topic(sheet, Message("Observations"), [sheet.text(words, STRONG)])


def in_full(sheet: Sheet, briefing: Briefing) -> Iterator[Flowable]:
    for name, listed in ((ISOLATED, briefing.isolated), (_goods_title(sheet), briefing.goods)):
        if len(listed) > MOST_LISTED:
            # A row for each few, so that a page can break between them.
            for start in range(0, len(listed), 20):
                yield _topic(sheet, name, _vehicles(sheet, listed[start : start + 20], is_brief=False))


def _goods_title(sheet: Sheet) -> Message:
    has_exceptional = any("exceptional" in each.as_entry() for each in sheet.assessment.train.vehicles)
    return Message("Dangerous goods and exceptional consignments") if has_exceptional else GOODS


def _vehicles(sheet: Sheet, listed: Sequence[Marked], is_brief: bool) -> list[Flowable]:
    if not listed:
        return [sheet.text(Message("None."), TEXT)]
    if is_brief and len(listed) > MOST_LISTED:
        alike: dict[str, list[int]] = {}
        for each in listed:
            alike.setdefault(each.what, []).append(each.rank)
        groups = [
            f"<b>{markup(sheet.say(Message('Rank {ranks}', ranks=sheet.ranks(ranks))))}</b> {markup(what)}."
            for what, ranks in alike.items()
        ]
        return [Paragraph(" ".join(groups), TEXT), sheet.text(Message("Their numbers are listed further on."), SMALL)]
    rows = [
        [
            sheet.text(Message("Rank {ranks}", ranks=str(each.rank)), style(10, bold=True)),
            sheet.text(each.number, TEXT),
            sheet.text(each.what, TEXT),
        ]
        for each in listed
    ]
    return [_columns(rows, [18 * mm, 34 * mm, TEXT_WIDTH - 52 * mm])]


def _contingency(sheet: Sheet, case: Contingency) -> list[Flowable]:
    order = sheet.text(case.order, style(10, bold=True))
    return [sheet.text(Message("Rank {ranks}", ranks=case.ranks), TEXT), order, sheet.text(case.cab, TEXT)]


def _columns(rows: Sequence[Sequence[Flowable]], widths: Sequence[float]) -> Flowable:
    """A row whose last cell is empty gives it to the one before."""
    spans = [("SPAN", (1, rank), (2, rank)) for rank, row in enumerate(rows) if not getattr(row[2], "text", True)]
    return grid(rows, widths, 0, ("RIGHTPADDING", (0, 0), (-1, -1), 5), ("BOTTOMPADDING", (0, 0), (-1, -1), 1), *spans)


def signing(sheet: Sheet) -> Iterator[Flowable]:
    """The brake test, then the signatures."""
    if sheet.particulars is None:
        return
    lines = [sheet.text(Message("No valid brake test."), STRONG)]
    if test := sheet.particulars.brake_test:
        words = Message(
            "Passed on {moment}: {test}. Applied by {one}; watched at the tail by {other}.",
            moment=sheet.moment(test.made_at),
            test=name_of_test(test.kind, test.names),
            one=test.applied_by,
            other=test.watched_by,
        )
        place = Message("Place: {place}.", place=test.place)
        lines = [sheet.text(in_sequence(words, place) if test.place else words, MINOR)]
        if is_one_person(test.applied_by, test.watched_by):
            lines.append(sheet.text(Message("One person both applied the brake and watched it."), NAME))
    yield _topic(sheet, Message("Brake test"), lines)
    if stamped := sheet.stamped:
        issued = Message(
            "Settings confirmed and bulletin issued by {actor} on {moment}.",
            actor=stamped.issued_by,
            moment=sheet.moment(stamped.issued_at),
        )
        boxes = [
            [sheet.text(Message("Signature of the yard agent"), NAME), sheet.text(issued, SMALL), Spacer(0, 7 * mm)],
            [sheet.text(Message("Signature of the driver"), NAME), sheet.text(Message("Name and time"), SMALL)],
        ]
        yield Spacer(0, 5)
        yield grid([boxes], [WIDTH / 2] * 2, 4, ("GRID", (0, 0), (-1, -1), 0.75, INK))
