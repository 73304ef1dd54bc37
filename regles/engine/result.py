"""What the engine answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from regles.engine.counting import Counted
from regles.engine.document import Braking, Section
from regles.engine.findings import Finding
from regles.engine.totals import Totals
from regles.engine.train import Train
from vehicles.i18n import DEFAULT_LANGUAGE, Message, Reworded
from vehicles.reading.fields import Exact

Verdict = Literal["compliant", "restricted", "refused"]
SectionMethod = Literal["forfaitaire", "arret-derive", "axles", "tables"]
"""The calculation that settled a section."""

WORST_FIRST: tuple[Verdict, ...] = ("refused", "restricted", "compliant")
VERDICTS: dict[Verdict, Message] = {
    "compliant": Message("May leave"),
    "restricted": Message("May leave, with a restriction"),
    "refused": Message("May not leave"),
}
# For a result with no valid bulletin behind it. French keeps “peut partir” for one that has.
CALCULATED_VERDICTS: dict[Verdict, Message] = {
    "compliant": Reworded(VERDICTS["compliant"], Message("Compliant")),
    "restricted": Reworded(VERDICTS["restricted"], Message("Compliant, with a restriction")),
    "refused": VERDICTS["refused"],
}
SECTION_METHODS: dict[SectionMethod, Message] = {
    "forfaitaire": Message("forfaitaire"),
    "arret-derive": Message("arrêt and dérive"),
    "axles": Message("by axles"),
    "tables": Message("by tables"),
}

_FIGURES_SHOWN: dict[SectionMethod | None, tuple[str, ...]] = {
    "forfaitaire": ("required_t", "available_t"),
    "arret-derive": ("required_t", "available_t", "derive_required_t", "derive_available_t"),
    "axles": ("required_axles", "available_axles"),
    "tables": ("required_t", "available_t", "derive_required_t", "derive_available_t"),
    None: ("required_t", "available_t"),
}
_TOTALS = ("wagons", "axles", "length_m", "mass_t", "hauled_mass_t")


class ModePercents(NamedTuple):
    """The percentages of a train in one of its modes, G or P."""

    braking: Braking
    length_factor: Exact
    available: int
    """After that factor."""
    required: Exact | None
    """The greatest need at the speed that is allowed. None where the train may not run."""


@dataclass(slots=True)
class SectionResult:
    """A figure is None where it can't be known; the method is None where nothing could be judged."""

    section: Section
    method: SectionMethod | None
    speed_kmh: int | None
    required_t: int | None = None
    """The need for stopping as planned, before any reduction for brakes."""
    available_t: int | None = None
    working: list[Message] = field(default_factory=list)
    runs_as: str | None = None
    derive_required_t: int | None = None
    derive_available_t: int | None = None
    required_axles: int | None = None
    available_axles: int | None = None
    required_percent: Exact | None = None
    """As planned, like `required_t`."""
    available_percent: int | None = None
    """After any length factor."""
    derive_required_percent: Exact | None = None
    # Where the train is slowed or lowered: the need that it meets instead.
    met_t: int | None = None
    met_axles: int | None = None

    # Only a method that compares percentages fills these in.
    modes: Sequence[ModePercents] = ()
    met_percents: tuple[Exact, int] | None = None
    """The required and the available percentage that decide at the speed that is allowed."""

    @property
    def is_in_percent(self) -> bool:
        """Whether percentages were compared. The tonnes are then their equivalents, before the length factor."""
        return self.method == "tables"

    @property
    def has_derive(self) -> bool:
        """Whether the section called for dérive."""
        return self.method == "arret-derive" or self.derive_available_t is not None

    @property
    def has_axles(self) -> bool:
        return self.required_axles is not None

    def as_dict(self, language: str, worded: dict[Message, str] | None = None) -> dict[str, Any]:
        """`worded` keeps the lines that the sections of a route share, so that each is put into words once."""
        worded = {} if worded is None else worded
        row: dict[str, Any] = {
            "name": self.section.name,
            "method": self.method,
            "speed_kmh": self.speed_kmh,
            "runs_as": self.runs_as,
            "required_percent": _for_json(self.required_percent),
            "available_percent": self.available_percent,
        }
        for name in _FIGURES_SHOWN[self.method]:
            row[name] = getattr(self, name)
        if self.has_axles and self.available_t is not None:
            row["required_t"], row["available_t"] = self.required_t, self.available_t
        row["working"] = [worded.get(line) or worded.setdefault(line, line.render(language)) for line in self.working]
        return row


