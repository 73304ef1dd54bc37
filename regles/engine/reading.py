"""From JSON, or plain values, to a train, with every fault reported at once."""

import datetime
from contextlib import suppress
from typing import Any

from regles.engine.document import MOST_BYTES, MOST_SECTIONS, MOST_VEHICLES, Section, TrainDocument, VehicleEntry
from regles.engine.resolving import Sources, resolve, resolve_book, resolve_route, resolve_vehicles
from regles.engine.train import Train
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault, InputError, TooLargeError
from vehicles.reading.text import decode
from vehicles.reading.validation import Model, validate
from vehicles.shared_brakes import share_brakes


def too_large() -> TooLargeError:
    return TooLargeError([Fault("", Message("A train document is at most {size} MB.", size=MOST_BYTES // 2**20))])


def read_train(source: bytes | str, sources: Sources) -> Train:
    """The train of a JSON document, or an `InputError`."""
    return read_document(source, sources)[1]


def read_document(
    source: bytes | str, sources: Sources, vehicles: list[dict[str, Any]] | None = None
) -> tuple[TrainDocument, Train]:
    """The document as it was sent, and its train. `vehicles` take the place of any that it lists."""
    if len(source) > MOST_BYTES:
        raise too_large()
    text = source if isinstance(source, str) else decode(source)
    if vehicles is None and (document := _read_quickly(text)):
        return document, resolve(document, sources)
    data = exact_json.parse(text)
    if vehicles is not None and isinstance(data, dict):
        data["vehicles"] = vehicles
    try:
        document, train = read_data(data, sources)
    except InputError as error:
        raise InputError([*exact_json.repeated_keys(text), *error.faults]) from None
    if repeats := exact_json.repeated_keys(text):
        raise InputError(repeats)
    return document, train


def read_data(data: Any, sources: Sources) -> tuple[TrainDocument, Train]:
    """The same, from values that are already parsed."""
    try:
        document = validate(TrainDocument, data)
    except InputError as error:
        raise InputError([*error.faults, *_faults_of_sound_parts(data, sources)]) from None
    return document, resolve(document, sources)


def read_if_sound(source: bytes | str) -> TrainDocument | None:
    """The first half of `read_document`, with nothing looked up. For None, that function has the last word."""
    if len(source) > MOST_BYTES:
        return None
    try:
        return _read_quickly(source if isinstance(source, str) else decode(source))
    except InputError:
        return None


def _read_quickly(text: str) -> TrainDocument | None:
    """A plainly sound document. Any doubt is left to the careful reading."""
    try:
        data = exact_json.parse_plain(text)
        if isinstance(data, dict):
            share_brakes(data.get("vehicles"))
        return TrainDocument.model_validate(data)
    except ValueError:
        return None


def _faults_of_sound_parts(data: Any, sources: Sources) -> list[Fault]:
    """What looking up would find in the valid parts of an invalid document, so that one reply names everything."""
    faults: list[Fault] = []
    if not isinstance(data, dict):
        return faults
    date = sources.today()
    with suppress(TypeError, ValueError):
        date = datetime.date.fromisoformat(data.get("date", ""))
    book_id, category = data.get("rulebook"), data.get("category")
    if isinstance(book_id, str) and book_id.isprintable():
        resolve_book(book_id, category if isinstance(category, str) else None, date, sources, faults)
    route = [
        item if isinstance(item, str) else _if_valid(Section, item) for item in _items(data, "route", MOST_SECTIONS)
    ]
    resolve_route(route, date, sources, faults)
    resolve_vehicles(
        [_if_valid(VehicleEntry, item) for item in _items(data, "vehicles", MOST_VEHICLES)], sources, faults
    )
    return faults


def _items(data: dict[str, Any], key: str, most: int) -> list[Any]:
    items = data.get(key)
    return items if isinstance(items, list) and len(items) <= most else []


def _if_valid(model: type[Model], item: object) -> Model | None:
    """Its faults are known already, so they aren't worded again."""
    try:
        valid: Model = model.__pydantic_validator__.validate_python(item)
    except ValueError:
        return None
    return valid
