"""What a rating would paint on a stored type, unless that would overstate its brake."""

from django.utils import timezone

from bulletin.bench.models import saved_ratings
from regles import library
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, Markings
from vehicles.models import VehicleType
from vehicles.rating import inscribing
from vehicles.rating.calculation import Rating
from vehicles.rating.inscribing import Figure
from vehicles.rating.otif.k_factor import block_braked_mass
from vehicles.reading.faults import refusal


def fitted(rating: Rating, stored: VehicleType, step: int | None) -> list[Figure]:
    markings = stored.markings
    figures = inscribing.figures(rating, markings, step)
    _refuse_implausible(figures, markings)
    if rating.tested_t is not None:
        _refuse_above_k_factor(figures, stored)
    return figures


def _refuse_implausible(figures: list[Figure], markings: Markings) -> None:
    """The engine would catch it on the lightest load of the step, but not on a heavier one."""
    if markings.brake.device == "proportional":
        return
    books = [book.general for book in library.books_in_force(timezone.localdate()).values()]
    ratio = max((each.wagon_plausible if markings.kind == "wagon" else each.other_plausible).value for each in books)
    for figure in figures:
        if figure.step is None:
            continue
        lightest_kg = max((markings.brake.steps[figure.step - 1].from_t or 0) * KG_PER_TONNE, markings.tare_kg)
        if figure.braked_t * KG_PER_TONNE > ratio * lightest_kg:
            message = Message(
                "{weight} t is over {ratio} times the {mass} t that the vehicle may weigh on this step, "
                "which no rule book accepts. Is it the right type, and the right step?",
                weight=figure.braked_t,
                ratio=ratio,
                mass=lightest_kg / KG_PER_TONNE,
            )
            raise refusal(message, "type")


def _refuse_above_k_factor(figures: list[Figure], stored: VehicleType) -> None:
    """A test never raises a value found by the k factor, even where that value wasn't typed in with the runs."""
    found_t: dict[int | None, int] = {}
    for saved in saved_ratings().filter(type=stored, calculation=block_braked_mass.name).reverse():
        found_t |= {each.step: each.braked_t for each in map(Figure._make, saved.figures)}
    for figure in figures:
        if figure.braked_t > found_t.get(figure.step, figure.braked_t):
            message = Message(
                "The k factor gave this type {weight} t, and a test never raises that. Give it with the runs, "
                "or approve a new rating by the k factor if the brake was changed.",
                weight=found_t[figure.step],
            )
            raise refusal(message, "type")
