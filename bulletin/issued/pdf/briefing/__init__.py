"""What the driver must know, put into words once for the paper and the phone."""

from collections.abc import Iterator

from bulletin.issued.content import Briefing, Fact, KeptStop, Marked, Restriction
from bulletin.issued.pdf.briefing import cab, needs, unjudged
from bulletin.issued.pdf.sheet import Sheet
from regles.engine.codes import Code, Trait
from regles.engine.counting import Counted
from regles.engine.failures import Failures
from regles.engine.findings import Finding
from regles.engine.rules.line_classes import ABOVE_EVERY_CLASS
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import DEVICES

BRAKE_STATES = {"isolated": Message("brake isolated"), "half": Message("half the brake isolated")}
_UNBRAKED = Message("counts as unbraked")


def briefing_of(sheet: Sheet, failures: Failures | None) -> Briefing:
    """A refused train has no `failures`, and is given nothing to drive by."""
    assessment = sheet.assessment
    varies = any(row.speed_kmh != assessment.speed_kmh for row in assessment.sections)
    speed_label = Message("Lowest limit: see each section") if varies else Message("Maximum speed")
    limits = [found for found in assessment.findings if _limits_speed(sheet, found)]
    return Briefing(
        runs_as=_runs_as(sheet),
        speed=Fact(label=sheet.say(speed_label), value=sheet.say(assessment.speed_kmh, "km/h")),
        need=None if sheet.is_refused else needs.tightest_need(sheet),
        restrictions=list(dict.fromkeys(_restriction(sheet, found) for found in limits)),
        totals=_totals(sheet),
        screens=[] if sheet.is_refused else list(cab.screens(sheet)),
        reversal=_reversal(sheet),
        isolated=list(_isolated(sheet)),
        goods=list(_goods(sheet)),
        stops=[
            line for stop in (sheet.particulars.stops if sheet.particulars else ()) for line in _stop_lines(sheet, stop)
        ],
        contingencies=list(cab.contingencies(sheet, failures)) if failures else [],
        sections=[needs.section_line(sheet, row) for row in assessment.sections],
        observations=list(dict.fromkeys(_observations(sheet))),
        not_judged=list(dict.fromkeys(map(sheet.say, unjudged.not_judged(assessment)))),
    )


def _runs_as(sheet: Sheet) -> Fact:
    assessment = sheet.assessment
    planned = assessment.train.category
    runs_as, note = assessment.runs_as or planned, None
    if len({row.runs_as for row in assessment.sections}) > 1 and not sheet.is_refused:
        note = Message("the lowest on the route; planned as {category}", category=planned)
    elif runs_as != planned:
        note = Message("planned as {category}", category=planned)
    return Fact(label=sheet.say(Message("Runs as")), value=runs_as, note=sheet.joined(note))


def _limits_speed(sheet: Sheet, finding: Finding) -> bool:
    """A temporary limit changes no verdict, but is as binding. A refused train is shown no speed in large type."""
    return not sheet.is_refused and Trait.LIMITS_SPEED in finding.code.traits


def _restriction(sheet: Sheet, finding: Finding) -> Restriction:
    """The reason names the speed that was missed, which must not be read in large type."""
    sentence, parts = sheet.say(finding.message), [finding.message]
    if finding.code is Code.VEHICLE_SPEED:
        order = Message("At most {speed} km/h, for a slower vehicle.", speed=finding.message.figures["speed"])
        return Restriction(order=sheet.say(order), reason=sentence)
    for part in parts:
        if "reason" in part.figures and sentence.endswith(reason := sheet.say(part.figures["reason"])):
            return Restriction(order=sentence.removesuffix(reason).strip(), reason=reason)
        parts += [figure for figure in part.figures.values() if isinstance(figure, Message)]
    return Restriction(order=sentence, reason="")


def _totals(sheet: Sheet) -> list[Fact]:
    assessment, figures = sheet.assessment, sheet.assessment.totals()
    facts: list[tuple[Message, object]] = [
        (Message("Vehicles"), figures["vehicles"]),
        (Message("Axles"), figures["axles"]),
        (Message("Length"), sheet.say(figures["length_m"], "m")),
        (Message("Hauled mass"), sheet.say(figures["hauled_mass_t"], "t")),
        (Message("Total mass"), sheet.say(figures["mass_t"], "t")),
        (Message("Braked weight"), sheet.say(figures["braked_t"], "t")),
    ]
    if (after_factor := assessment.percent_after_factor) is None:
        facts.append((Message("Percentage"), sheet.say(figures["percent"], "%")))
    else:
        facts.append((Message("% after κ"), sheet.say(after_factor, "%")))
    found = [Fact(label=sheet.say(label), value=sheet.say(value)) for label, value in facts]
    if assessment.makeup and (loading := assessment.makeup.loading) and loading.hauled:
        needed = loading.hauled.line_class
        note = sheet.joined(None if needed else ABOVE_EVERY_CLASS, loading.is_estimate and Message("estimate"))
        found.append(Fact(label=sheet.say(Message("Line class")), value=needed or "> E5", note=note))
    return found


