"""The markings of a vehicle, and the braked weight that they give for a load and a setting."""

from collections.abc import Callable
from operator import attrgetter
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, StrictBool
from pydantic.dataclasses import dataclass

from vehicles.i18n import Message
from vehicles.line_classes import LineClass
from vehicles.load_tables import LoadTable
from vehicles.reading.faults import refusal
from vehicles.reading.fields import COMPACT, Compact, Exact, Number, Whole

Kind = Literal["locomotive", "coach", "van", "wagon"]
Device = Literal["fixed", "manual", "automatic", "proportional", "pipe", "none"]
Regime = Literal["G", "P", "R", "P+E"]
Lever = Literal["empty", "part", "loaded"]
Blocks = Literal["cast-iron", "K", "L", "LL", "disc"]
DefectKind = Literal["brake", "half-brake", "dynamic-brake", "hand-brake"]

REGIMES: tuple[Regime, ...] = ("G", "P", "R", "P+E")
KG_PER_TONNE = 1000
MOST_STEPS = 10
LIGHTEST_TARE_KG = 1000
LIGHTEST_LOAD_KG = 200
HEAVIEST_MARKED_T = 999

KINDS: dict[Kind, Message] = {
    "wagon": Message("wagon"),
    "locomotive": Message("locomotive"),
    "coach": Message("coach"),
    "van": Message("van"),
}
DEVICES: dict[Device, Message] = {
    "fixed": Message("one braked weight"),
    "manual": Message("vide-chargé lever"),
    "automatic": Message("automatic vide-chargé"),
    "proportional": Message("proportional to the load"),
    "pipe": Message("through pipe"),
    "none": Message("no brake pipe"),
}
LEVERS: dict[Lever, Message] = {"empty": Message("empty"), "part": Message("part load"), "loaded": Message("loaded")}
BLOCKS: dict[Blocks, Message] = {
    "cast-iron": Message("cast-iron blocks"),
    "K": Message("K blocks"),
    "L": Message("L blocks"),
    "LL": Message("LL blocks"),
    "disc": Message("disc brake"),
}
DEFECTS: dict[DefectKind, Message] = {
    "brake": Message("brake out of order"),
    "half-brake": Message("half the brake out of order"),
    "dynamic-brake": Message("dynamic brake out of order"),
    "hand-brake": Message("screw brake out of order"),
}

Speed = Annotated[int, Whole(5, 350, "km/h")]
Load = Annotated[int, Whole(LIGHTEST_LOAD_KG, 500_000, "kg", or_zero=True)]
Tare = Annotated[int, Whole(LIGHTEST_TARE_KG, 500_000, "kg")]
Length = Annotated[Exact, Number(3, 120, "m")]
Axles = Annotated[int, Whole(2, 32)]
Units = Annotated[int, Whole(1, 6)]
Kilonewtons = Annotated[Exact, Number(0, 999, "kN")]
Tonnes = Annotated[Exact, Number(0, HEAVIEST_MARKED_T, "t")]
Marked = Annotated[Exact | Literal["tare"], Number(0, HEAVIEST_MARKED_T, "t", or_word="tare")]

# The fewest and the most steps of each device.
_STEP_COUNTS: dict[Device, tuple[int, int]] = {
    "fixed": (1, 1),
    "proportional": (1, 1),
    "manual": (1, 3),
    "automatic": (1, MOST_STEPS),
    "pipe": (0, 0),
    "none": (0, 0),
}
LEVER_POSITIONS: dict[int, tuple[Lever, ...]] = {2: ("empty", "loaded"), 3: ("empty", "part", "loaded")}


@dataclass(frozen=True, slots=True, kw_only=True, config=COMPACT)
class Step(Compact):
    """The braked weight in each regime, from a change weight upwards."""

    from_t: Tonnes | None = None
    G: Marked | None = None
    P: Marked | None = None
    R: Marked | None = None
    PE: Marked | None = Field(default=None, alias="P+E")

    def marked(self, regime: Regime) -> Exact | Literal["tare"] | None:
        return MARKED[regime](self)


MARKED: dict[Regime, Callable[[Step], Exact | Literal["tare"] | None]] = {
    regime: attrgetter(regime.replace("+", "")) for regime in REGIMES
}


