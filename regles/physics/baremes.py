"""What a line's tables are made of: its characteristic gradients, and the weight required by tonnage and speed."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from regles.engine.rounding import percent_up
from regles.physics.profile import WINDOW_M, Profile, Stretch
from regles.physics.stopping import ALREADY_APPLIED
from regles.rulebooks import shipped_formulas
from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Pair, Plot, Quantity, Series, Table, Working, calculation
from vehicles.rating.calculation.answers import Cell
from vehicles.rating.ranges import require_rising
from vehicles.rating.terms import DISTANCE_AXIS, STOP, THEORIE
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

LONGEST_M = 1_000_000

Piece = Annotated[
    tuple[float, float],
    Pair(
        Quantity(phrase("Starting at"), "m", within=(0, LONGEST_M)),
        Quantity(phrase("Gradient, positive uphill"), "‰", within=(-60, 60)),
    ),
]


def _exact(value: float) -> Decimal:
    return Decimal(repr(value))


class Line(Strict):
    length_m: Annotated[float, Quantity(phrase("Length of the section"), "m", within=(1, LONGEST_M))]
    window_m: Annotated[float, Quantity(phrase("Mean taken over"), "m", within=(1, 10_000))] = WINDOW_M
    profile: Annotated[list[Piece], Label(phrase("Gradient profile")), Field(min_length=1, max_length=10_000)]

    def as_profile(self) -> Profile:
        starts = [start for start, _ in self.profile]
        if starts[0]:
            gap = Message("A gap: no gradient is given from {low} m to {high} m.", low=0, high=starts[0])
            raise refusal(gap, "profile[0][0]")
        require_rising(starts, "profile[{}][0]")
        if starts[-1] >= self.length_m:
            message = Message("This starts at or beyond the end of the section, {length} m.", length=self.length_m)
            raise refusal(message, f"profile[{len(starts) - 1}][0]")
        pieces = zip(self.profile, [*starts[1:], self.length_m], strict=True)
        return Profile(Stretch(_exact(start), _exact(end), _exact(permille)) for (start, permille), end in pieces)


class Gradients(Strict):
    down_permille: Annotated[float, Label(phrase("Pente"), "‰")]
    up_permille: Annotated[float, Label(phrase("Rampe"), "‰")]


@calculation(
    "characteristic-gradients",
    Message("Characteristic gradients"),
    Message("The steepest mean fall and rise over any 1,000 m of a section, rounded up to 0.1 ‰."),
    f"{THEORIE}, 4° c",
    length_m=6000,
    profile=[[0, 0], [800, -12], [1500, -6], [2600, 0], [3200, 9], [4600, 4]],
)
def characteristic_gradients(given: Line) -> Answer[Gradients]:
    profile = given.as_profile()
    found = profile.characteristic(_exact(given.window_m))
    working = Working(given)
    series = [Series(Message("Gradient profile"), [(float(at), float(mm) / 1000) for at, mm in profile.corners()])]
    for name, stretch in ((Message("Pente"), found.fall), (Message("Rampe"), found.rise)):
        if stretch:
            ends = [(float(at), float(profile.height_mm(at)) / 1000) for at in stretch[:2]]
            (x1, h1), (x2, h2) = ends
            working.say(Message("{name}: steepest from {start} m to {end} m.", name=name, start=x1, end=x2))
            working.know(x1=x1, h1=h1, x2=x2, h2=h2)
            working.let("i", "1000 × ({h2} − {h1}) ÷ ({x2} − {x1})", 1000 * (h2 - h1) / (x2 - x1), "‰")
            series.append(Series(name, ends, "dots" if stretch is found.fall else "crosses"))
    return Answer(
        Gradients(down_permille=float(found.down_permille), up_permille=float(found.up_permille)),
        working,
        notes=[
            Message(
                "The 1,000 m are this software's choice. Figures that the infrastructure manager publishes come first."
            )
        ],
        plot=Plot(DISTANCE_AXIS, Message("Height (m)"), series),
    )


class Bareme(Strict):
    distance_m: Annotated[int, Quantity(STOP.text, "m", symbol="L", within=(200, 3000))]
    gradients_permille: Annotated[
        list[Annotated[float, Quantity(phrase("Pente"), "‰", within=(0, 60))]],
        Label(phrase("Gradients, a table for each"), "‰"),
        Field(min_length=1, max_length=30),
    ]
    speeds_kmh: Annotated[
        list[Annotated[int, Quantity(phrase("Speed"), "km/h", within=(5, 350))]],
        Label(phrase("Speeds"), "km/h"),
        Field(min_length=1, max_length=12),
    ]
    masses_t: Annotated[
        list[Annotated[int, Quantity(phrase("Mass"), "t", within=(1, 20_000))]],
        Label(phrase("Tonnages"), "t"),
        Field(min_length=1, max_length=60),
    ]


class BaremeRow(Strict):
    mass_t: int
    arret_t: list[int]
    """One for each speed."""
    derive_t: int


class BaremePage(Strict):
    down_permille: float
    arret_percent: list[float]
    derive_percent: float
    rows: list[BaremeRow]


class BaremePages(Strict):
    speeds_kmh: list[int]
    tables: list[BaremePage]


@calculation(
    "brake-tables",
    Message("Whole tables"),
    Message("The braked weight required by tonnage, gradient and speed, as the yard's printed tables gave it."),
    f"{THEORIE}, 3° a, e",
    distance_m=1000,
    gradients_permille=[5, 10, 20],
    speeds_kmh=[30, 40, 50, 60, 70],
    masses_t=[200, 400, 600, 800, 1000, 1200],
)
def brake_tables(given: Bareme) -> Answer[BaremePages]:
    formulas, working = shipped_formulas(), Working(given)
    working.say(
        Message("λa = (4.24 V² ÷ L − 0.0006 V² + i − 3) ÷ (1000 f1) and λd = (i − 3) ÷ (1000 f2), rounded up to 0.1 %.")
    )
    working.say(Message("Each weight is λ × the tonnage, rounded up to the tonne."))
    headings = [Message("Tonnage (t)"), *(Message("{speed} km/h", speed=each) for each in given.speeds_kmh)]
    pages, tables = [], []
    for permille in given.gradients_permille:
        arret = [formulas.arret_percent(_exact(permille), speed, given.distance_m) for speed in given.speeds_kmh]
        derive = formulas.derive_percent(_exact(permille))
        rows = [
            BaremeRow(
                mass_t=mass, arret_t=[percent_up(each, mass) for each in arret], derive_t=percent_up(derive, mass)
            )
            for mass in given.masses_t
        ]
        percents = [float(each) for each in arret]
        pages.append(
            BaremePage(down_permille=permille, arret_percent=percents, derive_percent=float(derive), rows=rows)
        )
        cells: list[list[Cell]] = [[row.mass_t, *row.arret_t, row.derive_t] for row in rows]
        title = Message("Braked weight required on {gradient} ‰ (t)", gradient=permille)
        tables.append(Table(title, [*headings, Message("Dérive")], [*cells, ["λ (%)", *arret, derive]]))
    margins = Message("The printed tables of 1947 added margins, which are not known.")
    figures = BaremePages(speeds_kmh=given.speeds_kmh, tables=pages)
    return Answer(figures, working, notes=[margins, ALREADY_APPLIED], tables=tables)
