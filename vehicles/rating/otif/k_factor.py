"""Braked mass by the k factor, for P10 cast-iron blocks, and a tested mass brought back to service efficiency."""

from dataclasses import dataclass
from typing import Annotated, Literal

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Plot, Quantity, Rating, Series, Working, calculation
from vehicles.rating.ranges import require_within
from vehicles.rating.terms import GRAVITY, OTIF, Blocks, Braked
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

LEAST_KN = 5
TOP_SPEED_KMH = 120
BEST_EFFICIENCY = 0.91
SERVICE_EFFICIENCY = 0.83


@dataclass(frozen=True)
class Curve:
    coefficients: tuple[float, float, float, float]
    most_kn: int

    def k(self, force_kn: float) -> float:
        return sum(factor * force_kn**power for power, factor in enumerate(self.coefficients))

    def block_t(self, force_kn: float) -> float:
        return self.k(force_kn) * force_kn / GRAVITY

    def force_kn(self, block_t: float) -> float:
        """By halving: the braked mass rises with the force over the whole range."""
        low, high = float(LEAST_KN), float(self.most_kn)
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self.block_t(middle) < block_t else (low, middle)
        return low

    def read(self, force_kn: float, working: Working) -> float:
        """k, for the force that the working knows as F."""
        require_within(_FORCE.name, force_kn, LEAST_KN, self.most_kn, "kN")
        a0, a1, a2, a3 = self.coefficients
        return working.let("k", f"{a0} − {-a1} × {{F}} + {a2} × {{F}}² − {-a3:.8f} × {{F}}³", self.k(force_kn))


CURVES = {"Bg": Curve((2.145, -5.38e-2, 7.8e-4, -5.36e-6), 40), "Bgu": Curve((2.137, -5.14e-2, 8.32e-4, -6.04e-6), 55)}

_FORCE = Label(phrase("Force on a block"), "kN")
Block = Annotated[
    Literal["Bg", "Bgu"],
    Label(phrase("Type of block"), choices={"Bg": Message("Bg, single"), "Bgu": Message("Bgu, double")}),
]
EFFICIENCY_CEILING = Message(
    "The French text says that the test efficiency is never below 0.91, against S.1.2.1, where 0.91 is the most. "
    "It is treated as a ceiling."
)


class Rigging(Strict):
    block: Block
    blocks: Blocks
    cylinder_kn: Annotated[float, Quantity(phrase("Effective cylinder force"), "kN", symbol="Ft", within=(0, 1000))]
    rigging_ratio: Annotated[float, Quantity(phrase("Total rigging ratio"), symbol="i", within=(0, 100))]
    outer_ratio: Annotated[
        float,
        Quantity(
            phrase("Ratio beyond the central rigging"),
            symbol="i*",
            within=(0, 100),
            help=phrase("Usually 4 on two axles, 8 on bogies."),
        ),
    ]
    regulator_kn: Annotated[
        float,
        Quantity(phrase("Slack adjuster's force"), "kN", symbol="FR", within=(0, 50), help=phrase("Usually 2 kN.")),
    ]
    efficiency: Annotated[float, Quantity(phrase("Rigging efficiency"), symbol="η", within=(0.1, BEST_EFFICIENCY))]
    wheel_mm: Annotated[float | None, Quantity(phrase("Wheel diameter"), "mm", within=(920, 1000))] = None
    max_speed_kmh: Annotated[float | None, Quantity(phrase("Top speed"), "km/h", within=(5, TOP_SPEED_KMH))] = None


class BlockMass(Strict):
    braked_t: Braked
    per_block_t: Annotated[float, Label(phrase("For each block"), "t")]
    block_kn: Annotated[float, _FORCE]
    k: Annotated[float, Label(phrase("Factor k"))]


def _plot(block: str, *forces_kn: float) -> Plot:
    curves = [Series.curve(name, LEAST_KN, curve.most_kn, curve.k) for name, curve in CURVES.items()]
    cases = Series.case((force, CURVES[block].k(force)) for force in forces_kn)
    return Plot(_FORCE.heading, Message("Factor k"), [*curves, cases])


