"""What a page may ask of the engine in its worker. Each call takes JSON and gives JSON."""

import json
from collections.abc import Callable
from typing import Any

from bulletin.trains.core.queued import Change
from bulletin.trains.core.remedying import name_of
from bulletin.walk.device.copies import StockCopy, TrainCopy
from bulletin.walk.device.holdings import HeldStock, Holdings
from bulletin.walk.device.projecting import Projection
from bulletin.walk.device.view import Data, Walked, verdict_of, view_of
from vehicles import i18n
from vehicles.reading import exact_json
from vehicles.reading.validation import validate


class Device:
    """It holds one train at a time."""

    projection: Projection

    def __init__(self) -> None:
        self._yard_stock = HeldStock(StockCopy())
        # A queue is sent whole at each tap, and only its last changes are new.
        self._changes: dict[str, Change] = {}

    def answer(self, name: str, arguments: str) -> str:
        calls: dict[str, Callable[..., Any]] = {
            "hold_stock": self.hold_stock,
            "hold_train": self.hold_train,
            "view": self.view,
            "attempt": self.attempt,
            "advice": self.advice,
        }
        return json.dumps(calls[name](**exact_json.parse(arguments)), default=float)

    def hold_stock(self, stock: Data) -> None:
        self._yard_stock = HeldStock(StockCopy.model_validate(stock))

    def hold_train(self, train: Data, books: dict[str, str], language: str) -> None:
        i18n.follow_language(lambda: language)
        copy = TrainCopy.model_validate(train)
        self.projection, self._changes = Projection(copy, Holdings(copy, books, self._yard_stock)), {}

    def view(self, queue: list[Data], leg_start: int, now_ms: int) -> Data:
        self._follow(queue)
        earlier = self.projection.state.earlier
        return view_of(self._walked(), leg_start, now_ms) | {
            "undoable": earlier and earlier[0],
            "refusals": {id_: str(error.faults[0].message) for id_, error in self.projection.refusals.items()},
        }

    def attempt(self, queue: list[Data], change: Data) -> Data:
        """Before a change is queued: why it is refused, or else the whole number of its vehicle."""
        self._follow([*queue, change])
        tried = self._changes[change["id"]]
        if error := self.projection.refusals.get(tried.id):
            self.projection.forget_last()
            return {"faults": [{"path": str(each.path), "text": str(each.message)} for each in error.faults]}
        return {"vehicle": self.projection.holdings.match(tried.vehicle)[1] if tried.do == "add" else tried.vehicle}

    def advice(self, queue: list[Data], leg_start: int) -> Data:
        """Apart from the view, which must not wait for the search for remedies."""
        self._follow(queue)
        leg = self._walked().leg_from(leg_start)
        if leg is None:
            return {"remedies": [], "result": None}
        remedies = [
            {"name": name_of(each), "steps": list(map(str, each.steps)), "verdict": verdict_of(each.assessment)}
            for each in self.projection.remedies(leg)
        ]
        return {"remedies": remedies, "result": leg.assessment.as_dict(i18n.current_language())}

    def _follow(self, queue: list[Data]) -> None:
        for data in queue:
            if data["id"] not in self._changes:
                self._changes[data["id"]] = validate(Change, data)
        self.projection.follow([self._changes[data["id"]] for data in queue])

    def _walked(self) -> Walked:
        state = self.projection.state
        judged, ticks = state.judged, list(self.projection.ticks.values())
        type_codes = self.projection.holdings.type_codes([vehicle.key for vehicle in judged.vehicles])
        return Walked(
            state.train.vehicles,
            judged.vehicles,
            judged.faults,
            judged.legs,
            state.train.composition,
            state.legs,
            ticks,
            type_codes,
        )
