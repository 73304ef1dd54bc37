"""What `trains/composer/physics.html` shows of a train: information that changes no verdict."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from regles.engine import Assessment
from regles.physics.train import RUNAWAY_LENGTH_M, Break, Parting, Stop, is_modern, partings, stops_under_its_book
from vehicles.i18n import current_language, format_number
from vehicles.markings import KG_PER_TONNE
from vehicles.rating.rounding import up

# Rows are written here, not in the template, which takes several times as long over them.
# The outcome stands in the first cell, since the card is narrow and would push a last column out of sight.
_OUTCOME = '<span class="badge {}">{}</span></th>'
_FIGURE = '<td class="figure">{}</td>'
_STOP_ROW = '<tr><th scope="row">{}<p class="muted small">{} km/h · ↘ {} ‰{}</p>' + _OUTCOME + 2 * _FIGURE + "</tr>"
_BREAK_ROW = '<tr><th scope="row">{} ' + _OUTCOME + 2 * _FIGURE + "</tr>"


@dataclass(frozen=True)
class PartingFigures:
    parting: Parting
    needed_percent: Decimal
    loose: int
    """How many breaks leave a rear part that doesn't hold."""
    rows: SafeString


@dataclass(frozen=True)
class TrainFigures:
    refused: bool
    longest_m: int | None
    """None where the train never stops on some section, or is outside the model."""
    overruns: int
    stop_rows: SafeString
    partings: list[PartingFigures]
    is_modern: bool = False
    """Its stops are those of the ETCS conversion model."""
    runaway_length_m: int = RUNAWAY_LENGTH_M


def figures_for(assessment: Assessment) -> TrainFigures | None:
    """None while a vehicle is unknown: nothing is counted then, and the fragment says so."""
    if assessment.makeup is None:
        return None
    found = stops_under_its_book(assessment, assessment.makeup)
    distances = [stop.distance_m for stop in found if stop.distance_m is not None]
    return TrainFigures(
        refused=assessment.verdict == "refused",
        longest_m=up(max(distances)) if distances and len(distances) == len(found) else None,
        overruns=sum(stop.overruns for stop in found),
        stop_rows=_stop_rows(found),
        is_modern=is_modern(assessment.train.book),
        partings=[
            PartingFigures(
                parting,
                Decimal(up(1000 * parting.needed_ratio)) / 10,
                sum(not each.holds for each in parting.breaks),
                _break_rows(parting.breaks),
            )
            for parting in partings(assessment)
        ],
    )


def _stop_rows(found: list[Stop]) -> SafeString:
    language = current_language()
    never, unstated = "✖ " + _("never stops"), _("no distance stated")
    spare, over = "✔ " + _("{distance} m to spare"), "✖ " + _("{distance} m too far")
    outside, with_safe_values = _("outside the model's range"), " · " + _("{distance} m with the safe values")

    def cells(stop: Stop) -> tuple[object, ...]:
        distance_m = None if stop.distance_m is None else up(stop.distance_m)
        if not stop.is_modelled:
            tone, outcome = "", outside
        elif distance_m is None:
            tone, outcome = "error", never
        elif stop.available_m is None:
            tone, outcome = "", unstated
        else:
            tone, words = ("error", over) if stop.overruns else ("success", spare)
            outcome = words.format(distance=format_number(abs(stop.available_m - distance_m), language))
        figures = (stop.speed_kmh, stop.section.down_permille, distance_m, stop.available_m)
        shown = ["—" if each is None else format_number(each, language) for each in figures]
        safe = with_safe_values.format(distance=format_number(up(stop.safe_m), language)) if stop.safe_m else ""
        return (stop.section.name, *shown[:2], safe, tone, outcome, *shown[2:])

    return format_html_join("", _STOP_ROW, map(cells, found))


def _break_rows(breaks: list[Break]) -> SafeString:
    language = current_language()
    holds, creeps, runs = "✔ " + _("holds"), "✖ " + _("may creep away"), "✖ " + _("runs away: {speed} km/h")

    def cells(each: Break) -> tuple[object, ...]:
        if each.holds:
            tone, outcome = "success", holds
        else:
            tone, outcome = "error", runs.format(speed=up(each.runaway_kmh)) if each.runaway_kmh else creeps
        percent = Decimal(1000 * KG_PER_TONNE * each.held_t // each.mass_kg) / 10
        figures = (up(each.mass_kg / KG_PER_TONNE), percent)
        return (f"{each.ahead}–{each.behind}", tone, outcome, *[format_number(one, language) for one in figures])

    return format_html_join("", _BREAK_ROW, map(cells, breaks))
