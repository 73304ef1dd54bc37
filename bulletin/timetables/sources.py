"""Where the names in a plan are looked up: in the database as it stands, or in a copy of it."""

import datetime
import zlib
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import Any, TypeVar

import orjson
from django.db.models import F, Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from bulletin.timetables.tables import batches
from regles import clearing, library, network
from regles.engine import Book, Section
from regles.engine.paths import Path, Placed, path_of
from regles.models import LineSection, RailNetwork, Route, RouteStep, SpeedLimit
from regles.sources import StoredSources
from vehicles import register
from vehicles.markings import Known, Markings
from vehicles.models import MARKING_COLUMNS, Vehicle, VehicleType, markings_data
from vehicles.reading.exact_json import dumps
from vehicles.reading.validation import validate
from vehicles.shared_brakes import stored_brake

# Read as text: decoding them for each vehicle would take most of the time.
_AS_TEXT = ("length_m", "hand_brake_t", "holding_kn", "steps")
MOST_REMEMBERED = 4000

Found = TypeVar("Found")


def _last_day_under_way(day: datetime.date, departure: datetime.time | None) -> datetime.date:
    """With no time, a plan is read as a document is: for its day alone."""
    if departure is None:
        return day
    return network.last_day_under_way(datetime.datetime.combine(day, departure, timezone.get_default_timezone()))


class PlanSources(StoredSources):
    """A few queries for each train. It reads each route once for the same days."""

    def __init__(self) -> None:
        super().__init__()
        self._remembered: dict[tuple[Collection[str], datetime.date, datetime.date], Any] = {}
        self.last_day_under_way = lru_cache(maxsize=MOST_REMEMBERED)(_last_day_under_way)

    def _once(self, look_up: Callable[..., Found], *key: Any) -> Found:
        """Not `lru_cache`, whose cycle with `self` would keep a whole snapshot alive after its run."""
        if key not in self._remembered:
            if len(self._remembered) >= MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = look_up(*key)
        found: Found = self._remembered[key]
        return found

    def path(self, code: str, date: datetime.date, until: datetime.date) -> Path | None:
        """It is shared between trains: don't change it."""
        return self._once(self._path, code, date, until)

    def path_over(self, codes: tuple[str, ...], date: datetime.date, until: datetime.date) -> Path | None:
        """The same, over stored sections. None where one is unknown."""
        return self._once(self._path_over, codes, date, until)

    def _path_over(self, codes: tuple[str, ...], date: datetime.date, until: datetime.date) -> Path | None:
        placed = self.placed_sections(codes, date, until)
        return path_of(placed[code] for code in codes) if placed.keys() >= set(codes) else None

    def route(self, code: str, date: datetime.date) -> list[Section] | None:
        path = self.path(code, date, date)
        return list(path.sections) if path else None

    def _path(self, code: str, date: datetime.date, until: datetime.date) -> Path | None:
        found = Route.objects.filter(code=code).first() if code.isprintable() else None
        return network.route_path(found.pk, date, until) if found else None

    def placed_sections(
        self, codes: Collection[str], date: datetime.date, until: datetime.date
    ) -> Mapping[str, Placed]:
        return self._once(super().placed_sections, frozenset(codes), date, until)

    def type_markings(self, code: str) -> Markings | None:
        found = VehicleType.objects.filter(code=code).first()
        return found.markings if found else None


def take_copy(days: Iterable[datetime.date] = (), keys: Collection[str] | None = None) -> dict[str, Any]:
    """The register, the lines and the versions in force on these days, as plain values. Call it in `one_moment`.

    With `keys`, the register has those vehicles alone.
    """
    shapes: dict[tuple[Any, ...], int] = {}
    parts = [Q()] if keys is None else [Q(key__in=batch) for batch in batches(keys, 5000)]
    vehicles: dict[str, int] = {}
    for part in parts:
        vehicles |= _shapes_by("key", Vehicle.objects.filter(part), shapes)
    return {
        "vehicles": vehicles,
        "types": _shapes_by("code", VehicleType.objects.all(), shapes),
        "shapes": list(shapes),
        "defects": list(register.open_defects().values_list("vehicle_id", "kind")),
        "unlike_their_type": [
            pair for part in parts for pair in _unlike_their_type().filter(part).values_list("key", "type__code")
        ],
        "networks": list(RailNetwork.objects.values()),
        "sections": list(LineSection.objects.values()),
        "limits": [
            (section, first.isoformat(), last.isoformat(), speed)
            for section, first, last, speed in SpeedLimit.objects.values_list(
                "section", "first_day", "last_day", "speed_kmh"
            )
        ],
        "steps": list(RouteStep.objects.values_list("route__code", "section", "backwards", "reverses")),
        "retired": sorted(clearing.retired().pairs),
        "books": {
            day.isoformat(): {key: int(book.version) for key, book in library.books_in_force(day).items()}
            for day in days
        },
    }


def _unlike_their_type() -> QuerySet[Vehicle]:
    """Those whose type could brake less: its brake is another, or goes by the tare."""
    typed = Vehicle.objects.filter(type__isnull=False).annotate(steps_text=Cast("steps", TextField()))
    return typed.filter(~Q(device=F("type__device"), steps=F("type__steps")) | Q(steps_text__contains="tare"))