def _reversal(sheet: Sheet) -> str:
    """A driver who counts from the locomotive after a reversal would take one wagon for another."""
    assessment = sheet.assessment
    first = next((item for item in assessment.after_reversal or () if not item.vehicle.working), None)
    if first is None:
        return ""
    words = Message(
        "The train reverses before {sections}. Every rank here is that at departure: "
        "once reversed, rank {rank} is next to the locomotive.",
        sections=[section.name for section in assessment.train.sections if section.reverses],
        rank=first.position,
    )
    return sheet.say(words)


def _isolated(sheet: Sheet) -> Iterator[Marked]:
    """Every vehicle that doesn't brake in full, whatever the cause."""
    later = {item.position: _lack_of(item) for item in sheet.assessment.after_reversal or sheet.assessment.vehicles}
    for item in sheet.assessment.vehicles:
        lack, lack_later = _lack_of(item), later[item.position]
        if lack != lack_later:
            states = {"before": lack or Message("in service"), "after": lack_later or Message("in service")}
            lack = Message("{before}; after the reversal, {after}", **states)
        if lack:
            yield Marked(rank=item.position, number=numbers.display(item.vehicle.number), what=sheet.say(lack))


def _lack_of(item: Counted) -> Message | None:
    device = item.vehicle.markings.brake.device
    if device in ("pipe", "none") and item.brake_state != "isolated":
        return DEVICES[device]
    return BRAKE_STATES.get(item.brake_state) or (None if item.braked_t else _UNBRAKED)


def _goods(sheet: Sheet) -> Iterator[Marked]:
    for position, vehicle in enumerate(sheet.assessment.train.vehicles, start=1):
        entry = vehicle.as_entry()
        un_numbers, labels, exceptional = (entry.get(key) for key in ("un_numbers", "danger_labels", "exceptional"))
        what = sheet.joined(
            un_numbers and Message("UN {numbers}", numbers=un_numbers),
            Message("label {labels}", labels=labels) if labels else un_numbers and Message("label not given"),
            exceptional and Message("exceptional consignment {reference}", reference=exceptional),
        )
        if what:
            yield Marked(rank=position, number=numbers.display(vehicle.number), what=what)


def _stop_lines(sheet: Sheet, stop: KeptStop) -> Iterator[str]:
    """A vehicle of this leg is named by its rank, and any other by its number."""
    ranks = {vehicle.number: rank for rank, vehicle in enumerate(sheet.assessment.train.vehicles, start=1)}

    def named(listed: list[str]) -> str:
        if all(number in ranks for number in listed):
            return sheet.say(Message("rank {ranks}", ranks=sheet.ranks(ranks[number] for number in listed)))
        shown = [numbers.display(number) for number in listed]
        return sheet.say(shown) if len(shown) <= 3 else f"{shown[0]} … {shown[-1]}"

    place = stop.place
    down = Message("Left at {place}", place=place) if stop.is_at_start else Message("Set down at {place}", place=place)
    up = Message("Joined at {place}", place=place) if stop.is_at_start else Message("Pick up at {place}", place=place)
    for what, listed in ((down, stop.set_down), (up, stop.picked_up)):
        if listed:
            count = Message("1 vehicle") if len(listed) == 1 else Message("{count} vehicles", count=len(listed))
            yield sheet.say(Message("{what}: {count} ({vehicles}).", what=what, count=count, vehicles=named(listed)))


def _observations(sheet: Sheet) -> Iterator[str]:
    for found in sheet.assessment.findings:
        if found.severity != "error" and not _limits_speed(sheet, found) and Trait.UNJUDGED not in found.code.traits:
            yield sheet.say(found.message)
    for easing in sheet.particulars.easings if sheet.particulars else ():
        words = Message(
            "{vehicle}: {change}, by {actor} on {moment}.",
            vehicle=easing.vehicle,
            change=easing.what[sheet.language],
            actor=easing.by,
            moment=sheet.moment(easing.at),
        )
        yield sheet.say(words)