@dataclass(frozen=True, slots=True, kw_only=True, config=COMPACT)
class Brake(Compact):
    device: Device
    steps: list[Step] = Field(default_factory=list, max_length=MOST_STEPS, strict=True)

    def __post_init__(self) -> None:
        """The steps fit the device. A model validator would check again each time that a brake is shared."""
        steps = self.steps
        fewest, most = _STEP_COUNTS[self.device]
        if not fewest <= len(steps) <= most:
            expected = most if fewest == most else Message("{low} to {high}", low=fewest, high=most)
            message = Message(
                "Steps for the device {device}: {expected} expected, found {count}.",
                device=self.device,
                expected=expected,
                count=len(steps),
            )
            raise refusal(message, "steps")
        if steps:
            _check_steps(steps)

    @property
    def regimes(self) -> list[Regime]:
        return [regime for regime in REGIMES if self.has(regime)]

    @property
    def levers(self) -> tuple[Lever, ...]:
        """The positions of the vide-chargé lever, one for each step; none where there is no lever."""
        return LEVER_POSITIONS.get(len(self.steps), ()) if self.device == "manual" else ()

    def has(self, regime: Regime) -> bool:
        return bool(self.steps) and self.steps[0].marked(regime) is not None

    def due_step(self, gross_kg: int) -> int:
        """The last step whose change weight is at or below the gross mass."""
        steps = self.steps
        due = len(steps) - 1
        while due > 0 and (steps[due].from_t or 0) * KG_PER_TONNE > gross_kg:
            due -= 1
        return due


def _check_steps(steps: list[Step]) -> None:
    first = steps[0]
    if first.from_t is not None:
        raise refusal(Message("The first step has no change weight."), "steps[0].from_t")
    lacked = first.G is None, first.P is None, first.R is None, first.PE is None
    if False not in lacked:
        raise refusal(Message("Give a braked weight for at least one of G, P, R and P+E."), "steps[0]")
    lower_t: Exact = 0
    for index in range(1, len(steps)):
        step = steps[index]
        from_t = step.from_t
        if from_t is None:
            raise refusal(Message("Each step after the first needs its change weight."), f"steps[{index}].from_t")
        if from_t <= lower_t:
            message = Message("Expected a change weight above {lower} t, found {value}.", lower=lower_t, value=from_t)
            raise refusal(message, f"steps[{index}].from_t")
        if (step.G is None, step.P is None, step.R is None, step.PE is None) != lacked:
            raise refusal(Message("Every step gives a braked weight for the same regimes."), f"steps[{index}]")
        lower_t = from_t


@dataclass(frozen=True, slots=True, kw_only=True, config=COMPACT)
class Markings(Compact):
    kind: Kind
    tare_kg: Tare
    length_m: Length
    axles: Axles
    max_speed_kmh: Speed
    brake: Brake
    bogies: StrictBool = False
    units: Units = 1
    max_load_kg: Load | None = None
    hand_brake_t: Tonnes | None = None
    holding_kn: Kilonewtons | None = None
    blocks: Blocks | None = None
    load_table: LoadTable | None = None
    line_class: LineClass | None = None

    def marked_kg(self, regime: Regime, step: int) -> Exact:
        """The figure of this step, whatever the load; 0 for a regime that the vehicle doesn't have."""
        marked = MARKED[regime](self.brake.steps[step])
        return self.tare_kg if isinstance(marked, str) else (marked or 0) * KG_PER_TONNE

    def due_kg(self, regime: Regime, gross_kg: int) -> Exact:
        """The braked weight at this mass, with any lever where it is due; 0 in a regime that it lacks."""
        return (self.brake.has(regime) and self.braked_kg(regime, self.brake.due_step(gross_kg), gross_kg)) or 0

    def braked_kg(self, regime: Regime, step: int, gross_kg: int) -> Exact | None:
        """The unrounded braked weight, or None for a regime that the vehicle doesn't have."""
        figures = self.brake.steps[step]
        # The engine asks this of every vehicle, and nearly always for G or P, which are quicker read by name.
        marked = figures.G if regime == "G" else figures.P if regime == "P" else figures.marked(regime)
        if marked is None:
            return None
        weight_kg = self.tare_kg if isinstance(marked, str) else marked * KG_PER_TONNE
        return gross_kg if gross_kg < weight_kg and self.brake.device == "proportional" else weight_kg


class Registered(NamedTuple):
    """A vehicle of the register."""

    markings: Markings
    defects: tuple[DefectKind, ...] = ()

    @property
    def lower_type(self) -> None:
        """So that it can stand where a `Known` is read."""


class Known(NamedTuple):
    """All that the site knows under a number. A defect follows a number that isn't registered, too."""

    markings: Markings | None
    defects: tuple[DefectKind, ...] = ()
    lower_type: tuple[str, Markings] | None = None
    """The code and markings of its type, where the type brakes less than the vehicle is marked."""
