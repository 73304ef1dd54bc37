"""The figures of a vehicle that the register lacks: those that are typed, and those of a like wagon."""

from collections.abc import Mapping, Sequence
from typing import Any

from bulletin.trains.core.entries import Entry, amended
from bulletin.trains.core.figures import NEEDED, declared_after
from regles.engine import Vehicle
from regles.engine.joining.brakes import SCALED_OVER_KG
from regles.engine.train import UnknownVehicle
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

_BRAKING = ("braked_t", "regime", "gross_kg")


def model_for(
    number: str, vehicles: Sequence[Vehicle | UnknownVehicle], *, like_last: bool, like_series: bool
) -> Vehicle | None:
    """The vehicle whose figures are to be taken, if any."""
    last, series = last_wagon(vehicles), numbers.series(numbers.key(number))
    follows = like_series and series and last and series == numbers.series(last.key)
    return last if like_last or follows else None


def own_figures(
    number: str, load_kg: int | None, typed: Mapping[str, Any], model: Vehicle | None, entries: Sequence[Entry]
) -> Entry:
    """The keys of its entry, or a refusal that names the figure to type."""
    like = _figures_like(entries, model) if model else {}
    if load_kg is None and numbers.kind_of(numbers.key(number)) != "locomotive":
        raise refusal(Message("A wagon needs its load: 0 if it is empty."), "load")
    if model and model.declared_regime and "braked_t" in typed:
        typed = {"braked_regime": model.declared_regime, **typed}
    built = like.get("declared", {})
    declared = built | declared_after({}, typed, load_kg or 0, model.markings.tare_kg if model else None)
    if model and built and "braked_t" not in declared:
        declared |= _braking_like(entries, model, declared["tare_kg"] + (load_kg or 0))
    keys = {"declared": declared or None, "max_speed_kmh": typed.get("max_speed_kmh", like.get("max_speed_kmh"))}
    if "markings" not in like:
        _require({**declared, "max_speed_kmh": keys["max_speed_kmh"]}, is_like=model is not None)
        keys["regime"] = declared.get("regime")
    return amended(like, keys)


def _require(figures: Mapping[str, Any], *, is_like: bool) -> None:
    missing = [name for name in NEEDED if name != "braked_regime" and figures.get(name) is None]
    if is_like and missing == ["braked_t"]:
        raise refusal(Message("No like wagon has a braked weight for so light a load. Give this one's."), "braked_t")
    if missing:
        raise refusal(Message("Still needed: {figures}.", figures=[NEEDED[name] for name in missing]), missing[0])


def last_wagon(vehicles: Sequence[Vehicle | UnknownVehicle]) -> Vehicle | None:
    """The hindmost hauled vehicle that is known."""
    known = (each for each in reversed(vehicles) if isinstance(each, Vehicle))
    return next((each for each in known if each.markings.kind != "locomotive" and each.tare_known), None)


def _figures_like(entries: Sequence[Entry], model: Vehicle) -> Entry:
    """What this vehicle is, without what is so of it today. Its braked weight is chosen by `_braking_like`."""
    entry = next(each for each in entries if numbers.key(each["number"]) == model.key)
    if "declared" not in entry:
        return {"markings": model.markings.as_data()}
    markings = model.markings.as_data()
    built = {key: value for key, value in markings.items() if key not in ("brake", "max_speed_kmh")}
    return {"declared": built, "max_speed_kmh": markings["max_speed_kmh"]}


def _braking_like(entries: Sequence[Entry], model: Vehicle, gross_kg: int) -> Entry:
    """Of the braked weights declared for wagons like the model, that for the greatest mass which this one reaches."""
    like = model.declared.as_data() if model.declared else {}
    holding = [
        declared
        for entry in entries
        if (declared := entry.get("declared", {})).get("braked_t")
        and numbers.series(numbers.key(entry["number"])) == numbers.series(model.key)
        and all(declared.get(key) == like.get(key) for key in ("length_m", "axles", "regime"))
        and declared["gross_kg"] - gross_kg <= SCALED_OVER_KG
    ]
    best: Entry = max(holding, key=lambda declared: (declared["gross_kg"], -declared["braked_t"]), default={})
    return {key: best[key] for key in _BRAKING if key in best}
