"""Stored trains as a device takes them: a copy to judge, and what the server itself says of each."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.trains.core.ticks import Ticked
from bulletin.trains.display.composer import Composer
from bulletin.trains.display.words import fault_text
from bulletin.trains.journeys import Journey, Lookups, judge_with
from bulletin.trains.models import Train
from bulletin.trains.progress import Progress, TrainProgress, progress_of
from bulletin.trains.ticking import ticks_of, to_ms, touched_on
from bulletin.walk.device.copies import Composition, LegCopy, Told, TrainCopy
from bulletin.walk.device.view import Walked, view_of
from bulletin.walk.stock import names_of, stock_of
from bulletin.web.figures import moment
from regles.engine import Book, Vehicle
from regles.engine.borders.options import Setting
from regles.engine.codes import Code
from regles.library import as_content, fingerprint

Data = dict[str, Any]


class Copier:
    """Make one for each request. Call it before reading the trains: a copy is as old as its first reading."""

    def __init__(self, user: User) -> None:
        self._now_ms = to_ms(timezone.now())
        self._own_yards = set(user.own_yards().values_list("pk", flat=True))
        self._hashes: list[tuple[Book, str]] = []
        self.books: dict[str, str] = {}
        """By hash, the text of each book that the copies name."""

    def copies_of(self, trains: Sequence[Train]) -> list[Data]:
        lookups, ticks = Lookups(trains), ticks_of([train.pk for train in trains])
        journeys = [judge_with(train, lookups) for train in trains]
        return [self._whole(each, lookups, ticks[each.journey.stored.pk]) for each in progress_of(journeys)]

    def _whole(self, progress: TrainProgress, lookups: Lookups, ticks: list[Ticked]) -> Data:
        journey, train = progress.journey, progress.journey.stored
        copy = self._copy(progress, lookups, ticks)
        type_codes = {key: held[1] for key, held in copy.stock.vehicles.items()}
        judged = (journey.vehicles, journey.faults, journey.legs)
        walked = Walked(train.vehicles, *judged, train.composition, copy.legs, ticks, type_codes)
        composers = [Composer(journey, number) for number in range(1, max(len(journey.legs), 1) + 1)]
        for composer in composers:
            composer.whole = progress
        return {
            "id": train.pk,
            "number": train.number,
            "revision": train.revision,
            "as_of_ms": self._now_ms,
            "departure_ms": to_ms(train.departure),
            "departure": moment(timezone.localtime(train.departure)),
            "route": str(train.route or (journey.legs[0].name if journey.legs else "")),
            "address": train.get_absolute_url(),
            "can_write": train.yard_id in self._own_yards and not train.arrived_at,
            "undecided": [
                {"id": each.pk, "title": str(each), "reason": each.reason, "by": each.made_by, "is_held": each.is_held}
                for each in composers[0].undecided
            ],
            "views": [self._view(walked, composer, copy) for composer in composers],
            "copy": copy.model_dump(mode="json"),
        }

    def _view(self, walked: Walked, composer: Composer, copy: TrainCopy) -> Data:
        """It serves until the device's engine has started, and where there is none."""
        view = view_of(walked, composer.leg.start if composer.leg else 0, self._now_ms)
        ruling = {"text": str(composer.verdict), "tone": composer.tone, "sign": composer.sign}
        return view | {
            "undoable": copy.undoable and copy.undoable[0],
            "ruling": view["verdict"] | ruling,
            "stage": composer.progress.stage if composer.progress else "composing",
        }

    def _copy(self, progress: TrainProgress, lookups: Lookups, ticks: list[Ticked]) -> TrainCopy:
        journey, train = progress.journey, progress.journey.stored
        keys = [vehicle.key for vehicle in journey.vehicles]
        registered = lookups.register(keys)
        now = _composition(train, journey)
        return TrainCopy(
            now=now,
            undoable=_undoable(train, now),
            date=train.date,
            books={journey.book.id: self._hash_of(journey.book)} if journey.book else {},
            borders_books={border.start: self._hash_of(border.book) for border in journey.borders},
            sections=[section.as_data() for section in journey.sections],
            route_notices=list(map(Told.of, journey.route_notices)),
            retired=_retired(journey, lookups),
            shared={
                each.key: told for each in journey.vehicles if isinstance(each, Vehicle) and (told := _shared(each))
            },
            faults=[
                fault_text(fault, train.vehicles)
                for fault in journey.faults
                if not str(fault.path).startswith("vehicles")
            ],
            stock=stock_of({key: registered[key] for key in keys if key in registered}, names_of(keys)),
            legs={each.leg.start: _leg_copy(each, ticks) for each in progress.legs},
            ticks=ticks,
        )

    def _hash_of(self, book: Book) -> str:
        """The trains of a board share a few books, and each is written out once."""
        for known, sha256 in self._hashes:
            if known is book:
                return sha256
        text = as_content(book)
        self._hashes.append((book, sha256 := fingerprint(text)))
        self.books[sha256] = text
        return sha256


def _composition(train: Train, journey: Journey) -> Composition:
    """With every border stated, whether the train states it or its networks call for it."""
    as_stored = {name: getattr(train, name) for name in Composition.model_fields}
    borders = [border.as_entry() for border in journey.borders]
    return Composition.model_validate(as_stored | {"braking": train.braking or None, "borders": borders})


def _undoable(train: Train, now: Composition) -> tuple[str, Composition] | None:
    step = train.undo_steps.first()
    made = step and train.queued_changes.filter(revision=step.revision + 1).first()
    if not (step and made) or made.change.get("do") in (None, "undo") or step.state["borders"] != train.borders:
        return None
    before = {name: step.state[name] for name in ("category", "speed_kmh", "vehicles", "composition")}
    return made.token, now.model_copy(update=before | {"braking": step.state["braking"] or None})


def _retired(journey: Journey, lookups: Lookups) -> dict[str, list[Told]]:
    """For each category of its books, since a remedy may choose another. Its own are retired only as its legs say."""
    books = [*filter(None, [journey.book]), *(border.book for border in journey.borders)]
    notices = {f"{book.id}/{name}": lookups.retirement(book.id, name) for book in books for name in book.categories}
    for leg in journey.legs:
        counted = [notice for notice in leg.train.notices if notice.code is Code.BOOK_RETIRED]
        notices[f"{leg.train.book.id}/{leg.train.category}"] = counted
    return {name: list(map(Told.of, found)) for name, found in notices.items() if found}


def _shared(vehicle: Vehicle) -> list[Told]:
    return [Told.of(notice) for notice in vehicle.notices if notice.code is Code.VEHICLE_SHARED]


def _leg_copy(progress: Progress, ticks: list[Ticked]) -> LegCopy:
    leg, test = progress.leg, progress.test
    handles = Setting(**dict(leg.handles.setting)) if leg.handles and leg.stored.departed_at else None
    touched = touched_on(leg, ticks)
    return LegCopy(
        tested=list(test.tested),
        events=list(test.events),
        touched_ms=dict(touched.brakes_ms),
        tested_ms=touched.tested_ms,
        handles=handles,
    )
