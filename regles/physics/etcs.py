"""The ETCS conversion model on the bench."""

from dataclasses import replace
from typing import Annotated

from regles.engine.document import Braking
from regles.physics.conversion import FASTEST_KMH, LONGEST_M, PERCENTS, SAFE_BY_DEFAULT, Brake, Stage
from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Quantity, Working, calculation
from vehicles.rating.otif.stopping import slowing
from vehicles.rating.terms import KMH_PER_MS, NEVER_STOPS, Fall, speed_plot
from vehicles.reading.fields import Strict

_BRAKINGS = {"P": Message("P"), "G": Message("G"), "LL": Message("LL, taken as P")}


class Braked(Strict):
    percent: Annotated[float, Quantity(phrase("Brake percentage"), "%", symbol="λ", within=PERCENTS)]
    braking: Annotated[Braking, Label(phrase("Braking"), choices=_BRAKINGS)]
    length_m: Annotated[float, Quantity(phrase("Length of the train"), "m", within=(10, LONGEST_M))]
    speed_kmh: Annotated[float, Quantity(phrase("Initial speed"), "km/h", symbol="V", within=(0, FASTEST_KMH))]
    down_permille: Fall = 0


class Converted(Strict):
    distance_m: Annotated[float | None, Label(phrase("Emergency stop, nominal"), "m")]
    safe_distance_m: Annotated[float | None, Label(phrase("Emergency stop, with the safe values"), "m")]
    service_distance_m: Annotated[float | None, Label(phrase("Service stop, nominal"), "m")]
    limit_kmh: Annotated[float, Label(phrase("Limit speed"), "km/h")]
    deceleration_ms2: Annotated[float, Label(phrase("Deceleration at the initial speed, on the level"), "m/s²")]
    build_up_s: Annotated[float, Label(phrase("Emergency build-up time"), "s")]
    service_build_up_s: Annotated[float, Label(phrase("Service build-up time"), "s")]


@calculation(
    "etcs-conversion",
    Message("Stop, by the ETCS conversion model"),
    Message("The distance in which a train stops, from its brake percentage, its length and its braking."),
    "ETCS, SUBSET-026 4.0.0, 3.13.3, A.3.7–A.3.9",
    percent=97,
    braking="P",
    length_m=444,
    speed_kmh=100,
    down_permille=0,
)
def etcs_conversion(given: Braked) -> Answer[Converted]:
    emergency = Brake(given.percent, given.braking == "G", given.length_m)
    service = replace(emergency, is_service=True)
    start = (given.speed_kmh, given.down_permille)
    working, (a, b, c, h) = Working(given), emergency.build_up
    working.know(h=h)
    figures = Converted(
        distance_m=emergency.distance_m(*start),
        safe_distance_m=emergency.distance_m(*start, SAFE_BY_DEFAULT),
        service_distance_m=service.distance_m(*start),
        limit_kmh=working.let("Vlim", "16.85 × {λ}^0.428", emergency.limit_kmh, "km/h"),
        deceleration_ms2=emergency.deceleration_ms2(given.speed_kmh),
        build_up_s=working.let("T", f"{a:g} + {b:g} × {{h}} + {c:g} × {{h}}²", emergency.build_up.seconds, "s"),
        service_build_up_s=service.build_up.seconds,
    )
    notes = [
        Message("The safe values multiply the deceleration by 0.7 × 0.9 and the time by 1.1. Countries set their own."),
        Message("ETCS adds errors of speed and position to these distances."),
        Message("The allowance for the gradient rests on an unofficial source."),
    ]
    if figures.distance_m is None:
        return Answer(figures, working, conclusion=NEVER_STOPS, notes=notes)
    at_m = working.let("L0", "{V} ÷ 3.6 × {T}", given.speed_kmh / KMH_PER_MS * figures.build_up_s, "m")
    points, terms = [(0.0, given.speed_kmh)], ["{L0}"]
    for rank, stage in enumerate(emergency.stages(*start), start=1):
        _show_stage(rank, stage, emergency, working)
        points += slowing(stage.from_kmh, stage.to_kmh, at_m, stage.distance_m)
        at_m += stage.distance_m
        terms.append(f"{{L{rank}}}")
    working.let("L", " + ".join(terms), figures.distance_m, "m")
    return Answer(figures, working, notes=notes, plot=speed_plot(points))


def _show_stage(rank: int, stage: Stage, brake: Brake, working: Working) -> None:
    working.know(V1=stage.from_kmh, V2=stage.to_kmh, A=brake.deceleration_ms2(stage.from_kmh))
    on_the_level = "0.0075 × {λ} + 0.076" if stage.from_kmh <= brake.limit_kmh else "{A}"
    working.let(f"a{rank}", on_the_level + " − 9.81 × {i} ÷ 1020", stage.deceleration_ms2, "m/s²")
    working.let(f"L{rank}", f"({{V1}}² − {{V2}}²) ÷ (2 × 3.6² × {{a{rank}}})", stage.distance_m, "m")
