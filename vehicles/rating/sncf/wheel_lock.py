"""How hard the blocks may press before the wheels lock."""

from typing import Annotated

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Plot, Quantity, Series, Working, calculation
from vehicles.rating.rounding import settled
from vehicles.rating.terms import SPEED_AXIS, THEORIE
from vehicles.reading.fields import Strict

PRACTICAL_RATIO = 2 / 3
TOP_SPEED_KMH = 160
_RATIO = Label(phrase("Block pressure ÷ weight"))


class Wheel(Strict):
    pressure_t: Annotated[float, Quantity(phrase("Total block pressure"), "t", symbol="Q", within=(0, 999))]
    weight_t: Annotated[float, Quantity(phrase("Weight on the braked axles"), "t", symbol="P", within=(1, 999))]
    speed_kmh: Annotated[float, Quantity(phrase("Speed"), "km/h", symbol="V", within=(0, TOP_SPEED_KMH))]
    adhesion: Annotated[float, Quantity(phrase("Adhesion at rest"), symbol="f0", within=(0.01, 0.6))]
    block_friction: Annotated[float, Quantity(phrase("Friction of the blocks"), symbol="μ", within=(0.01, 0.6))]


class Locking(Strict):
    ratio: Annotated[float, _RATIO]
    lock_ratio: Annotated[float, Label(phrase("The wheels lock above"))]
    adhesion: Annotated[float, Label(phrase("Adhesion at this speed"))]
    locks: bool
    within_practice: bool


@calculation(
    "wheel-lock",
    Message("Wheel-lock limit"),
    Message("Wheels lock when block pressure ÷ weight exceeds adhesion ÷ block friction. Practice keeps to 2/3."),
    f"{THEORIE}, 1° a, d",
    pressure_t=8,
    weight_t=12,
    speed_kmh=60,
    adhesion=0.2,
    block_friction=0.15,
)
def wheel_lock(given: Wheel) -> Answer[Locking]:
    def adhesion_at(speed_kmh: float) -> float:
        return given.adhesion / (1 + 0.01 * speed_kmh)

    working = Working(given)
    adhesion = working.let("f", "{f0} ÷ (1 + 0.01 × {V})", adhesion_at(given.speed_kmh))
    limit = working.let("rmax", "{f} ÷ {μ}", adhesion / given.block_friction)
    ratio = working.let("r", "{Q} ÷ {P}", given.pressure_t / given.weight_t)
    locks, usual = settled(ratio - limit) > 0, settled(ratio - PRACTICAL_RATIO) <= 0
    if locks:
        conclusion = Mark("error", Message("The wheels lock."))
    elif usual:
        conclusion = Mark("success", Message("The wheels don't lock at this speed."))
    else:
        conclusion = Mark("warning", Message("The wheels don't lock at this speed, but the ratio is above 2/3."))
    curves = [
        Series.curve(Message("Wheel-lock limit"), 0, TOP_SPEED_KMH, lambda at: adhesion_at(at) / given.block_friction),
        Series("2/3", [(0, PRACTICAL_RATIO), (TOP_SPEED_KMH, PRACTICAL_RATIO)], "dashed"),
        Series.case([(given.speed_kmh, ratio)]),
    ]
    return Answer(
        Locking(ratio=ratio, lock_ratio=limit, adhesion=adhesion, locks=locks, within_practice=usual),
        working,
        conclusion=conclusion,
        notes=[Message("Cast iron grips harder below 40 km/h: check the end of the stop too, with its own friction.")],
        plot=Plot(SPEED_AXIS, _RATIO.heading, curves),
    )
