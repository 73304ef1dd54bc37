"""The books and the vehicles that a device holds, as the engine's sources."""

import datetime
from collections.abc import Collection, Mapping
from functools import lru_cache

from bulletin.trains.core.matching import Match, is_searched, match_of
from bulletin.walk.device.copies import StockCopy, TrainCopy
from regles.engine import Book, Section
from regles.engine.train import Notice
from vehicles import numbers
from vehicles.markings import Known, Markings
from vehicles.reading import exact_json
from vehicles.reading.validation import validate


@lru_cache(maxsize=8)
def read_book(text: str) -> Book:
    return validate(Book, exact_json.parse(text))


class HeldStock:
    """Markings are read when they are first asked for."""

    def __init__(self, copy: StockCopy) -> None:
        self.copy = copy
        self._markings: dict[int, Markings] = {}

    def known(self, key: str) -> Known | None:
        copy, defects = self.copy, tuple(self.copy.defects.get(key, ()))
        if key not in copy.vehicles:
            return Known(None, defects) if defects else None
        _number, type_code, index = copy.vehicles[key]
        lower_type = (type_code, self._read(copy.lower_types[key])) if key in copy.lower_types else None
        return Known(self._read(index), defects, lower_type)

    def _read(self, index: int) -> Markings:
        if index not in self._markings:
            self._markings[index] = validate(Markings, self.copy.markings[index])
        return self._markings[index]


class Holdings:
    """A `core.queued.Stock`. What came with the train is newer than the yard's stock, and comes first."""

    def __init__(self, train: TrainCopy, books: Mapping[str, str], yard_stock: HeldStock) -> None:
        """`books` are texts, by their hash."""
        self._train, self._books = train, books
        self._own_stock, self._yard_stock = HeldStock(train.stock), yard_stock
        self._own_keys = {numbers.key(entry["number"]) for entry in train.now.vehicles}

    def today(self) -> datetime.date:
        return self._train.date

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        return self.book_by_hash(self._train.books[book_id]) if book_id in self._train.books else None

    def book_by_hash(self, sha256: str) -> Book:
        return read_book(self._books[sha256])

    def book_ids(self) -> Collection[str]:
        return self._train.books.keys()

    def retirement(self, book_id: str, category: str) -> list[Notice]:
        return [each.as_notice() for each in self._train.retired.get(f"{book_id}/{category}", ())]

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        """A copy has its route spelled out."""
        return {}

    def register(self, keys: Collection[str]) -> Mapping[str, Known]:
        return {key: known for key in keys if (known := self._stock_of(key).known(key))}

    def type_codes(self, keys: Collection[str]) -> dict[str, str]:
        return {key: held[1] for key in keys if (held := self._stock_of(key).copy.vehicles.get(key))}

    def match(self, typed: str) -> tuple[Match, str]:
        key = numbers.key(numbers.picked(typed))
        if held := self._stock_of(key).copy.vehicles.get(key):
            return "one", held[0]
        vehicles = self._yard_stock.copy.vehicles | self._own_stock.copy.vehicles if is_searched(key) else {}
        alike = [held[0] for each, held in vehicles.items() if numbers.ends_with(each, key)]
        match = match_of(key, alike)
        return match, alike[0] if match == "one" else numbers.picked(typed)

    def markings_of_type(self, code: str) -> Markings | None:
        """Only the server knows the types: until it does, such a vehicle is unknown."""
        return None

    def _stock_of(self, key: str) -> HeldStock:
        return self._own_stock if key in self._own_keys else self._yard_stock