def _shapes_by(key: str, marked: QuerySet[Any], shapes: dict[tuple[Any, ...], int]) -> dict[str, int]:
    """Vehicles that are marked alike share one shape."""
    columns = [Cast(name, TextField()) if name in _AS_TEXT else name for name in MARKING_COLUMNS]
    rows = marked.order_by().values_list(key, *columns).iterator(5000)
    texts: dict[object, object] = {}
    return {
        row[0]: shapes.setdefault(
            tuple([texts.setdefault(cell, cell) if type(cell) is str else cell for cell in row[1:]]), len(shapes)
        )
        for row in rows
    }


def pack(copy: dict[str, Any]) -> bytes:
    """Lines of JSON. The shapes follow the rest in batches, since reading them at once would double the memory."""
    lines = [{**copy, "shapes": []}, *batches(copy["shapes"], 2000)]
    return zlib.compress(b"\n".join(map(dumps, lines)), 1)


def unpack(packed: bytes) -> dict[str, Any]:
    """Its shapes can be read once. Release 1.0.0 had them all in the first line."""
    first, *others = zlib.decompress(packed).split(b"\n")
    copy: dict[str, Any] = orjson.loads(first)
    return {**copy, "shapes": chain(copy["shapes"], chain.from_iterable(map(orjson.loads, others)))}


class Snapshot(PlanSources):
    """Answers from a copy, whatever has changed since. Its memory grows with the register, not with the trains."""

    def __init__(self, copy: dict[str, Any]) -> None:
        super().__init__()
        shapes = [Known(_markings(*shape)) for shape in copy.pop("shapes")]
        self._types = {code: shapes[index].markings for code, index in copy["types"].items()}
        self._register: dict[str, Known] = {key: shapes[index] for key, index in copy["vehicles"].items()}
        # A run that an earlier release began has no such list.
        for key, code in copy.get("unlike_their_type", ()):
            self._register[key] = register.beside_type(shapes[copy["vehicles"][key]].markings, code, self._types[code])
        register.add_defects(self._register, copy["defects"])

        self._lines = {row["id"]: LineSection(**row) for row in copy["sections"]}
        networks = {row["code"]: RailNetwork(**row) for row in copy.get("networks", ())}
        for line in self._lines.values():
            line.network = networks[line.network_id] if line.network_id else None
        self._codes = {line.code: (pk, False, False) for pk, line in self._lines.items()}
        self._codes |= {line.reverse_code: (pk, True, False) for pk, line in self._lines.items() if line.reverse_code}
        self._limits: dict[int, list[tuple[str, str, int]]] = {}
        for section, first, last, speed in copy["limits"]:
            self._limits.setdefault(section, []).append((first, last, speed))
        self._routes: dict[str, list[tuple[int, bool, bool]]] = {}
        for code, section, backwards, reverses in copy["steps"]:
            self._routes.setdefault(code, []).append((section, backwards, reverses))
        self._travelled: dict[tuple[tuple[int, bool, bool], int | None], Placed] = {}

        self._retired_books = clearing.Retired(frozenset(map(tuple, copy.get("retired", ()))))
        editions = {(each.book_id, each.version): each for each in library.editions()}
        for day, versions in copy["books"].items():
            books: dict[str, Book] = {key: editions[key, version].book for key, version in versions.items()}
            self._books[datetime.date.fromisoformat(day)] = books

    def register(self, keys: Collection[str]) -> Mapping[str, Known]:
        return self._register

    def type_markings(self, code: str) -> Markings | None:
        return self._types.get(code)

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        return {code: placed.section for code, placed in self.placed_sections(codes, date, date).items()}

    def placed_sections(
        self, codes: Collection[str], date: datetime.date, until: datetime.date
    ) -> Mapping[str, Placed]:
        found = {code: self._placed(self._codes[code], date, until) for code in codes if code in self._codes}
        for code in found.keys() & self._all_reversals.keys():
            found[code] = found[code]._replace(reverses_after=self._all_reversals[code])
        return found

    @cached_property
    def _all_reversals(self) -> dict[str, frozenset[str]]:
        return network.reversals_of(
            (route, rank, self._lines[section].code, self._lines[section].reverse_code, reverses)
            for route, steps in self._routes.items()
            for rank, (section, _, reverses) in enumerate(steps)
        )

    def _path(self, code: str, date: datetime.date, until: datetime.date) -> Path | None:
        return path_of(self._placed(step, date, until) for step in self._routes[code]) if code in self._routes else None

    def _placed(self, step: tuple[int, bool, bool], date: datetime.date, until: datetime.date) -> Placed:
        limit_kmh = None
        if limits := self._limits.get(step[0]):
            day, last_day = date.isoformat(), until.isoformat()
            limit_kmh = min((speed for first, last, speed in limits if first <= last_day and day <= last), default=None)
        if (placed := self._travelled.get((step, limit_kmh))) is None:
            placed = self._travelled[step, limit_kmh] = self._lines[step[0]].placed(*step[1:], limit_kmh)
        return placed


def _markings(*shape: Any) -> Markings:
    data = markings_data(dict(zip(MARKING_COLUMNS, shape, strict=False)))
    data["brake"] = stored_brake(**data["brake"])
    for name in ("length_m", "hand_brake_t", "holding_kn"):
        data[name] = _exact(data[name])
    return validate(Markings, data)


@cache
def _exact(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
