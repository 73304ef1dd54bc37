"""Several accounts of one vehicle. Where two give a figure, the safer counts."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from regles.engine.document import VehicleEntry
from regles.engine.joining import brakes
from vehicles import numbers
from vehicles.declared import FIGURE_NAMES, Declared, implied_load_kg
from vehicles.i18n import Message
from vehicles.line_classes import class_covering
from vehicles.load_tables import LoadTable, safer_table
from vehicles.markings import BLOCKS, KG_PER_TONNE, KINDS, LIGHTEST_TARE_KG, Brake, Markings, Regime
from vehicles.reading.fields import Exact


def _first(figures: list[Any]) -> Any:
    return figures[0]


# How the figures of the accounts are chosen from. The register's account comes first.
_SAFER: dict[str, Callable[[list[Any]], Any]] = {
    "kind": _first,
    "axles": _first,
    "blocks": _first,
    "tare_kg": max,
    "length_m": max,
    "units": max,
    "bogies": all,
    "max_speed_kmh": min,
    "max_load_kg": min,
    "hand_brake_t": min,
    "holding_kn": min,
    "load_table": safer_table,
    "line_class": class_covering,
}
_WORDS: dict[object, Message] = {**{key: word for words in (KINDS, BLOCKS) for key, word in words.items()}}


class Accounts:
    """The register's markings, those that the train spells out, and its declared figures: any of the three."""

    def __init__(self, entry: VehicleEntry, key: str, registered: Markings | None) -> None:
        self._entry, self._key, self._registered = entry, key, registered
        self._declared = entry.declared or Declared()
        self.marked = [markings for markings in (registered, entry.markings) if markings]
        self._figures = {name: self._given(name) for name in _SAFER}
        self.tare_known = bool(self._figures["tare_kg"]) or entry.load_kg is not None
        self._tares_kg: list[int] = self._figures["tare_kg"] or self._implied_tare()
        self.load_kg = self._load()

    def _given(self, name: str) -> list[Any]:
        figures = [getattr(account, name, None) for account in (*self.marked, self._declared)]
        return [figure for figure in figures if figure is not None]

    def _implied_tare(self) -> list[int]:
        """With a gross mass alone, all of it stands in for the tare."""
        gross_kg = self._declared.gross_kg
        return [gross_kg - (self._entry.load_kg or 0)] if gross_kg else []

    def _load(self) -> int | None:
        """A stated load is today's. Otherwise it is the gross mass less the tare, by the train's own account."""
        gross_kg = self._declared.gross_kg
        if not (gross_kg and self._tares_kg):
            return self._entry.load_kg
        implied_kg = implied_load_kg(gross_kg, self._tares_kg[-1])
        if self._entry.load_kg is None:
            return implied_kg
        # Beside a braked weight, a gross mass says what that weight was for. Alone, it is an account of the mass.
        return self._entry.load_kg if self._declared.braked_t is not None else max(self._entry.load_kg, implied_kg)

    @property
    def _lower_gross_kg(self) -> int:
        """The mass at which every braked weight is read."""
        stated_kg = self._entry.load_kg
        if stated_kg is not None:
            return min(self._tares_kg) + stated_kg
        derived_kg = min(self._tares_kg) + (self.load_kg or 0)
        return min(derived_kg, self._declared.gross_kg or derived_kg)

    def lacking(self) -> list[str]:
        """The figures without which it can't be judged. An isolated brake needs none."""
        if self.marked:
            return []
        declared, entry = self._declared, self._entry
        is_given = {
            "tare_kg": bool(self._tares_kg),
            "length_m": bool(declared.length_m),
            "axles": bool(declared.axles),
            "braked_t": declared.braked_t is not None or entry.brake_state == "isolated",
            "max_speed_kmh": bool(entry.max_speed_kmh),
        }
        return [name for name, given in is_given.items() if not given]

    def misfits(self) -> dict[str, Message]:
        if min(self._tares_kg) >= LIGHTEST_TARE_KG:
            return {}
        return {"load_kg": Message("This load leaves no tare within the declared gross mass.")}

    @property
    def only_regime(self) -> Regime | None:
        """Where a declared braked weight is all that is known of the brake, the regime that it is for."""
        return self._declared.regime if self._declared.braked_t and not self.marked else None

    @property
    def is_stale(self) -> bool:
        """The vehicle has lost the load for which its only braked weight was declared."""
        return self.only_regime is not None and not brakes.still_holds(self._declared, self._lower_gross_kg)

    def safer_markings(self) -> Markings:
        """They hold for this load only, so they are worked out again at each reading."""
        tare_kg = max(*self._tares_kg, LIGHTEST_TARE_KG)
        accounts = dict(self._figures, tare_kg=[tare_kg], load_table=list(self._tables_at(tare_kg)))
        figures = {name: _SAFER[name](given) for name, given in accounts.items() if given}
        figures.setdefault("kind", numbers.kind_of(self._key) or "wagon")
        speeds = [*self._figures["max_speed_kmh"], self._entry.max_speed_kmh]
        figures["max_speed_kmh"] = min(filter(None, speeds))
        return Markings(**figures, brake=self._safer_brake(tare_kg))

    def _tables_at(self, tare_kg: int) -> Iterator[LoadTable]:
        """A load table is painted for its own tare. A heavier wagon takes that much less load."""
        for markings in self.marked:
            if markings.load_table:
                yield markings.load_table.lowered_by(Decimal(tare_kg - markings.tare_kg) / KG_PER_TONNE)

    def _safer_brake(self, tare_kg: int) -> Brake:
        if not self.marked:
            return brakes.declared_alone(self._declared, self._lower_gross_kg)
        reading = brakes.Reading(self._lower_gross_kg, tare_kg, self.load_kg or 0)
        return brakes.lowest(self.marked, self._declared, reading)

    def differences(self) -> list[Message]:
        """Each figure on which the accounts disagree, with both values."""
        found = [
            self._difference(FIGURE_NAMES[name], given[0], next(each for each in given if each != given[0]), name)
            for name, given in self._figures.items()
            if any(each != given[0] for each in given[1:])
        ]
        return [*found, *self._mass_difference(), *self._braked_differences()]

    def _mass_difference(self) -> list[Message]:
        declared_kg, stated_kg = self._declared.gross_kg, self._entry.load_kg
        today_kg = self._tares_kg[-1] + (stated_kg if stated_kg is not None else self.load_kg or 0)
        is_told_otherwise = self._declared.braked_t is not None and (self.is_stale or today_kg > (declared_kg or 0))
        if declared_kg is None or abs(declared_kg - today_kg) <= KG_PER_TONNE or is_told_otherwise:
            return []
        template = Message(
            "{name}: {one} declared, {other} by its tare and load",
            name=FIGURE_NAMES["gross_kg"],
            one=declared_kg,
            other=today_kg,
        )
        return [template]

    def _braked_differences(self) -> list[Message]:
        if not self.marked:
            return []
        first, *others = self.marked
        name, gross_kg, declared = FIGURE_NAMES["braked_t"], self._lower_gross_kg, self._declared
        regimes = [self._entry.regime] if self._entry.regime else first.brake.regimes or self.marked[-1].brake.regimes
        pairs = [
            (regime, _tonnes(first.due_kg(regime, gross_kg)), _tonnes(other.due_kg(regime, gross_kg)))
            for other in others
            for regime in regimes
        ]
        if declared.braked_t is not None and self._entry.brake_state != "isolated":
            for regime in [declared.regime] if declared.regime else regimes[:1]:
                pairs.append((regime, _tonnes(first.due_kg(regime, gross_kg)), int(declared.braked_t)))
        return [
            self._difference(Message("{name} in {regime}", name=name, regime=regime), one, other)
            for regime, one, other in pairs
            if one != other
        ]

    def _difference(self, label: Message, one: object, other: object, name: str = "") -> Message:
        one, other = _worded(one), _worded(other)
        if self._registered and (not name or getattr(self._registered, name) is not None):
            return Message("{name}: {one} in the register, {other} in the train", name=label, one=one, other=other)
        return Message("{name}: {one} marked, {other} declared", name=label, one=one, other=other)


def _tonnes(weight_kg: Exact) -> int:
    return int(Decimal(weight_kg) // KG_PER_TONNE)


def _worded(figure: object) -> object:
    if isinstance(figure, bool):
        return Message("yes") if figure else Message("no")
    return str(figure) if isinstance(figure, LoadTable) else _WORDS.get(figure, figure)
