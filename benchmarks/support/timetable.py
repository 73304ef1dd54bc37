"""A national timetable over one register: every train differs in vehicles, loads and route."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from random import Random

from benchmarks.support.trains import Data, section, traffic
from vehicles.numbers import check_digit
from vehicles.reading.validation import validate

SECTIONS = 2000
TURNS_A_DAY = 10
_TURN_MINUTES = 24 * 60 // TURNS_A_DAY


class Railway:
    """The vehicles of a day's traffic are the register. Each turn deals them out afresh to trains of the same build."""

    def __init__(self, vehicles: int) -> None:
        self.random = Random(1)
        self.patterns: list[Data] = []
        self.register: list[Data] = []
        self._alike: dict[object, list[Data]] = defaultdict(list)
        for train in traffic(vehicles // 28):
            if len(self.register) >= vehicles:
                break
            self.patterns.append(train)
            for entry in train["vehicles"]:
                digits = f"{entry['number'][:4]}{len(self.register):07}"
                self.register.append({"number": f"{digits}{check_digit(digits)}", "markings": entry["markings"]})
                self._alike[_build(train, entry)].append(self.register[-1])
        self.sections = [self._section(rank) for rank in range(SECTIONS)]

    def _section(self, rank: int) -> Data:
        figures = section(self.random, "", steep=rank % 2 == 1)
        del figures["name"]
        return {"code": f"S{rank}", "start": f"Point {rank}", "end": f"Point {rank + 1}", **figures}

    def store(self) -> None:
        """Its sections and its register, on the site that is open."""
        from bulletin.lines.changes import SectionRecord, save_sections
        from bulletin.register.changes import VehicleRecord, save_vehicles
        from bulletin.timetables.tables import batches

        save_sections(None, [validate(SectionRecord, each) for each in self.sections])
        for batch in batches(self.register, 5000):
            save_vehicles(None, [validate(VehicleRecord, each) for each in batch])

    def plans(self, trains: int, first_day: datetime.date) -> Iterator[Data]:
        return islice((plan for turn in count() for plan in self._turn(turn, first_day)), trains)

    def _turn(self, turn: int, first_day: datetime.date) -> Iterator[Data]:
        random = self.random
        free = {build: random.sample(vehicles, len(vehicles)) for build, vehicles in self._alike.items()}
        days, turn_of_day = divmod(turn, TURNS_A_DAY)
        for rank, pattern in enumerate(self.patterns):
            leaves = turn_of_day * _TURN_MINUTES + random.randrange(30)
            # One train in a hundred runs into the next turn, and so holds vehicles that others are to take.
            arrives = leaves + (_TURN_MINUTES if random.random() < 0.01 else 100)
            yield {
                **pattern,
                "number": f"{turn:02}{rank:04}",
                "date": first_day + datetime.timedelta(days=days),
                "departure": f"{leaves // 60:02}:{leaves % 60:02}",
                "arrival": f"{arrives // 60 % 24:02}:{arrives % 60:02}",
                "route": [f"S{random.randrange(not each['forfaitaire'], SECTIONS, 2)}" for each in pattern["route"]],
                "vehicles": [self._entry(entry, free[_build(pattern, entry)].pop()) for entry in pattern["vehicles"]],
            }

    def _entry(self, pattern: Data, vehicle: Data) -> Data:
        entry = {key: value for key, value in pattern.items() if key != "markings"} | {"number": vehicle["number"]}
        if entry.get("load_kg"):
            entry["load_kg"] = self.random.randrange(2000, vehicle["markings"].get("max_load_kg", 8000), 10)
        return entry


def _build(train: Data, entry: Data) -> object:
    markings = entry["markings"]
    return train["rulebook"], markings["kind"], markings["brake"]["device"], int(markings["length_m"])
