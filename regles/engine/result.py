"""What the engine answers."""

from dataclasses import dataclass, field
from typing import Any, Literal

from regles.engine.counting import Counted
from regles.engine.document import Braking, Section
from regles.engine.findings import Finding
from regles.engine.totals import Totals
from regles.engine.train import Train
from vehicles.i18n import DEFAULT_LANGUAGE, Message

Verdict = Literal["compliant", "restricted", "refused"]
SectionMethod = Literal["forfaitaire", "arret-derive", "axles"]
"""The calculation that settled a section."""

VERDICTS: dict[Verdict, Message] = {
    "compliant": Message("May leave"),
    "restricted": Message("May leave, with a restriction"),
    "refused": Message("May not leave"),
}
SECTION_METHODS: dict[SectionMethod, Message] = {
    "forfaitaire": Message("forfaitaire"),
    "arret-derive": Message("arrêt and dérive"),
    "axles": Message("by axles"),
}

_FIGURES_SHOWN: dict[SectionMethod | None, tuple[str, ...]] = {
    "forfaitaire": ("required_t", "available_t"),
    "arret-derive": ("required_t", "available_t", "derive_required_t", "derive_available_t"),
    "axles": ("required_axles", "available_axles"),
    None: ("required_t", "available_t"),
}
_TOTALS = ("wagons", "axles", "length_m", "mass_t", "hauled_mass_t")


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

    @property
    def has_derive(self) -> bool:
        """Whether the section called for dérive."""
        return "derive_required_t" in _FIGURES_SHOWN[self.method]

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

    @property
    def percent(self) -> int | None:
        if self.makeup is None or self.braked_t is None:
            return None
        return 100 * self.braked_t // self.makeup.mass_t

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
        train, book = self.train, self.train.book
        worded: dict[Message, str] = {}
        result = {
            "number": train.number,
            "date": train.date.isoformat(),
            "verdict": self.verdict,
            "speed_kmh": self.speed_kmh,
            "rulebook": {"id": book.id, "version": book.version, "status": book.status},
            "category": train.category,
            "braking": self.braking,
            "totals": self.totals(),
            "vehicles": _vehicle_rows(self.vehicles) if self.makeup else _uncounted_rows(train),
            "sections": [row.as_dict(language, worded) for row in self.sections],
            "findings": [self.finding_as_dict(finding, language) for finding in self.findings],
        }
        if self.after_reversal is not None:
            result["after_reversal"] = _vehicle_rows(self.after_reversal)
        return result

    def finding_as_dict(self, finding: Finding, language: str) -> dict[str, Any]:
        return {
            "code": str(finding.code),
            "severity": finding.severity,
            "section": finding.section,
            "positions": list(finding.positions),
            "message": finding.message.render(language),
            "rule": f"{finding.title.render(language)} — {self.train.book.cite(finding.citation, language)}",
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


def _goods(entry: dict[str, Any]) -> dict[str, list[str]]:
    return {key: entry[key] for key in ("un_numbers", "danger_labels") if entry.get(key)}


def _uncounted_rows(train: Train) -> list[dict[str, Any]]:
    unknown = dict.fromkeys(("mass_kg", "regime", "lever", "brake_state", "braked_t"))
    return [
        {"position": position, "number": vehicle.number, **unknown, **_goods(vehicle.as_entry())}
        for position, vehicle in enumerate(train.vehicles, start=1)
    ]
