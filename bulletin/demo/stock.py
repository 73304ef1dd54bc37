"""The demo's vehicles. Their figures are invented, in the range of real stock."""

from decimal import Decimal
from typing import Any, NamedTuple

from bulletin.accounts.models import User
from bulletin.register.changes import TypeRecord, VehicleRecord, record_defect, save_types, save_vehicles
from vehicles import numbers
from vehicles.load_tables import read_painted
from vehicles.markings import DefectKind, Kind
from vehicles.models import Vehicle
from vehicles.reading.validation import validate

Brake = dict[str, Any]


def _fixed(**weights: int | str) -> Brake:
    return {"device": "fixed", "steps": [{regime.replace("PE", "P+E"): value for regime, value in weights.items()}]}


def _stepped(device: str, empty: int, change: int, loaded: int, regimes: str = "GP") -> Brake:
    steps = [dict.fromkeys(regimes, empty), {"from_t": change, **dict.fromkeys(regimes, loaded)}]
    return {"device": device, "steps": steps}


def _proportional(most: int) -> Brake:
    return {"device": "proportional", "steps": [{"G": most, "P": most}]}


_LOAD_TABLES = {"Shimmns": "A B1 B2 C2 C3 D2 D3 D4 / S 38 38 50 55 58 55 64 68 / SS 0"}


class Series(NamedTuple):
    code: str
    name: str
    prefix: str
    """The first eight digits of a European number, or the start of an old identifier."""
    size: int
    tare_kg: int
    length_m: str
    axles: int
    max_speed_kmh: int
    max_load_t: int | None
    hand_brake_t: int | None
    brake: Brake

    def number(self, rank: int) -> str:
        if not self.prefix.isdigit():
            return f"{self.prefix} {100 + 7 * rank}"
        digits = f"{self.prefix}{7 * rank:03}"
        return numbers.display(f"{digits}{numbers.check_digit(digits)}")


# fmt: off
_BY_KIND: dict[Kind, list[Series]] = {
    "locomotive": [
        Series("E 4100", "Électrique fret", "91874100", 14,
               90_000, "19.7", 4, 140, None, 30, _fixed(G=70, P=90, PE=120)),
        Series("E 2600", "Électrique mixte", "91872600", 6,
               86_000, "17.5", 4, 160, None, 28, _fixed(G=64, P=82, R=118)),
        Series("D 7500", "Diesel de ligne", "92877500", 8,
               84_000, "20.3", 4, 120, None, 26, _fixed(G=66, P=84)),
        Series("D 630", "Diesel de desserte", "92870630", 4,
               68_000, "14.7", 4, 80, None, 24, _fixed(G=48, P=58)),
        Series("141 V", "Vapeur mixte, 1947", "141 V", 5,
               176_000, "23.8", 10, 100, None, 24, _fixed(G=92, P=112)),
        Series("150 Z", "Vapeur marchandises, 1947", "150 Z", 4,
               168_000, "22.9", 10, 80, None, 24, _fixed(G=88)),
        Series("231 W", "Vapeur express, 1947", "231 W", 3,
               172_000, "23.6", 10, 130, None, 22, _fixed(G=84, P=124)),
    ],
    "wagon": [
        Series("Eaos", "Tombereau", "31875375", 60,
               22_000, "14.04", 4, 100, 58, 20, _stepped("manual", 24, 44, 52)),
        Series("Falns", "Trémie à granulats", "31876650", 48,
               24_500, "13.5", 4, 100, 65, 22, _stepped("automatic", 26, 48, 52)),
        Series("Tagnpps", "Trémie céréalière", "33870764", 44,
               21_500, "15.4", 4, 100, 68, 21, _stepped("automatic", 23, 46, 52)),
        Series("Zacns", "Citerne", "33877929", 36,
               23_400, "17", 4, 100, 66, 23, _proportional(58)),
        Series("Zags", "Citerne à gaz", "33877813", 8,
               33_500, "18", 4, 100, 56, 24, _proportional(58)),
        Series("Shimmns", "Porte-bobines bâché", "31874677", 36,
               22_000, "12.04", 4, 120, 68, 21, _proportional(72)),
        Series("Sgnss", "Porte-conteneurs 60 pieds", "33874552", 48,
               19_500, "19.64", 4, 120, 70, 19, _proportional(72)),
        Series("Sggmrss", "Porte-conteneurs articulé", "33874953", 12,
               29_500, "29.59", 6, 120, 105, 26, _proportional(108)),
        Series("Habbiins", "Couvert à parois coulissantes", "31872780", 30,
               26_500, "23.26", 4, 120, 63, 24, _proportional(72)),
        Series("Res", "Plat à ridelles", "31873936", 20,
               23_500, "19.9", 4, 100, 56, 20, _stepped("manual", 25, 43, 48)),
        Series("Roos", "Plat à grumes", "31873525", 12,
               25_000, "21.7", 4, 100, 55, None, _stepped("manual", 26, 45, 50)),
        Series("Uacns", "Citerne à ciment", "33879326", 12,
               20_500, "14", 4, 100, 69, 20, _stepped("manual", 22, 44, 54)),
        Series("Hbbins", "Couvert à essieux", "21872469", 16,
               15_500, "15.5", 2, 120, 29, 14, _proportional(36)),
        Series("Ks", "Plat à essieux", "21873300", 12,
               12_500, "13.86", 2, 100, 27, None, _stepped("manual", 13, 22, 24)),
        Series("Uaai", "Surbaissé, à conduite blanche", "83879950", 2,
               46_000, "26.4", 8, 80, 110, 30, {"device": "pipe"}),
        Series("K", "Couvert, 1947", "K", 40,
               10_200, "8.3", 2, 75, 20, None, _stepped("manual", 10, 18, 17, "G")),
        Series("Kf", "Couvert à guérite, 1947", "Kf", 16,
               10_900, "8.9", 2, 75, 20, 14, _stepped("manual", 10, 18, 17, "G")),
        Series("T", "Tombereau, 1947", "T", 40,
               8_900, "7.8", 2, 70, 20, None, _fixed(G="tare")),
        Series("Tb", "Tombereau à conduite blanche, 1947", "Tb", 30,
               8_400, "7.8", 2, 70, 20, 12, {"device": "pipe"}),
        Series("N", "Plat, 1947", "N", 12,
               9_300, "10.5", 2, 70, 20, None, _fixed(G=9)),
        Series("HI", "Isotherme de messageries, 1947", "HI", 14,
               14_200, "9.6", 2, 100, 15, 12, _stepped("manual", 13, 21, 20)),
    ],
    "coach": [
        Series("A8", "Première classe, 1947", "A8", 4,
               44_000, "23.3", 4, 140, None, 16, _fixed(P=48)),
        Series("B9", "Deuxième classe, 1947", "B9", 6,
               43_000, "23.3", 4, 140, None, 16, _fixed(P=47)),
        Series("C10", "Troisième classe, 1947", "C10", 10,
               41_000, "21.7", 4, 120, None, 16, _fixed(P=44)),
    ],
    "van": [
        Series("M", "Fourgon de queue, 1947", "M", 8,
               14_000, "8.6", 2, 100, 4, 14, _fixed(G=13, P=13)),
        Series("Dd", "Fourgon à bagages, 1947", "Dd", 3,
               33_000, "19.8", 4, 140, 10, 16, _fixed(P=36)),
    ],
}
# fmt: on
SERIES = {series.code: series for listed in _BY_KIND.values() for series in listed}

