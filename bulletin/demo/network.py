"""The demo's lines: a plain from Valbrenne to the sea, a branch with a reversal, a pass, and a line abroad."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from itertools import accumulate, pairwise

from bulletin.accounts.models import User
from bulletin.lines.changes import add_limit, save_route, save_sections
from bulletin.lines.networks import save_network
from bulletin.lines.profiles import Placing, derived_from, placed, set_profile
from bulletin.lines.records import LimitRecord, NetworkRecord, RouteRecord, SectionRecord, StepRecord
from regles.network import Network
from regles.physics.profile import Profile, Stretch
from vehicles.reading.validation import validate

PLACES = {
    "VLB": "Valbrenne",
    "AUB": "Aubrecy",
    "MLZ": "Montlézan",
    "ORS": "Orsenay",
    "PSV": "Port-Sauvère",
    "CRV": "Crévanne",
    "SAB": "Sablonval",
    "BRV": "Brévaux",
    "COL": "Col d’Arvenne",
    "HSE": "Haut-Sérac",
    "PFR": "Pont-Ferrand",
    "HRA": "Hraničná Lhota",
    "CEV": "Černý Vrbín",
}
_MAIN_LINE = {"forfaitaire": True, "max_length_m": 850, "line_class": "D4"}
_BRANCH = {"forfaitaire": True, "max_length_m": 550, "line_class": "C4"}
_HILL = {"forfaitaire": False, "max_length_m": 550, "locomotive_surplus": True}
_MOUNTAIN = {**_HILL, "mountain": True}
_ABROAD = {"forfaitaire": False, "network": "CZ", "line_class": "D4"}

_NETWORKS = [
    NetworkRecord(code="FR", name="Réseau de Valbrenne", books=["rfn", "sncf-1947"]),
    NetworkRecord(code="CZ", name="Vrbínská dráha", books=["cz-173-1995"]),
]

# The length in metres, the published pente and rampe, the speed, and the rest.
_SECTIONS: dict[str, tuple[int, str, str, int, Mapping[str, object]]] = {
    "VLB-AUB": (31_400, "4", "5", 140, _MAIN_LINE),
    "AUB-MLZ": (27_800, "6", "3.5", 140, _MAIN_LINE),
    "MLZ-ORS": (42_100, "8", "6.5", 120, _MAIN_LINE),
    "ORS-PSV": (36_600, "5", "2", 120, _MAIN_LINE),
    "ORS-CRV": (14_200, "7", "9", 100, _BRANCH),
    "CRV-SAB": (9_700, "9.5", "4", 70, _BRANCH),
    "MLZ-BRV": (18_300, "8", "13", 90, _HILL),
    "BRV-COL": (12_900, "3", "25", 70, _MOUNTAIN),
    "COL-HSE": (15_200, "25", "6", 70, _MOUNTAIN),
    "AUB-PFR": (22_500, "5", "6", 120, _MAIN_LINE),
    "PFR-HRA": (19_800, "4", "7", 100, {**_ABROAD, "stopping_distance_m": 1000, "max_length_m": 720}),
    "HRA-CEV": (24_300, "11", "5", 80, {**_ABROAD, "stopping_distance_m": 700, "max_length_m": 600}),
}
# The first kilometre point, then each stretch's length and gradient.
_PROFILES = {
    "MLZ-BRV": (59_200, [(900, 0), (2600, 8), (1400, -6), (700, -8), (3800, 11), (1200, 13), (2900, 4), (4800, 9)]),
    "BRV-COL": (77_500, [(600, 2), (2900, 18), (1100, -3), (3400, 22), (1500, 25), (2700, 19), (700, 3)]),
    "COL-HSE": (
        90_400,
        [(500, 4), (900, -9), (2300, -18), (650, -26), (1800, -20), (1300, 6), (3100, -15), (2400, -19), (2250, -4)],
    ),
}
_FOLLOWS_ITS_PROFILE = "COL-HSE"
_ROUTES = ("VLB-PSV", "VLB-MLZ", "VLB-SAB", "PSV-SAB", "VLB-HSE", "VLB-CEV")
_REVERSAL = PLACES["CRV"]


def _other_way(code: str) -> str:
    return "-".join(code.split("-")[::-1])


def _section(code: str) -> dict[str, object]:
    length_m, down, up, speed_kmh, others = _SECTIONS[code]
    start, end = (PLACES[point] for point in code.split("-"))
    figures = {"length_m": length_m, "down_permille": Decimal(down), "up_permille": Decimal(up), "speed_kmh": speed_kmh}
    names = {"code": code, "reverse_code": _other_way(code), "start": start, "end": end, "network": "FR"}
    return {**names, **figures, **others}


def _profile(start_m: int, pieces: list[tuple[int, int]]) -> Profile:
    ends = pairwise(accumulate((length_m for length_m, _ in pieces), initial=start_m))
    return Profile(Stretch(start, end, permille) for (start, end), (_, permille) in zip(ends, pieces, strict=True))


def load(manager: User, today: datetime.date) -> None:
    for each in _NETWORKS:
        save_network(manager, each)
    save_sections(manager, [validate(SectionRecord, _section(code)) for code in _SECTIONS])
    for code, survey in _PROFILES.items():
        profile = placed(_profile(*survey), Placing())
        set_profile(manager, code, profile)
        if code == _FOLLOWS_ITS_PROFILE:
            save_sections(manager, [validate(SectionRecord, _section(code) | derived_from(profile))])
    network = Network()
    for code in (*_ROUTES, *map(_other_way, _ROUTES)):
        ends = [PLACES[point] for point in code.split("-")]
        steps = [StepRecord(section=link.code, reverses=link.start == _REVERSAL) for link in network.way_through(ends)]
        save_route(manager, RouteRecord(code=code, name=" → ".join(ends), steps=steps))
    for code, speed_kmh, first, last, reason in (
        ("ORS-CRV", 60, -2, 30, "Renouvellement de la voie"),
        ("AUB-MLZ", 80, 10, 14, "Travaux sur le viaduc"),
    ):
        first_day, last_day = (today + datetime.timedelta(days=days) for days in (first, last))
        limit = LimitRecord(section=code, speed_kmh=speed_kmh, first_day=first_day, last_day=last_day, reason=reason)
        add_limit(manager, limit)
