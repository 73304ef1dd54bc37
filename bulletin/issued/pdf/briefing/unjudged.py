"""What a bulletin doesn't vouch for, so that nobody takes its silence for a check."""

from collections.abc import Iterator

from regles.engine import Assessment
from regles.engine.codes import Trait
from vehicles.i18n import Message


def not_judged(assessment: Assessment) -> Iterator[Message]:
    yield from (found.message for found in assessment.findings if Trait.UNJUDGED in found.code.traits)
    yield from _of_goods(assessment)
    yield from _of_line_classes(assessment)
    yield Message("The gauge, the securing of loads, the couplings and the locomotives' power.")


def _of_goods(assessment: Assessment) -> Iterator[Message]:
    train = assessment.train
    entries = [vehicle.as_entry() for vehicle in train.vehicles]
    if any("un_numbers" in entry or "danger_labels" in entry for entry in entries):
        if train.book.dangerous_goods:
            yield Message("Dangerous goods: any rule of RID other than the protective distance.")
        else:
            yield Message("Dangerous goods: any rule of RID, even the protective distance.")
    if any("exceptional" in entry for entry in entries):
        yield Message("The conditions of an exceptional consignment.")


def _of_line_classes(assessment: Assessment) -> Iterator[Message]:
    train = assessment.train
    unclassed = [section.name for section in train.sections if not section.line_class]
    if train.book.line_classes is None:
        yield Message("Line classes: the rule book has none.")
    elif len(unclassed) == len(train.sections):
        yield Message("Line classes: no section states one.")
    else:
        if unclassed:
            sections = unclassed if len(unclassed) <= 3 else Message("{count} sections", count=len(unclassed))
            yield Message("Line classes where none is stated: {sections}.", sections=sections)
        if any(each.working and not each.markings.line_class for each in train.known_vehicles()):
            yield Message("The line class of a working locomotive whose markings state none.")