@dataclass(slots=True)
class Assessment:
    train: Train
    verdict: Verdict
    speed_kmh: int | None
    findings: list[Finding]
    sections: list[SectionResult]
    makeup: Totals | None = None
    """Its totals. None where a vehicle is unknown: nothing is then counted."""
    vehicles: list[Counted] = field(default_factory=list)
    braked_t: int | None = None
    braking: Braking | None = None
    after_reversal: list[Counted] | None = None
    """The vehicles in their order and settings after the first reversal."""
    legs: Sequence["Assessment"] = ()
    """For a train that crosses borders, one for each book. The vehicles and totals above are then the first's."""

    @property
    def parts(self) -> Sequence["Assessment"]:
        """Each is under one book: its legs, or else itself."""
        return self.legs or (self,)

    @property
    def modes(self) -> list[ModePercents]:
        """Where the first book compares percentages: for each mode, the least that it has and the most it needs."""
        by_braking: dict[Braking, list[ModePercents]] = {}
        for row in self.parts[0].sections:
            for mode in row.modes:
                by_braking.setdefault(mode.braking, []).append(mode)
        return [
            min(modes, key=lambda mode: mode.available)._replace(
                required=None if self.verdict == "refused" else max(mode.required or 0 for mode in modes)
            )
            for modes in by_braking.values()
        ]

    @property
    def percent_after_factor(self) -> int | None:
        """Where percentages are compared: after the length factor, and the lower where the train has two modes."""
        return min((mode.available for mode in self.modes), default=None)

    @property
    def percent(self) -> int | None:
        if self.makeup is None or self.braked_t is None:
            return None
        return 100 * self.braked_t // self.makeup.mass_t

    @property
    def runs_as(self) -> str | None:
        """The slowest category in which it runs under its first book. None for a refused train."""
        first = self.parts[0]
        if self.verdict == "refused":
            return None
        return first.train.slowest_category(row.runs_as for row in first.sections)

    @property
    def orders(self) -> list[list[Counted]]:
        """The train as it leaves, and after its reversal if it has one."""
        return [order for order in (self.vehicles, self.after_reversal) if order]

    def second_half(self, order: list[Counted]) -> list[Counted]:
        """Of one of its orders, as its method counts it."""
        return self.train.method.second_half(order)

    def totals(self) -> dict[str, int | None]:
        return {
            "vehicles": len(self.train.vehicles),
            **{name: getattr(self.makeup, name, None) for name in _TOTALS},
            "braked_t": self.braked_t,
            "percent": self.percent,
        }

    def as_dict(self, language: str = DEFAULT_LANGUAGE) -> dict[str, Any]:
        """The result as REST and `bulletin check` give it."""
        train = self.train
        worded: dict[Message, str] = {}
        rows = [row.as_dict(language, worded) for row in self.sections]
        result = {
            "number": train.number,
            "date": train.date.isoformat(),
            "verdict": self.verdict,
            "speed_kmh": self.speed_kmh,
            "rulebook": _book_row(train),
            "category": train.category,
            "braking": self.braking,
            "totals": {**self.totals(), "line_class": self.makeup.line_class if self.makeup else None},
            "vehicles": _vehicle_rows(self.vehicles) if self.makeup else _uncounted_rows(train),
            "sections": rows,
            "findings": [self.finding_as_dict(finding, language) for finding in self.findings],
        }
        if self.makeup and self.makeup.loading and (speeds_kmh := self.makeup.loading.table_speeds_kmh):
            _add_table_speeds(result["vehicles"], speeds_kmh)
        book_ids = [part.train.book.id for part in self.parts for _ in part.sections]
        for row, book_id in zip(rows, book_ids, strict=True):
            row["rulebook"] = book_id
        if self.after_reversal is not None:
            result["after_reversal"] = _vehicle_rows(self.after_reversal)
        if (after_factor := self.percent_after_factor) is not None:
            result["percent_after_factor"] = after_factor
        if self.legs:
            starts = [0, *(border.start for border in train.borders)]
            result["legs"] = [_leg_row(start, leg) for start, leg in zip(starts, self.legs, strict=True)]
        return result

    def finding_as_dict(self, finding: Finding, language: str) -> dict[str, Any]:
        book = finding.book or self.train.book
        return {
            "code": str(finding.code),
            "severity": finding.severity,
            "section": finding.section,
            "positions": list(finding.positions),
            "message": finding.message.render(language),
            "rule": f"{finding.title.render(language)} — {book.cite(finding.citation, language)}",
        }


def _for_json(number: Exact | None) -> float | None:
    """A figure of a book has few enough digits for a float to print them all."""
    if number is None or isinstance(number, int):
        return number
    return int(number) if number == int(number) else float(number)


def _book_row(train: Train) -> dict[str, str]:
    return {"id": train.book.id, "version": train.book.version, "status": train.book.status}


def _leg_row(start: int, leg: Assessment) -> dict[str, Any]:
    return {
        "first_section": start + 1,
        "rulebook": _book_row(leg.train),
        "category": leg.train.category,
        "braking": leg.braking,
        "verdict": leg.verdict,
        "speed_kmh": leg.speed_kmh,
        "braked_t": leg.braked_t,
        "vehicles": _vehicle_rows(leg.vehicles) if leg.makeup else _uncounted_rows(leg.train),
    }


def _vehicle_rows(vehicles: list[Counted]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {
            "position": item.position,
            "number": item.vehicle.number,
            "mass_kg": item.gross_kg,
            "regime": item.regime,
            "lever": item.lever,
            "brake_state": item.brake_state,
            "braked_t": item.braked_t,
        }
        for item in vehicles
    ]
    for row, item in zip(rows, vehicles, strict=True):
        if item.vehicle.un_numbers or item.vehicle.danger_labels:
            row |= _goods(item.vehicle.as_entry())
    return rows


def _add_table_speeds(rows: Any, speeds_kmh: Mapping[int, int]) -> None:
    for row in rows:
        if row["position"] in speeds_kmh:
            row["max_speed_kmh"] = speeds_kmh[row["position"]]


def _goods(entry: dict[str, Any]) -> dict[str, list[str]]:
    return {key: entry[key] for key in ("un_numbers", "danger_labels") if entry.get(key)}


def _uncounted_rows(train: Train) -> list[dict[str, Any]]:
    unknown = dict.fromkeys(("mass_kg", "regime", "lever", "brake_state", "braked_t"))
    return [
        {"position": position, "number": vehicle.number, **unknown, **_goods(vehicle.as_entry())}
        for position, vehicle in enumerate(train.vehicles, start=1)
    ]
