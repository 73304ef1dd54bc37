"""Varied train documents from a seed: no two alike, under both books, sound or with the faults that yards meet.

The figures are invented, in the range of real stock.
"""

from collections.abc import Callable
from random import Random
from typing import Any

from vehicles.numbers import check_digit

Data = dict[str, Any]


def _number(random: Random, prefix: int) -> str:
    digits = f"{prefix}87{random.randrange(10**7):07}"
    return f"{digits}{check_digit(digits)}"


def _locomotive(random: Random) -> Data:
    tare_t = random.randint(72, 135)
    in_g = tare_t * random.randint(65, 85) // 100
    markings = {
        "kind": "locomotive",
        "tare_kg": tare_t * 1000,
        "length_m": random.randint(1450, 2300) / 100,
        "axles": 4 if tare_t <= 90 else 6,
        "bogies": True,
        "max_speed_kmh": random.choice([120, 140, 160]),
        "brake": {"device": "fixed", "steps": [{"G": in_g, "P": in_g + random.randint(8, 25)}]},
    }
    return {"number": _number(random, 91), "markings": markings}


def _wagon(random: Random, old: bool, most_m: int, loaded: float) -> Data:
    axles = 2 if old or most_m < 14 or random.random() < 0.15 else 4
    tare_kg = random.randrange(4500, 6500, 10) * axles
    most_load_kg = (16_000 if old else 22_000) * axles - tare_kg
    empty_t, loaded_t = (
        tare_kg // 1000 + random.randint(0, 2),
        random.randint(9, 11) * axles + (0 if old else 4 * axles),
    )
    device = random.choices(
        ["manual", "automatic", "proportional", "fixed", "pipe"], [45, 5, 0, 35, 15] if old else [45, 15, 37, 2, 1]
    )[0]
    steps: list[Data] = [{"G": empty_t, "P": empty_t}]
    if device in ("manual", "automatic"):
        steps.append({"from_t": loaded_t * 85 // 100, "G": loaded_t, "P": loaded_t})
    elif device == "proportional":
        steps = [{"G": 18 * axles, "P": 18 * axles}]
    shortest_m = 7 if axles == 2 else 12
    markings = {
        "kind": "wagon",
        "tare_kg": tare_kg,
        "length_m": random.randint(100 * shortest_m, 100 * min(most_m, 2 * shortest_m)) / 100,
        "axles": axles,
        "bogies": axles > 2,
        "max_speed_kmh": 120 if not old and random.random() < 0.9 else 100,
        "max_load_kg": most_load_kg,
        "brake": {"device": device} if device == "pipe" else {"device": device, "steps": steps},
    }
    if random.random() < 0.4:
        markings["hand_brake_t"] = random.randint(10, 22)
    load_kg = random.randrange(2000, most_load_kg, 10) if random.random() < loaded else 0
    return {"number": _number(random, 31), "load_kg": load_kg, "markings": markings}


def _coach(random: Random) -> Data:
    tare_t = random.randint(36, 48)
    markings = {
        "kind": "coach",
        "tare_kg": tare_t * 1000,
        "length_m": random.randint(1900, 2500) / 100,
        "axles": 4,
        "bogies": True,
        "max_speed_kmh": 140,
        "brake": {"device": "fixed", "steps": [{"P": tare_t + random.randint(0, 6)}]},
    }
    return {"number": _number(random, 51), "markings": markings}


def section(random: Random, name: str, steep: bool = False) -> Data:
    steepest = 250 if steep else 100
    return {
        "name": name,
        "forfaitaire": not steep,
        "down_permille": random.randint(0, steepest) / 10,
        "up_permille": random.randint(0, steepest) / 10,
        "speed_kmh": random.choice([60, 80, 100, 120, 140, 160]),
    }


def sound_train(random: Random, vehicles: int, sections: int | None = None) -> Data:
    """A train as a yard would form it. It may still be refused: nothing here looks at the rules."""
    book, category = random.choices(
        [
            *(("rfn", index) for index in ("MA100", "MA90", "MA80", "ME100", "ME120")),
            *(("sncf-1947", category) for category in ("marchandises", "messageries", "express")),
        ],
        [30, 8, 8, 14, 6, 28, 3, 3],
    )[0]
    old = book == "sncf-1947"
    locomotives = [_locomotive(random) for _ in range(1 if random.random() < 0.85 or vehicles < 4 else 2)]
    loaded = 0.15 if category == "messageries" else random.choice([0.1, 0.5, 0.7, 1])
    most_m = max(2 * 700 // vehicles - 12, 14 if vehicles < 54 else 13)
    hauled = [
        _coach(random) if category == "express" else _wagon(random, old, most_m, loaded)
        for _ in range(vehicles - len(locomotives))
    ]
    route = [
        section(random, f"Section {rank + 1}", steep=old and random.random() < 0.35)
        for rank in range(sections or random.randint(1, 6))
    ]
    if len(route) > 1 and random.random() < 0.12:
        random.choice(route[1:])["reverses"] = True
    train = {"number": str(random.randrange(40_000, 10**6)), "rulebook": book, "category": category}
    if not old and random.random() < 0.15:
        train["braking"] = random.choice(["P", "LL"])
    return {**train, "route": route, "vehicles": [*locomotives, *hauled]}


def _some(random: Random, train: Data, most: int) -> list[Data]:
    hauled = [entry for entry in train["vehicles"] if entry["markings"]["kind"] != "locomotive"]
    return random.sample(hauled, min(random.randint(1, most), len(hauled)))


def _isolated_here_and_there(random: Random, train: Data) -> None:
    for entry in _some(random, train, max(len(train["vehicles"]) // 2, 1)):
        entry["brake_state"] = random.choice(["isolated", "isolated", "isolated", "half"])


def _isolated_in_a_row(random: Random, train: Data) -> None:
    start = random.randrange(1, max(len(train["vehicles"]), 2))
    for entry in train["vehicles"][start : start + random.randint(4, 18)]:
        entry["brake_state"] = "isolated"


def _isolated_last(random: Random, train: Data) -> None:
    for entry in train["vehicles"][1:][-random.randint(1, 3) :]:
        entry["brake_state"] = "isolated"


def _levers_forgotten(random: Random, train: Data) -> None:
    lever = random.choice(["empty", "loaded"])
    for entry in _some(random, train, len(train["vehicles"])):
        if entry["markings"]["brake"]["device"] == "manual":
            entry["lever"] = lever


def _regimes_forgotten(random: Random, train: Data) -> None:
    regime = random.choice(["G", "P", "P", "R"])
    for entry in _some(random, train, 12):
        entry["regime"] = regime


def _cock_closed(random: Random, train: Data) -> None:
    random.choice(train["vehicles"])["pipe_closed_behind"] = True


def _overloaded(random: Random, train: Data) -> None:
    for entry in _some(random, train, 2):
        entry["load_kg"] = entry["markings"].setdefault("max_load_kg", 8000) + random.randrange(200, 5000, 10)


def _no_pipe(random: Random, train: Data) -> None:
    for entry in _some(random, train, 1):
        entry["markings"]["brake"] = {"device": "none"}
        entry.pop("lever", None)


def _one_regime_only(random: Random, train: Data) -> None:
    lacking = random.choice(["G", "P"])
    for entry in _some(random, train, 10):
        for step in entry["markings"]["brake"].get("steps", ()):
            if "G" in step and "P" in step:
                del step[lacking]


def _slow_wagon(random: Random, train: Data) -> None:
    for entry in _some(random, train, 2):
        entry["markings"]["max_speed_kmh"] = random.choice([60, 80, 90])


def _mistyped(random: Random, train: Data) -> None:
    for entry in _some(random, train, 1):
        entry["number"] = entry["number"][:-1] + str((int(entry["number"][-1]) + 1) % 10)


def _short_loops(random: Random, train: Data) -> None:
    length_m = sum(entry["markings"]["length_m"] for entry in train["vehicles"])
    random.choice(train["route"])["max_length_m"] = max(int(length_m * random.uniform(0.75, 1)), 50)


def _locomotive_inside(random: Random, train: Data) -> None:
    if len(train["vehicles"]) > 2:
        train["vehicles"][random.randrange(2, len(train["vehicles"]))] = _locomotive(random)


def _locomotive_isolated(random: Random, train: Data) -> None:
    train["vehicles"][0]["brake_state"] = "isolated"


def _steep_section(random: Random, train: Data) -> None:
    train["route"][-1] = section(random, "Steep section", steep=True)


# With their weights. The last two are mostly past any remedy: another locomotive, or the operator's tables.
FAULTS: dict[Callable[[Random, Data], None], int] = {
    _isolated_here_and_there: 30,
    _isolated_last: 30,
    _levers_forgotten: 30,
    _regimes_forgotten: 30,
    _isolated_in_a_row: 16,
    _cock_closed: 10,
    _overloaded: 10,
    _one_regime_only: 10,
    _slow_wagon: 10,
    _short_loops: 10,
    _mistyped: 4,
    _no_pipe: 3,
    _locomotive_inside: 3,
    _locomotive_isolated: 1,
    _steep_section: 1,
}


def faulty_train(random: Random, vehicles: int) -> Data:
    """A train with one to three kinds of fault."""
    train = sound_train(random, vehicles)
    for fault in random.choices(list(FAULTS), list(FAULTS.values()), k=random.randint(1, 3)):
        fault(random, train)
    return train


def traffic(count: int, seed: int = 1, vehicles: tuple[int, int] = (20, 40), faulty: float = 0.15) -> list[Data]:
    """A day's trains: most are sound."""
    random = Random(seed)
    return [
        (faulty_train if random.random() < faulty else sound_train)(random, random.randint(*vehicles))
        for _ in range(count)
    ]
