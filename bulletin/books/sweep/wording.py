"""A generated train as a remark, with enough figures to check it against the consigne."""

from typing import Literal, NamedTuple

from bulletin.books.sweep.trains import Trial
from regles.engine import Assessment, Book, Section
from vehicles.i18n import Message
from vehicles.reading.faults import Fault


class Before(NamedTuple):
    speed_kmh: int | None
    measure: Literal["book", "yardstick", "general"]
    book: Book
    category: str


def eased_train(trial: Trial, after: Assessment, before: Before) -> Fault:
    assert after.makeup is not None
    mass_t = after.makeup.mass_t
    train = Message(
        "{mass} t and {length} m in {braking}, braked to {percent} %",
        mass=mass_t,
        length=after.makeup.length_m,
        braking=after.braking,
        percent=100 * (after.braked_t or 0) // mass_t,
    )
    traits = [train]
    if trial.shape.unbraked:
        traits.append(Message("unbraked wagons in a row: {count}", count=trial.shape.unbraked))
    if not trial.shape.on_bogies:
        traits.append(Message("not on bogies"))
    message = Message(
        "A train of {train}, {where}, would run at {speed} km/h. {before}",
        train=traits,
        where=_where(trial.section, has_forfait="forfaitaire" in after.train.method.section_fields),
        speed=after.speed_kmh,
        before=_before(trial, before),
    )
    return Fault(trial.category, message)


def _where(section: Section, has_forfait: bool) -> Message:
    if not has_forfait:
        return Message(
            "on a fall of {down} ‰ and a rise of {up} ‰, with {distance} m to stop",
            down=section.down_permille,
            up=section.up_permille,
            distance=section.stopping_distance_m,
        )
    if section.name:
        return Message("on the forfaitaire section {name}", name=section.name)
    if section.forfaitaire:
        return Message("on a forfaitaire section of {gradient} ‰", gradient=section.down_permille)
    if section.up_permille:
        return Message("off the forfait, on a rise of {gradient} ‰", gradient=section.up_permille)
    return Message(
        "off the forfait, on a fall of {gradient} ‰ with {distance} m to stop",
        gradient=section.down_permille,
        distance=section.stopping_distance_m,
    )


def _before(trial: Trial, before: Before) -> Message:
    outcome = Message("at most {speed} km/h", speed=before.speed_kmh) if before.speed_kmh else Message("may not leave")
    book = Message("{book} v{version}", book=before.book.id, version=before.book.version)
    if before.measure == "general":
        return Message("Under the draft's arrêt table for any braking: {outcome}.", outcome=outcome)
    if before.measure == "yardstick":
        return Message(
            "{book} has no table for it. By the formulas of 1910, a yardstick and not a rule: {outcome}.",
            book=book,
            outcome=outcome,
        )
    if before.category != trial.category:
        return Message("As {category} under {book}: {outcome}.", category=before.category, book=book, outcome=outcome)
    return Message("Under {book}: {outcome}.", book=book, outcome=outcome)
