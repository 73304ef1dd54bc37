"""The benchmarks' trains, varied further so that they meet the rare rules too. Every figure is invented."""

import copy
from collections.abc import Callable, Iterator
from random import Random

from benchmarks.support.trains import Data, faulty_train, section, sound_train

_CATEGORIES_1947 = ["c140", "c130", "c120", "express", "voyageurs", "messageries", "marchandises"]
_STOP_ROWS = [(10, [10, 20, 40, 60]), (20, [20, 35, 55, "-"]), (30, [30, 50, "-", "-"])]
_STOP = {"speeds_kmh": [20, 50, 80, 140], "rows": [{"permille": fall, "percents": row} for fall, row in _STOP_ROWS]}
_BY_GRADIENT = {
    "rows": [{"permille": 10, "percent": 8}, {"permille": 18, "percent": 25}, {"permille": 23, "percent": 45}]
}
_LENGTHS = {"rows": [{"up_to_m": 400, "factor": 1}, {"up_to_m": 700, "factor": 0.85}]}
_BANDS = [[{"percent": 70}], [{"up_to_t": 600, "need_t": 300}, {"up_to_t": 1800, "percent": 52}]]


def cases(count: int) -> Iterator[Data]:
    """Each has a train document, its book's version and tables, a register, and an incident."""
    random = Random(13)
    for _ in range(count):
        size = random.choice(
            [random.randint(1, 6), random.randint(6, 30), random.randint(6, 30), random.randint(30, 75)]
        )
        document = random.choice([sound_train, faulty_train])(random, size) | {"date": "2027-01-12"}
        case = {"document": document, "version": random.choice([1, 2, 2]), "tables": {}, "register": {}}
        for vary, chance in _VARIATIONS.items():
            if random.random() < chance:
                vary(random, case)
        isolated = random.sample(range(1, size + 1), random.randint(1, min(size, 6)))
        yield case | {"isolated": isolated, "from_section": random.randrange(len(document["route"]))}


def _any_vehicle(random: Random, case: Data) -> Data:
    entry: Data = random.choice(case["document"]["vehicles"])
    return entry


def _other_heading(random: Random, case: Data) -> None:
    document = case["document"]
    if document["rulebook"] == "sncf-1947":
        document["category"] = random.choice(_CATEGORIES_1947)
    document |= random.choice([{"speed_kmh": 70}, {"braking": "G"}, {"braking": "P"}, {"braking": "LL"}])


def _other_sections(random: Random, case: Data) -> None:
    route = case["document"]["route"]
    route += [section(random, f"Hill {rank}", steep=True) for rank in range(random.randint(0, 2))]
    extras: list[Data] = [
        *({"reverses": True}, {"forfaitaire": True}, {"mountain": True}, {"locomotive_surplus": True}),
        *({"stopping_distance_m": 700}, {"stopping_distance_m": 1200}, {"max_length_m": 1000}),
        {"temporary_speed_kmh": 40},
    ]
    for each in route:
        for extra in random.sample(extras, 2):
            each |= extra


def _tables(random: Random, case: Data) -> None:
    document = case["document"]
    categories = ["MA100", "MA90", "MA80", "ME100"] if document["rulebook"] == "rfn" else ["marchandises"]
    forfaits = [
        {"category": category, "sections": sections, "bands": random.choice(_BANDS)}
        for category in categories
        for sections in ([], ["Section 1", "Section 3"], ["Section 2"])
        if random.random() < 0.3
    ]
    stop = random.choice([[_STOP], [_STOP], [_STOP | {"regime": "G", "stopping_distance_m": 1000}]])
    length = [_LENGTHS | random.choice([{}, {"regime": "P"}])]
    offered = {"stop": stop, "derive": _BY_GRADIENT, "holding": _BY_GRADIENT, "forfait": forfaits, "length": length}
    chances = {"stop": 0.8, "derive": 0.8, "holding": 0.5, "forfait": 0.5, "length": 0.3}
    case["tables"] = {kind: table for kind, table in offered.items() if random.random() < chances[kind]}


def _other_settings(random: Random, case: Data) -> None:
    settings: list[Data] = [
        *({"defects": [defect]} for defect in ("brake", "half-brake", "hand-brake", "dynamic-brake")),
        *({"lever": "loaded"}, {"regime": "P+E"}, {"cautions": ["Leaks"]}, {"un_numbers": ["1203"]}),
        {"number": _any_vehicle(random, case)["number"]},
    ]
    for setting in random.sample(settings, 2):
        _any_vehicle(random, case).update(setting)


def _screw_brakes_manned(random: Random, case: Data) -> None:
    for entry in case["document"]["vehicles"]:
        if "hand_brake_t" in entry["markings"]:
            entry["hand_brake_manned"] = True


def _other_locomotives(random: Random, case: Data) -> None:
    vehicles = case["document"]["vehicles"]
    first = vehicles[0]
    first["markings"]["brake"]["steps"][0]["P+E"] = 170
    first |= random.choice([{"regime": "P+E"}, {"regime": "P"}, {"working": False}, {}])
    for index in range(1, min(random.randint(1, 8), len(vehicles))):
        vehicles[index] = copy.deepcopy(first) | {"number": f"BB {index}", "working": random.random() < 0.7}
        vehicles[index]["brake_state"] = random.choice(["on", "on", "on", "isolated"])


def _other_markings(random: Random, case: Data) -> None:
    slips: list[Data] = [
        *({"units": 3}, {"length_m": 110}, {"axles": 2}),
        {"brake": {"device": "fixed", "steps": [{"G": 400, "P": "tare"}]}},
        {"brake": {"device": "automatic", "steps": [{"G": 30, "P": 30}, {"from_t": 5, "G": 20, "P": 20}]}},
    ]
    _any_vehicle(random, case)["markings"] |= random.choice(slips)


def _registered(random: Random, case: Data) -> None:
    entry = _any_vehicle(random, case)
    markings = copy.deepcopy(entry["markings"])
    case["register"][entry["number"]] = markings | random.choice([{}, {"max_speed_kmh": 90}])


def _declared(random: Random, case: Data) -> None:
    for entry in case["document"]["vehicles"]:
        if entry["markings"]["kind"] == "wagon" and random.random() < 0.3:
            markings = entry.pop("markings")
            gross_kg = markings["tare_kg"] + entry["load_kg"] + random.choice([0] * 12 + [500, 9000])
            entry["max_speed_kmh"] = markings["max_speed_kmh"]
            entry["declared"] = {key: markings[key] for key in ("tare_kg", "length_m", "axles")}
            entry["declared"] |= {"gross_kg": gross_kg, "braked_t": gross_kg // 1400, "regime": random.choice("GGP")}


def _unknown(random: Random, case: Data) -> None:
    _any_vehicle(random, case).pop("markings", None)


# With their chances. The last two take markings away, which the others read.
_VARIATIONS: dict[Callable[[Random, Data], None], float] = {
    _other_heading: 0.2,
    _other_sections: 0.4,
    _tables: 0.45,
    _other_locomotives: 0.12,
    _other_settings: 0.12,
    _screw_brakes_manned: 0.15,
    _other_markings: 0.1,
    _registered: 0.1,
    _declared: 0.08,
    _unknown: 0.01,
}
