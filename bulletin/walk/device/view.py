"""All that the walk shows of one leg, with every text ready. The server and the device both make it here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from bulletin.trains.core.entries import Entry
from bulletin.trains.core.legs import AnyLeg, name_of_leg
from bulletin.trains.core.ticks import TICK_KINDS, Counting, Ticked, Touched, counting_ticks, setting_token, to_tick
from bulletin.trains.coupling import consist_of
from bulletin.trains.display.settings import Setting, setting_list
from bulletin.trains.display.words import CALCULATED, GRAVEST_FIRST, SIGNS, TONES, fault_text
from bulletin.walk.device.copies import LegCopy
from regles.engine import Assessment, Vehicle
from regles.engine.brake_tests import due_test
from regles.engine.counting import Counted
from regles.engine.result import VERDICTS
from regles.engine.train import UnknownVehicle
from vehicles import numbers
from vehicles.i18n import Message, current_language, format_number
from vehicles.markings import DEFECTS, KG_PER_TONNE, KINDS
from vehicles.reading.faults import Fault

Data = dict[str, Any]


@dataclass(frozen=True)
class Walked:
    """A judged train, with its tests and ticks."""

    entries: Sequence[Entry]
    vehicles: Sequence[Vehicle | UnknownVehicle]
    faults: Sequence[Fault]
    legs: Sequence[AnyLeg]
    composition: str
    tests: Mapping[int, LegCopy]
    ticks: Sequence[Ticked]
    type_codes: Mapping[str, str]

    def leg_from(self, start: int) -> AnyLeg | None:
        """Or else the first."""
        return next((leg for leg in self.legs if leg.start == start), self.legs[0] if self.legs else None)


def view_of(walked: Walked, leg_start: int, now_ms: int) -> Data:
    leg = walked.leg_from(leg_start)
    cards = [_card(entry, vehicle, walked) for entry, vehicle in zip(walked.entries, walked.vehicles, strict=True)]
    view: Data = {
        "composition": walked.composition,
        "cards": cards,
        "legs": [
            {"start": each.start, "name": name_of_leg(each), "verdict": verdict_of(each.assessment)}
            for each in walked.legs
        ],
        "leg_start": leg.start if leg else 0,
        "order": leg.indices if leg else list(range(len(cards))),
        "findings": [_fault(fault, walked.entries) for fault in walked.faults],
        "verdict": _unjudged(walked),
        "totals": None,
        "test": None,
    }
    if leg is None:
        return view
    view |= {"verdict": verdict_of(leg.assessment), "findings": _findings(leg.assessment)}
    for position, index in enumerate(leg.indices, start=1):
        cards[index]["position"] = position
    for finding in leg.assessment.findings:
        for position in finding.positions if finding.severity == "error" else ():
            cards[leg.indices[position - 1]]["faults"].append(str(finding.title))
    if leg.assessment.makeup:
        view |= _counted(walked, leg, [cards[index] for index in leg.indices], now_ms)
    return view


def _counted(walked: Walked, leg: AnyLeg, cards: list[Data], now_ms: int) -> Data:
    """Where every vehicle is known. It adds each one's setting and ticks to its card."""
    assessment, held = leg.assessment, walked.tests.get(leg.start, LegCopy())
    ticks = [tick for tick in walked.ticks if tick.leg_start == leg.start]
    counting = counting_ticks(ticks, assessment, walked.composition, Touched(held.touched_ms, held.tested_ms), now_ms)
    consist = consist_of([card["id"] for card in cards], assessment)
    due = due_test(assessment.train.book.brake_tests, held.tested, consist, held.events)
    watched = to_tick(consist, due.positions) if due else []
    made = {(tick.kind, tick.key) for tick in ticks if tick.shown}
    for card, item, setting in zip(cards, assessment.vehicles, setting_list(assessment).settings, strict=True):
        card |= _setting(item, setting, counting) | {"is_watched": item.position in watched}
        card["lapsed"] = [kind for kind in TICK_KINDS if (kind, item.vehicle.key) in made and kind not in card["ticks"]]
    test = due and {"kind": due.kind, "label": str(due.label), "reason": str(due.reason)}
    return {"totals": _totals(assessment), "test": test}