@calculation(
    "block-braked-mass",
    Message("Braked mass by the k factor"),
    Message("For P10 cast-iron blocks on both sides of wheels of 920 to 1,000 mm, up to 120 km/h."),
    f"{OTIF}, S.1.2.1",
    block="Bgu",
    blocks=16,
    cylinder_kn=43,
    rigging_ratio=11.5,
    outer_ratio=8,
    regulator_kn=2,
    efficiency=0.83,
)
def block_braked_mass(given: Rigging) -> Answer[BlockMass]:
    working = Working(given)
    total_kn = (given.cylinder_kn * given.rigging_ratio - given.outer_ratio * given.regulator_kn) * given.efficiency
    working.let("ΣF", "({Ft} × {i} − {i*} × {FR}) × {η}", total_kn, "kN")
    force_kn = working.let("F", "{ΣF} ÷ {n}", total_kn / given.blocks, "kN")
    k = CURVES[given.block].read(force_kn, working)
    braked_t = working.let("B", "{k} × {ΣF} ÷ 9.81", k * total_kn / GRAVITY, "t")
    return Answer(
        BlockMass(braked_t=braked_t, per_block_t=braked_t / given.blocks, block_kn=force_kn, k=k),
        working,
        notes=[Message("G takes the value found for P.")],
        plot=_plot(given.block, force_kn),
        rating=Rating((braked_t,), ("G", "P"), ("wagon",), int(given.max_speed_kmh or TOP_SPEED_KMH)),
    )


class TestedRigging(Strict):
    block: Block
    blocks: Blocks
    test_efficiency: Annotated[
        float | None,
        Quantity(
            phrase("Rigging efficiency in the test"),
            within=(0.5, BEST_EFFICIENCY),
            help=phrase("With neither efficiency given, 0.91: that of a new wagon."),
        ),
    ] = None
    static_efficiency: Annotated[
        float | None, Quantity(phrase("Or efficiency measured standing"), symbol="ηs", within=(0.6, 1))
    ] = None


def in_service(rigging: TestedRigging, tested_t: float, working: Working) -> tuple[float, float, float]:
    """The braked mass at service efficiency, then the force on a block in the test and in service."""
    efficiency = rigging.test_efficiency or BEST_EFFICIENCY
    if rigging.static_efficiency:
        if rigging.test_efficiency:
            raise refusal(Message("Give the efficiency running or standing, not both."), "static_efficiency")
        efficiency = min((1 + rigging.static_efficiency) / 2, BEST_EFFICIENCY)
        working.let("η", "min((1 + {ηs}) ÷ 2 ; 0.91)", efficiency)
    curve = CURVES[rigging.block]
    working.know(Btest=tested_t, η=efficiency)
    block_t = working.let("b", "{Btest} ÷ {n}", tested_t / rigging.blocks, "t")
    require_within(Message("For each block"), block_t, curve.block_t(LEAST_KN), curve.block_t(curve.most_kn), "t")
    tested_kn = curve.force_kn(block_t)
    working.say(Message("On the curve of k, that takes Ftest = {force} kN.", force=tested_kn))
    working.know(Ftest=tested_kn)
    force_kn = working.let("F", "{Ftest} × 0.83 ÷ {η}", tested_kn * SERVICE_EFFICIENCY / efficiency, "kN")
    k = curve.read(force_kn, working)
    braked_t = working.let("B", "{n} × {k} × {F} ÷ 9.81", rigging.blocks * k * force_kn / GRAVITY, "t")
    return braked_t, tested_kn, force_kn


class TestedMass(TestedRigging):
    tested_t: Annotated[float, Quantity(phrase("Braked weight found by test"), "t", within=(1, 999))]


class ServiceMass(Strict):
    braked_t: Braked
    test_block_kn: Annotated[float, Label(phrase("Force on a block in the test"), "kN")]
    block_kn: Annotated[float, Label(phrase("Force on a block in service"), "kN")]


@calculation(
    "p10-correction",
    Message("Correction for P10 blocks"),
    Message("Brings a braked mass found by test back to the mean efficiency between two overhauls, 0.83."),
    f"{OTIF}, S.1.3.1",
    block="Bgu",
    blocks=16,
    test_efficiency=0.91,
    tested_t=55,
)
def p10_correction(given: TestedMass) -> Answer[ServiceMass]:
    working = Working(given)
    braked_t, tested_kn, force_kn = in_service(given, given.tested_t, working)
    return Answer(
        ServiceMass(braked_t=braked_t, test_block_kn=tested_kn, block_kn=force_kn),
        working,
        notes=[EFFICIENCY_CEILING],
        plot=_plot(given.block, tested_kn, force_kn),
    )