_DEFECTS: list[tuple[str, int, DefectKind, str]] = [
    ("Eaos", 16, "brake", "Distributeur à remplacer"),
    ("Habbiins", 4, "half-brake", "Timonerie faussée sur un bogie"),
    ("E 4100", 13, "dynamic-brake", "Rhéostat hors service"),
    ("Kf", 15, "hand-brake", "Volant manquant"),
]


def rake(code: str, first: int, count: int = 1, load_t: int | None = None, **settings: object) -> list[dict[str, Any]]:
    """Vehicles of one series that follow each other in a train, from the one of this rank."""
    load = {} if load_t is None else {"load_kg": load_t * 1000}
    return [{"number": SERIES[code].number(rank), **load, **settings} for rank in range(first, first + count)]


def _markings(kind: Kind, series: Series, extra_tare_kg: int = 0) -> dict[str, Any]:
    return {
        "kind": kind,
        "tare_kg": series.tare_kg + extra_tare_kg,
        "length_m": Decimal(series.length_m),
        "axles": series.axles,
        "bogies": series.axles in (4, 6, 8),
        "max_speed_kmh": series.max_speed_kmh,
        "max_load_kg": series.max_load_t and series.max_load_t * 1000,
        "hand_brake_t": series.hand_brake_t,
        "brake": series.brake,
        "load_table": read_painted(_LOAD_TABLES[series.code]) if series.code in _LOAD_TABLES else None,
    }


def report_defect(user: User, code: str, rank: int, kind: DefectKind, note: str) -> None:
    record_defect(user, Vehicle.objects.get(key=numbers.key(SERIES[code].number(rank))), kind, note)


def load(manager: User, agent: User) -> None:
    types, vehicles = [], []
    for kind, listed in _BY_KIND.items():
        for series in listed:
            named = {"code": series.code, "name": series.name}
            types.append(validate(TypeRecord, {**named, "markings": _markings(kind, series)}))
            for rank in range(1, series.size + 1):
                # No two wagons of a series weigh quite the same.
                markings = _markings(kind, series, rank * 37 % 11 * -30 if kind == "wagon" else 0)
                vehicle = {"number": series.number(rank), "type": series.code, "markings": markings}
                vehicles.append(validate(VehicleRecord, vehicle))
    save_types(manager, types)
    save_vehicles(manager, vehicles)
    for defect in _DEFECTS:
        report_defect(agent, *defect)