def _card(entry: Entry, vehicle: Vehicle | UnknownVehicle, walked: Walked) -> Data:
    card: Data = {"id": entry["id"], "number": numbers.display(vehicle.number), "position": None, "faults": []}
    card |= {"is_isolated": entry.get("brake_state") == "isolated", "note": entry.get("note", "")}
    if not isinstance(vehicle, Vehicle):
        return card | {"about": str(Message("Unknown vehicle")), "takes_figures": True, "can_isolate": True}
    tags = [DEFECTS[defect] for defect in vehicle.defects]
    tags += [Message("weighed")] if "weighed_load_kg" in entry else []
    tags += [Message("UN {number}", number=number) for number in vehicle.un_numbers or ()]
    return card | {
        "about": walked.type_codes.get(vehicle.key) or str(KINDS[vehicle.markings.kind]),
        "mass": _tonnes(vehicle.gross_kg),
        "load": _tonnes(vehicle.load_kg) if vehicle.tare_known else None,
        "tags": list(map(str, tags)),
        "takes_figures": "declared" in entry,
        "can_isolate": bool(vehicle.markings.brake.steps) and not vehicle.brake_is_out_of_order,
    }


def _setting(item: Counted, setting: Setting, counting: Counting) -> Data:
    also = [Message("handles on montagne")] if setting.mountain else []
    also += [Message("screw brake manned")] if setting.screw_brake else []
    also += [Message("to isolate")] if item.prescribed_isolation else []
    also += [Message("cock closed behind")] if item.vehicle.pipe_closed_behind else []
    return {
        "regime": setting.regime,
        "lever": setting.lever and str(setting.lever),
        "cock": str(setting.cock),
        "is_unusual": setting.is_unusual,
        "also": list(map(str, also)),
        "braked": f"{_figure(item.braked_t)} t",
        "shown": setting_token(setting),
        "ticks": [kind for kind in TICK_KINDS if item.position in counting[kind]],
    }


def verdict_of(assessment: Assessment) -> Data:
    """Only the server says that a train may leave, and only that is green."""
    verdict = assessment.verdict
    tone = "info" if verdict == "compliant" else TONES[verdict]
    text = VERDICTS[verdict] if verdict == "refused" else CALCULATED[verdict]
    return {"text": str(text), "tone": tone, "sign": SIGNS[tone], "speed_kmh": assessment.speed_kmh}


def _unjudged(walked: Walked) -> Data:
    text, tone = (VERDICTS["refused"], "error") if walked.faults else (Message("No vehicle yet"), "info")
    return {"text": str(text), "tone": tone, "sign": SIGNS[tone], "speed_kmh": None}


def _totals(assessment: Assessment) -> Data:
    totals = assessment.totals()
    percent = assessment.percent if assessment.percent_after_factor is None else assessment.percent_after_factor
    return {
        "mass": f"{_figure(totals['mass_t'])} t",
        "length": f"{_figure(totals['length_m'])} m",
        "braked": f"{_figure(totals['braked_t'])} t · {_figure(percent)} %",
    }


def _findings(assessment: Assessment) -> list[Data]:
    book, language = assessment.train.book, current_language()
    return [
        {
            "tone": TONES[each.severity],
            "sign": SIGNS[TONES[each.severity]],
            "title": str(each.title),
            "text": str(each.message),
            "rule": book.cite(each.citation, language),
        }
        for each in sorted(assessment.findings, key=lambda each: GRAVEST_FIRST.index(each.severity))
    ]


def _fault(fault: Fault, entries: Sequence[Entry]) -> Data:
    title = str(Message("Can't be judged"))
    return {"tone": "error", "sign": SIGNS["error"], "title": title, "text": fault_text(fault, entries), "rule": ""}


def _tonnes(mass_kg: int) -> str:
    return f"{_figure(Decimal(mass_kg) / KG_PER_TONNE)} t"


def _figure(value: int | Decimal | None) -> str:
    return "—" if value is None else format_number(value, current_language())
